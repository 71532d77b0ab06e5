/// What another program's decoder saw on a bus.
#ifndef CAPTURE_DECODED_EVENT_H
#define CAPTURE_DECODED_EVENT_H

#include <capture/decoded/value.h>

typedef enum decoded_kind {
    DECODED_NOTHING, ///< Only shows that its analyzer has rows.
    DECODED_FAULT,   ///< A row that could not be read.
    DECODED_BYTE,    ///< On a chain, of MOSI.

    DECODED_FRAMING_ERROR, ///< Of the byte before.
    DECODED_BREAK,

    DECODED_RETURNED, ///< A byte of MISO.
    DECODED_SELECT,   ///< The chip select changed, either way.
    DECODED_TRANSFER, ///< Lasts as long as one, and comes before its bytes.

    DECODED_START, ///< Not a repeated one.
    DECODED_RESTART,
    DECODED_STOP,
    DECODED_ADDRESS,
    DECODED_ACK,
    DECODED_NACK
} decoded_kind;

/// An event's flags.
enum {
    DECODED_READ = 1, ///< I2C: the direction, where it is stated.
    DECODED_WRITE = 2,
    DECODED_RESTATED = 4,   ///< An address that stands beside each byte, and so need begin nothing.
    DECODED_NEW_PACKET = 8, ///< Its packet ID differs from that of the row before.
    DECODED_LISTED = 16, ///< A byte from the list of a whole transfer, without a time of its own.
    DECODED_UNENDED = 32 ///< The file ends with its value, which a longer one begins like.
};

typedef struct decoded_event {
    lumisniff_ns time, end; ///< On the table's clock. Equal if the table has no durations.
    uint64_t line;
    uint16_t order; ///< Among the events of its row.
    uint8_t kind;   ///< A decoded_kind.
    uint8_t flags;
    uint8_t analyzer;
    decoded_value value;
} decoded_event;

#endif

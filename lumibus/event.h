/// What the parser and the sniffer report.
#ifndef LUMIBUS_EVENT_H
#define LUMIBUS_EVENT_H

#include <lumibus/frame.h>

LUMI_BEGIN_API

/// Its pointers lead into the object that made it or into the bytes that were fed. They are valid
/// until the next call on that object, as long as those bytes are.
typedef struct lumibus_event {
    /// LUMI_PENDING: nothing happened, and no other member is set. LUMI_OK: a good frame.
    /// Anything else: what is wrong with these bytes.
    lumi_status status;
    /// A break is no byte, so a bus reset has size 1 behind a reported break, and 2 as 00 55.
    uint8_t size;
    /// Sniffer only: this response or ACK answers a command that was seen, and `frame` has that
    /// command's `reg`, or its `device`.
    bool paired;
    /// Of an error: the `type` that its header claims, and from the sniffer also `length`,
    /// `broadcast` and a `device` whose ID is sound.
    lumibus_frame frame;
    const uint8_t *bytes; ///< Its `size` bytes on the wire.
    /// Sniffer only: the bytes fed before it, modulo 2^32.
    uint32_t offset;
    /// Sniffer only, with the three CRC errors: as carried, and as it should have been.
    uint16_t crc;
    uint16_t crc_wanted;
} lumibus_event;

LUMI_END_API

#endif

/// What happens on a bus, one step above its wires and one below its protocol.
/// Line decoders and file readers produce symbols; decoder.h turns them into records.
#ifndef LUMISNIFF_SYMBOL_H
#define LUMISNIFF_SYMBOL_H

#include <lumicore/finding.h>

LUMI_BEGIN_API

typedef enum lumisniff_bus {
    LUMISNIFF_LUMIBUS = 0,
    LUMISNIFF_VSB = 1, ///< A chain latched by a pulse on LAT.
    LUMISNIFF_SPI = 2, ///< The same chain, framed by an active-low CS.
    LUMISNIFF_I2C = 3
} lumisniff_bus;

#define LUMISNIFF_BUS_COUNT 4

/// Nanoseconds on the capture's clock, negative before a trigger. It never steps back, and stays
/// within LUMISNIFF_TIME_LIMIT of 0, so that any two times can be subtracted.
typedef int64_t lumisniff_ns;

#define LUMISNIFF_TIME_LIMIT INT64_C(4000000000000000000)

/// The time of whatever comes from input without times.
#define LUMISNIFF_NO_TIME INT64_MIN

/// LumiBus is a stream of BYTES and BREAK.
///
/// A chain's transfer is BYTES (DI) and, if DO was captured, as many RETURNED, in any order and
/// any pieces; then LATCH.
///
/// An I2C transfer is one or more messages and then STOP. A message is ADDRESS and then BYTES, in
/// the direction that the address gives. NACK follows the address or written byte that was
/// refused; the NACK with which a controller ends a read is left out.
typedef enum lumisniff_symbol_kind {
    LUMISNIFF_BYTES = 0,
    LUMISNIFF_BREAK = 1,
    LUMISNIFF_RETURNED = 2,
    /// `value` is the number of clocks (0 to 7) after the last whole byte.
    LUMISNIFF_LATCH = 3,
    /// A start or repeated start and its byte: `value` is the address times 2, plus 1 for a read.
    LUMISNIFF_ADDRESS = 4,
    LUMISNIFF_NACK = 5,
    LUMISNIFF_STOP = 6,
    /// Only says that `time` has come.
    LUMISNIFF_IDLE = 7,
    /// A line decoder's own finding, such as a break that is too short.
    LUMISNIFF_LINE_FINDING = 8,
    /// The input is over. Nothing follows it.
    LUMISNIFF_END = 9
} lumisniff_symbol_kind;

typedef struct lumisniff_symbol {
    lumisniff_symbol_kind kind;
    lumisniff_ns time; ///< When it began, or LUMISNIFF_NO_TIME.
    lumisniff_ns end;  ///< When it ended. Equal to `time` where the source does not say.

    const uint8_t *bytes; ///< BYTES and RETURNED: at least one, owned by the producer.
    size_t size;

    uint8_t value; ///< LATCH and ADDRESS.
    /// LATCH: the capture began during or just before this transfer, so its start may be missing.
    /// END: the input broke off or was left here, and the bus may have gone on.
    bool maybe_cut;

    const lumi_finding *finding; ///< LINE_FINDING, owned by the producer.
    const lumi_finding_info *finding_info;
    /// LINE_FINDING: the producer had to guess, and the data speak against its guess or do not
    /// settle it. So the symbols may be wrong. The words say what was assumed, and what settles it.
    bool is_doubt;
    /// BYTES on LumiBus: they were read from the wire's edges, so a 00 among them was no break.
    bool shows_breaks;
} lumisniff_symbol;

/// The wires of all buses.
typedef enum lumisniff_pin {
    LUMISNIFF_PIN_RX = 0,
    LUMISNIFF_PIN_TX = 1,
    LUMISNIFF_PIN_SCL = 2,
    LUMISNIFF_PIN_SDA = 3,
    LUMISNIFF_PIN_CLK = 4,
    LUMISNIFF_PIN_DI = 5,
    LUMISNIFF_PIN_DO = 6,
    LUMISNIFF_PIN_LAT = 7
} lumisniff_pin;

#define LUMISNIFF_PIN_COUNT 8

/// "lumibus", "vsb", "spi" or "i2c"; NULL for any other value.
const char *lumisniff_bus_name(lumisniff_bus bus);

/// "rx", "scl", "lat" and so on; NULL for any other value.
const char *lumisniff_pin_name(lumisniff_pin pin);

LUMI_END_API

#endif

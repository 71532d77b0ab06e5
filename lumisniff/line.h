/// One line decoder for all buses: the levels of the wires over time in, symbols out.
///
///     lumisniff_line *line;
///     status = lumisniff_line_init(&line, memory, lumisniff_line_size(bus), &config);
///     for each batch of edges, and once more with lumisniff_line_end() in place of the put:
///         lumisniff_line_put(line, edges, count);
///         while ((symbol = lumisniff_line_take(line)) != NULL)
///             lumisniff_decoder_put(decoder, symbol), and take its records;
///
/// Each byte is a symbol of its own, with its own times. How the edges are divided among the puts
/// does not change the symbols. Work grows with the number of edges, never with the time between.
#ifndef LUMISNIFF_LINE_H
#define LUMISNIFF_LINE_H

#include <lumicore/status.h>
#include <lumisniff/symbol.h>

LUMI_BEGIN_API

/// A lumisniff_pin as a member of a set of pins.
#define LUMISNIFF_BIT(pin) (1U << (pin))

/// The wires from `time` on. The first edge only says how they stand when the capture begins.
/// Pins that change in the same sample belong in one edge. An edge may change nothing.
typedef struct lumisniff_edge {
    lumisniff_ns time;
    uint8_t high; ///< The pins that are high. Those that were not captured are ignored.
    /// The pins that nobody drives, if the source tells. A transfer that begins with DO among them
    /// has no RETURNED. For all else `high` counts.
    uint8_t floating;
} lumisniff_edge;

/// Zero is the default of every member but `pins`.
typedef struct lumisniff_line_config {
    lumisniff_bus bus;
    /// The pins that were captured. LumiBus needs RX, TX or both; I2C needs SCL and SDA; a chain
    /// needs CLK, DI and LAT (which is CS on SPI), and may have DO.
    uint8_t pins;
    /// The time between samples. Timing is a finding only if it is wrong by more than this.
    uint32_t resolution_ns;
    /// LumiBus, LUMISNIFF_MIN_BAUD to LUMISNIFF_MAX_BAUD. 0 measures it from each sync byte, or
    /// from the traffic where there is none.
    uint32_t baud;
    uint32_t max_clock_hz; ///< I2C and chains: a faster clock is a finding. 0 allows any.
    bool falling_edge;     ///< A chain samples on the falling clock edge.
    bool edge_is_known;    ///< So the rising edge is no guess, and raises no doubt.
    /// Those of RX, TX and LAT whose levels are the opposite of the bus's, such as an active-high
    /// CS. Other pins are ignored.
    uint8_t inverted;
} lumisniff_line_config;

/// The rates that can be decoded: far more than a chip takes.
#define LUMISNIFF_MIN_BAUD UINT32_C(300)
#define LUMISNIFF_MAX_BAUD UINT32_C(50000000)

/// The `kind` of a LINE_FINDING. Lasting faults and doubts are reported once, the others up to
/// LUMISNIFF_LINE_REPEATS times each. A doubt is a warning with `is_doubt`. It comes when the
/// evidence is enough, which may be long after the symbols that it concerns, or just before END.
typedef enum lumisniff_line_finding {
    LUMISNIFF_BREAK_SHORT = 0,     ///< `value` and `wanted` in nanoseconds.
    LUMISNIFF_BREAK_LONG = 1,      ///< In microseconds.
    LUMISNIFF_DELIMITER_SHORT = 2, ///< In nanoseconds.
    LUMISNIFF_DELIMITER_LONG = 3,  ///< In microseconds.
    LUMISNIFF_FRAMING = 4,         ///< `value` is the byte, which follows as a symbol.
    LUMISNIFF_BAUD_CHANGED = 5,    ///< `value` is the new rate and `wanted` the old.
    LUMISNIFF_BAUD_RANGE = 6,      ///< Lasting. `value` is the rate.
    LUMISNIFF_CLOCK_FAST = 7,      ///< Lasting. `value` and `wanted` in kilohertz.
    /// In nanoseconds. It takes the protocol to tell, so decoder.h makes it from `shows_breaks`.
    LUMISNIFF_BREAK_IS_BYTE = 8,
    LUMISNIFF_LATCH_SHORT = 9,         ///< In nanoseconds.
    LUMISNIFF_DOUBT_GUESSED_BAUD = 10, ///< Bytes were read at `value`, but other rates fit too.
    LUMISNIFF_DOUBT_GIVEN_BAUD = 11,   ///< A sync byte has the rate `value`, not the config's.
    LUMISNIFF_DOUBT_MISFIT = 12,       ///< Many bytes fit the rate `value` badly.
    LUMISNIFF_DOUBT_DUPLEX = 13,       ///< RX and TX send at once.
    LUMISNIFF_DOUBT_POLARITY = 14,     ///< The UART's line rests low.
    LUMISNIFF_DOUBT_EDGE = 15,         ///< DI changes on the sampled edge, or right behind it.
    LUMISNIFF_DOUBT_SELECT = 16,       ///< The clocks all come while LAT is high.
    LUMISNIFF_DOUBT_NO_BYTES = 17,     ///< There were edges, but not one byte.
    LUMISNIFF_DOUBT_SWAPPED = 18       ///< The same, and SDA changes more often than SCL.
} lumisniff_line_finding;

#define LUMISNIFF_LINE_REPEATS 10

typedef struct lumisniff_line lumisniff_line;

/// The memory that a line decoder for `bus` needs, in bytes; 0 if there is no such bus.
size_t lumisniff_line_size(lumisniff_bus bus);

/// Makes a line decoder in `memory`, which is aligned as by malloc() and stays the caller's to
/// free. Fails with LUMI_ERROR_BUFFER if it is too small, and LUMI_ERROR_ARGUMENT if a needed pin
/// is missing or a setting is out of range. Like a decoder's, the memory can be saved and put back.
LUMI_MUST_USE lumi_status lumisniff_line_init(lumisniff_line **line, void *memory, size_t size,
                                              const lumisniff_line_config *config);

/// Hands over the next edges, whose times are as lumisniff_ns demands. They must stay valid, and
/// no put, wait or end may follow, until lumisniff_line_take() has returned NULL.
void lumisniff_line_put(lumisniff_line *self, const lumisniff_edge *edges, size_t count);

/// For a live bus: says that nothing has changed up to `now`, which brings out a last byte whose
/// end has no edge, and then IDLE. While a LumiBus rate is in doubt, up to 64 edges are held back
/// to measure it; a wait 100 ms after the last of them settles it with what there is.
void lumisniff_line_wait(lumisniff_line *self, lumisniff_ns now);

/// Says that the capture ends at `now`, which brings out all that is held back, and then END.
/// If `now` is the time of the last edge, a high LumiBus line is taken to stay high.
void lumisniff_line_end(lumisniff_line *self, lumisniff_ns now);

/// The next symbol, valid until the next call; NULL when more edges are needed, and after END.
LUMI_MUST_USE const lumisniff_symbol *lumisniff_line_take(lumisniff_line *self);

LUMI_END_API

#endif

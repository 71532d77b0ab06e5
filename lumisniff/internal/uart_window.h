/// What a run of a UART's edges says about its rate and its bytes. Nothing here has state.
#ifndef LUMISNIFF_INTERNAL_UART_WINDOW_H
#define LUMISNIFF_INTERNAL_UART_WINDOW_H

#include <lumisniff/symbol.h>

/// Places in a byte count from its first falling edge, in 256ths of a bit.
#define UART_BIT 256U
/// A falling edge from here on starts the next byte, whose sender may be fast.
#define UART_NEXT_START (9 * UART_BIT + UART_BIT / 4)
/// A low this long is no byte.
#define UART_BREAK (9 * UART_BIT + 3 * UART_BIT / 4)
/// A pulse shorter than this is no bit, even at four samples a bit.
#define UART_GLITCH (3 * UART_BIT / 8)

#define UART_SYNC_EDGES 10U
#define UART_RESET_EDGES 12U
#define UART_WINDOW 64U
#define UART_RING 128U ///< Two windows.

#define UART_SHORTEST_BREAK_NS INT32_C(150000)
#define UART_LONGEST_BREAK_NS INT32_C(10000000)
#define UART_SHORTEST_BIT_NS INT32_C(1000)
#define UART_LONGEST_BIT_NS INT32_C(10000)

/// The edges that lie ahead, at most UART_WINDOW: even ones fall and odd ones rise.
typedef struct uart_window {
    const lumisniff_ns *ring; ///< Of UART_RING times.
    size_t first;
    size_t count;
} uart_window;

/// The time of an edge, and the time from one edge to another.
static inline lumisniff_ns uart_at(uart_window window, size_t edge) {
    return window.ring[(window.first + edge) % UART_RING];
}

static inline lumisniff_ns uart_span(uart_window window, size_t from, size_t to) {
    return uart_at(window, to) - uart_at(window, from);
}

/// `bits` take `span` nanoseconds. They are sums over measured runs of bits, each counted as often
/// as it has bits (least squares), because a sample's error weighs less on a long run.
typedef struct uart_rate {
    uint64_t span;
    uint32_t bits;
    uint32_t runs;  ///< So counted. `span` may be off by a sample for each.
    uint64_t scale; ///< Turns a time into a place without dividing.
} uart_rate;

/// How well a window reads as bytes at some rate.
typedef struct uart_fit {
    uart_rate rate; ///< As those bytes measure it.
    uint32_t cost;  ///< 0 if every edge is where a bit ends and every byte has its stop bit.
    uint8_t framing_errors;
    uint8_t telling_bytes; ///< With more than one low pulse, so that few other rates would fit.
    /// The edges that had to be where they are: those behind a byte's first pulse, and the start of
    /// a byte right behind another.
    uint8_t clues;
    bool has_rival; ///< From a search: a rate that is too slow for a chip fits as well.
} uart_fit;

/// A byte of which each bit is the level that held for most of its time.
typedef struct uart_vote {
    uint8_t value;
    size_t edges;         ///< How many belong to it; odd if the last low has no end.
    uint32_t low_in_stop; ///< How much of its stop bit was low.
    uint32_t dissent;     ///< How much of all its bits was outvoted.
    bool is_false_start;  ///< The first pulse is a glitch, and no byte begins there.
} uart_vote;

/// `sums` with another run of at most 9 bits. Its scale is not yet brought up to date.
static inline uart_rate uart_add_run(uart_rate sums, lumisniff_ns span, uint32_t bits) {
    // Far longer than any byte, and short enough not to overflow.
    const lumisniff_ns longest = INT32_C(1) << 30;
    sums.span += (uint64_t)(span < longest ? span : longest) * bits;
    sums.bits += bits * bits;
    sums.runs += bits;
    return sums;
}

/// A rate's `span` or `bits` as a divisor. Only an unknown rate has 0 there.
static inline uint64_t uart_divisor(uint64_t sum) {
    return sum > 1 ? sum : 1;
}

/// `sums`, which have some bits, with their scale, and within the rates that can be decoded.
uart_rate lumisniff_uart_rate(uart_rate sums);

/// Where `elapsed` nanoseconds lead. It saturates, well past the end of the slowest byte.
static inline uint32_t uart_place(const uart_rate *rate, lumisniff_ns elapsed) {
    const lumisniff_ns longest = INT32_C(1) << 26;
    return (uint32_t)((uint64_t)(elapsed < longest ? elapsed : longest) * rate->scale >> 32);
}

/// Where edge `to` lies, counted from edge `from`.
static inline uint32_t uart_distance(const uart_rate *rate, uart_window window, size_t from,
                                     size_t to) {
    return uart_place(rate, uart_span(window, from, to));
}

/// The boundary between bits that is nearest to `place`, and how far off it is.
static inline uint32_t uart_boundary(uint32_t place) {
    return (place + UART_BIT / 2) / UART_BIT;
}

static inline uint32_t uart_deviation(uint32_t place) {
    const uint32_t past = place % UART_BIT;
    return past < UART_BIT / 2 ? past : UART_BIT - past;
}

/// The window without its first `count` edges, of which it has at least that many.
static inline uart_window uart_skip(uart_window window, size_t count) {
    return (uart_window){window.ring, window.first + count, window.count - count};
}

/// Whether the window begins with 0x55 at any rate; if so, that is put in `rate`.
bool lumisniff_uart_sync(uart_window window, uart_rate *rate);

/// The same for a break and 0x55.
bool lumisniff_uart_reset(uart_window window, uart_rate *rate);

/// Reads the byte that begins the window, which is not empty.
uart_vote lumisniff_uart_vote(uart_window window, const uart_rate *rate);

uart_fit lumisniff_uart_fit(uart_window window, const uart_rate *rate);

/// The rate that fits best. Of several that fit alike it is the slowest, but one that is too slow
/// for a chip only if the edges leave no doubt of it.
uart_fit lumisniff_uart_search(uart_window window);

#endif

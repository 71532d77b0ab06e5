/// Tests what a UART's decoder reads against what it assumes: the rate, the polarity, and that only
/// one pin talks at a time.
#ifndef LUMISNIFF_INTERNAL_UART_DOUBT_H
#define LUMISNIFF_INTERNAL_UART_DOUBT_H

#include <lumisniff/internal/uart_feed.h>

/// Begins zeroed.
typedef struct uart_doubts {
    bool doubts_rate;
    uint32_t guess; ///< The rate in use, if others fit as well; or 0.
    uint64_t bytes_before_guess;
    uint8_t misfit;     ///< Grows with each byte that fits badly, and shrinks with each edge.
    size_t misfit_edge; ///< The edge at which that was last brought up to date.
    bool has_handover;  ///< The pins have changed within a byte.

    // The decoder adds to these.
    uint64_t bytes;
    uint64_t troubles; ///< Bytes that fit badly, and breaks without a sync byte.
    uint64_t breaks_ns;
    uint64_t first_low_ns; ///< With which the capture begins.
    bool began_in_traffic; ///< So the first bytes may be read out of step.
    bool has_reset;        ///< With a break of its own.
} uart_doubts;

/// Whether two rates are further apart than the few percent that a receiver gets by with.
static inline bool uart_differ(uint32_t from, uint32_t to) {
    return to > from + from / 16 || to < from - from / 16;
}

/// The bytes from `time` on are at `baud`: beyond doubt, or as the best of several guesses.
void lumisniff_uart_proven(uart_doubts *self, lumisniff_line *line, lumisniff_ns time,
                           uint32_t baud);
void lumisniff_uart_guessed(uart_doubts *self, lumisniff_line *line, lumisniff_ns time,
                            uint32_t baud);

/// The window does not fit `baud`. Returns whether that may only have been measured wrongly, at the
/// capture's start; if so, it is doubted.
bool lumisniff_uart_revoke(uart_doubts *self, lumisniff_line *line, uart_window window,
                           uint32_t baud);

/// What begins the window is no good byte at `baud`.
void lumisniff_uart_misfit(uart_doubts *self, lumisniff_line *line, uart_window window,
                           uint32_t baud);

/// Doubts a byte, which is all of `window`, whose pulses do not all come from the same pins.
void lumisniff_uart_judge_senders(uart_doubts *self, const uart_feed *feed, lumisniff_line *line,
                                  uart_window window, uint32_t bit_ns);

void lumisniff_uart_conclude(uart_doubts *self, const uart_feed *feed, lumisniff_line *line,
                             uint32_t bit_ns);

#endif

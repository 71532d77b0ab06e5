#include <lumisniff/internal/uart_doubt.h>

// A byte has five or six edges, so a quarter of the bytes must fit badly for the weight to grow.
#define MISFIT_WEIGHT 24U
#define ENOUGH_MISFIT 64U

/// One doubt about the rate is enough, and none is needed where two senders explain it.
static void doubt_rate(uart_doubts *self, lumisniff_line *line, lumisniff_line_finding kind,
                       lumisniff_ns time, uint32_t baud) {
    if (!self->doubts_rate && line->reported[LUMISNIFF_DOUBT_DUPLEX] == 0) {
        self->doubts_rate = true;
        lumisniff_doubt(line, kind, time, baud);
    }
}

static bool has_used_guess(const uart_doubts *self) {
    return self->guess != 0 && self->bytes != self->bytes_before_guess;
}

void lumisniff_uart_guessed(uart_doubts *self, lumisniff_line *line, lumisniff_ns time,
                            uint32_t baud) {
    if (has_used_guess(self) && uart_differ(self->guess, baud)) {
        doubt_rate(self, line, LUMISNIFF_DOUBT_GUESSED_BAUD, time, self->guess);
    }
    if (self->guess == 0 || uart_differ(self->guess, baud)) {
        self->guess = baud;
        self->bytes_before_guess = self->bytes;
    }
}

void lumisniff_uart_proven(uart_doubts *self, lumisniff_line *line, lumisniff_ns time,
                           uint32_t baud) {
    if (line->config.baud != 0 && uart_differ(line->config.baud, baud)) {
        doubt_rate(self, line, LUMISNIFF_DOUBT_GIVEN_BAUD, time, baud);
    }
    lumisniff_uart_guessed(self, line, time, baud);
    self->guess = 0;
}

bool lumisniff_uart_revoke(uart_doubts *self, lumisniff_line *line, uart_window window,
                           uint32_t baud) {
    const bool may_be_wrong =
        self->began_in_traffic && !self->has_reset && window.first < UART_RING;
    if (may_be_wrong) {
        doubt_rate(self, line, LUMISNIFF_DOUBT_GUESSED_BAUD, uart_at(window, 0), baud);
    }
    return may_be_wrong;
}

void lumisniff_uart_misfit(uart_doubts *self, lumisniff_line *line, uart_window window,
                           uint32_t baud) {
    const size_t edges = window.first - self->misfit_edge;
    const size_t weight = (self->misfit > edges ? self->misfit - edges : 0) + MISFIT_WEIGHT;
    self->misfit = (uint8_t)(weight < ENOUGH_MISFIT ? weight : ENOUGH_MISFIT);
    self->misfit_edge = window.first;
    self->troubles++;
    if (self->misfit == ENOUGH_MISFIT) {
        doubt_rate(self, line, LUMISNIFF_DOUBT_MISFIT, uart_at(window, 0), baud);
    }
}

void lumisniff_uart_judge_senders(uart_doubts *self, const uart_feed *feed, lumisniff_line *line,
                                  uart_window window, uint32_t bit_ns) {
    unsigned last = 0;
    for (size_t i = 1; i < window.count; i += 2) {
        const unsigned senders = uart_turn(feed, window, i - 1) & (UART_RX | UART_TX);
        if (uart_span(window, i - 1, i) <= bit_ns / 2) {
            continue;
        }
        if (last != 0 && senders != last) {
            // Out of step, the end of a command and the start of its answer can make one byte.
            if (self->has_handover || !self->began_in_traffic) {
                lumisniff_doubt(line, LUMISNIFF_DOUBT_DUPLEX, uart_at(window, 0), 0);
            }
            self->has_handover = true;
        }
        last = senders;
    }
}

/// An inverted line rests low, and shows a reset only by chance. One that is only switched on and
/// off rests low too, but its bytes are good.
static bool seems_inverted(const uart_doubts *self, const uart_feed *feed,
                           const lumisniff_line *line, uint32_t bit_ns) {
    const uint64_t byte_ns = UINT64_C(10) * bit_ns;
    const uint64_t last_low_ns = feed->sender != 0 ? (uint64_t)(line->now - feed->last_edge) : 0;
    const unsigned low_ends = (self->first_low_ns > byte_ns) + (unsigned)(last_low_ns > byte_ns);
    const uint64_t low_ns = self->first_low_ns + self->breaks_ns + last_low_ns;
    const bool is_mostly_low =
        2 * low_ns + self->bytes * byte_ns > (uint64_t)(line->now - line->began);
    const bool reads_badly = self->troubles > (self->has_reset ? self->bytes / 12 : 0);
    return reads_badly && self->bytes != 0 && low_ends >= (is_mostly_low ? 1 : 2);
}

void lumisniff_uart_conclude(uart_doubts *self, const uart_feed *feed, lumisniff_line *line,
                             uint32_t bit_ns) {
    if (seems_inverted(self, feed, line, bit_ns)) {
        lumisniff_doubt(line, LUMISNIFF_DOUBT_POLARITY, line->now, 0);
    } else if (has_used_guess(self)) {
        doubt_rate(self, line, LUMISNIFF_DOUBT_GUESSED_BAUD, line->now, self->guess);
    }
}

/// Makes one line of a UART's one or two pins, and keeps its edges until they have been read.
#ifndef LUMISNIFF_INTERNAL_UART_FEED_H
#define LUMISNIFF_INTERNAL_UART_FEED_H

#include <lumisniff/internal/line.h>
#include <lumisniff/internal/uart_window.h>

#define UART_RX LUMISNIFF_BIT(LUMISNIFF_PIN_RX)
#define UART_TX LUMISNIFF_BIT(LUMISNIFF_PIN_TX)

/// After so long, no more edges of the same burst will come.
#define UART_QUIET_NS INT32_C(100000000)

typedef struct uart_feed {
    lumisniff_ns times[UART_RING];
    /// With two pins, for each falling edge whose pulse has ended: the pins that carried it, and in
    /// the bits above those a count of how often they have changed. With one pin, zeros.
    uint8_t turns[UART_RING];
    uint8_t turn;               ///< The last of those.
    lumisniff_ns both_were_low; ///< Until then.
    uint8_t inverted;
    size_t first; ///< The reader moves it past what it has used. Both count on, and wrap.
    size_t end;
    lumisniff_ns last_edge;
    uint8_t sender;      ///< The pin that holds the line low, or 0.
    bool was_always_low; ///< That pin may not be connected.
} uart_feed;

/// What one step may look at.
typedef struct uart_view {
    uart_window edges;
    lumisniff_ns known; ///< The level is known up to here.
    bool is_final;      ///< No more edges will come into it.
} uart_view;

static inline bool uart_has_two_pins(const lumisniff_line *line) {
    return (line->config.pins & (UART_RX | UART_TX)) == (UART_RX | UART_TX);
}

/// For an even `edge` of the window.
static inline unsigned uart_turn(const uart_feed *self, uart_window window, size_t edge) {
    return self->turns[(window.first + edge) % UART_RING];
}

/// Returns whether the line is low. If so, the start of the capture stands for a falling edge.
bool lumisniff_uart_begin(uart_feed *self, const lumisniff_line *line);

void lumisniff_uart_gather(uart_feed *self, lumisniff_line *line);

/// The next window, after reading as many of the line's edges as that takes.
static inline uart_view uart_look(uart_feed *self, lumisniff_line *line) {
    if (self->end - self->first < UART_WINDOW && line->edges_read < line->edge_count) {
        lumisniff_uart_gather(self, line);
    }
    uart_view view = {{self->times, self->first, self->end - self->first}, line->now, true};
    if (view.edges.count >= UART_WINDOW) {
        view.edges.count = UART_WINDOW;
        view.known = uart_at(view.edges, UART_WINDOW - 1);
    } else if (line->input != LUMISNIFF_ENDING) {
        view.is_final = line->input == LUMISNIFF_WAITING && self->sender == 0 &&
                        line->now - self->last_edge >= UART_QUIET_NS;
    } else if (self->sender == 0 && line->now == self->last_edge) {
        view.known += UART_QUIET_NS;
    }
    return view;
}

#endif

#include <lumisniff/internal/uart_feed.h>

#include <lumicore/internal/compiler.h>

bool lumisniff_uart_begin(uart_feed *self, const lumisniff_line *line) {
    // A lone pin goes by either name.
    const unsigned inverted = line->config.inverted & (UART_RX | UART_TX);
    self->inverted =
        (uint8_t)(inverted == 0 || uart_has_two_pins(line) ? inverted : UART_RX | UART_TX);
    const unsigned low =
        line->config.pins & (UART_RX | UART_TX) & ~(unsigned)(line->high ^ self->inverted);
    self->sender = (uint8_t)((low & UART_RX) != 0 ? UART_RX : low);
    self->was_always_low = low != 0;
    self->times[0] = self->last_edge = self->both_were_low = line->began;
    self->end = low != 0;
    return low != 0;
}

/// At the end of a low pulse. An echo lasts to that end, or nearly; a spike on the other pin does
/// not.
static inline void note_senders(uart_feed *self, lumisniff_ns now) {
    const bool is_shared = self->both_were_low >= self->last_edge &&
                           now - self->both_were_low <= (now - self->last_edge) / 2;
    const unsigned senders = is_shared ? UART_RX | UART_TX : self->sender;
    if (senders != (self->turn & (UART_RX | UART_TX))) {
        self->turn = (uint8_t)(((self->turn | UART_RX | UART_TX) + 1U) | senders);
    }
    self->turns[(self->end - 1) % UART_RING] = self->turn;
}

/// The bus is half duplex, so two pins make one line. Each low pulse is taken from the pin that
/// falls first; the other's falling meanwhile is its echo from a transceiver, unless the first
/// pin is stuck.
static inline void merge(uart_feed *self, lumisniff_ns now, unsigned before, unsigned high) {
    const unsigned fell = before & ~high & (UART_RX | UART_TX);
    if (self->sender != 0) {
        if ((before & (UART_RX | UART_TX)) == 0) {
            self->both_were_low = now;
        }
        if ((high & self->sender) == 0 &&
            (fell == 0 ||
             (!self->was_always_low && now - self->last_edge <= UART_LONGEST_BREAK_NS))) {
            return;
        }
        note_senders(self, now);
        self->times[self->end++ % UART_RING] = self->last_edge = now;
        self->sender = 0;
        self->was_always_low = false;
    }
    if (fell != 0) {
        self->times[self->end++ % UART_RING] = self->last_edge = now;
        self->sender = (uint8_t)((fell & UART_RX) != 0 ? UART_RX : UART_TX);
    }
}

/// The same for a lone pin.
static inline void follow(uart_feed *self, lumisniff_ns now, unsigned low) {
    if (low != self->sender) {
        self->times[self->end++ % UART_RING] = self->last_edge = now;
        self->sender = (uint8_t)low;
    }
}

static LUMI_INLINE void gather(uart_feed *restrict self, lumisniff_line *line, bool has_two_pins) {
    const unsigned pins = line->config.pins & (UART_RX | UART_TX);
    const unsigned inverted = self->inverted;
    unsigned before = line->high ^ inverted;
    lumisniff_ns now = line->now;
    const lumisniff_edge *edges = line->edges;
    const size_t count = line->edge_count;
    const size_t first = self->first;
    size_t next = line->edges_read;
    for (; next < count && self->end - first <= UART_RING - 2; next++) {
        const unsigned high = edges[next].high ^ inverted;
        now = edges[next].time;
        if (has_two_pins) {
            merge(self, now, before, high);
        } else {
            follow(self, now, pins & ~high);
        }
        before = high;
    }
    line->now = now;
    line->edges_read = next;
    line->high = (uint8_t)(before ^ inverted);
}

void lumisniff_uart_gather(uart_feed *self, lumisniff_line *line) {
    if (uart_has_two_pins(line)) {
        gather(self, line, true);
    } else {
        gather(self, line, false);
    }
}

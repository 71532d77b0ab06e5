#include <lumisniff/internal/uart_feed.h>

bool lumisniff_uart_begin(uart_feed *self, const lumisniff_line *line) {
    const unsigned low = line->config.pins & (UART_RX | UART_TX) & ~(unsigned)line->high;
    self->sender = (uint8_t)((low & UART_RX) != 0 ? UART_RX : low);
    self->was_always_low = low != 0;
    self->times[0] = self->last_edge = line->began;
    self->end = low != 0;
    return low != 0;
}

/// The bus is half duplex, so two pins make one line. Each low pulse is taken from the pin that
/// falls first; the other's falling meanwhile is its echo from a transceiver, unless the first
/// pin is stuck.
static void merge(uart_feed *self, lumisniff_ns now, unsigned high, unsigned fell) {
    if (self->sender != 0) {
        if ((high & self->sender) == 0 &&
            (fell == 0 ||
             (!self->was_always_low && now - self->last_edge <= UART_LONGEST_BREAK_NS))) {
            return;
        }
        self->times[self->end++ % UART_RING] = self->last_edge = now;
        self->sender = 0;
        self->was_always_low = false;
    }
    if (fell != 0) {
        self->times[self->end++ % UART_RING] = self->last_edge = now;
        self->sender = (uint8_t)((fell & UART_RX) != 0 ? UART_RX : UART_TX);
    }
}

void lumisniff_uart_gather(uart_feed *self, lumisniff_line *line) {
    const unsigned pins = line->config.pins & (UART_RX | UART_TX);
    unsigned before = line->high;
    lumisniff_ns now = line->now;
    const lumisniff_edge *edges = line->edges;
    const size_t count = line->edge_count;
    const size_t first = self->first;
    size_t next = line->edges_read;
    for (; next < count && self->end - first <= UART_RING - 2; next++) {
        const lumisniff_edge *edge = &edges[next];
        merge(self, edge->time, edge->high, before & ~(unsigned)edge->high & pins);
        before = edge->high;
        now = edge->time;
    }
    line->now = now;
    line->edges_read = next;
    line->high = (uint8_t)before;
}

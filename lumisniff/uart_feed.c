#include <lumisniff/internal/uart_feed.h>

#include <lumicore/internal/compiler.h>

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
        self->times[self->end++] = self->last_edge = now;
        self->sender = 0;
        self->was_always_low = false;
    }
    if (fell != 0) {
        self->times[self->end++] = self->last_edge = now;
        self->sender = (uint8_t)((fell & UART_RX) != 0 ? UART_RX : UART_TX);
    }
}

void lumisniff_uart_gather(uart_feed *self, lumisniff_line *line) {
    self->end -= self->first;
    memmove(self->times, &self->times[self->first], self->end * sizeof self->times[0]);
    self->first = 0;
    const unsigned pins = line->config.pins & (UART_RX | UART_TX);
    unsigned before = line->high;
    size_t next = line->edges_read;
    for (; next < line->edge_count && self->end + 2 <= LUMI_COUNT(self->times); next++) {
        const lumisniff_edge *edge = &line->edges[next];
        merge(self, edge->time, edge->high, before & ~(unsigned)edge->high & pins);
        before = edge->high;
    }
    line->now = line->edges[next - 1].time;
    line->edges_read = next;
    line->high = (uint8_t)before;
}

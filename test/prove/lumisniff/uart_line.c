/// Proves: lumisniff/uart.c lumisniff/uart_feed.c lumisniff/uart_window.c lumisniff/uart_doubt.c
/// Uses: lumisniff/line.c lumisniff/line_report.c lumisniff/line_silence.c
/// Eva: -eva-plevel 64 -eva-widening-delay 1 -eva-widening-period 1
/// Eva: -eva-split-return-function lumisniff_line_init:0
/// Eva: -eva-slevel-function lumisniff_line_init:4,init:2
/// Eva: -eva-split-return-function lumisniff_uart_sync:0,lumisniff_uart_reset:0
/// Eva: -eva-slevel-function lumisniff_uart_sync:2,lumisniff_uart_reset:2,synchronise:2,step:2
#include <test/prove/lumisniff/line.h>

#include <lumisniff/uart.c> // NOLINT(bugprone-suspicious-include)

static void state_invariant(direction way, void *state) {
    uart_state *self = state;
    //@ loop unroll UART_RING;
    for (size_t i = 0; i < UART_RING; i++) {
        TIME(way, self->feed.times[i]);
    }
    TIME(way, self->feed.last_edge);
    FLAG(way, self->feed.was_always_low);
    TIME(way, self->break_ended);
    FLAG(way, self->is_certain);
    TIME(way, self->feed.both_were_low);
    FLAG(way, self->doubts.doubts_rate);
    FLAG(way, self->doubts.has_handover);
    FLAG(way, self->doubts.began_in_traffic);
    FLAG(way, self->doubts.has_reset);
}

/// Only this reads the edges, so the rest need not be analysed again for each length.
static void gather(batch input) {
    lumisniff_line *line = any_block(lumisniff_line_size(LUMISNIFF_LUMIBUS));
    invariant(ENTER, line, &lumisniff_uart_line, input);
    lumisniff_uart_gather(&((uart_state *)line->state)->feed, line);
    invariant(CHECK, line, &lumisniff_uart_line, input);
}

int main(void) {
    init(LUMISNIFF_LUMIBUS, &lumisniff_uart_line);
    any_call(LUMISNIFF_LUMIBUS, &lumisniff_uart_line, many_edges());
    const size_t length = (size_t)any_in(0, ANY_LENGTH - 1);
    //@ split length;
    gather(edges_of(length));
    return 0;
}

/// Runs a script through a sniffer.
#ifndef TEST_VSB_LISTEN_H
#define TEST_VSB_LISTEN_H

#include <criterion/criterion.h>

#include <test/vsb/script.h>
#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>
#include <vsb/sniffer.h>

typedef void event_handler(lumi_text *text, const vsb_event *event, lumi_us now);

static inline void drain(vsb_sniffer *sniffer, event_handler *handle, lumi_text *text,
                         lumi_us now) {
    for (vsb_event event; vsb_sniffer_take(sniffer, &event);) {
        handle(text, &event, now);
    }
}

/// Feeds a byte at a time. It supplies the memory, of which `config` may limit the size.
static inline void listen_to(vsb_sniffer *sniffer, vsb_sniffer_config config, const char *traffic,
                             event_handler *handle, lumi_text *text) {
    static uint8_t memory[VSB_SNIFFER_MEMORY(VSB_MAX_CHAIN, VSB_SNIFFER_HELD)];
    config.memory = memory;
    config.memory_size = config.memory_size != 0 ? config.memory_size : sizeof memory;
    cr_assert_eq(vsb_sniffer_init(sniffer, &config), LUMI_OK);
    script input = {.rest = traffic};
    while (script_next(&input)) {
        vsb_sniffer_feed_returned(sniffer, input.lines[1], input.sizes[1]);
        for (size_t i = 0; i < input.sizes[0]; i++) {
            vsb_sniffer_feed(sniffer, &input.lines[0][i], 1);
        }
        if (input.latched) {
            vsb_sniffer_latch(sniffer, input.odd_clocks, input.maybe_cut);
        }
        drain(sniffer, handle, text, input.now);
    }
    vsb_sniffer_end(sniffer);
    drain(sniffer, handle, text, input.now);
}

#endif

#include <test/support/vsb_ear.h>

#include <string.h>

#include <test/support/require.h>

void vsb_ear_init(vsb_ear *self, const vsb_chip *chip, uint16_t length, vsb_wiring wiring) {
    self->commands[0] = '\0';
    self->findings = 0;
    const vsb_sniffer_config sniffer = {.memory = self->heard,
                                        .memory_size = sizeof self->heard,
                                        .length = length,
                                        .chip = chip,
                                        .wiring = wiring};
    REQUIRE(vsb_sniffer_init(&self->sniffer, &sniffer) == LUMI_OK);
    vsb_checker_init(&self->checker, &(vsb_checker_config){self->checked, length, wiring});
}

static void note(vsb_ear *self, const char *word) {
    const size_t length = strlen(self->commands);
    snprintf(&self->commands[length], sizeof self->commands - length, "%s%s",
             length != 0 ? " " : "", word);
}

static void count_findings(vsb_ear *self) {
    for (lumi_finding finding; vsb_checker_take(&self->checker, &finding);) {
        self->findings++;
    }
}

void vsb_ear_hear(vsb_ear *self, const vsb_transfer *transfer, lumi_us now) {
    if (transfer->size == 0) {
        note(self, "~");
        return;
    }
    const bool on_di = transfer->read == VSB_LINE_DI;
    char word[4];
    snprintf(word, sizeof word, "%02x%s", transfer->out[0], transfer->falling_edge ? "'" : "");
    note(self, transfer->read == VSB_LINE_NONE ? word : on_di ? ">" : "<");
    vsb_sniffer_feed(&self->sniffer, on_di ? transfer->in : transfer->out, transfer->size);
    if (transfer->read == VSB_LINE_DO) {
        vsb_sniffer_feed_returned(&self->sniffer, transfer->in, transfer->size);
    }
    vsb_sniffer_latch(&self->sniffer, 0, false);
    for (vsb_event event; vsb_sniffer_take(&self->sniffer, &event);) {
        vsb_checker_put(&self->checker, &event, now);
        count_findings(self);
    }
}

unsigned vsb_ear_findings(vsb_ear *self) {
    vsb_checker_end(&self->checker);
    count_findings(self);
    return self->findings;
}

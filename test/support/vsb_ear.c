#include <test/support/vsb_ear.h>

#include <stdio.h>
#include <string.h>

void vsb_ear_init(vsb_ear *self, const lumisniff_chip *chip, uint16_t length, vsb_wiring wiring) {
    self->commands[0] = '\0';
    self->traffic.chip = chip;
    self->traffic.length = length;
    self->traffic.wiring = wiring;
    self->traffic.count = 0;
    self->traffic.overflowed = false;
}

static void note(vsb_ear *self, const char *word) {
    const size_t length = strlen(self->commands);
    snprintf(&self->commands[length], sizeof self->commands - length, "%s%s",
             length != 0 ? " " : "", word);
}

static void keep(vsb_ear *self, const vsb_transfer *transfer, lumi_us now) {
    vsb_traffic *traffic = &self->traffic;
    vsb_captured *kept = &traffic->transfers[traffic->count];
    *kept = (vsb_captured){.size = transfer->size, .read = transfer->read};
    if (traffic->count++ != 0) {
        kept->time = kept[-1].time + INT64_C(1000) * (now - self->last_heard);
    }
    self->last_heard = now;
    memcpy(kept->di, transfer->read == VSB_LINE_DI ? transfer->in : transfer->out, transfer->size);
    if (transfer->read == VSB_LINE_DO) {
        memcpy(kept->dout, transfer->in, transfer->size);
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
    self->traffic.overflowed = self->traffic.count == VSB_TRAFFIC_TRANSFERS;
    if (!self->traffic.overflowed) {
        keep(self, transfer, now);
    }
}

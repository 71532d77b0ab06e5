#include <test/support/lumibus_transcript.h>

#include <string.h>

#include <test/support/require.h>

void transcript_init(bus_transcript *self, const lumibus_node *nodes, size_t count,
                     bool watchdogs) {
    transcript_forget(self);
    lumibus_sniffer_init(&self->sniffer);
    lumibus_checker_init(&self->checker, &(lumibus_checker_config){.watchdogs = watchdogs});
    for (size_t i = 0; i < count; i++) {
        REQUIRE(lumibus_checker_place(&self->checker, nodes[i].device, nodes[i].chip) == LUMI_OK);
    }
}

void transcript_forget(bus_transcript *self) {
    self->log[0] = '\0';
    memset(self->findings, 0, sizeof self->findings);
}

static void count_findings(bus_transcript *self) {
    for (lumi_finding finding; lumibus_checker_take(&self->checker, &finding);) {
        self->findings[finding.kind]++;
    }
}

static void check(bus_transcript *self, lumi_us now, const lumibus_event *event) {
    lumibus_checker_put(&self->checker, event, now);
    count_findings(self);
}

void transcript_answer(bus_transcript *self, lumi_us now, const uint8_t *bytes, size_t size) {
    for (lumibus_event event;; check(self, now, &event)) {
        const size_t taken = lumibus_sniffer_feed(&self->sniffer, bytes, size, &event);
        if (event.status == LUMI_PENDING) {
            return;
        }
        bytes += taken, size -= taken;
    }
}

static void log_command(bus_transcript *self, const lumibus_transfer *transfer) {
    const size_t length = strlen(self->log);
    char *end = self->log + length;
    lumibus_frame frame = {.type = LUMIBUS_BUS_RESET};
    REQUIRE(transfer->send_break ||
            lumibus_decode(transfer->bytes, transfer->size, &frame) == LUMI_OK);
    if (length + 16 > sizeof self->log) {
        return;
    }
    end += sprintf(end, "%s", length != 0 ? " " : "");
    if (frame.type == LUMIBUS_BUS_RESET) {
        sprintf(end, "reset");
    } else if (frame.broadcast) {
        end += sprintf(end, "%c", "..W...UR"[frame.type]);
    } else {
        end += sprintf(end, "%c%u", "..wr..uR"[frame.type], frame.device);
    }
    if (frame.length != 0) {
        sprintf(end, ":%02X+%u", frame.reg, frame.length);
    }
}

void transcript_command(bus_transcript *self, lumi_us now, const lumibus_transfer *transfer) {
    log_command(self, transfer);
    for (lumibus_event event;
         transfer->send_break && lumibus_sniffer_break(&self->sniffer, &event);) {
        check(self, now, &event);
    }
    transcript_answer(self, now, transfer->bytes, transfer->size);
}

size_t transcript_end(bus_transcript *self, lumi_us now) {
    for (lumibus_event event; lumibus_sniffer_end(&self->sniffer, &event);) {
        check(self, now, &event);
    }
    lumibus_checker_end(&self->checker, now);
    count_findings(self);
    size_t sum = 0;
    for (size_t i = 0; i < LUMI_COUNT(self->findings); i++) {
        sum += self->findings[i];
    }
    return sum;
}

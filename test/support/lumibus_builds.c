#include <test/support/lumibus_builds.h>

#include <string.h>

#include <test/support/require.h>

const lumibus_build fast_build = {lumibus_frame_size,    lumibus_id,
                                  lumibus_crc,           lumibus_sniffer_feed,
                                  lumibus_sniffer_break, lumibus_sniffer_quiet,
                                  lumibus_sniffer_end};

typedef struct run {
    const lumibus_build *build;
    const uint8_t *stream;
    size_t size;
    size_t covered;
    sniffed result;
} run;

static void keep(run *self, lumibus_event event) {
    REQUIRE(event.offset == self->covered && event.size <= self->size - self->covered);
    REQUIRE(event.size <= LUMIBUS_MAX_FRAME);
    REQUIRE((event.size == 0) == (event.status == LUMI_ERROR_SYNC));
    const uint8_t *place = self->stream + self->covered;
    REQUIRE(memcmp(event.bytes, place, event.size) == 0);
    if (event.frame.data != NULL) {
        event.frame.data = place + (event.frame.data - event.bytes);
    }
    if (event.status < LUMI_ERROR_CRC || event.status > LUMI_ERROR_CRC_REVERSED) {
        event.crc = event.crc_wanted = 0;
    }
    event.bytes = place;
    self->covered += event.size;
    self->result.events[self->result.count++] = event;
}

static void drain(run *self, bool (*signal)(lumibus_sniffer *, lumibus_event *)) {
    for (lumibus_event event; signal(&self->result.sniffer, &event);) {
        keep(self, event);
    }
}

static void feed(run *self, const uint8_t *bytes, size_t size) {
    // A copy of its own, so that ASan sees a read beyond the piece or after it has gone.
    uint8_t *copy = memcpy(malloc(size), bytes, size);
    for (size_t at = 0;;) {
        lumibus_event event;
        at += self->build->feed(&self->result.sniffer, copy + at, size - at, &event);
        REQUIRE(at <= size);
        if (event.status == LUMI_PENDING) {
            REQUIRE(at == size);
            break;
        }
        keep(self, event);
    }
    free(copy);
}

sniffed sniff(const lumibus_build *build, const uint8_t *stream, const uint8_t *marks, size_t size,
              size_t piece) {
    run self = {build, stream, size, 0, {.events = malloc((2 * size + 2) * sizeof(lumibus_event))}};
    REQUIRE(self.result.events != NULL && piece != 0);
    lumibus_sniffer_init(&self.result.sniffer);
    for (size_t at = 0;;) {
        if (marks != NULL && (marks[at] & MARK_QUIET) != 0) {
            drain(&self, build->quiet);
        }
        if (marks != NULL && (marks[at] & MARK_BREAK) != 0) {
            drain(&self, build->on_break);
        }
        if (at == size) {
            break;
        }
        size_t count = 1;
        while (count < piece && at + count < size && (marks == NULL || marks[at + count] == 0)) {
            count++;
        }
        feed(&self, stream + at, count);
        at += count;
    }
    drain(&self, build->end);
    REQUIRE(self.covered == size);
    return self.result;
}

static bool same_event(const lumibus_event *a, const lumibus_event *b) {
    return a->status == b->status && a->size == b->size && a->paired == b->paired &&
           a->crc == b->crc && a->crc_wanted == b->crc_wanted && a->frame.type == b->frame.type &&
           a->frame.length == b->frame.length && a->frame.broadcast == b->frame.broadcast &&
           a->frame.fault == b->frame.fault && a->frame.device == b->frame.device &&
           a->frame.reg == b->frame.reg && a->frame.data == b->frame.data;
}

bool same_events(const sniffed *first, const sniffed *second) {
    bool same =
        first->count == second->count &&
        memcmp(&first->sniffer.errors, &second->sniffer.errors, sizeof first->sniffer.errors) == 0;
    for (size_t i = 0; same && i < first->count; i++) {
        same = same_event(&first->events[i], &second->events[i]);
    }
    return same;
}

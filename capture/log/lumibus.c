#include <capture/log/wire.h>

#include <string.h>

/// How many of `bytes` belong to the frame that the last run began. `*ends` if they complete it.
static size_t continuation(const log_wire *self, const uint8_t *bytes, size_t size, bool *ends) {
    const size_t begun = self->lumibus.begun;
    uint8_t frame[LUMIBUS_MAX_FRAME];
    *ends = false;
    if (begun == 0) {
        return 0;
    }
    const size_t lacking = lumibus_frame_size(self->lumibus.frame[0]) - begun;
    const size_t taken = lacking < size ? lacking : size;
    memcpy(frame, self->lumibus.frame, begun);
    memcpy(frame + begun, bytes, taken);
    *ends = hex_frame_at(frame, begun + taken) > 0;
    const bool may_go_on = taken < lacking && hex_frame_begun(frame, begun + taken) > 0 &&
                           hex_frame_at(bytes, size) == 0;
    return *ends || may_go_on ? taken : 0;
}

log_fit log_lumibus_fit(const log_wire *self, const uint8_t *bytes, size_t size) {
    bool ends = false;
    const bool goes_on = continuation(self, bytes, size, &ends) > 0;
    for (size_t at = 0; at < size && !ends; at++) {
        ends = hex_frame_at(bytes + at, size - at) > 0;
    }
    const bool begins =
        size == 1 ? hex_is_between_frames(bytes[0]) : hex_frame_begun(bytes, size) > 0;
    return ends ? LOG_PROVEN : goes_on || begins ? LOG_FITS : LOG_NO_FIT;
}

bool log_lumibus_fits_later(const log_wire *self, const log_run *run) {
    const uint8_t *const bytes = run->bytes;
    const size_t rest = run->size - 1;
    const bool is_word = scan_is_letter(run->text.chars[0]) && !run->breaks;
    bool ends = false;
    if (bytes[0] == 0 || hex_is_between_frames(bytes[0]) ||
        continuation(self, bytes, run->size, &ends) > 0 || hex_frame_at(bytes, run->size) > 0) {
        return false;
    }
    return hex_frame_at(bytes + 1, rest) > 0 ||
           (is_word && rest > 1 && hex_frame_begun(bytes + 1, rest) > 0 &&
            hex_frame_begun(bytes, run->size) == 0);
}

/// How many of the run's first bytes only repeat what was sent, as a transceiver makes them.
static size_t count_echo(log_wire *self, capture_input *input, const log_run *run) {
    const size_t due = self->lumibus.sent - self->lumibus.echoed;
    const size_t size = due < run->size ? due : run->size;
    if (run->label.direction == LOG_RECEIVED && size > 0 &&
        memcmp(run->bytes, self->lumibus.echo + self->lumibus.echoed, size) == 0) {
        if (!self->lumibus.told_of_echo) {
            capture_tell(input, "what is received repeats what is sent; that echo is left out");
        }
        self->lumibus.told_of_echo = true;
        self->lumibus.echoed += size;
        return size;
    }
    const bool is_sent = run->label.direction == LOG_SENT;
    if (!is_sent || due == 0 || self->lumibus.sent + run->size > LOG_LONGEST_RUN) {
        self->lumibus.sent = self->lumibus.echoed = 0;
    }
    if (is_sent) {
        memcpy(self->lumibus.echo + self->lumibus.sent, run->bytes, run->size);
        self->lumibus.sent += run->size;
    }
    return 0;
}

void log_lumibus_keep_begun(log_wire *self, const uint8_t *bytes, size_t size) {
    self->lumibus.begun = 0;
    for (size_t at = 0; at < size;) {
        if (hex_frame_begun(bytes + at, size - at) > size - at) {
            self->lumibus.begun = size - at;
            memcpy(self->lumibus.frame, bytes + at, size - at);
            return;
        }
        const size_t frame = hex_frame_at(bytes + at, size - at);
        at += frame > 0 ? frame : 1;
    }
}

void log_lumibus_give(log_wire *self, capture_input *input, const log_run *run,
                      const log_stamp *stamp) {
    if (run->breaks) {
        log_clock_set(&self->clock, input, stamp);
        capture_queue_add(&input->queue, LUMISNIFF_BREAK, 0);
        self->lumibus.begun = 0;
    }
    const size_t echo = count_echo(self, input, run);
    const uint8_t *const bytes = run->bytes + echo;
    const size_t size = run->size - echo;
    bool ends = false;
    const size_t late = continuation(self, bytes, size, &ends);
    capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, bytes, late);
    if (late > 0 && !ends) {
        memcpy(self->lumibus.frame + self->lumibus.begun, bytes, late);
        self->lumibus.begun += late;
    } else if (size > 0) {
        log_lumibus_keep_begun(self, bytes + late, size - late);
    }
    if (late < size) {
        log_clock_set(&self->clock, input, stamp);
        capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, bytes + late, size - late);
    }
}

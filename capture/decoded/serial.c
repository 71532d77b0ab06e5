#include <capture/decoded/buses.h>
#include <capture/hex/shape.h>

#include <lumibus/frame.h>

#include <inttypes.h>

/// The analyzer's bytes from the event `first` on. Gives their number.
static size_t peek_bytes(decoded *self, size_t analyzer, size_t first, uint8_t *bytes,
                         size_t capacity) {
    size_t size = 0;
    for (size_t i = first; i < self->count && size < capacity; i++) {
        const decoded_event *const event = decoded_at(self, i);
        if (event->analyzer == analyzer && event->kind == DECODED_BYTE) {
            bytes[size++] = decoded_peek_byte(self, event);
        }
    }
    return size;
}

bool decoded_serial_fits(decoded *self, size_t analyzer) {
    uint8_t bytes[1024];
    const size_t size = peek_bytes(self, analyzer, 0, bytes, sizeof bytes);
    for (size_t i = 0; i < size; i++) {
        if (hex_frame_at(bytes + i, size - i) > 0) {
            return true;
        }
    }
    return false;
}

/// A bus reset without its break is a fault of the firmware, or only of the export.
static void look_for_hidden_breaks(decoded *self) {
    size_t framed[DECODED_MOST_ANALYZERS] = {0}; // Bytes left of a good frame.
    for (size_t i = 0; i < self->count; i++) {
        const decoded_event *const event = decoded_at(self, i);
        size_t *const left = &framed[event->analyzer];
        if (event->kind != DECODED_BYTE) {
            continue;
        }
        uint8_t bytes[LUMIBUS_MAX_FRAME];
        const size_t size =
            *left == 0 ? peek_bytes(self, event->analyzer, i, bytes, sizeof bytes) : 0;
        *left = size > 0 ? hex_frame_at(bytes, size) : *left;
        if (*left > 0) {
            --*left;
        } else if (size >= 2 && bytes[0] == 0 && bytes[1] == LUMIBUS_SYNC) {
            capture_doubt_raise(&self->input->doubts, CAPTURE_DOUBT_BYTES,
                                "The 00 before 55 in line %" PRIu64 " was taken for a byte, but "
                                "without the decoder's warnings a break looks the same. Export all "
                                "of its rows (in sigrok-cli, leave out -A), or the waveform.",
                                event->line);
            return;
        }
    }
}

/// Without times, only the bytes can show that two lines carry the same.
static void look_for_echoes(decoded *self) {
    size_t runs = 0;
    size_t even_runs = 0;
    size_t length = 0;
    uint8_t last = 0;
    for (size_t i = 0; i < self->count; i++) {
        const decoded_event *const event = decoded_at(self, i);
        if (event->kind != DECODED_BYTE) {
            continue;
        }
        if (length > 0 && decoded_peek_byte(self, event) != last) {
            runs++;
            even_runs += length % 2 == 0;
            length = 0;
        }
        last = decoded_peek_byte(self, event);
        length++;
    }
    if (even_runs >= 3 && even_runs > runs / 2) {
        capture_doubt_raise(&self->input->doubts, CAPTURE_DOUBT_PINS,
                            "Most bytes come twice, as when RX echoes TX, and all were kept. Show "
                            "one line alone, or %s.",
                            self->tool.advice);
    }
}

void decoded_serial_survey(decoded *self) {
    const decoded_event *last[DECODED_MOST_ANALYZERS] = {NULL};
    bool has_breaks = false;
    for (size_t i = 0; i < self->count; i++) {
        const decoded_event *const event = decoded_at(self, i);
        const decoded_event *const before = last[event->analyzer];
        has_breaks |= event->kind == DECODED_BREAK || event->kind == DECODED_FRAMING_ERROR;
        if (event->kind != DECODED_BYTE) {
            continue;
        }
        if (before != NULL) {
            self->serial.byte_time =
                decoded_shorter(self->serial.byte_time, event->time - before->time);
        }
        last[event->analyzer] = event;
    }
    if (self->tool.hides_breaks && !has_breaks) {
        look_for_hidden_breaks(self);
    }
    if (self->tool.mixes_lines && self->tool.clock == DECODED_NO_CLOCK) {
        look_for_echoes(self);
    }
}

/// Whether the rows behind a zero say that it lacks its stop bit. An echo may come in between.
static bool is_break(decoded *self, const decoded_event *zero) {
    const bool has_end = zero->end > zero->time;
    for (size_t i = 1; i <= DECODED_PEEK && i < self->count; i++) {
        const decoded_event *const next = decoded_at(self, i);
        if (next->analyzer != zero->analyzer) {
            continue;
        }
        if (next->kind == DECODED_FRAMING_ERROR) {
            return !has_end || next->time - zero->end <= (zero->end - zero->time) / 8;
        }
        if (next->kind == DECODED_BREAK) {
            return next->time <= zero->time;
        }
        if (!has_end || next->time >= zero->end) {
            return false;
        }
    }
    return false;
}

/// Whether the event comes on another line while the last symbol is on its way.
static bool is_alongside(const decoded *self, const decoded_event *event) {
    const decoded_serial *const serial = &self->serial;
    if (!serial->may_echo || (event->analyzer == serial->analyzer && self->end == self->time)) {
        return false;
    }
    return self->end > self->time ? decoded_overlaps(self, event)
                                  : event->time - self->time <= serial->byte_time / 4;
}

static void queue(decoded *self, const decoded_event *event, uint8_t byte, bool as_break) {
    decoded_serial *const serial = &self->serial;
    if (is_alongside(self, event)) {
        // Behind a transceiver, RX repeats each byte of TX while it is being sent.
        if (byte == serial->byte && as_break == serial->after_break) {
            serial->may_echo = false;
            return;
        }
        capture_doubt_raise(&self->input->doubts, CAPTURE_DOUBT_PINS,
                            "Two lines carry different bytes at once in line %" PRIu64 ", and were "
                            "merged into one stream. Choose one with --pin rx=NAME, or export "
                            "only that.",
                            event->line);
    }
    const lumisniff_ns time = event->time > self->time ? event->time : self->time;
    decoded_stamp(self, time, event->end > time ? event->end : time);
    serial->may_echo = true;
    serial->after_break = as_break;
    serial->byte = byte;
    serial->analyzer = event->analyzer;
    if (as_break) {
        capture_queue_add(&self->input->queue, LUMISNIFF_BREAK, 0);
    } else {
        capture_queue_bytes(&self->input->queue, LUMISNIFF_BYTES, &byte, 1);
    }
}

/// A decoder shows a break as a zero too: sigrok-cli before it, and a sorted table behind it.
void decoded_serial_put(decoded *self, const decoded_event *event) {
    decoded_serial *const serial = &self->serial;
    uint8_t byte = 0;
    if (event->kind == DECODED_BREAK && !(serial->after_break && event->time <= self->time)) {
        serial->awaits_zero = self->tool.clock != DECODED_NO_CLOCK;
        self->has_bytes = true;
        queue(self, event, 0, true);
    } else if (event->kind == DECODED_BYTE && decoded_is_in_order(self, event) &&
               decoded_take_byte(self, event, &byte)) {
        const bool lasts = self->end > self->time;
        serial->awaits_zero &= byte == 0 && (!lasts || event->time < self->end);
        if (!serial->awaits_zero) {
            queue(self, event, byte, byte == 0 && is_break(self, event));
        }
        serial->awaits_zero &= lasts;
    }
}

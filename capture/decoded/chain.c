#include <capture/decoded/buses.h>

#include <inttypes.h>

/// A pause is so many times the least between two bytes.
#define PAUSE_BYTES 4
/// Bytes that are all this far apart may as well be transfers.
#define SLOW_BYTE_NS 100000

bool decoded_chain_fits(decoded *self, size_t analyzer) {
    decoded_frames frames = {0};
    size_t size = 0;
    unsigned listed = 0;
    for (size_t i = 0; i < self->count && size < 256; i++) {
        const decoded_event *const event = decoded_at(self, i);
        if (event->analyzer != analyzer || event->kind != DECODED_BYTE) {
            continue;
        }
        listed = size == 0 ? event->flags & DECODED_LISTED : listed;
        if ((event->flags & DECODED_LISTED) == listed) {
            (void)decoded_frames_put(&frames, decoded_peek_byte(self, event), DECODED_SLIGHT_PAUSE);
            size++;
        }
    }
    return size > 0 && !frames.is_lost;
}

static decoded_pause pause_of(const decoded *self, lumisniff_ns gap) {
    const lumisniff_ns byte_time = self->chain.byte_time;
    if (byte_time > 0 && gap / PAUSE_BYTES > byte_time) {
        return DECODED_LONG_PAUSE;
    }
    // A packet ID that stays is some evidence, and no time for a latch is more.
    return self->tool.has_packets && gap - byte_time <= byte_time / 8 ? DECODED_NO_PAUSE
                                                                      : DECODED_SLIGHT_PAUSE;
}

static bool speaks_frames(decoded *self) {
    decoded_frames frames = {0};
    const decoded_event *last = NULL;
    for (size_t i = 0; i < self->count; i++) {
        const decoded_event *const event = decoded_at(self, i);
        if (event->kind == DECODED_BYTE) {
            const lumisniff_ns gap =
                last != NULL && event->time > last->time ? event->time - last->time : 0;
            (void)decoded_frames_put(&frames, decoded_peek_byte(self, event), pause_of(self, gap));
            last = event;
        }
    }
    // The capture, or the window, may end inside a later transfer.
    return decoded_frames_are_whole(&frames) ||
           (!frames.is_lost && (frames.length > 0 || !self->ended));
}

void decoded_chain_survey(decoded *self) {
    decoded_chain *const chain = &self->chain;
    const decoded_event *last = NULL;
    const decoded_event *returned = NULL;
    for (size_t i = 0; i < self->count; i++) {
        const decoded_event *const event = decoded_at(self, i);
        const bool is_word = (event->flags & DECODED_LISTED) == 0;
        chain->has_marks |= event->kind == DECODED_SELECT || event->kind == DECODED_TRANSFER;
        chain->has_ids |= (event->flags & DECODED_NEW_PACKET) != 0;
        if (event->kind == DECODED_RETURNED) {
            chain->has_words[1] |= is_word;
            returned = returned != NULL ? returned : event;
        } else if (event->kind == DECODED_BYTE) {
            chain->has_words[0] |= is_word;
            chain->byte_time =
                decoded_shorter(chain->byte_time, last != NULL ? event->time - last->time : 0);
            last = event;
        }
    }
    if (last == NULL && returned != NULL) {
        decoded_fail(self, returned->line, DECODED_NO_MOSI);
    }
    chain->speaks_frames = !chain->has_marks && !chain->has_ids && speaks_frames(self);
}

static bool is_open(const decoded_chain *chain) {
    return chain->bytes[0] + chain->bytes[1] > 0;
}

static void latch(decoded *self, lumisniff_ns time, lumisniff_ns end, bool maybe_cut) {
    decoded_chain *const chain = &self->chain;
    if (chain->bytes[1] != 0 && chain->bytes[1] != chain->bytes[0]) {
        decoded_fail(self, chain->line, "MISO must have a value for each of MOSI, or for none");
    } else if (is_open(chain)) {
        decoded_stamp(self, time, end);
        capture_queue_add(&self->input->queue, LUMISNIFF_LATCH, 0)->maybe_cut = maybe_cut;
    }
    chain->bytes[0] = chain->bytes[1] = chain->listed[0] = chain->listed[1] = 0;
    chain->selected = false;
}

/// A latch without a row of its own comes at the end of what went before, and not after `latest`.
static void latch_by(decoded *self, lumisniff_ns latest) {
    const decoded_chain *const chain = &self->chain;
    const bool has_end = chain->selected && chain->span.end > self->time;
    const lumisniff_ns end = has_end ? chain->span.end : self->end;
    const lumisniff_ns time = end < latest ? end : latest;
    latch(self, time, time, chain->selected && chain->span.time == 0);
}

static void doubt_transfers(decoded *self, const char *assumed, uint64_t line) {
    capture_doubt_raise(&self->input->doubts, CAPTURE_DOUBT_TRANSFERS,
                        "%s, so %s (line %" PRIu64 "). %s %s.", decoded_why_unmarked(self), assumed,
                        line,
                        self->tool.clock == DECODED_NANOSECONDS
                            ? "Give the pause that ends a transfer with --gap SECONDS, or"
                            : "To settle it,",
                        self->tool.advice);
}

static bool follow_frames(decoded *self, const decoded_event *event, uint8_t byte,
                          decoded_pause pause) {
    decoded_frames *const frames = &self->chain.frames;
    const bool ends = decoded_frames_put(frames, byte, pause);
    if (frames->is_uneven) {
        doubt_transfers(self,
                        "transfers were ended by pauses and by the chips' frames, but they differ "
                        "in their number of frames",
                        event->line);
    } else if (frames->is_lost) {
        doubt_transfers(self, "transfers were ended by the chips' frames, until a byte began none",
                        event->line);
    }
    return ends;
}

/// Whether a byte begins a transfer, in a table that does not say.
static bool guess_start(decoded *self, const decoded_event *event, uint8_t byte) {
    decoded_chain *const chain = &self->chain;
    const lumisniff_ns gap = is_open(chain) ? event->time - self->time : 0;
    const decoded_pause pause = pause_of(self, gap);
    if (self->input->options.gap != 0) {
        return gap > self->input->options.gap;
    }
    if (chain->speaks_frames && !chain->frames.is_lost) {
        return follow_frames(self, event, byte, pause);
    }
    if (pause == DECODED_LONG_PAUSE) {
        doubt_transfers(self,
                        "each pause was taken for the end of a transfer, which no known chip's "
                        "frames confirm",
                        event->line);
    }
    return pause == DECODED_LONG_PAUSE;
}

static bool begins_transfer(decoded *self, const decoded_event *event, uint8_t byte) {
    decoded_chain *const chain = &self->chain;
    const bool is_new_packet = (event->flags & DECODED_NEW_PACKET) != 0;
    chain->has_ids |= is_new_packet;
    if (chain->has_marks || chain->has_ids) {
        // Words beyond a transfer's list belong to one that the capture does not end.
        return is_new_packet || (chain->listed[0] > 0 && chain->bytes[0] == chain->listed[0] &&
                                 (event->flags & DECODED_LISTED) == 0);
    }
    const bool begins = guess_start(self, event, byte);
    chain->has_split |= begins;
    if (begins && self->input->options.gap == 0 && self->tool.clock == DECODED_NANOSECONDS) {
        decoded_tell_of_pauses(self);
    }
    return begins;
}

/// A table may show bytes both one by one and as a transfer's list. The first have better times.
static bool is_shown_twice(decoded_chain *chain, const decoded_event *event, size_t lane) {
    if ((event->flags & DECODED_LISTED) == 0) {
        return !chain->has_words[lane] && chain->listed[lane] > 0;
    }
    chain->listed[lane] += chain->selected;
    return chain->has_words[lane] && chain->selected;
}

static void put_byte(decoded *self, const decoded_event *event) {
    decoded_chain *const chain = &self->chain;
    const size_t lane = event->kind == DECODED_RETURNED;
    uint8_t byte = 0;
    if (is_shown_twice(chain, event, lane) || !decoded_take_byte(self, event, &byte)) {
        return;
    }
    if (lane == 0 && begins_transfer(self, event, byte)) {
        latch_by(self, event->time);
    }
    if (!self->input->over) {
        // A list's span is that of its transfer, and not a byte's.
        decoded_stamp(self, event->time,
                      (event->flags & DECODED_LISTED) != 0 ? event->time : event->end);
        capture_queue_bytes(&self->input->queue, lane == 0 ? LUMISNIFF_BYTES : LUMISNIFF_RETURNED,
                            &byte, 1);
        chain->bytes[lane]++;
        chain->line = event->line;
    }
}

void decoded_chain_put(decoded *self, const decoded_event *event) {
    decoded_chain *const chain = &self->chain;
    if (!decoded_is_in_order(self, event)) {
        return;
    }
    if (event->kind == DECODED_SELECT) {
        latch(self, event->time, event->end, !chain->whole);
        chain->has_marks = chain->whole = true;
    } else if (event->kind != DECODED_TRANSFER) {
        put_byte(self, event);
    } else if (!chain->selected || event->time != chain->span.time) {
        latch_by(self, event->time);
        chain->has_marks = chain->selected = true;
        chain->span = *event;
    }
}

void decoded_chain_end(decoded *self) {
    const decoded_chain *const chain = &self->chain;
    const decoded_frames *const frames = &chain->frames;
    const bool guessed = !chain->has_marks && !chain->has_ids && self->input->options.gap == 0;
    if (guessed && frames->length != 0 && frames->length < frames->count) {
        doubt_transfers(self,
                        "the last frames were taken for one transfer, which is longer than "
                        "those before",
                        chain->line);
    } else if (guessed && !chain->has_split && chain->bytes[0] > 1 &&
               !(decoded_frames_are_whole(frames) && frames->count == 1) &&
               (!self->tool.has_packets || chain->byte_time > SLOW_BYTE_NS)) {
        doubt_transfers(self, "all bytes were taken for one transfer", chain->line);
    }
    if (!chain->has_marks || chain->selected) {
        latch_by(self, LUMISNIFF_TIME_LIMIT);
    }
}

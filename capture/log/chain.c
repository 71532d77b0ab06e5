#include <capture/log/wire.h>

#include <inttypes.h>

/// The bytes that were sent: all, or those before the '/'.
static size_t sent_size(const log_run *run) {
    return run->split > 0 ? run->split : run->size;
}

log_fit log_chain_fit(const log_wire *self, const log_run *run) {
    const hex_shape own = hex_shape_of(run->bytes, sent_size(run));
    const bool answers = own.size == hex_shape_answer_size(&self->chain.shape) ||
                         (self->chain.open && run->label.direction == LOG_RECEIVED &&
                          own.size == self->chain.shape.size);
    const bool is_part = hex_shape_is_unfinished(&own) && log_is_full(self, run);
    const bool follows = self->chain.open && (self->last.is_full || run->is_under_heading) &&
                         run->label.source == self->last.label.source;
    hex_shape joined = self->chain.shape;
    hex_shape_add(&joined, run->bytes, run->size);
    if (hex_shape_is_telling(&own) || (follows && hex_shape_is_whole(&joined))) {
        return LOG_PROVEN;
    }
    return answers || is_part || follows || hex_shape_is_whole(&own) ? LOG_FITS : LOG_NO_FIT;
}

bool log_chain_fits_later(const log_wire *self, const log_run *run) {
    const hex_shape rest = hex_shape_of(run->bytes + 1, sent_size(run) - 1);
    return !self->last.is_full && log_chain_fit(self, run) == LOG_NO_FIT &&
           hex_shape_is_telling(&rest);
}

void log_chain_latch(log_wire *self, capture_input *input) {
    const hex_shape *shape = &self->chain.shape;
    if (!self->chain.open) {
        return;
    }
    self->chain.open = false;
    self->chain.chips = hex_shape_is_whole(shape) ? shape->frames : self->chain.chips;
    if (self->chain.joint > 0 && shape->frames % self->chain.joint == 0) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_TRANSFERS,
                            "The rows above line %" PRIu64
                            " were taken for one transfer to %" PRIu64
                            " chips, but may be several to %" PRIu64
                            ". Log each transfer on one line, or with offsets.",
                            input->text.line, shape->frames, self->chain.joint);
    }
    if (self->chain.returned == 0 || self->chain.returned == shape->size) {
        capture_queue_add(&input->queue, LUMISNIFF_LATCH, 0);
    } else {
        capture_fail_at(input, NULL,
                        "the transfer above has %" PRIu64 " bytes sent but %" PRIu64 " received",
                        shape->size, self->chain.returned);
    }
}

static bool doubt_joint(capture_input *input, bool joins) {
    capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_TRANSFERS,
                        "Line %" PRIu64 " was taken to %s, but the commands and lengths do not "
                        "bear that out. Log each transfer on one line, or with offsets.",
                        input->text.line,
                        joins ? "go on with the transfer above it" : "begin a transfer");
    return joins;
}

/// Whether a run is more of the open transfer, as far as its bytes tell.
static bool bytes_go_on(log_wire *self, capture_input *input, const log_run *run) {
    const hex_shape *shape = &self->chain.shape;
    const hex_shape own = hex_shape_of(run->bytes, run->size);
    hex_shape joined = *shape;
    hex_shape_add(&joined, run->bytes, run->size);
    const bool begins = hex_shape_is_whole(&own) || (!own.broken && log_is_full(self, run));
    if (!self->last.is_full) {
        const bool hangs = self->chain.open && run->is_under_heading && !joined.broken;
        return hex_shape_is_unfinished(shape) && !begins && (hangs || doubt_joint(input, false));
    }
    if (shape->broken && self->chain.answer_size >= shape->size) {
        return joined.size <= self->chain.answer_size;
    }
    if (hex_shape_is_whole(shape)) {
        const bool repeats = run->bytes[0] == shape->command;
        if (repeats && self->chain.chips == 0 && self->chain.joint == 0) {
            self->chain.joint = shape->frames;
        }
        return repeats && (self->chain.chips == 0 || shape->frames < self->chain.chips);
    }
    return hex_shape_is_whole(&joined) || (!joined.broken && log_is_full(self, run)) ||
           doubt_joint(input, !begins);
}

static bool goes_on(log_wire *self, capture_input *input, const log_run *run, bool after_prose) {
    const log_label *last = &self->last.label;
    if (self->chain.shape.size == 0 || self->chain.returned > 0 || run->split > 0 ||
        run->label.source != last->source) {
        return false;
    }
    if (run->label.has_offset) {
        return last->has_offset && run->label.offset == last->offset + self->last.size &&
               run->size <= self->last.size && self->last.size % 4 == 0;
    }
    if (run->is_under_heading && run->has_characters) {
        return self->last.is_full && !after_prose;
    }
    return bytes_go_on(self, input, run);
}

static void begin_transfer(log_wire *self, capture_input *input, const log_stamp *stamp) {
    log_chain_latch(self, input);
    log_clock_set(&self->clock, input, stamp);
    self->chain.answer_size = hex_shape_answer_size(&self->chain.shape);
    self->chain.shape = (hex_shape){0};
    self->chain.returned = self->chain.joint = 0;
    self->chain.open = true;
}

static void give_sent(log_wire *self, capture_input *input, const uint8_t *bytes, size_t size) {
    hex_shape_add(&self->chain.shape, bytes, size);
    capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, bytes, size);
}

static void give_returned(log_wire *self, capture_input *input, const uint8_t *bytes, size_t size) {
    self->chain.returned += size;
    capture_queue_bytes(&input->queue, LUMISNIFF_RETURNED, bytes, size);
}

/// DO of the transfer above, or else of one whose DI the log leaves out.
static void give_received(log_wire *self, capture_input *input, const log_run *run,
                          const log_stamp *stamp) {
    static const uint8_t zeros[LOG_LONGEST_RUN];
    const uint64_t due = self->chain.open ? self->chain.shape.size - self->chain.returned : 0;
    const bool may_wrap = log_is_full(self, run) || run->label.has_offset;
    if (run->size == due || (run->size < due && may_wrap)) {
        give_returned(self, input, run->bytes, run->size);
        if (run->size == due) {
            log_chain_latch(self, input);
        }
        return;
    }
    if (!self->chain.open || due > 0 || self->chain.shape.size >= self->chain.answer_size) {
        begin_transfer(self, input, stamp);
    }
    if (input->over) {
        return;
    }
    give_sent(self, input, zeros, run->size);
    give_returned(self, input, run->bytes, run->size);
    const bool is_begun = self->chain.shape.size < self->chain.answer_size && may_wrap;
    if (!is_begun && self->chain.shape.size != self->chain.answer_size) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_TRANSFERS,
                            "What line %" PRIu64
                            " received was taken for a transfer of its own with DI at 00, as it "
                            "fits nothing that was sent. Log both directions of each transfer.",
                            input->text.line);
    }
    if (!is_begun) {
        log_chain_latch(self, input);
    }
}

void log_chain_give(log_wire *self, capture_input *input, const log_run *run,
                    const log_stamp *stamp, bool after_prose) {
    // A log with nothing but received bytes is a listener's, which hears DI.
    self->chain.any_other |= run->label.direction != LOG_RECEIVED;
    if (run->label.direction == LOG_RECEIVED && self->chain.any_other && run->split == 0) {
        give_received(self, input, run, stamp);
        return;
    }
    if (!goes_on(self, input, run, after_prose) || !self->chain.open) {
        begin_transfer(self, input, stamp);
    }
    if (input->over) {
        return;
    }
    give_sent(self, input, run->bytes, sent_size(run));
    give_returned(self, input, run->bytes + run->split, run->split);
    const bool may_get_more =
        log_is_full(self, run) || run->label.has_offset || run->label.direction == LOG_SENT;
    if (run->split > 0 || !may_get_more) {
        log_chain_latch(self, input);
    }
}

#include <capture/log/wire.h>

#include <inttypes.h>

log_fit log_wire_fit(const log_wire *self, const capture_input *input, const log_run *run) {
    const log_fit lumibus = !capture_may_be_on(input, LUMISNIFF_LUMIBUS) ? LOG_NO_FIT
                            : run->breaks                                ? LOG_PROVEN
                                          : log_lumibus_fit(self, run->bytes, run->size);
    const log_fit chain =
        capture_may_be_on(input, LUMISNIFF_VSB) ? log_chain_fit(self, run) : LOG_NO_FIT;
    return lumibus > chain ? lumibus : chain;
}

bool log_wire_ends_proven(const capture_input *input, const log_run *run) {
    bool ends = capture_is_chain(input) || hex_is_between_frames(run->bytes[run->size - 1]);
    for (size_t size = 1; !ends && size <= run->size && size <= LUMIBUS_MAX_FRAME; size++) {
        ends = hex_frame_at(run->bytes + run->size - size, size) == size;
    }
    return ends;
}

bool log_wire_fits_later(const log_wire *self, const capture_input *input, const log_run *run) {
    if (run->size < 2 || run->label.has_offset || run->has_characters) {
        return false;
    }
    return capture_is_chain(input) ? log_chain_fits_later(self, run)
                                   : log_lumibus_fits_later(self, run);
}

/// For the survey of an open bus.
static void give_evidence(log_wire *self, capture_input *input, const log_run *run) {
    hex_shape *shape = &self->chain.shape;
    if (run->breaks || run->split > 0) {
        (void)capture_need_bus(input, run->breaks ? LUMISNIFF_LUMIBUS : LUMISNIFF_VSB);
        return;
    }
    *shape = self->chain.open ? *shape : (hex_shape){0};
    hex_shape_add(shape, run->bytes, run->size);
    capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, run->bytes, run->size);
    log_lumibus_keep_begun(self, run->bytes, run->size);
    self->chain.open = log_is_full(self, run) && hex_shape_is_unfinished(shape);
    if (!self->chain.open) {
        capture_queue_add(&input->queue, LUMISNIFF_LATCH, 0);
    }
}

/// A row whose offset leaps a little has lost the rows before it.
static void check_offset(const log_wire *self, capture_input *input, const log_run *run) {
    const log_label *last = &self->last.label;
    const uint64_t leap = run->label.offset - last->offset - self->last.size;
    const bool follows =
        last->has_offset && last->source == run->label.source && self->last.is_full;
    const bool is_address = run->label.offset > UINT16_MAX;
    if (run->label.has_offset && follows && leap > 0 && leap <= (is_address ? 16 : UINT16_MAX) &&
        leap % self->last.size == 0) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_BYTES,
                            "The offset in line %" PRIu64 " leaves out %" PRIu64
                            " bytes, so the log may have lost a line. It was read as it stands.",
                            input->text.line, leap);
    }
}

void log_wire_give(log_wire *self, capture_input *input, const log_run *run, const log_stamp *stamp,
                   bool after_prose) {
    check_offset(self, input, run);
    if (input->options.bus == CAPTURE_ANY_BUS) {
        give_evidence(self, input, run);
    } else if (capture_is_chain(input)) {
        log_chain_give(self, input, run, stamp, after_prose);
    } else {
        log_lumibus_give(self, input, run, stamp);
    }
    self->last.label = run->label;
    self->last.size = run->size;
    self->last.is_full = log_is_full(self, run);
    self->widest = run->size > self->widest ? run->size : self->widest;
}

#include <lumisniff/internal/null_break.h>

#include <lumisniff/internal/adapter.h>
#include <lumisniff/internal/line.h>
#include <lumisniff/internal/uart_window.h>

/// Its ID is the sync byte.
#define LOOKALIKE_DEVICE 0x15U

void lumisniff_null_break_put(lumisniff_null_break *self, const lumibus_event *event,
                              uint64_t offset, lumisniff_ns time, lumisniff_ns first_end,
                              lumisniff_ns end) {
    if (!self->shows_breaks || self->reported == LUMISNIFF_LINE_REPEATS) {
        return;
    }
    const lumibus_frame *frame = &event->frame;
    const bool is_good = event->status == LUMI_OK;
    const bool is_reset = is_good && frame->type == LUMIBUS_BUS_RESET;
    const bool is_two_bytes = is_reset && event->size == 2;
    // Unsigned, so that any times will do.
    const uint64_t byte_ns = (uint64_t)first_end - (uint64_t)time;
    const bool is_in_noise =
        is_two_bytes && self->after_noise && (uint64_t)time - (uint64_t)self->last_end <= byte_ns;
    // A byte ends in the middle of its stop bit. At a slow rate, its nine low bits are a break.
    const uint64_t low_ns = byte_ns - byte_ns / 19;

    self->suspect.is_due = self->suspect.is_open && is_good && !is_reset;
    self->suspect.is_open =
        is_two_bytes && !is_in_noise && !self->after_its_read && low_ns < UART_SHORTEST_BREAK_NS;
    if (self->suspect.is_open) {
        self->suspect.follows_noise = self->after_noise;
        self->suspect.low_ns = (uint32_t)low_ns;
        self->suspect.offset = offset;
        self->suspect.time = time;
        self->suspect.end = end;
    }
    self->after_noise = !is_good || is_in_noise;
    self->after_its_read = is_good && frame->type == LUMIBUS_READ && frame->length == 1 &&
                           frame->device == LOOKALIKE_DEVICE;
    self->last_end = end;
}

void lumisniff_null_break_end(lumisniff_null_break *self, lumisniff_ns now) {
    // The rest of a response would have come by then.
    self->suspect.is_due = self->suspect.is_open && !self->suspect.follows_noise &&
                           now > self->suspect.end + 2 * (lumisniff_ns)self->suspect.low_ns;
}

void lumisniff_null_break_report(lumisniff_null_break *self, lumisniff_record *record) {
    self->suspect.is_due = self->suspect.is_open = false;
    self->reported++;
    const lumi_finding finding = {.kind = LUMISNIFF_BREAK_IS_BYTE,
                                  .level = LUMI_LEVEL_ERROR,
                                  .device = LUMI_NO_DEVICE,
                                  .value = self->suspect.low_ns,
                                  .wanted = UART_SHORTEST_BREAK_NS};
    lumisniff_finding(record, &finding, &lumisniff_line_findings[LUMISNIFF_BREAK_IS_BYTE], NULL,
                      self->suspect.time, self->suspect.end);
    record->has = LUMISNIFF_HAS_OFFSET;
    record->offset = self->suspect.offset;
    record->size = 2;
}

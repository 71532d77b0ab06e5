#include <capture/decoded/pauses.h>

#include <capture/decoded/address.h>

#include <inttypes.h>

/// Nine clocks at 100 kHz, and what two bytes take at 400 kHz.
#define STANDARD_BYTE_NS 90000
#define FAST_WRITE_NS 45000
/// A pause of fewer byte times could well be a stall.
#define LONG_PAUSE_BYTES 8
/// A driver may take this long over a repeated start; SMBus gives up after the second.
#define PROMPT_RESTART_NS 1000000
#define LATEST_RESTART_NS 25000000

static bool is_long(const decoded_i2c *i2c, lumisniff_ns gap) {
    return gap / LONG_PAUSE_BYTES >= i2c->byte_time;
}

/// A start and an address take more than another byte's time. This leaves room for slow drivers.
static bool is_pause(const decoded_i2c *i2c, lumisniff_ns gap) {
    return i2c->byte_time > 0 && gap / 7 > i2c->byte_time / 4;
}

/// Whether the address at `index` is followed by the first byte of a chip's command.
static bool begins_command(decoded *self, size_t index, uint8_t address) {
    const decoded_event *const next = index + 1 < self->count ? decoded_at(self, index + 1) : NULL;
    return address % 2 == 0 && next != NULL && next->kind == DECODED_BYTE &&
           decoded_is_command(address / 2U, decoded_peek_byte(self, next));
}

/// Finds the least time between two bytes of a message, and the least from one message's last byte
/// to the first of what is surely another.
static void measure(decoded *self) {
    decoded_i2c *const i2c = &self->i2c;
    const decoded_event *last = NULL;
    int address = -1;
    bool begins = true;
    for (size_t i = 0; i < self->count; i++) {
        const decoded_event *const event = decoded_at(self, i);
        const lumisniff_ns gap = last != NULL ? event->time - last->time : 0;
        if (event->kind == DECODED_NACK) {
            address = -1;
        } else if (event->kind == DECODED_ADDRESS) {
            const bool is_restated = (event->flags & DECODED_RESTATED) != 0;
            begins = !is_restated || (event->flags & DECODED_NEW_PACKET) != 0 ||
                     decoded_peek_address(self, event) != address;
            address = decoded_peek_address(self, event);
            i2c->has_commands |= begins_command(self, i, (uint8_t)address) && begins;
            last = is_restated ? last : event;
            begins &= is_restated;
        } else if (event->kind == DECODED_BYTE) {
            lumisniff_ns *const least = begins ? &i2c->least_pause : &i2c->byte_time;
            *least = decoded_shorter(*least, gap);
            last = event;
            begins = false;
        }
    }
}

static void count_pauses(decoded *self) {
    decoded_i2c *const i2c = &self->i2c;
    for (size_t i = 1; i < self->count; i++) {
        const decoded_event *const event = decoded_at(self, i);
        const lumisniff_ns gap = event->time - decoded_at(self, i - 1)->time;
        if ((event->flags & DECODED_RESTATED) == 0 || !is_pause(i2c, gap)) {
            continue;
        }
        i2c->has_pauses = true;
        i2c->short_pauses += !is_long(i2c, gap);
        if (begins_command(self, i, decoded_peek_address(self, event))) {
            i2c->has_commands = true;
            i2c->least_pause = decoded_shorter(i2c->least_pause, gap);
        }
    }
}

static void doubt_messages(decoded *self, const char *assumed, uint64_t line) {
    capture_doubt_raise(&self->input->doubts, CAPTURE_DOUBT_TRANSFERS,
                        "%s, so %s (line %" PRIu64 "). Give the pause that ends a message with "
                        "--gap SECONDS, or %s.",
                        decoded_why_unmarked(self), assumed, line, self->tool.advice);
}

void decoded_survey_pauses(decoded *self) {
    decoded_i2c *const i2c = &self->i2c;
    measure(self);
    if (!self->tool.has_packets || i2c->has_ids || self->input->options.gap != 0) {
        return;
    }
    if (i2c->least_pause > 0 && i2c->least_pause / 5 < i2c->byte_time / 4) {
        // No rows are closer than two messages are: 19 clocks or more, of which a byte has 9.
        i2c->byte_time = i2c->least_pause / 19 * 9;
        doubt_messages(self,
                       "each row was taken for a message, as none are closer than those of "
                       "different messages",
                       decoded_at(self, 0)->line);
    }
    count_pauses(self);
}

/// Whether rows without a pause between them could each be a message of one byte.
static bool could_be_messages(const decoded_i2c *i2c) {
    const lumisniff_ns slack = STANDARD_BYTE_NS / (i2c->has_pauses ? 4 : 10);
    const bool is_standard = i2c->byte_time >= STANDARD_BYTE_NS - STANDARD_BYTE_NS / 30 &&
                             i2c->byte_time < STANDARD_BYTE_NS + slack;
    // One byte alone does nothing to a known chip.
    return i2c->byte_time >= FAST_WRITE_NS && !is_standard && !i2c->has_commands &&
           !(i2c->has_pauses && decoded_is_chip(i2c->address / 2U));
}

bool decoded_pause_ends_message(decoded *self, const decoded_event *event) {
    const decoded_i2c *const i2c = &self->i2c;
    const lumisniff_ns gap = event->time - self->time;
    if (self->input->options.gap != 0) {
        return gap > self->input->options.gap;
    }
    if (!is_pause(i2c, gap)) {
        if (could_be_messages(i2c)) {
            doubt_messages(self,
                           "rows without a pause between them were taken for one message, but "
                           "they are far enough apart to be messages of one byte",
                           event->line);
        }
        return false;
    }
    const bool has_room = gap / 2 >= i2c->byte_time;
    const bool is_usual =
        (i2c->least_pause > 0 && gap >= i2c->least_pause - i2c->least_pause / 10) ||
        (has_room && i2c->short_pauses >= 3);
    const bool ends_command = i2c->address % 2 == 0 && i2c->size == 2 &&
                              decoded_is_command(i2c->address / 2U, i2c->first_byte);
    if (is_long(i2c, gap) || is_usual || ends_command || begins_command(self, 0, i2c->address)) {
        decoded_tell_of_pauses(self);
        return true;
    }
    doubt_messages(self,
                   has_room
                       ? "a short pause was taken for the end of a message, but it may be a stall"
                       : "a short pause was taken for a stall, but it may end a message",
                   event->line);
    return has_room;
}

static bool is_within(lumisniff_ns gap, lumisniff_ns limit, lumisniff_ns bytes,
                      const decoded_i2c *i2c) {
    return gap <= limit || gap / bytes < i2c->byte_time;
}

bool decoded_is_restart(decoded *self, const decoded_event *event) {
    const decoded_i2c *const i2c = &self->i2c;
    const lumisniff_ns gap = event->time - self->time;
    if (self->tool.clock != DECODED_NANOSECONDS) {
        capture_doubt_raise(&self->input->doubts, CAPTURE_DOUBT_RESTART,
                            "The read in line %" PRIu64 " was taken to follow a repeated start, "
                            "but neither starts nor stops are shown. To settle it, %s.",
                            event->line, self->tool.advice);
        return true;
    }
    if (self->input->options.gap != 0) {
        return is_within(gap, self->input->options.gap, 3, i2c);
    }
    if (is_within(gap, PROMPT_RESTART_NS, LONG_PAUSE_BYTES, i2c)) {
        return true;
    }
    if (gap <= LATEST_RESTART_NS) {
        capture_doubt_raise(&self->input->doubts, CAPTURE_DOUBT_RESTART,
                            "The read in line %" PRIu64 " was taken to follow a stop, as it comes "
                            "%" PRId64 " us after the write, but it may follow a slow repeated "
                            "start. Give the pause that ends a transfer with --gap SECONDS, or %s.",
                            event->line, gap / 1000, self->tool.advice);
    }
    return false;
}

#include <capture/decoded/state.h>

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool decoded_fail(decoded *self, uint64_t line, const char *format, ...) {
    char cause[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    return capture_fail(self->input, "line %" PRIu64 ": %s", line, cause);
}

void decoded_stamp(decoded *self, lumisniff_ns time, lumisniff_ns end) {
    self->time = time;
    self->end = end;
    if (self->tool.clock == DECODED_NANOSECONDS) {
        self->input->queue.time = time;
        self->input->queue.end = end;
    }
}

bool decoded_is_in_order(decoded *self, const decoded_event *event) {
    return event->time >= self->time || decoded_fail(self, event->line, "time runs backwards");
}

bool decoded_overlaps(const decoded *self, const decoded_event *event) {
    return self->end > self->time && event->time < self->time / 2 + self->end / 2;
}

uint8_t decoded_peek_byte(const decoded *self, const decoded_event *event) {
    const unsigned radixes =
        event->value.radixes & self->analyzers[self->analyzers[event->analyzer].speller].radixes;
    return radixes != 0 ? event->value.in[decoded_likeliest(radixes)] : 0;
}

static const char *radix_name(unsigned radixes) {
    static const char *const names[CAPTURE_RADIX_COUNT] = {"", "hex", "ascii", "dec", "oct", "bin"};
    return names[decoded_likeliest(radixes)];
}

/// Whether the spelling of `byte` begins that of another.
static bool could_go_on(capture_radix radix, uint8_t byte) {
    return radix == CAPTURE_DECIMAL ? byte > 0 && byte <= UINT8_MAX / 10
                                    : radix == CAPTURE_ASCII && strchr("'\\[C", byte) != NULL;
}

bool decoded_take_byte(decoded *self, const decoded_event *event, uint8_t *byte) {
    unsigned *const possible = &self->analyzers[self->analyzers[event->analyzer].speller].radixes;
    const unsigned radixes = event->value.radixes & *possible;
    const bool is_unended = (event->flags & DECODED_UNENDED) != 0;
    if (radixes == 0 && is_unended) {
        return decoded_fail(self, event->line, "the file is cut off inside this value");
    }
    if (radixes == 0) {
        return decoded_fail(self, event->line,
                            "this value is in the radix %s, but the table was read as %s; give "
                            "the right --radix, or export in hexadecimal",
                            radix_name(event->value.radixes), radix_name(*possible));
    }
    *byte = event->value.in[decoded_likeliest(radixes)];
    *possible = radixes & decoded_radixes_of(&event->value, *byte);
    if (*possible != radixes) {
        const char *const other = radix_name(radixes & ~*possible);
        capture_doubt_raise(&self->input->doubts, CAPTURE_DOUBT_BYTES,
                            "The values were read in the radix %s, which makes 0x%02X of line "
                            "%" PRIu64 ", but they could all be %s. Give --radix %s or --radix %s.",
                            radix_name(radixes), *byte, event->line, other, radix_name(radixes),
                            other);
    }
    if (is_unended && could_go_on(decoded_likeliest(radixes), *byte)) {
        capture_doubt_raise(&self->input->doubts, CAPTURE_DOUBT_BYTES,
                            "The last value was read as 0x%02X, but line %" PRIu64
                            " has no end, so it may be cut off. If it is whole, add a line end.",
                            *byte, event->line);
    }
    self->has_bytes = true;
    return true;
}

const char *decoded_why_unmarked(const decoded *self) {
    return self->tool.has_packets ? "The packet ID never changes"
                                  : "No row or packet ID shows where transfers end";
}

void decoded_tell_of_pauses(decoded *self) {
    if (!self->told_of_pauses) {
        self->told_of_pauses = true;
        capture_tell(self->input, "without packet IDs that change, a pause ends a transfer; "
                                  "--gap SECONDS sets its length");
    }
}

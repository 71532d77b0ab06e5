#include <capture/ftrace/ftrace.h>

#include <inttypes.h>
#include <string.h>

static const char *const names[FTRACE_KIND_COUNT] = {
    "i2c_write",          "i2c_read",          "i2c_reply",         "i2c_result",
    "smbus_write",        "smbus_read",        "smbus_reply",       "smbus_result",
    "spi_setup",          "spi_set_cs",        "spi_message_start", "spi_message_done",
    "spi_transfer_start", "spi_transfer_stop",
};

static bool is_in_name(char character) {
    return scan_is_letter(character) || scan_is_decimal(character) || character == '_';
}

/// Whether the adapter or device follows, or as much of it as a cut line has. A probe or a
/// trace_printk() in a function of the same name has other words there.
static bool has_subject(const char *rest, const char *prefix) {
    size_t same = 0;
    while (prefix[same] != '\0' && rest[same] == prefix[same]) {
        same++;
    }
    return rest[same] == '\0' || (prefix[same] == '\0' && scan_is_decimal(rest[same]));
}

bool ftrace_find_event(const char *line, ftrace_event *event) {
    for (const char *colon = strchr(line, ':'); colon != NULL; colon = strchr(colon + 1, ':')) {
        const char *name = colon;
        while (name > line && is_in_name(name[-1])) {
            name--;
        }
        const size_t length = (size_t)(colon - name);
        for (unsigned kind = 0; kind < FTRACE_KIND_COUNT; kind++) {
            if (name[0] == names[kind][0] && strncmp(name, names[kind], length) == 0 &&
                names[kind][length] == '\0' &&
                has_subject(scan_skip_blanks(colon + 1),
                            kind < FTRACE_SPI_SETUP ? "i2c-" : "spi")) {
                event->kind = (ftrace_kind)kind;
                event->name = name;
                event->rest = colon + 1;
                return true;
            }
        }
    }
    return false;
}

scan_span ftrace_find_time(scan_span text) {
    while (text.length > 0) {
        const size_t whole = scan_digits(text, 10);
        const scan_span rest = scan_after(text, whole);
        if (whole > 0 && (scan_starts(rest, ".") || scan_starts(rest, ","))) {
            const size_t decimals = scan_digits(scan_after(rest, 1), 10);
            const scan_span after = scan_after(rest, 1 + decimals);
            if (decimals >= 6 && (scan_starts(after, ":") || scan_starts(after, "]"))) {
                return (scan_span){text.chars, whole + 1 + decimals};
            }
        }
        text = scan_after(text, whole > 0 ? whole : 1);
    }
    return text;
}

bool ftrace_field(ftrace_event *self, capture_input *input, const char *prefix, unsigned radix,
                  uint64_t *value) {
    const scan_span word = scan_word(&self->rest);
    return (scan_starts(word, prefix) &&
            scan_unsigned(scan_after(word, strlen(prefix)), radix, value)) ||
           capture_fail_at(input, word.chars, "'%s' and a number are due here", prefix);
}

bool ftrace_result(ftrace_event *self, capture_input *input, const char *prefix, bool *failed,
                   uint64_t *magnitude) {
    const char *const word = scan_skip_blanks(self->rest);
    const size_t length = strlen(prefix);
    *failed = strncmp(word, prefix, length) == 0 && word[length] == '-';
    self->rest = *failed ? word + length : word;
    return ftrace_field(self, input, *failed ? "-" : prefix, 10, magnitude);
}

/// The end of the list at `next`, or NULL. The kernel joins bytes with '-', and other tools that
/// print its events with spaces or colons.
static const char *read_list(const char *next, ftrace_bytes *bytes) {
    bytes->size = 0;
    if (*next++ != '[') {
        return NULL;
    }
    while (bytes->size < FTRACE_MOST_BYTES && scan_is_hex(next[0]) && scan_is_hex(next[1])) {
        bytes->at[bytes->size++] = scan_pair(next);
        next += next[2] == '-' || next[2] == ' ' || next[2] == ':' ? 3 : 2;
    }
    return *next == ']' ? next + 1 : NULL;
}

bool ftrace_list(ftrace_event *self, capture_input *input, const char *prefix, uint64_t length,
                 ftrace_bytes *bytes) {
    const uint64_t shown = length < FTRACE_MOST_BYTES ? length : FTRACE_MOST_BYTES;
    const scan_span word = scan_word(&self->rest);
    const char *const end =
        scan_starts(word, prefix) ? read_list(word.chars + strlen(prefix), bytes) : NULL;
    if (end == NULL && scan_contains(word, "hd]")) {
        return capture_fail_at(input, word.chars,
                               "this trace-cmd prints a pointer in place of the bytes; use a newer "
                               "one, or save /sys/kernel/tracing/trace");
    }
    if (end == NULL || (bytes->size != shown && (bytes->size > 0 || prefix[0] == '\0'))) {
        return capture_fail_at(input, word.chars, "'%.*s' is not a list of %" PRIu64 " bytes",
                               SCAN_QUOTE(word), shown);
    }
    self->rest = end;
    return true;
}

bool ftrace_shortens(ftrace_shortened *self, const capture_input *input, uint64_t length) {
    if (length > FTRACE_MOST_BYTES && self->count++ == 0) {
        self->first_line = input->text.line;
    }
    return length > FTRACE_MOST_BYTES;
}

void ftrace_report_shortened(const ftrace_shortened *self, capture_input *input) {
    if (self->count != 0) {
        capture_fail(input,
                     "line %" PRIu64 ": the kernel shows only the first %d bytes of this message "
                     "(messages like it in all: %" PRIu64 "), so their other bytes are missing "
                     "from the result; send shorter messages, or capture the wires",
                     self->first_line, FTRACE_MOST_BYTES, self->count);
    }
}

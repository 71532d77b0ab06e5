#include <capture/internal/format.h>

#include <inttypes.h>
#include <string.h>

/// The kernel's own limits: messages in a transfer from user space, and bytes that it prints.
#define MOST_MESSAGES 42
#define LONGEST_MESSAGE 64

enum {
    FLAG_TEN_BITS = 0x0010,
    FLAG_NO_START = 0x4000
};

typedef struct message {
    lumisniff_ns time;
    uint8_t address; ///< With the direction.
    bool continues;  ///< It has no start and address of its own.
    bool known;      ///< Its bytes are.
    size_t size;
    uint8_t bytes[LONGEST_MESSAGE];
} message;

/// A transfer's requests come first, then the replies, and only its result says what happened.
typedef struct ftrace_parser {
    bool any_adapter, any_request, any_result, any_other;
    uint64_t adapter;
    lumisniff_ns time;   ///< Of the last event.
    uint64_t shortened;  ///< Messages of which the kernel left bytes out,
    uint64_t first_line; ///< and where the first is.
    size_t count;
    message messages[MOST_MESSAGES];
} ftrace_parser;

static const char *const events[] = {"i2c_write:", "i2c_read:", "i2c_reply:", "i2c_result:"};
enum {
    WRITE,
    READ,
    REPLY,
    RESULT,
    NO_EVENT
};

static unsigned find_event(const char *line, const char **name) {
    for (*name = strstr(line, "i2c_"); *name != NULL; *name = strstr(*name + 1, "i2c_")) {
        for (unsigned event = 0; event < NO_EVENT; event++) {
            if (strncmp(*name, events[event], strlen(events[event])) == 0) {
                return event;
            }
        }
    }
    return NO_EVENT;
}

/// The first number with six or more decimals, before a colon or a bracket.
static scan_span find_time(scan_span text) {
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

static bool is_trace_line(const char *line) {
    const char *name = NULL;
    const char *const comment = strchr(line, '#');
    const size_t length = comment != NULL ? (size_t)(comment - line) : strlen(line);
    const scan_span time = find_time((scan_span){line, length});
    return (find_event(line, &name) != NO_EVENT && name < line + length) ||
           (time.length > 0 && time.chars[time.length] == ':' && time.chars > line);
}

/// The next word, which must be `prefix` and a number.
static bool field(capture_input *input, const char **rest, const char *prefix, unsigned radix,
                  uint64_t *value) {
    const scan_span word = scan_word(rest);
    return (scan_starts(word, prefix) &&
            scan_unsigned(scan_after(word, strlen(prefix)), radix, value)) ||
           capture_fail_at(input, word.chars, "'%s' and a number are due here", prefix);
}

/// Queues the first `done` messages, and the next one, if any, as refused.
static void give(ftrace_parser *self, capture_input *input, size_t done, lumisniff_ns end) {
    for (size_t i = 0; i < self->count && i <= done; i++) {
        const message *next = &self->messages[i];
        if (i < done && !next->known) {
            capture_fail_at(input, NULL, "the read above has no i2c_reply; enable all i2c events");
            return;
        }
        input->queue.time = input->queue.end = next->time;
        if (!next->continues || i == done) {
            capture_queue_add(&input->queue, LUMISNIFF_ADDRESS, next->address);
        }
        if (i == done) {
            capture_queue_add(&input->queue, LUMISNIFF_NACK, 0);
        } else {
            capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, next->bytes, next->size);
        }
    }
    if (self->count > 0) {
        input->queue.time = input->queue.end = end;
        capture_queue_add(&input->queue, LUMISNIFF_STOP, 0);
    }
    self->count = 0;
}

/// [fe-c5]
static bool read_bytes(message *self, capture_input *input, const char *rest, uint64_t length) {
    const scan_span list = scan_word(&rest);
    bool valid = list.length == (length == 0 ? 2 : 3 * length + 1) && list.chars[0] == '[' &&
                 list.chars[list.length - 1] == ']';
    for (self->size = 0; valid && self->size < length; self->size++) {
        const scan_span pair = scan_after(list, 1 + 3 * self->size);
        valid = scan_digits(pair, 16) == 2;
        self->bytes[self->size] = scan_pair(pair.chars);
    }
    self->known = valid;
    return valid || capture_fail_at(input, list.chars, "'%.*s' is not a list of %" PRIu64 " bytes",
                                    SCAN_QUOTE(list), length);
}

static void read_message(ftrace_parser *self, capture_input *input, unsigned event,
                         const char *rest, lumisniff_ns time) {
    uint64_t index = 0;
    uint64_t address = 0;
    uint64_t flags = 0;
    uint64_t length = 0;
    if (!field(input, &rest, "#", 10, &index) || !field(input, &rest, "a=", 16, &address) ||
        !field(input, &rest, "f=", 16, &flags) || !field(input, &rest, "l=", 10, &length)) {
        return;
    }
    if (event != REPLY && index == 0) {
        give(self, input, self->count, self->time);
        self->any_request = true;
    }
    if (!self->any_request) {
        return; // The trace begins inside a transfer.
    }
    const uint8_t byte = (uint8_t)(address << 1 | (event != WRITE));
    if (address > 0x7F || (flags & FLAG_TEN_BITS) != 0) {
        capture_fail_at(input, NULL, "only 7-bit addresses are supported");
    } else if (index >= MOST_MESSAGES) {
        capture_fail_at(input, NULL, "a transfer has at most %d messages", MOST_MESSAGES);
    } else if (event == REPLY ? index >= self->count || self->messages[index].address != byte
                              : index != self->count) {
        capture_fail_at(input, NULL, "an earlier line of this transfer is missing");
    } else {
        message *next = &self->messages[index];
        if (event != REPLY) {
            const bool continues = index > 0 && (flags & FLAG_NO_START) != 0;
            *next = (message){time, byte, continues, length == 0, 0, {0}};
            self->count++;
        }
        if (event != READ && length > LONGEST_MESSAGE && self->shortened++ == 0) {
            self->first_line = input->text.line;
        }
        if (event != READ) {
            (void)read_bytes(next, input, rest,
                             length < LONGEST_MESSAGE ? length : LONGEST_MESSAGE);
        }
    }
}

static void read_result(ftrace_parser *self, capture_input *input, const char *rest,
                        lumisniff_ns time) {
    uint64_t count = 0;
    uint64_t result = 0;
    if (!field(input, &rest, "n=", 10, &count)) {
        return;
    }
    const bool failed = strncmp(scan_skip_blanks(rest), "ret=-", 5) == 0;
    if (!field(input, &rest, failed ? "ret=-" : "ret=", 10, &result) || !self->any_request) {
        return;
    }
    if (count != self->count) {
        capture_fail_at(input, NULL, "an earlier line of this transfer is missing");
        return;
    }
    // Some drivers report success as 0.
    self->any_result = true;
    give(self, input,
         failed                          ? 0
         : result == 0 || result > count ? self->count
                                         : (size_t)result,
         time);
}

/// Whether the event is on the adapter that --pin sda=i2c-1 chooses, or else on the only one.
static bool is_wanted(ftrace_parser *self, capture_input *input, const char **rest) {
    const char *const chosen = input->options.pins[LUMISNIFF_PIN_SDA];
    uint64_t adapter = 0;
    if (!field(input, rest, "i2c-", 10, &adapter)) {
        return false;
    }
    if (chosen != NULL) {
        const scan_span name = {chosen, strlen(chosen)};
        self->any_adapter = true;
        if (!scan_unsigned(scan_after(name, scan_starts(name, "i2c-") ? 4 : 0), 10,
                           &self->adapter) ||
            self->adapter != adapter) {
            self->adapter = adapter;
            return false;
        }
    }
    if (self->any_adapter && adapter != self->adapter) {
        return capture_fail_at(input, NULL,
                               "the trace has the adapters i2c-%" PRIu64 " and i2c-%" PRIu64
                               "; choose with --pin sda=i2c-%" PRIu64,
                               self->adapter, adapter, self->adapter);
    }
    self->any_adapter = true;
    self->adapter = adapter;
    return true;
}

static void read_line(ftrace_parser *self, capture_input *input, scan_span line) {
    const char *name = NULL;
    const unsigned event = find_event(line.chars, &name);
    if (scan_starts(scan_trim(line), "#") || scan_trim(line).length == 0) {
        return;
    }
    if (event == NO_EVENT) {
        self->any_other = true;
        if (self->any_request && strstr(line.chars, "[LOST ") != NULL) {
            capture_fail_at(input, NULL, "the kernel lost events here; enlarge buffer_size_kb");
        }
        return;
    }
    const char *rest = name + strlen(events[event]);
    const scan_span written = find_time((scan_span){line.chars, (size_t)(name - line.chars)});
    lumisniff_ns time = self->time;
    if (!is_wanted(self, input, &rest)) {
        return;
    }
    if (written.length > 0 && !scan_time(written, 9, &time)) {
        capture_fail_at(input, written.chars, "the time is beyond 4e9 seconds");
    } else if (time < self->time) {
        capture_fail_at(input, written.chars, "time runs backwards, to %.*s", SCAN_QUOTE(written));
    } else if (event == RESULT) {
        read_result(self, input, rest, time);
    } else {
        read_message(self, input, event, rest, time);
    }
    self->time = time;
}

static void finish(ftrace_parser *self, capture_input *input) {
    if (self->count > 0 && self->any_result) {
        capture_fail(input, "the trace is cut off before the result of its last transfer");
    } else if (!self->any_adapter && self->any_other) {
        capture_fail(input, "the trace has no i2c_write or i2c_read events");
    } else if (!self->any_request && self->any_adapter &&
               input->options.pins[LUMISNIFF_PIN_SDA] != NULL) {
        capture_fail(input, "--pin names an adapter without transfers; the trace has i2c-%" PRIu64,
                     self->adapter);
    } else if (self->shortened != 0) {
        capture_fail(input,
                     "line %" PRIu64 ": the kernel shows only the first %d bytes of this message "
                     "(messages like it in all: %" PRIu64 "), so their other bytes are missing "
                     "from the result; send shorter messages, or capture the wires",
                     self->first_line, LONGEST_MESSAGE, self->shortened);
    }
    give(self, input, self->count, self->time);
    input->over = true;
}

static void step(void *state, capture_input *input) {
    ftrace_parser *self = state;
    scan_span line;
    if (input->text.line == 1) {
        self->time = LUMISNIFF_NO_TIME;
    }
    if (capture_need_bus(input, LUMISNIFF_I2C) && capture_line(input, &line)) {
        read_line(self, input, line);
        capture_end_line(input, line);
    } else {
        finish(self, input);
    }
}

static bool claims_line(scan_span line) {
    return scan_starts(line, "# tracer:") || is_trace_line(line.chars);
}

const capture_format capture_ftrace_format = {
    .name = "ftrace",
    .summary = "a Linux trace of I2C",
    .claims_line = claims_line,
    .size = sizeof(ftrace_parser),
    .step = step,
};

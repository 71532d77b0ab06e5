#include <capture/ftrace/ftrace.h>

enum {
    FLAG_TEN_BITS = 0x0010,
    FLAG_NO_START = 0x4000
};

static const char missing_line[] = "an earlier line of this transfer is missing";

bool ftrace_address(ftrace_event *event, capture_input *input, uint64_t *address, uint64_t *flags) {
    return ftrace_field(event, input, "a=", 16, address) &&
           ftrace_field(event, input, "f=", 16, flags) &&
           ((*address <= 0x7F && (*flags & FLAG_TEN_BITS) == 0) ||
            capture_fail_at(input, NULL, "only 7-bit addresses are supported"));
}

void ftrace_give_messages(capture_input *input, const ftrace_message *messages, size_t count,
                          size_t done, lumisniff_ns end) {
    for (size_t i = 0; i < count && i <= done; i++) {
        const ftrace_message *next = &messages[i];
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
            capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, next->bytes.at, next->bytes.size);
        }
    }
    if (count > 0) {
        input->queue.time = input->queue.end = end;
        capture_queue_add(&input->queue, LUMISNIFF_STOP, 0);
    }
}

void ftrace_i2c_flush(ftrace_i2c *self, capture_input *input) {
    ftrace_give_messages(input, self->messages, self->count, self->count, self->time);
    self->count = 0;
}

static void read_message(ftrace_i2c *self, capture_input *input, ftrace_event *event) {
    const bool replies = event->kind == FTRACE_I2C_REPLY;
    uint64_t index = 0;
    uint64_t address = 0;
    uint64_t flags = 0;
    uint64_t length = 0;
    if (!ftrace_field(event, input, "#", 10, &index) ||
        (!self->any_request && (replies || index > 0)) || // The trace begins inside a transfer.
        !ftrace_address(event, input, &address, &flags) ||
        !ftrace_field(event, input, "l=", 10, &length)) {
        return;
    }
    if (!replies && index == 0) {
        ftrace_i2c_flush(self, input);
        self->any_request = true;
    }
    const uint8_t byte = (uint8_t)(address << 1 | (event->kind != FTRACE_I2C_WRITE));
    if (index >= FTRACE_MOST_MESSAGES) {
        capture_fail_at(input, NULL, "a transfer has at most %d messages", FTRACE_MOST_MESSAGES);
        return;
    }
    ftrace_message *next = &self->messages[index];
    if (replies ? index >= self->count || next->address != byte : index != self->count) {
        capture_fail_at(input, NULL, missing_line);
        return;
    }
    if (!replies) {
        const bool continues = index > 0 && (flags & FLAG_NO_START) != 0;
        *next = (ftrace_message){event->time, byte, continues, length == 0, {0}};
        self->count++;
    }
    if (event->kind != FTRACE_I2C_READ) {
        (void)ftrace_shortens(&self->shortened, input, length);
        next->known = ftrace_list(event, input, "", length, &next->bytes);
    }
}

static void read_result(ftrace_i2c *self, capture_input *input, ftrace_event *event) {
    uint64_t count = 0;
    uint64_t result = 0;
    bool failed = false;
    if (!ftrace_field(event, input, "n=", 10, &count) ||
        !ftrace_result(event, input, "ret=", &failed, &result) || !self->any_request) {
        return;
    }
    if (count != self->count) {
        capture_fail_at(input, NULL, missing_line);
        return;
    }
    // Some drivers report success as 0.
    const size_t done = result == 0 || result > count ? self->count : (size_t)result;
    ftrace_give_messages(input, self->messages, self->count, failed ? 0 : done, event->time);
    self->any_result = true;
    self->count = 0;
}

void ftrace_i2c_event(ftrace_i2c *self, capture_input *input, ftrace_event *event) {
    if (event->kind == FTRACE_I2C_RESULT) {
        read_result(self, input, event);
    } else {
        read_message(self, input, event);
    }
    self->time = event->time;
}

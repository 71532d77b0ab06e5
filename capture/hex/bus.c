#include <capture/hex/hex.h>

#include <inttypes.h>
#include <string.h>

static void chain_bytes(hex_transfer *self, capture_input *input, const char *place,
                        const uint8_t *bytes, size_t size) {
    if (self->returning && self->returned + size > self->sent) {
        capture_fail_at(input, place, "there are more DO bytes than the %" PRIu64 " before '/'",
                        self->sent);
    } else if (self->returning) {
        self->returned += size;
        capture_queue_bytes(&input->queue, LUMISNIFF_RETURNED, bytes, size);
    } else if (self->clocks > 0) {
        capture_fail_at(input, place, "'+%d' must come after the last DI byte", self->clocks);
    } else {
        self->open = true;
        self->sent += size;
        if (input->queue.time == LUMISNIFF_NO_TIME) {
            hex_shape_add(&self->joined, bytes, size);
        }
        capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, bytes, size);
    }
}

static bool chain_word(hex_transfer *self, capture_input *input, scan_span word) {
    if (scan_is(word, "...") && !self->open) {
        self->maybe_cut = true;
    } else if (scan_is(word, "/") && self->open && !self->returning) {
        self->returning = true;
    } else if (word.chars[0] == '+' && self->clocks == 0 && !self->returning) {
        if (word.length != 2 || word.chars[1] < '1' || word.chars[1] > '7') {
            capture_fail_at(input, word.chars, "'%.*s' is not a number of clocks from +1 to +7",
                            SCAN_QUOTE(word));
        } else {
            self->clocks = (uint8_t)scan_digit(word.chars[1]);
        }
    } else {
        return false;
    }
    self->open = true;
    return true;
}

static void chain_end(const hex_transfer *self, capture_input *input) {
    if (self->returning && self->returned != self->sent) {
        capture_fail_at(input, input->text.at,
                        "there are %" PRIu64 " DI bytes before '/' but %" PRIu64 " DO bytes after",
                        self->sent, self->returned);
    } else {
        capture_queue_add(&input->queue, LUMISNIFF_LATCH, self->clocks)->maybe_cut =
            self->maybe_cut;
    }
}

/// Raises a doubt where lines as wide as a dump's add up to a sound transfer. Gives what the next
/// line may add to.
static hex_shape check_wrapping(const hex_transfer *self, capture_input *input) {
    if (self->joined.size > self->sent && hex_shape_is_whole(&self->joined)) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_TRANSFERS,
                            "Each line was taken for a transfer, but line %" PRIu64
                            " completes the frame that the lines above it begin. If they are one "
                            "transfer, put it on one line or in braces.",
                            input->text.line);
    }
    const bool is_full = self->sent == 8 || self->sent == 16 || self->sent == 32;
    const bool may_go_on = is_full && !self->returning && hex_shape_is_unfinished(&self->joined);
    return may_go_on ? self->joined : (hex_shape){0};
}

static bool wrong_length(const hex_transfer *self, capture_input *input, const char *place,
                         const char *count) {
    return capture_fail_at(input, place, "'%c%" PRIu64 "@0x%02x' is followed by too %s bytes%s",
                           self->reading ? 'r' : 'w', self->length, self->address, count,
                           self->reading && self->sent == 0 ? "; add the bytes that were read"
                                                            : "");
}

static void i2c_bytes(hex_transfer *self, capture_input *input, const char *place,
                      const uint8_t *bytes, size_t size) {
    if (!self->open) {
        capture_fail_at(input, place, "I2C bytes must follow a message such as w2@0x50");
    } else if (self->sent + size > self->length) {
        wrong_length(self, input, place, "many");
    } else {
        self->sent += size;
        self->refused = false;
        capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, bytes, size);
    }
}

static bool end_message(const hex_transfer *self, capture_input *input, const char *place) {
    return !self->open || self->refused || self->sent == self->length ||
           wrong_length(self, input, place, "few");
}

static bool read_address(hex_transfer *self, capture_input *input, scan_span written) {
    hex_numbers numbers = self->command ? HEX_NUMBERS_C : HEX_NUMBERS_UNSURE;
    hex_bytes address;
    if (written.length == 0 || hex_spelling(written, &numbers, &address) != NULL ||
        address.size != 1 || address.bytes[0] > 0x7F) {
        return capture_fail_at(input, written.chars,
                               "'%.*s' is not a 7-bit address from 0x00 to 0x7f",
                               SCAN_QUOTE(written));
    }
    self->address = address.bytes[0];
    self->addressed = true;
    return true;
}

/// w2@0x50, or r1 for the same address as before.
static bool i2c_message(hex_transfer *self, capture_input *input, scan_span word) {
    const char *const at = memchr(word.chars, '@', word.length);
    const size_t head = at != NULL ? (size_t)(at - word.chars) : word.length;
    uint64_t length = 0;
    if ((!scan_starts(word, "w") && !scan_starts(word, "r")) ||
        !scan_integer((scan_span){word.chars + 1, head - 1}, &length)) {
        return false;
    }
    if (!end_message(self, input, word.chars) ||
        (at != NULL && !read_address(self, input, scan_after(word, head + 1)))) {
        return true;
    }
    if (!self->addressed) {
        capture_fail_at(input, word.chars, "the first message needs an address, as in %.*s@0x50",
                        SCAN_QUOTE(word));
        return true;
    }
    self->open = true;
    self->reading = scan_starts(word, "r");
    self->refused = false;
    self->length = length;
    self->sent = 0;
    capture_queue_add(&input->queue, LUMISNIFF_ADDRESS,
                      (uint8_t)(self->address << 1 | self->reading));
    return true;
}

static void i2c_nack(hex_transfer *self, capture_input *input, scan_span word) {
    if (!self->open || self->refused) {
        capture_fail_at(input, word.chars, "NACK must follow an address or a byte");
        return;
    }
    self->refused = true;
    if (!self->reading || self->sent == 0) {
        capture_queue_add(&input->queue, LUMISNIFF_NACK, 0);
    }
}

/// 0xff=, 0x00+ and 0xff- fill the rest of a write with the same, rising or falling values.
static bool i2c_fill(hex_transfer *self, capture_input *input, scan_span word) {
    const char suffix = word.chars[word.length - 1];
    hex_numbers numbers = self->command || word.length == 2 ? HEX_NUMBERS_C : HEX_NUMBERS_HEX;
    hex_bytes first;
    if (!self->open || self->reading || word.length < 2 || strchr("=+-", suffix) == NULL ||
        hex_spelling((scan_span){word.chars, word.length - 1}, &numbers, &first) != NULL ||
        first.size != 1) {
        return false;
    }
    if (self->length > CAPTURE_STEP_BYTES) {
        capture_fail_at(input, word.chars, "'%c' fills at most %d bytes", suffix,
                        CAPTURE_STEP_BYTES);
        return true;
    }
    uint8_t value = first.bytes[0];
    do {
        i2c_bytes(self, input, word.chars, &value, 1);
        value = (uint8_t)(value + (suffix == '+') - (suffix == '-'));
    } while (self->sent < self->length);
    return true;
}

static bool i2c_word(hex_transfer *self, capture_input *input, scan_span word) {
    if (scan_is(word, "nack") || scan_is(word, "nak")) {
        i2c_nack(self, input, word);
        return true;
    }
    if (i2c_message(self, input, word) || i2c_fill(self, input, word)) {
        return true;
    }
    if (self->open) {
        // i2ctransfer takes 0 to 9 as they stand, and they are the same in any radix.
        const uint8_t digit = (uint8_t)scan_digit(word.chars[0]);
        const bool lone_digit = word.length == 1 && digit < 10;
        if (lone_digit) {
            i2c_bytes(self, input, word.chars, &digit, 1);
        }
        return lone_digit;
    }
    if (self->command) { // Its options and the bus.
        return word.chars[0] == '-' || scan_digits(word, 10) == word.length ||
               scan_starts(word, "i2c-");
    }
    self->command = scan_is(word, "i2ctransfer");
    return self->command || scan_is(word, "$") || scan_is(word, "sudo");
}

static void i2c_end(const hex_transfer *self, capture_input *input) {
    if (end_message(self, input, input->text.at)) {
        capture_queue_add(&input->queue, LUMISNIFF_STOP, 0);
    }
}

bool hex_is_message(scan_span word) {
    return (scan_starts(word, "w") || scan_starts(word, "r")) &&
           scan_digits(scan_after(word, 1), 10) > 0;
}

static bool settling_word(capture_input *input, scan_span word) {
    if (scan_is(word, "break")) {
        return capture_need_bus(input, LUMISNIFF_LUMIBUS);
    }
    if (scan_is(word, "/") || scan_is(word, "...") || (word.length == 2 && word.chars[0] == '+')) {
        return capture_need_bus(input, LUMISNIFF_VSB);
    }
    if (hex_is_message(word) || scan_is(word, "i2ctransfer")) {
        return capture_need_bus(input, LUMISNIFF_I2C);
    }
    return scan_is(word, "$") || scan_is(word, "sudo");
}

bool hex_transfer_word(hex_transfer *self, capture_input *input, scan_span word) {
    if (input->options.bus == CAPTURE_ANY_BUS) {
        return settling_word(input, word);
    }
    if (input->options.bus == LUMISNIFF_I2C) {
        return i2c_word(self, input, word);
    }
    if (capture_is_chain(input)) {
        return chain_word(self, input, word);
    }
    if (!scan_is(word, "break")) {
        return false;
    }
    capture_queue_add(&input->queue, LUMISNIFF_BREAK, 0);
    return true;
}

void hex_transfer_bytes(hex_transfer *self, capture_input *input, const char *place,
                        const uint8_t *bytes, size_t size) {
    if (size == 0) {
        return;
    }
    if (input->options.bus == LUMISNIFF_I2C) {
        i2c_bytes(self, input, place, bytes, size);
    } else if (input->options.bus != LUMISNIFF_LUMIBUS) {
        chain_bytes(self, input, place, bytes, size);
    } else {
        capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, bytes, size);
    }
}

void hex_transfer_end(hex_transfer *self, capture_input *input) {
    if (input->over) {
        return;
    }
    if (self->open && self->command && self->reading && self->sent == 0 && self->length > 0 &&
        !self->refused) {
        self->command = false; // The command prints what it read on the next line.
        return;
    }
    hex_shape joined = {0};
    if (self->open && input->options.bus == LUMISNIFF_I2C) {
        i2c_end(self, input);
    } else if (self->open) {
        chain_end(self, input);
        joined = check_wrapping(self, input);
    }
    *self = (hex_transfer){.joined = joined};
}

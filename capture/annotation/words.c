#include <capture/annotation/words.h>

#include <string.h>

typedef struct word {
    const char *text;
    decoded_kind kind;
    unsigned flags;
} word;

static const word serial_words[] = {
    {"start bit", DECODED_NOTHING, 0},         {"stop bit", DECODED_NOTHING, 0},
    {"parity bit", DECODED_NOTHING, 0},        {"parity error", DECODED_NOTHING, 0},
    {"frame error", DECODED_FRAMING_ERROR, 0}, {"break condition", DECODED_BREAK, 0},
};

/// Those with a direction have a value behind a colon.
static const word i2c_words[] = {
    {"start", DECODED_START, 0},
    {"start repeat", DECODED_RESTART, 0},
    {"stop", DECODED_STOP, 0},
    {"ack", DECODED_ACK, 0},
    {"nack", DECODED_NACK, 0},
    {"read", DECODED_NOTHING, 0},
    {"write", DECODED_NOTHING, 0},
    {"address read", DECODED_ADDRESS, DECODED_READ},
    {"address write", DECODED_ADDRESS, DECODED_WRITE},
    {"data read", DECODED_BYTE, DECODED_READ},
    {"data write", DECODED_BYTE, DECODED_WRITE},
};

static const word *find_word(const word *words, size_t count, scan_span text) {
    for (size_t i = 0; i < count; i++) {
        if (scan_is(text, words[i].text)) {
            return &words[i];
        }
    }
    return NULL;
}

/// The raised 2 may have gone through any code page.
static bool is_i2c(scan_span name) {
    return name.length >= 3 && name.length <= 8 && scan_starts(name, "i") &&
           scan_is(scan_after(name, name.length - 1), "c") &&
           ((uint8_t)name.chars[1] >= 0x80 || scan_is(name, "i2c") || scan_is(name, "i?c"));
}

lumisniff_bus annotation_bus(scan_span decoder) {
    const size_t digits = scan_digits(decoder, 10);
    scan_span name = scan_after(decoder, digits + scan_starts(scan_after(decoder, digits), ":"));
    const char *const dash = memchr(name.chars, '-', name.length);
    if (dash != NULL &&
        scan_unsigned(scan_after(name, (size_t)(dash + 1 - name.chars)), 10, &(uint64_t){0})) {
        name.length = (size_t)(dash - name.chars);
    }
    return scan_is(name, "uart")  ? LUMISNIFF_LUMIBUS
           : scan_is(name, "spi") ? LUMISNIFF_SPI
           : is_i2c(name)         ? LUMISNIFF_I2C
                                  : CAPTURE_ANY_BUS;
}

bool annotation_split(scan_span text, scan_span *name, scan_span *rest) {
    for (size_t i = 1; i < text.length; i++) {
        if (text.chars[i] == ':' && (i + 1 == text.length || scan_is_blank(text.chars[i + 1]))) {
            *name = scan_trim((scan_span){text.chars, i});
            *rest = scan_trim(scan_after(text, i + 1));
            return true;
        }
    }
    return false;
}

bool annotation_shows_breaks(lumisniff_bus bus, scan_span row) {
    return bus == LUMISNIFF_LUMIBUS && (scan_contains(row, "warning") ||
                                        scan_contains(row, "break") || scan_contains(row, "bits"));
}

bool annotation_begin(const annotation *self, decoded *core) {
    if (annotation_shows_breaks(self->bus, self->row)) {
        decoded_trust_breaks(core);
    }
    const bool has_lines = self->bus == LUMISNIFF_LUMIBUS && self->row.length > 0;
    const scan_span line = {scan_starts(self->row, "tx") ? "TX" : "RX", 2};
    return decoded_begin_row(core, has_lines ? line : self->decoder, self->bus) &&
           self->bus != CAPTURE_ANY_BUS && !scan_contains(self->row, "bits") &&
           !scan_contains(self->row, "packet");
}

bool annotation_is_bit(scan_span text) {
    return text.length == 1 && scan_digit(text.chars[0]) < 2;
}

decoded_value annotation_serial_value(scan_span text) {
    return decoded_sigrok_value(text.length > 0 ? text : (scan_span){" ", 1});
}

scan_span annotation_next_value(scan_span *list) {
    scan_span value = {list->chars, 0};
    while (value.length < list->length && !scan_is_blank(value.chars[value.length])) {
        value.length++;
    }
    *list = scan_trim(scan_after(*list, value.length));
    return value;
}

static void put_serial(const annotation *self, decoded *core, const capture_input *input) {
    const word *const found = find_word(serial_words, LUMI_COUNT(serial_words), self->text);
    const decoded_value value = annotation_serial_value(self->text);
    if (found != NULL && found->kind != DECODED_NOTHING) {
        decoded_put(core, found->kind, 0);
    } else if (found == NULL && self->text.length == 0 &&
               !capture_line_may_be_cut(input, self->text)) {
        decoded_put_value(core, DECODED_BYTE, 0, value);
    } else if (found == NULL) {
        (void)decoded_put_text(core, DECODED_BYTE, 0, value, self->text);
    }
}

/// Only DSView, whose decoders' names begin with a number, has a choice of radix for SPI and I2C.
static bool put_value(const annotation *self, decoded *core, decoded_kind kind, unsigned flags,
                      scan_span text) {
    decoded_value value = decoded_sigrok_value(text);
    if (scan_digits(self->decoder, 10) == 0 && text.length <= 2) {
        value.radixes &= DECODED_RADIX(CAPTURE_HEX);
    }
    return decoded_put_text(core, kind, flags, value, text);
}

static void put_spi(const annotation *self, decoded *core) {
    const decoded_kind kind = scan_starts(self->row, "miso") ? DECODED_RETURNED : DECODED_BYTE;
    if (scan_contains(self->row, "transfer")) {
        decoded_put(core, DECODED_TRANSFER, 0);
        for (scan_span list = self->text;
             list.length > 0 &&
             put_value(self, core, kind, DECODED_LISTED, annotation_next_value(&list));) {
        }
    } else if (scan_contains(self->row, "data")) {
        (void)put_value(self, core, kind, 0, self->text);
    }
}

static void put_i2c(const annotation *self, decoded *core, capture_input *input) {
    scan_span name = self->text;
    scan_span value = scan_after(name, name.length);
    (void)annotation_split(self->text, &name, &value);
    const word *const found = find_word(i2c_words, LUMI_COUNT(i2c_words), name);
    if (found != NULL && found->flags != 0) {
        (void)put_value(self, core, found->kind, found->flags, value);
    } else if (found != NULL && found->kind != DECODED_NOTHING) {
        decoded_put(core, found->kind, 0);
    } else if (found == NULL && !annotation_is_bit(name) && !scan_contains(self->row, "warning")) {
        capture_fail_at(input, name.chars, "'%.*s' is not an annotation of the I2C decoder",
                        SCAN_QUOTE(self->text));
    }
}

void annotation_put(const annotation *self, decoded *core, capture_input *input) {
    if (self->bus == LUMISNIFF_I2C) {
        put_i2c(self, core, input);
    } else if (self->bus == LUMISNIFF_SPI) {
        put_spi(self, core);
    } else {
        put_serial(self, core, input);
    }
}

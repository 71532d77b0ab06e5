#include <capture/text/text.h>

#include <capture/text/unicode.h>

#include <string.h>

/// Room for what was held back, the longest character, a last line end and the NUL after them.
#define SPARE 16
#define HIGH_BITS UINT64_C(0x8080808080808080)

void capture_text_init(capture_text *self, capture_source *source, capture_encoding encoding) {
    self->source = source;
    self->encoding = encoding;
    self->line = 1;
    self->line_start = self->at = self->complete = self->end = self->chars;
}

static bool is_invisible(uint32_t code) {
    return code == CAPTURE_BOM || code == 0xAD || code == 0x2060 ||
           (code >= 0x200B && code <= 0x200F) || (code >= 0x202A && code <= 0x202E);
}

/// The ASCII character that `code` stands for in a PDF, a spreadsheet or an Asian input method.
static uint32_t plain(uint32_t code) {
    if (code == '\f' || code == '\v' || code == 0xA0 || code == 0x1680 || code == 0x202F ||
        code == 0x205F || code == 0x3000 || (code >= 0x2000 && code <= 0x200A)) {
        return ' ';
    }
    if (code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029) {
        return '\n';
    }
    if (code >= 0xFF01 && code <= 0xFF5E) {
        return code - 0xFF01 + '!';
    }
    if (code == 0x2212) {
        return '-';
    }
    return code == 0 ? CAPTURE_UNKNOWN_CHARACTER : code;
}

static void put_utf8(capture_text *self, uint32_t code) {
    static const uint8_t lead[] = {0x00, 0xC0, 0xE0, 0xF0};
    unsigned rest = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    *self->end++ = (char)(lead[rest] | code >> 6 * rest);
    while (rest-- > 0) {
        *self->end++ = (char)(0x80 | (code >> 6 * rest & 0x3F));
    }
}

static void end_line(capture_text *self) {
    *self->end++ = '\0';
    self->complete = self->end;
    self->in_line = false;
}

/// Whether `code` is part of a colour code, ESC [ 1 ; 32 m, as saved from a terminal.
static bool is_colour(capture_text *self, uint32_t code) {
    const bool inside = self->escape == 2;
    if (self->escape == 0 ? code == CAPTURE_ESCAPE : !inside && code == '[') {
        self->escape++;
        return true;
    }
    if (inside && (code == ';' || (code >= '0' && code <= '9'))) {
        return true;
    }
    const bool last = inside && (code == 'm' || code == 'K');
    if (self->escape > 0 && !last) {
        *self->end++ = CAPTURE_ESCAPE;
        self->in_line = true;
    }
    self->escape = 0;
    return last;
}

static void put(capture_text *self, uint32_t code) {
    const bool second_half = code == '\n' && self->after_return;
    self->after_return = code == '\r';
    if (second_half || is_colour(self, code) || is_invisible(code)) {
        return;
    }
    code = plain(code);
    if (code == '\n') {
        end_line(self);
    } else if (code == CAPTURE_CTRL_Z) {
        self->held_ctrl_z = true;
    } else {
        if (self->held_ctrl_z) {
            *self->end++ = CAPTURE_CTRL_Z;
            self->held_ctrl_z = false;
        }
        put_utf8(self, code);
        self->in_line = true;
    }
}

/// Copies the printable ASCII and plain line feeds at the start of `bytes`.
static size_t put_ascii(capture_text *self, const uint8_t *bytes, size_t size) {
    char *const chars = self->end;
    size_t count = 0;
    for (uint64_t word = 0; size - count >= sizeof word; count += sizeof word) {
        memcpy(&word, bytes + count, sizeof word);
        if (((word | (word - UINT64_C(0x2020202020202020))) & HIGH_BITS) != 0) {
            break;
        }
        memcpy(chars + count, &word, sizeof word);
    }
    for (; count < size; count++) {
        if (bytes[count] >= ' ' && bytes[count] < 0x80) {
            chars[count] = (char)bytes[count];
        } else if (bytes[count] == '\n' && count > 0) {
            chars[count] = '\0';
            self->complete = chars + count + 1;
        } else {
            break;
        }
    }
    if (count > 0) {
        self->end += count;
        self->after_return = false;
        self->in_line = self->end != self->complete;
    }
    return count;
}

static void decode_arrived(capture_text *self) {
    capture_source *source = self->source;
    const char *const limit = self->chars + sizeof self->chars - SPARE;
    while (self->end < limit) {
        if (self->encoding == CAPTURE_UTF8 && !self->held_ctrl_z && self->escape == 0) {
            const size_t room = (size_t)(limit - self->end);
            const size_t size = source->end - source->start;
            source->start +=
                put_ascii(self, source->bytes + source->start, size < room ? size : room);
        }
        const capture_character next = capture_decode(self->encoding, source->bytes + source->start,
                                                      source->end - source->start, source->ended);
        if (next.size == 0) {
            return;
        }
        source->start += next.size;
        put(self, next.code);
    }
}

static void drop_used(capture_text *self) {
    const size_t used = (size_t)(self->at - self->chars);
    self->column = capture_text_column(self, self->at) - 1;
    memmove(self->chars, self->at, (size_t)(self->end - self->at));
    self->complete = self->complete > self->at ? self->complete - used : self->chars;
    self->end -= used;
    self->line_start = self->at = self->chars;
}

bool capture_text_more(capture_text *self) {
    if (self->ended || (self->keeps && capture_text_is_spent(self))) {
        return false;
    }
    if (capture_text_is_spent(self)) {
        drop_used(self);
    }
    const char *const before = self->end;
    decode_arrived(self);
    while (self->end == before && !self->source->ended) {
        (void)capture_source_more(self->source);
        decode_arrived(self);
    }
    if (self->end == before) {
        self->ended = true;
        self->unterminated = self->in_line;
        if (self->in_line) {
            end_line(self);
        }
    }
    *self->end = '\0';
    return self->end != before;
}

void capture_text_rewind(capture_text *self) {
    self->keeps = false;
    self->line = 1;
    self->line_start = self->at = self->chars;
}

size_t capture_text_line(capture_text *self, size_t ahead, size_t limit) {
    size_t length = 0;
    do {
        length += strnlen(self->at + ahead + length, limit + 1 - length);
    } while (length <= limit && self->at + ahead + length == self->end && capture_text_more(self));
    return length;
}

void capture_text_skip_line(capture_text *self) {
    do {
        self->at += strlen(self->at);
    } while (self->at == self->end && capture_text_more(self));
}

uint64_t capture_text_column(const capture_text *self, const char *place) {
    uint64_t column = self->column + 1;
    const char *next = self->line_start;
    for (uint64_t word = 0; place - next >= 8; next += 8, column += 8) {
        memcpy(&word, next, sizeof word);
        if ((word & HIGH_BITS) != 0) {
            break;
        }
    }
    for (; next < place; next++) {
        column += (*next & 0xC0) != 0x80;
    }
    return column;
}

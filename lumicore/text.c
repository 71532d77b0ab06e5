#include <lumicore/text.h>

void lumi_text_init(lumi_text *self, char *chars, size_t capacity) {
    *self = (lumi_text){.chars = chars, .capacity = capacity};
    chars[0] = '\0';
}

void lumi_text_add(lumi_text *self, const char *string) {
    char *out = self->chars + self->length;
    const char *last = self->chars + self->capacity - 1;
    while (*string != '\0' && out != last) {
        *out++ = *string++;
    }
    *out = '\0';
    self->length = (size_t)(out - self->chars);
    if (*string != '\0') {
        self->truncated = true;
    }
}

void lumi_text_add_char(lumi_text *self, char character) {
    const char string[] = {character, '\0'};
    lumi_text_add(self, string);
}

void lumi_text_add_fixed(lumi_text *self, int64_t value, unsigned decimals) {
    char string[sizeof "-9.223372036854775808"];
    size_t start = sizeof string;
    string[--start] = '\0';
    uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    decimals = decimals < 18 ? decimals : 18;
    for (unsigned place = 0; rest != 0 || place <= decimals; place++) {
        if (place == decimals && place != 0) {
            string[--start] = '.';
        }
        string[--start] = (char)('0' + rest % 10);
        rest /= 10;
    }
    if (value < 0) {
        string[--start] = '-';
    }
    lumi_text_add(self, &string[start]);
}

void lumi_text_add_hex(lumi_text *self, uint32_t value, unsigned digits) {
    char string[sizeof "0xFFFFFFFF"];
    size_t start = sizeof string;
    string[--start] = '\0';
    for (unsigned place = 0; place < 8 && (value != 0 || place < digits || place == 0); place++) {
        string[--start] = "0123456789ABCDEF"[value & 15U];
        value >>= 4;
    }
    string[--start] = 'x';
    string[--start] = '0';
    lumi_text_add(self, &string[start]);
}

void lumi_text_add_bytes(lumi_text *self, const uint8_t *bytes, size_t size, char separator) {
    static const char digits[] = "0123456789abcdef";
    char *out = self->chars + self->length;
    const char *last = self->chars + self->capacity - 1;
    for (size_t i = 0; i < size; i++) {
        const bool separated = separator != '\0' && i != 0;
        if (last - out < 2 + separated) {
            self->truncated = true;
            break;
        }
        if (separated) {
            *out++ = separator;
        }
        *out++ = digits[bytes[i] >> 4];
        *out++ = digits[bytes[i] & 15U];
    }
    *out = '\0';
    self->length = (size_t)(out - self->chars);
}

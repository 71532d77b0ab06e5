/// Text built in the caller's memory, without printf.
#ifndef LUMICORE_TEXT_H
#define LUMICORE_TEXT_H

#include <lumicore/api.h>

LUMI_BEGIN_API

/// Always NUL-terminated. What does not fit is dropped, and `truncated` is set.
typedef struct lumi_text {
    char *chars;
    size_t capacity;
    size_t length; ///< Without the NUL.
    bool truncated;
} lumi_text;

/// Starts an empty text in `chars`. `capacity` counts the NUL and is at least 1.
void lumi_text_init(lumi_text *self, char *chars, size_t capacity);

void lumi_text_add(lumi_text *self, const char *string);
void lumi_text_add_char(lumi_text *self, char character);

/// `value` in decimal, with its last `decimals` digits (at most 18) behind a point:
/// -1250 with 3 gives "-1.250".
void lumi_text_add_fixed(lumi_text *self, int64_t value, unsigned decimals);

static inline void lumi_text_add_number(lumi_text *self, int64_t value) {
    lumi_text_add_fixed(self, value, 0);
}

/// "0x1F": upper case, padded with zeros to `digits` (at most 8).
void lumi_text_add_hex(lumi_text *self, uint32_t value, unsigned digits);

/// "1f 2f": lower case, with `separator` between bytes unless it is NUL.
void lumi_text_add_bytes(lumi_text *self, const uint8_t *bytes, size_t size, char separator);

LUMI_END_API

#endif

#include <capture/doubt.h>

#include <capture/text/unicode.h>

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const char *capture_doubt_code(capture_doubt doubt) {
    static const char *const codes[CAPTURE_DOUBT_COUNT] = {
        [CAPTURE_DOUBT_BUS] = "doubt-bus",         [CAPTURE_DOUBT_PINS] = "doubt-pins",
        [CAPTURE_DOUBT_TIME] = "doubt-time",       [CAPTURE_DOUBT_THRESHOLD] = "doubt-threshold",
        [CAPTURE_DOUBT_BYTES] = "doubt-bytes",     [CAPTURE_DOUBT_TRANSFERS] = "doubt-transfers",
        [CAPTURE_DOUBT_RESTART] = "doubt-restart", [CAPTURE_DOUBT_ADDRESS] = "doubt-address",
    };
    return codes[doubt];
}

/// A brace is doubled, or it could begin a finding's placeholder.
static void add_safely(lumi_text *text, const char *words) {
    const uint8_t *at = (const uint8_t *)words;
    for (size_t left = strlen(words); left != 0 && text->capacity - text->length > 4;) {
        const capture_character next = capture_decode(CAPTURE_UTF8, at, left, true);
        const bool is_plain =
            !next.malformed && next.code >= ' ' && (next.code < 0x7F || next.code >= 0xA0);
        const size_t size = is_plain ? next.size : 1;
        if (!is_plain) {
            lumi_text_add(text, "\\x");
            lumi_text_add_bytes(text, at, 1, '\0');
        }
        for (size_t i = 0; is_plain && i < size; i++) {
            lumi_text_add_char(text, (char)at[i]);
        }
        lumi_text_add(text, *at == '{' ? "{" : "");
        at += size;
        left -= size;
    }
}

void capture_doubt_raise(capture_doubts *self, capture_doubt doubt, const char *format, ...) {
    if ((self->raised >> doubt & 1U) != 0) {
        return;
    }
    self->raised |= 1U << doubt;
    char words[CAPTURE_LONGEST_DOUBT];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);
    lumi_text text;
    lumi_text_init(&text, self->words[doubt], sizeof self->words[doubt]);
    add_safely(&text, words);
}

bool capture_doubt_take(capture_doubts *self, lumisniff_symbol *symbol) {
    if (self->raised == self->taken) {
        return false;
    }
    const capture_doubt doubt = (capture_doubt)__builtin_ctz(self->raised & ~self->taken);
    self->taken |= 1U << doubt;
    self->finding = (lumi_finding){.kind = (uint8_t)doubt, .device = LUMI_NO_DEVICE};
    self->info = (lumi_finding_info){capture_doubt_code(doubt), self->words[doubt], ""};
    *symbol = (lumisniff_symbol){.kind = LUMISNIFF_LINE_FINDING,
                                 .time = LUMISNIFF_NO_TIME,
                                 .end = LUMISNIFF_NO_TIME,
                                 .finding = &self->finding,
                                 .finding_info = &self->info,
                                 .is_doubt = true};
    return true;
}

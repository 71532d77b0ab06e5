/// A source's text, however it was saved, as UTF-8 with plain spaces and a NUL for each line end.
#ifndef CAPTURE_TEXT_TEXT_H
#define CAPTURE_TEXT_TEXT_H

#include <capture/system/source.h>

/// The most that can be looked at in one piece, in bytes.
#define CAPTURE_LONGEST_LINE 65536

typedef enum capture_encoding {
    CAPTURE_UTF8, ///< Bytes that are not UTF-8 are taken for a legacy code page.
    CAPTURE_UTF16_LE,
    CAPTURE_UTF16_BE
} capture_encoding;

typedef struct capture_text {
    capture_source *source;
    capture_encoding encoding;
    bool after_return; ///< A line feed would be the second half of CRLF.
    bool held_ctrl_z;
    unsigned escape; ///< 1 after ESC, 2 inside the colour code that it begins.
    bool ended;
    bool unterminated; ///< The last line had no line end of its own.
    bool in_line;      ///< The last character decoded was not a line end.
    /// Nothing is dropped, so that it can be rewound. It then seems to end once it is spent.
    bool keeps;

    uint64_t line;   ///< Of `at`, from 1.
    uint64_t column; ///< Characters between the start of the line and `chars`, or `line_start`.
    char *line_start;
    char *at;       ///< The next unused character. Any call that reads may move the text.
    char *complete; ///< After the last line end that has arrived.
    char *end;      ///< After what has arrived. A NUL stands here too.
    char chars[4 * CAPTURE_LONGEST_LINE];
} capture_text;

void capture_text_init(capture_text *self, capture_source *source, capture_encoding encoding);

/// Waits for more text; false at its end. At most twice CAPTURE_LONGEST_LINE may be unused.
bool capture_text_more(capture_text *self);

/// Whether so much is used that more text needs its room.
static inline bool capture_text_is_spent(const capture_text *self) {
    return self->at - self->chars >= CAPTURE_LONGEST_LINE;
}

/// Goes back to the start of a text that has had `keeps` set from there, and clears that.
void capture_text_rewind(capture_text *self);

/// Whether the rest of this line, or more of it than may be looked at, is here already.
static inline bool capture_text_ready(const capture_text *self) {
    return self->at < self->complete || self->end - self->at > CAPTURE_LONGEST_LINE;
}

/// Waits for the next character; false if there is none.
static inline bool capture_text_any(capture_text *self) {
    return self->at < self->end || capture_text_more(self);
}

/// Waits for the character `ahead` places on. It is NUL past the end of the text.
static inline char capture_text_peek(capture_text *self, size_t ahead) {
    while ((size_t)(self->end - self->at) <= ahead) {
        if (!capture_text_more(self)) {
            return '\0';
        }
    }
    return self->at[ahead];
}

/// Waits for the line that starts `ahead` places on and gives its length, or else `limit` + 1.
size_t capture_text_line(capture_text *self, size_t ahead, size_t limit);

/// Moves past the line end at `at`.
static inline void capture_text_next_line(capture_text *self) {
    self->line_start = ++self->at;
    self->line++;
    self->column = 0;
}

/// Moves to this line's end, however far that is.
void capture_text_skip_line(capture_text *self);

/// The column, from 1, of a character of the current line.
uint64_t capture_text_column(const capture_text *self, const char *place);

#endif

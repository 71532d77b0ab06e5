#include <capture/hex/hex.h>
#include <capture/internal/format.h>

#include <inttypes.h>
#include <string.h>

/// A longer line is not a title, a declaration or part of a dump.
#define LONGEST_HEAD 2048
#define LONGEST_TIME 48
#define DEEPEST_LIST 16

typedef struct hex_parser {
    bool line_begun;  ///< The line has had a word.
    bool line_timed;  ///< The line has had a time.
    bool doubtful;    ///< That time could be a list of two bytes.
    bool any_data;    ///< So a title would come too late.
    bool in_word;     ///< The next word is the rest of an overlong one.
    bool declared;    ///< A declaration waits for its list.
    uint64_t title;   ///< The line of the first one, or 0.
    uint64_t comment; ///< The line on which the open /* stands, or 0.
    uint64_t list;    ///< The line on which the outermost open list begins.
    unsigned depth;   ///< Of lists.
    char quote;       ///< That closes the open string of \x escapes, or NUL.
    bool indented;    ///< The line begins with a space.
    uint64_t wrapped; ///< The line that would continue a full line of a dump without offsets, or 0.
    hex_numbers numbers;
    hex_transfer transfer;
    hex_dump dump;
} hex_parser;

enum {
    IN_WORD,
    SEPARATOR,
    PUNCTUATION
};

static const uint8_t classes[256] = {
    [' '] = SEPARATOR,    ['\t'] = SEPARATOR,  [','] = SEPARATOR,   [';'] = SEPARATOR,
    ['\0'] = PUNCTUATION, ['#'] = PUNCTUATION, ['/'] = PUNCTUATION, ['"'] = PUNCTUATION,
    ['\''] = PUNCTUATION, ['{'] = PUNCTUATION, ['}'] = PUNCTUATION, ['['] = PUNCTUATION,
    [']'] = PUNCTUATION,
};

static unsigned class_of(char character) {
    return classes[(uint8_t)character];
}

/// Waits for the word at the cursor: at least one character, and at most HEX_LONGEST_WORD.
static scan_span next_word(capture_text *text) {
    size_t length = 1;
    while (class_of(text->at[0]) == IN_WORD &&
           class_of(capture_text_peek(text, length)) == IN_WORD && length < HEX_LONGEST_WORD) {
        length++;
    }
    return (scan_span){text->at, length};
}

bool hex_is_title(scan_span line) {
    size_t words = 0;
    bool any_prose = false;
    bool any_phrase = false;
    for (size_t start = 0, end = 0; start < line.length; start = ++end) {
        while (end < line.length && class_of(line.chars[end]) == IN_WORD) {
            end++;
        }
        const scan_span word = {line.chars + start, end - start};
        size_t letters = 0;
        while (letters < word.length && scan_is_letter(word.chars[letters])) {
            letters++;
        }
        const bool prompt = scan_is(word, "$");
        any_prose |= letters >= 3 && scan_digits(word, 16) < 3;
        any_phrase |= word.length > 0 && line.chars[end] == ' ' &&
                      class_of(*scan_skip_blanks(line.chars + end)) == IN_WORD;
        if (word.length > 0 &&
            (hex_is_bytes(word) || scan_is(word, "break") ||
             memchr(word.chars, '@', word.length) != NULL || scan_starts(word, "0x") ||
             (words++ == 0 && letters == 0 && !prompt))) {
            return false;
        }
    }
    return any_prose && any_phrase && !scan_contains(line, "i2ctransfer") &&
           memchr(line.chars, '=', line.length) == NULL;
}

/// Takes `const uint8_t frame[] =`, or the whole `unsigned int frame_len = 8;` of xxd -i.
static bool take_declaration(hex_parser *self, capture_text *text, scan_span first) {
    size_t length = 0;
    while (scan_is_letter(text->at[length]) || scan_is_decimal(text->at[length]) ||
           (text->at[length] != '\0' && strchr(" \t_[]*:<>,()", text->at[length]) != NULL)) {
        length++;
    }
    if (text->at[length] != '=' || scan_is_decimal(first.chars[0]) || scan_is(first, "break") ||
        (hex_is_bytes(first) && scan_skip_blanks(first.chars + first.length)[0] != '=')) {
        return false;
    }
    const scan_span name = {text->at, length};
    const char *const value = scan_skip_blanks(text->at + length + 1);
    const size_t digits = strspn(value, "0123456789");
    if (digits > 0 && value[digits] == ';' &&
        (scan_contains(name, "len") || scan_contains(name, "size"))) {
        text->at += value + digits - text->at;
    } else {
        text->at += length + 1;
        self->declared = true;
    }
    return true;
}

/// Whether a line is laid out as od -An writes words: a space before each, up to 16 bytes.
static bool is_od_words(const capture_text *text, scan_span line) {
    const size_t width = scan_digits(line, 16);
    if (capture_text_column(text, line.chars) != 2 || (line.length + 1) % (width + 1) != 0 ||
        (width != 4 && width != 6 && width != 8 && width != 16) ||
        (line.length + 1) / (width + 1) > (width == 6 ? 8 : 32 / width)) {
        return false;
    }
    const char *const digits = width == 6 ? "01234567" : "0123456789abcdef";
    for (size_t at = 0; at < line.length; at += width + 1) {
        if (strspn(line.chars + at, digits) != width || (at > 0 && line.chars[at - 1] != ' ')) {
            return false;
        }
    }
    return true;
}

/// Takes what can only stand at the start of a line: a row of a dump, a declaration or a title.
static bool take_head(hex_parser *self, capture_input *input, size_t first_length) {
    capture_text *text = &input->text;
    const size_t length = capture_text_line(text, 0, LONGEST_HEAD);
    const scan_span line = {text->at, length <= LONGEST_HEAD ? length : LONGEST_HEAD};
    if (scan_is_fence(line)) {
        text->at += line.length;
        return true;
    }
    if (length <= LONGEST_HEAD) {
        const hex_dump_result result = hex_dump_line(&self->dump, &self->transfer, input, text->at);
        if (result != HEX_DUMP_NONE) {
            self->any_data = true;
            text->at += result == HEX_DUMP_READ ? length : 0;
            return true;
        }
        if (self->indented && !self->transfer.open && is_od_words(text, line)) {
            capture_fail_at(input, line.chars,
                            "these may be od's little-endian words; dump with od -An -v -tx1, or "
                            "remove the leading space if they are bytes in order");
            return true;
        }
        if (!self->any_data && hex_is_title(line)) {
            self->title = self->title != 0 ? self->title : text->line;
            text->at += length;
            return true;
        }
    }
    const bool ends = length <= LONGEST_HEAD || memchr(line.chars, '=', line.length) != NULL;
    return ends && input->options.bus != LUMISNIFF_I2C &&
           take_declaration(self, text, (scan_span){text->at, first_length});
}

static void begin_data(hex_parser *self, capture_input *input) {
    if (self->wrapped == input->text.line) {
        capture_fail_at(input, NULL,
                        "this may go on with the line above, as xxd -p and od -An wrap; give each "
                        "transfer one line (xxd -p -c0), or put an empty line between the two");
    }
    hex_dump_end(&self->dump, &self->transfer, input);
    self->line_begun = self->any_data = true;
    self->doubtful = false;
}

/// The hint for a word that belongs to another bus's lines.
static const char *hint_for(const hex_parser *self, const capture_input *input, scan_span word) {
    const lumisniff_bus bus = input->options.bus;
    if (bus != LUMISNIFF_I2C && memchr(word.chars, '@', word.length) != NULL) {
        return "; for I2C give --bus i2c";
    }
    if (bus != LUMISNIFF_LUMIBUS && scan_is(word, "break")) {
        return "; for LumiBus give --bus lumibus";
    }
    if (!capture_is_chain(input) && scan_is(word, "/")) {
        return "; for a chain give --bus vsb or --bus spi";
    }
    if (word.chars[word.length - 1] == ':') {
        return "; for lines with labels or time stamps give --from log";
    }
    if (word.length == 1 && scan_is_hex(word.chars[0])) {
        return "; for bytes without leading zeros give --from log";
    }
    return self->line_begun ? "" : "; a comment begins with #, and a log needs --from log";
}

static void take_word(hex_parser *self, capture_input *input) {
    capture_text *text = &input->text;
    scan_span word = next_word(text);
    const bool plain = word.length < 4 + (size_t)scan_starts(word, "0x") && hex_is_bytes(word);
    if (!self->line_begun && self->depth == 0 && !self->declared && !plain &&
        !scan_is(word, "break")) {
        if (take_head(self, input, word.length)) {
            return;
        }
        word.chars = text->at;
    }
    const char after = word.chars[word.length];
    if (scan_is(word, "b") && (after == '\'' || after == '"') &&
        capture_text_peek(text, 2) == '\\') {
        text->at++; // Python's b'\x82'.
        return;
    }
    word.chars = text->at;
    const char *const hint = hint_for(self, input, word);
    const bool piece = self->in_word;
    self->in_word = word.length == HEX_LONGEST_WORD && class_of(word.chars[word.length]) == IN_WORD;
    begin_data(self, input);
    if (self->declared) {
        capture_fail_at(input, word.chars, "a list in braces must follow '='");
    }
    if (!input->over && (piece || !hex_transfer_word(&self->transfer, input, word))) {
        hex_numbers command = HEX_NUMBERS_C;
        hex_bytes bytes;
        const char *const problem =
            piece ? hex_piece(word, &bytes)
                  : hex_spelling(word, self->transfer.command ? &command : &self->numbers, &bytes);
        if (problem != NULL) {
            capture_fail_at(input, word.chars, "'%.*s' %s%s", SCAN_QUOTE(word), problem, hint);
        } else {
            hex_transfer_bytes(&self->transfer, input, word.chars, bytes.bytes, bytes.size);
        }
    }
    text->at += word.length;
}

/// The usual case at speed: `8f` and `0x8f` with separators, as far as they have arrived.
static bool take_plain_bytes(hex_parser *self, capture_input *input) {
    uint8_t bytes[1024];
    size_t size = 0;
    char *next = input->text.at;
    const char *const end = input->text.end;
    const bool bare = self->numbers == HEX_NUMBERS_HEX && !self->transfer.command;
    const hex_transfer *transfer = &self->transfer;
    const uint64_t room = transfer->returning ? transfer->sent - transfer->returned
                          : input->options.bus == LUMISNIFF_I2C ? transfer->length - transfer->sent
                                                                : sizeof bytes;
    if (self->in_word || self->declared || self->dump.open || self->numbers == HEX_NUMBERS_UNSURE) {
        return false;
    }
    while (size < sizeof bytes && size < room) {
        char *digits = next[0] == '0' && (next[1] | 0x20) == 'x' ? next + 2 : next;
        if ((digits == next && !bare) || !scan_is_hex(digits[0]) || !scan_is_hex(digits[1]) ||
            digits + 2 == end || class_of(digits[2]) == IN_WORD) {
            break;
        }
        bytes[size++] = scan_pair(digits);
        for (next = digits + 2; class_of(*next) == SEPARATOR;) {
            next++;
        }
    }
    if (size > 0) {
        begin_data(self, input);
        hex_transfer_bytes(&self->transfer, input, input->text.at, bytes, input->over ? 0 : size);
        input->text.at = next;
    }
    return size > 0;
}

static void take_escape(hex_parser *self, capture_input *input) {
    capture_text *text = &input->text;
    if (text->at[0] == self->quote) {
        self->quote = '\0';
        text->at++;
    } else if (text->at[0] == '\\' && capture_text_peek(text, 1) == 'x' &&
               scan_is_hex(capture_text_peek(text, 2)) && scan_is_hex(capture_text_peek(text, 3))) {
        const uint8_t byte = scan_pair(text->at + 2);
        hex_transfer_bytes(&self->transfer, input, text->at, &byte, 1);
        text->at += 4;
    } else {
        capture_fail_at(input, text->at, "a string may hold nothing but escapes such as \\x8f");
    }
}

static void take_quote(hex_parser *self, capture_input *input) {
    capture_text *text = &input->text;
    if (capture_text_peek(text, 1) == '\\') {
        begin_data(self, input);
        self->quote = text->at[0];
        self->declared = false;
    } else if (self->numbers == HEX_NUMBERS_C && text->at[0] == '\'') {
        capture_fail_at(input, text->at, "write a character as a number, such as 0x41");
    }
    text->at++;
}

/// False if the bracket begins a list instead.
static bool take_time(hex_parser *self, capture_input *input) {
    capture_text *text = &input->text;
    size_t length = 1;
    for (char next = '['; next != ']'; length++) {
        next = capture_text_peek(text, length);
        if (next == '\0' || length > LONGEST_TIME) {
            return false;
        }
    }
    const scan_span written = scan_trim((scan_span){text->at + 1, length - 2});
    lumisniff_ns time = 0;
    if (!scan_time(written, 9, &time)) {
        if (memchr(written.chars, '.', written.length) == NULL &&
            memchr(written.chars, ':', written.length) == NULL &&
            scan_digits(written, 10) < written.length) {
            return false;
        }
        capture_fail_at(input, written.chars, "'%.*s' is not a time in seconds, up to 4e9",
                        SCAN_QUOTE(written));
        return true;
    }
    hex_dump_end(&self->dump, &self->transfer, input);
    self->line_timed = self->any_data = true;
    self->doubtful = written.length <= 7 && memchr(written.chars, '.', written.length) == NULL;
    (void)capture_set_time(input, written, time);
    text->at += length;
    return true;
}

static void open_list(hex_parser *self, capture_input *input) {
    begin_data(self, input);
    if (self->depth == DEEPEST_LIST) {
        capture_fail_at(input, input->text.at, "lists are nested more than %d deep", DEEPEST_LIST);
    } else if (self->depth++ == 0) {
        self->numbers = self->declared ? HEX_NUMBERS_C : HEX_NUMBERS_UNSURE;
        self->declared = false;
        self->list = input->text.line;
    }
    input->text.at++;
}

static void close_list(hex_parser *self, capture_input *input) {
    if (self->depth == 0) {
        capture_fail_at(input, input->text.at, "'%c' closes nothing", input->text.at[0]);
        return;
    }
    if (--self->depth == 0) {
        self->numbers = HEX_NUMBERS_HEX;
    }
    if (capture_may_be_on(input, LUMISNIFF_VSB)) {
        hex_transfer_end(&self->transfer, input);
    }
    input->text.at++;
}

/// Whether the line that ends here is as full as xxd -p or od -An -tx1 make theirs.
static bool is_full_line(const hex_parser *self, const capture_text *text) {
    const uint64_t sent = self->transfer.sent;
    const uint64_t length = sent == 30 || sent == 16 ? capture_text_column(text, text->at) - 1 : 0;
    return sent == 30 ? length == 60 : self->indented && length == 48;
}

static void end_line(hex_parser *self, capture_input *input) {
    if (self->doubtful) {
        capture_fail_at(input, NULL, "this could be a time or a list; write bytes with 0x");
    } else if (self->line_timed && !self->line_begun && !self->transfer.open) {
        capture_queue_add(&input->queue, LUMISNIFF_IDLE, 0);
    }
    if (self->depth == 0 && !self->dump.open && self->line_begun) {
        if (capture_is_chain(input) && is_full_line(self, &input->text)) {
            self->wrapped = input->text.line + 1;
        }
        hex_transfer_end(&self->transfer, input);
    }
    self->line_begun = self->line_timed = self->indented = false;
    capture_text_next_line(&input->text);
}

static void take_comment(hex_parser *self, capture_input *input) {
    capture_text *text = &input->text;
    if (text->at[0] == '\0') {
        end_line(self, input);
    } else if (text->at[0] == '*' && capture_text_peek(text, 1) == '/') {
        self->comment = 0;
        text->at += 2;
    } else {
        text->at += 1 + strcspn(text->at + 1, "*");
    }
}

static void take_slash(hex_parser *self, capture_input *input) {
    const char next = capture_text_peek(&input->text, 1);
    if (next == '/') {
        capture_text_skip_line(&input->text);
    } else if (next == '*') {
        self->comment = input->text.line;
        input->text.at += 2;
    } else {
        take_word(self, input);
    }
}

static void finish(hex_parser *self, capture_input *input) {
    if (self->comment != 0) {
        capture_fail(input, "line %" PRIu64 ": the comment is never closed", self->comment);
    } else if (self->depth > 0) {
        capture_fail(input, "line %" PRIu64 ": the list is never closed", self->list);
    } else if (self->declared) {
        capture_fail_at(input, NULL, "a list in braces must follow '='");
    } else if (self->title != 0 && !self->any_data) {
        capture_fail(input, "line %" PRIu64 ", column 1: this text is not bytes, and none follow",
                     self->title);
    }
    hex_dump_end(&self->dump, &self->transfer, input);
    hex_transfer_end(&self->transfer, input);
    input->over = true;
}

static void take_punctuation(hex_parser *self, capture_input *input) {
    const char next = input->text.at[0];
    const bool first =
        !self->line_begun && !self->line_timed && self->depth == 0 && !self->declared;
    if (next == '\0') {
        end_line(self, input);
    } else if (next == '#') {
        capture_text_skip_line(&input->text);
    } else if (next == '/') {
        take_slash(self, input);
    } else if (next == '"' || next == '\'') {
        take_quote(self, input);
    } else if (next == '}' || next == ']') {
        close_list(self, input);
    } else if (next == '{' || !first || !take_time(self, input)) {
        open_list(self, input);
    }
}

static void step(void *state, capture_input *input) {
    hex_parser *self = state;
    capture_text *text = &input->text;
    if (hex_needs_survey(input)) {
        hex_survey(&capture_hex_format, self, input);
    } else if (!capture_text_any(text)) {
        finish(self, input);
    } else if (self->comment != 0) {
        take_comment(self, input);
    } else if (self->quote != '\0') {
        take_escape(self, input);
    } else if (class_of(text->at[0]) == SEPARATOR) {
        self->indented |= text->at == text->line_start && text->column == 0 && text->at[0] == ' ';
        text->at++;
    } else if (class_of(text->at[0]) == PUNCTUATION) {
        take_punctuation(self, input);
    } else if (!take_plain_bytes(self, input)) {
        take_word(self, input);
    }
}

const capture_format capture_hex_format = {
    .name = "hex",
    .summary = "bytes as text: typed, dumped, or from C source",
    .claims_line = hex_claims_line,
    .size = sizeof(hex_parser),
    .step = step,
};

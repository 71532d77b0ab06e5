#include <capture/log/run.h>

#include <capture/hex/hex.h>

#include <string.h>

/// Dumps with characters beside the bytes have no more in a row.
#define WIDEST_ROW 64

/// Any spelling of hex text, a digit alone, or pairs joined by colons, dashes or points.
static bool read_value(scan_span word, hex_bytes *value) {
    hex_numbers numbers = HEX_NUMBERS_HEX;
    const bool is_joined = word.length % 3 == 2 && word.length > 2 && !scan_is_hex(word.chars[2]) &&
                           strchr(":-.", word.chars[2]) != NULL;
    value->size = 0;
    if (word.length == 1 && scan_is_hex(word.chars[0])) {
        value->bytes[value->size++] = (uint8_t)scan_digit(word.chars[0]);
        return true;
    }
    if (!is_joined) {
        return word.length > 0 && word.length <= HEX_LONGEST_WORD &&
               hex_spelling(word, &numbers, value) == NULL;
    }
    for (size_t i = 0; i < word.length && i < HEX_LONGEST_WORD; i += 3) {
        if (!scan_is_hex(word.chars[i]) || !scan_is_hex(word.chars[i + 1]) ||
            (i + 2 < word.length && word.chars[i + 2] != word.chars[2])) {
            return false;
        }
        value->bytes[value->size++] = scan_pair(word.chars + i);
    }
    return true;
}

static void add_value(log_run *self, scan_span word, const hex_bytes *value) {
    const bool is_bare = scan_digits(word, 16) == word.length;
    self->lone += word.length == 1;
    self->pairs += word.length > 1 && value->size == 1;
    self->groups += value->size > 1;
    self->is_marked |= !is_bare && (value->size == 1 || word.chars[0] == '\\');
    bool is_upper = true;
    for (size_t i = 0; i < word.length; i++) {
        is_upper &= word.chars[i] < 'a';
    }
    self->has_word |= value->size > 1 && log_letters_at(word.chars).length >= word.length;
    self->is_loose |= is_bare && is_upper && value->size > 1;
    for (size_t i = 0; i < value->size; i++, self->size++) {
        const uint8_t byte = value->bytes[i];
        self->padded |= word.length > 1 && byte < 0x10 && (is_bare || word.length > 3);
        self->has_digits |= byte < 0xA0 || (byte & 0x0F) < 10;
        self->has_letters |= byte >= 0xA0 || (byte & 0x0F) >= 10;
        if (self->size < LOG_LONGEST_RUN) {
            self->bytes[self->size] = byte;
        }
    }
}

/// Adds a word of any length; false, with nothing added, if it is not bytes.
static bool add_values(log_run *self, scan_span word) {
    hex_bytes value;
    if (word.length <= HEX_LONGEST_WORD) {
        const bool valid = read_value(word, &value);
        if (valid) {
            add_value(self, word, &value);
        }
        return valid;
    }
    for (int pass = 0; pass < 2; pass++) {
        for (size_t at = 0; at < word.length; at += HEX_LONGEST_WORD) {
            const size_t left = word.length - at;
            const scan_span piece = {word.chars + at,
                                     left < HEX_LONGEST_WORD ? left : HEX_LONGEST_WORD};
            if (hex_piece(piece, &value) != NULL) {
                return false;
            }
            if (pass == 1) {
                add_value(self, piece, &value);
            }
        }
    }
    return true;
}

/// Whether the rest of the line shows the run's bytes as characters, between bars or not.
static bool shows_characters(const log_run *self, const char *at) {
    scan_span rest = scan_trim((scan_span){at, strnlen(at, (size_t)4 * WIDEST_ROW)});
    if (self->size == 0 || self->split > 0 || self->size > WIDEST_ROW || rest.length == 0 ||
        (*scan_skip_blanks(at) != '|' && scan_skip_blanks(at) < at + 2)) {
        return false;
    }
    return hex_shows_characters(rest, self->bytes, self->size) ||
           (rest.chars[0] == '|' &&
            hex_shows_characters(scan_after(rest, 1), self->bytes, self->size));
}

/// Past what may stand between two bytes, as in 82, 55 or [82][55] or '82', '55'.
static const char *skip_separators(const char *at) {
    const char *const next = *at == ']' || *at == '>' ? scan_skip_blanks(at + 1) : at;
    const bool is_boxed = (*at == ']' && *next == '[') || (*at == '>' && *next == '<');
    return is_boxed ? next + 1 : at + strspn(at, " \t,;'\"");
}

static log_ending ending_at(const char *at) {
    at += strspn(at, " \t,;'\")]}>");
    const scan_span word = log_word_at(at);
    const scan_span letters = log_letters_at(at + (*at == '[' || *at == '('));
    bool is_terse = false;
    log_direction arrow = LOG_UNDIRECTED;
    (void)log_arrow_at(at, &arrow);
    if (log_is_over(at) || arrow != LOG_UNDIRECTED || scan_is(word, "break") ||
        log_direction_of(letters, &is_terse) != LOG_UNDIRECTED || log_is_counter(letters) ||
        (*at == '(' && scan_is_decimal(at[1])) || (word.length > 0 && log_has_unit(word))) {
        return LOG_CLOSED;
    }
    const bool is_prose = letters.length >= 2 && !scan_is_hex(letters.chars[0]);
    return is_prose || letters.length >= 3 ? LOG_REMARK : LOG_DAMAGED;
}

static const char *read_run(log_run *self, const char *at) {
    const char *end = at;
    for (;;) {
        const scan_span word = log_word_at(at);
        if (*at == '/' && !log_is_over(at) && self->split == 0 && self->size > 0) {
            self->split = self->size;
            at = scan_skip_blanks(at + 1);
            continue;
        }
        if (end == self->text.chars && scan_is(word, "break")) {
            self->breaks = true;
        } else if (word.chars[word.length] == ':' || log_has_unit(word) ||
                   !add_values(self, word)) {
            break;
        }
        end = word.chars + word.length;
        self->text.length = (size_t)(end - self->text.chars);
        if (shows_characters(self, end)) {
            self->has_characters = true;
            return end + strlen(end);
        }
        at = skip_separators(end);
    }
    const bool is_lopsided = self->split > 0 && self->size != 2 * self->split;
    self->ending = is_lopsided ? LOG_DAMAGED : ending_at(end);
    self->size = is_lopsided ? self->split : self->size;
    self->split = is_lopsided ? 0 : self->split;
    return end;
}

/// Whether a word that is not bytes may be meant as some: 130 after TX, 8255261, \x82U.
static bool is_garbled(const log_label *label, scan_span word) {
    const bool is_odd = word.length >= 5 && scan_digits(word, 16) == word.length &&
                        log_letters_at(word.chars).length < word.length &&
                        ending_at(word.chars + word.length) != LOG_REMARK;
    return label->introduces && (is_odd || scan_starts(word, "\\x") ||
                                 (label->is_terse && scan_is_decimal(word.chars[0])));
}

const char *log_begin_run(log_run *run, const log_label *label, scan_span word) {
    memset(run, 0, offsetof(log_run, bytes));
    run->label = *label;
    run->text.chars = word.chars;
    run->is_message = hex_is_message(word) && memchr(word.chars, '@', word.length) != NULL;
    const char *const end = run->is_message ? word.chars : read_run(run, word.chars);
    if (end > word.chars) {
        return end;
    }
    run->text = word;
    run->ending = run->is_message ? LOG_CLOSED : LOG_DAMAGED;
    return run->is_message || is_garbled(label, word) ? word.chars + word.length : NULL;
}

#include <capture/log/line.h>

#include <string.h>

static void add_to_source(log_label *self, char character) {
    self->source = (self->source * 31 + (uint8_t)(character | 0x20)) | 1U << 31;
}

static void announce(log_label *self, log_direction direction, bool is_terse) {
    self->direction = direction;
    self->announces = true;
    self->is_terse = self->introduces = is_terse;
    self->counts = self->has_offset = false;
}

static void add_letters(log_label *self, scan_span word) {
    bool is_terse = false;
    const log_direction direction = log_direction_of(word, &is_terse);
    for (size_t i = 0; i < word.length; i++) {
        add_to_source(self, word.chars[i]);
    }
    self->counts = log_is_counter(word);
    if (direction != LOG_UNDIRECTED) {
        announce(self, direction, is_terse);
    } else if (!self->counts && !log_is_filler(word)) {
        self->announces = self->is_terse = self->introduces = self->has_offset = false;
    } else {
        self->introduces &= self->announces;
    }
}

static void add_word(log_label *self, scan_span word) {
    if (scan_is_decimal(word.chars[0])) {
        self->introduces &= self->announces;
        return;
    }
    for (size_t i = 0; i < word.length; i++) {
        const scan_span letters = log_letters_at(word.chars + i);
        if (letters.length > 0) {
            add_letters(self, letters);
            i += letters.length;
        }
    }
}

static const char *add_punctuation(log_label *self, const char *at, bool follows_word) {
    log_direction direction = LOG_UNDIRECTED;
    const size_t length = log_arrow_at(at, &direction);
    self->introduces |= (uint8_t)*at >= 0x80;
    if (direction != LOG_UNDIRECTED && self->introduces && !self->announces &&
        (length > 1 || !follows_word)) {
        add_to_source(self, direction == LOG_SENT ? '>' : '<');
        announce(self, direction, true);
    }
    self->introduces |= strchr(":=>]|", *at) != NULL;
    return at + (length > 0 ? length : 1);
}

/// The offset of a dump's row: 0010:, 0000-0010:, or before a byte 0x3ffb0010 or 0010 and a gap.
static bool take_offset(log_label *self, scan_span word) {
    const char *const end = word.chars + word.length;
    const char *const next = scan_skip_blanks(end + (*end == ':'));
    const scan_span digits = scan_after(word, scan_starts(word, "0x") ? 2 : 0);
    const scan_span first = {digits.chars, scan_digits(digits, 16)};
    const bool is_range = *end == ':' && digits.length == 2 * first.length + 1;
    const bool stands_out = *end == ':' ? first.length >= 4 || (first.length >= 2 && end[-1] == '0')
                                        : first.length >= 4 && log_word_at(next).length == 2 &&
                                              (next > end + 1 || digits.length < word.length);
    if (!stands_out || (first.length != digits.length && !is_range) || !scan_is_hex(*next) ||
        !scan_unsigned(first, 16, &self->offset)) {
        return false;
    }
    self->has_offset = self->introduces = true;
    return true;
}

/// Whether a word is a count or a number of the label's: 8 bytes, len=8, #8, TX[8] 82.
static bool is_number(const log_label *self, scan_span word, char before) {
    const char *const end = word.chars + word.length;
    const bool is_enclosed = (before == '(' || before == '[') && (*end == ')' || *end == ']') &&
                             !log_is_over(scan_skip_blanks(end + 1)) &&
                             *scan_skip_blanks(end + 1) != '[';
    return scan_digits(word, 10) == word.length &&
           (self->counts || before == '#' || is_enclosed || log_has_unit(word));
}

static bool is_byte(scan_span word) {
    word = scan_after(word, scan_starts(word, "0x") ? 2 : 0);
    return word.length == 2 && scan_digits(word, 16) == 2;
}

/// The count of a sketch's millis() before a direction or a byte: 1520 TX, 1520,82. Two digits
/// would be a byte themselves, and a dump's offset has a leading zero, a colon or a wide gap.
static const char *take_count(const char *line, log_stamp *stamp) {
    const scan_span count = {line, strspn(line, "0123456789")};
    const char *const end = line + count.length;
    const char *const rest = end + strspn(end, ":,; \t");
    bool is_terse = false;
    (void)log_direction_of(log_letters_at(rest + (*rest == '[')), &is_terse);
    const bool heads_bytes = count.length > 2 && line[0] != '0' && *end != ':' && rest > end &&
                             strspn(end, " \t") < 2 && is_byte(log_word_at(rest));
    if (count.length == 2 || !(is_terse || heads_bytes) || !scan_scaled(count, 6, &stamp->time)) {
        return line;
    }
    stamp->kind = LOG_COUNT;
    return rest;
}

const char *log_begin_line(const char *line, log_stamp *stamp, log_label *label) {
    const char *const rest = log_take_stamps(line, stamp);
    const scan_span first = log_letters_at(rest + (*rest == '['));
    bool is_terse = false;
    *label = (log_label){.introduces = true};
    if (stamp->kind != LOG_NO_STAMP) {
        return rest;
    }
    if (log_direction_of(first, &is_terse) == LOG_UNDIRECTED) {
        return take_count(rest, stamp);
    }
    // TX [10:15:42] 82
    const char *const after = first.chars + first.length;
    const char *const later = log_take_stamps(after + strspn(after, "]:"), stamp);
    if (stamp->kind == LOG_NO_STAMP || stamp->kind == LOG_COUNT) {
        *stamp = (log_stamp){0};
        return rest;
    }
    add_letters(label, first);
    label->introduces = true;
    return later;
}

bool log_next_run(const char **at, log_label *label, log_run *run) {
    char before = ' ';
    while (!log_is_over(*at)) {
        const scan_span word = log_word_at(*at);
        const char *const end = word.chars + word.length;
        if (word.length == 0) {
            *at = add_punctuation(label, *at, log_is_in_word(before));
            before = (*at)[-1];
            continue;
        }
        const bool is_python = scan_is(word, "b") && (*end == '\'' || *end == '"');
        const bool is_tag = word.length == 1 && before == '[' && *end == ']'; // [E] is a level.
        const bool is_scale =
            word.length == 1 && before == '\xB0' && word.chars[-2] == '\xC2'; // °C
        if (is_number(label, word, before)) {
            label->counts = false;
            label->introduces |= label->announces || label->source == 0;
        } else if (!is_python && !take_offset(label, word)) {
            const char *const after =
                *end != ':' && !is_tag && !is_scale ? log_begin_run(run, label, word) : NULL;
            if (after != NULL) {
                *at = after;
                label->introduces = label->announces = label->is_terse = label->has_offset = false;
                return true;
            }
            add_word(label, word);
        }
        *at = end;
        before = end[-1];
    }
    return false;
}

#include <capture/log/word.h>

#include <string.h>

static const char *const terse_sent[] = {"tx", "txd", "mosi", NULL};
static const char *const terse_received[] = {"rx", "rxd", "miso", NULL};
static const char *const sent[] = {"send",    "sent",    "sending", "write",    "wrote", "written",
                                   "writing", "request", "out",     "transmit", NULL};
static const char *const received[] = {"recv",     "rcvd",  "receive", "received", "read",
                                       "response", "reply", "answer",  NULL};
static const char *const fillers[] = {"data",   "byte", "bytes",   "frame", "packet", "hex",
                                      "buffer", "buf",  "command", "cmd",   "raw",    NULL};
static const char *const counters[] = {"len", "length", "size", "count", NULL};
static const char *const units[] = {"byte", "bytes", "ms", "us",  "v",
                                    "mv",   "ma",    "hz", "khz", NULL};
/// Degrees, the same with C and with F, and the two signs for micro. A shell's % is no unit.
static const char *const unit_signs[] = {"\u00B0", "\u2103", "\u2109", "\u00B5", "\u03BC", NULL};

// SSCOM's marks: in UTF-8, and in GBK as it comes out when taken for Latin-1.
static const char *const arrows_out[] = {"\u2192", "\u00A1\u00FA", NULL};
static const char *const arrows_in[] = {"\u2190", "\u00A1\u00FB", NULL};
static const char *const end_marks[] = {"\u25A1", "\u00A1\u00F5", NULL};

static bool is_among(scan_span word, const char *const *list) {
    while (*list != NULL && !scan_is(word, *list)) {
        list++;
    }
    return *list != NULL;
}

/// The length of the sign that stands at `at`, or 0.
static size_t sign_at(const char *at, const char *const *signs) {
    for (; (uint8_t)*at >= 0x80 && *signs != NULL; signs++) {
        if (strncmp(at, *signs, strlen(*signs)) == 0) {
            return strlen(*signs);
        }
    }
    return 0;
}

static bool is_ascii_letter(char character) {
    return scan_is_letter(character) && (uint8_t)character < 0x80;
}

bool log_is_in_word(char character) {
    return is_ascii_letter(character) || scan_is_decimal(character) ||
           (character != '\0' && strchr("_@\\:-.", character) != NULL);
}

scan_span log_letters_at(const char *at) {
    scan_span word = {at, 0};
    while (is_ascii_letter(at[word.length])) {
        word.length++;
    }
    return word;
}

scan_span log_word_at(const char *at) {
    scan_span word = {at, 0};
    if (*at == ':' || *at == '-' || *at == '.') {
        return word;
    }
    for (; log_is_in_word(at[word.length]); word.length++) {
        const char *const next = at + word.length;
        const bool joins = word.length % 3 == 2 && scan_is_hex(next[-2]) && scan_is_hex(next[-1]) &&
                           scan_is_hex(next[1]) && (word.length == 2 || next[-3] == ':');
        if ((*next == ':' && !joins) || (*next == '-' && next[1] == '>')) {
            break;
        }
    }
    return word;
}

bool log_is_over(const char *at) {
    const size_t mark = sign_at(at, end_marks);
    return *at == '\0' || (*at == '#' && !scan_is_decimal(at[1])) ||
           (at[0] == '/' && at[1] == '/') || (mark > 0 && *scan_skip_blanks(at + mark) == '\0');
}

log_direction log_direction_of(scan_span word, bool *is_terse) {
    // txData begins with a word of its own.
    const bool is_compound = word.length > 3 && word.chars[2] < 'a' && word.chars[3] >= 'a';
    const scan_span start = {word.chars, is_compound ? 2 : word.length};
    *is_terse = is_among(start, terse_sent) || is_among(start, terse_received);
    if (is_among(start, terse_sent) || is_among(word, sent)) {
        return LOG_SENT;
    }
    return *is_terse || is_among(word, received) ? LOG_RECEIVED : LOG_UNDIRECTED;
}

size_t log_arrow_at(const char *at, log_direction *direction) {
    const size_t out = sign_at(at, arrows_out);
    const size_t in = sign_at(at, arrows_in);
    if (out + in > 0) {
        *direction = in > 0 ? LOG_RECEIVED : LOG_SENT;
        return out + in;
    }
    const size_t length = strspn(at, *at == '<' ? "<-=" : "-=>");
    const bool is_in = *at == '<' && (length > 1 || scan_is_blank(at[1]));
    const bool is_out = length > 0 && at[length - 1] == '>';
    *direction = is_in ? LOG_RECEIVED : is_out ? LOG_SENT : LOG_UNDIRECTED;
    return length;
}

bool log_has_unit(scan_span word) {
    // Behind a wider gap stand the characters of a dump.
    const char *const unit = word.chars + word.length + (word.chars[word.length] == ' ');
    return scan_digits(word, 10) == word.length &&
           (is_among(log_letters_at(unit), units) || sign_at(unit, unit_signs) > 0);
}

bool log_is_counter(scan_span word) {
    return is_among(word, counters);
}

bool log_is_filler(scan_span word) {
    return is_among(word, fillers);
}

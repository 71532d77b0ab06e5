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
static const char *const units[] = {"byte", "bytes", "ms", "us", NULL};

static bool is_among(scan_span word, const char *const *list) {
    while (*list != NULL && !scan_is(word, *list)) {
        list++;
    }
    return *list != NULL;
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
    return *at == '\0' || (*at == '#' && !scan_is_decimal(at[1])) || (at[0] == '/' && at[1] == '/');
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
    const size_t length = strspn(at, *at == '<' ? "<-=" : "-=>");
    const bool is_in = *at == '<' && (length > 1 || scan_is_blank(at[1]));
    const bool is_out = length > 0 && at[length - 1] == '>';
    *direction = is_in ? LOG_RECEIVED : is_out ? LOG_SENT : LOG_UNDIRECTED;
    return length;
}

bool log_has_unit(scan_span word) {
    return scan_digits(word, 10) == word.length &&
           is_among(log_letters_at(scan_skip_blanks(word.chars + word.length)), units);
}

bool log_is_counter(scan_span word) {
    return is_among(word, counters);
}

bool log_is_filler(scan_span word) {
    return is_among(word, fillers);
}

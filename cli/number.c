#include <cli/number.h>

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <cli/message.h>

static bool read_digits(const char *digits, size_t count, unsigned base, uint64_t *value) {
    *value = 0;
    for (size_t i = 0; i < count; i++) {
        const int character = tolower((unsigned char)digits[i]);
        const unsigned digit =
            (unsigned)(isdigit(character) ? character - '0' : character - 'a' + 10);
        if (!isxdigit(character) || digit >= base) {
            return false;
        }
        // Saturates, so that a huge number is reported as too large and not as no number.
        *value = *value > (UINT64_MAX - digit) / base ? UINT64_MAX : *value * base + digit;
    }
    return count != 0;
}

static bool read_integer(const char *word, unsigned bare_base, uint64_t *value) {
    const size_t length = strlen(word);
    if (strncasecmp(word, "0x", 2) == 0) {
        return read_digits(word + 2, length - 2, 16, value);
    }
    if (length > 1 && tolower((unsigned char)word[length - 1]) == 'h') {
        return read_digits(word, length - 1, 16, value);
    }
    if (length > 2 && strncasecmp(word, "0b", 2) == 0) {
        return read_digits(word + 2, length - 2, 2, value);
    }
    return read_digits(word, length, bare_base, value);
}

bool cli_try_integer(const char *word, uint64_t *value) {
    return read_integer(word, 10, value);
}

bool cli_try_decimal(const char *word, const char *unit, double least, double most, double *value) {
    char number[256];
    char *end = NULL;
    const bool fits = snprintf(number, sizeof number, "%s", word) < (int)sizeof number;
    char *comma = strchr(number, ',');
    if (comma != NULL) {
        *comma = '.';
    }
    *value = strtod(number, &end);
    return fits && end != number && strcmp(end, unit) == 0 && *value >= least && *value <= most;
}

static uint64_t within(const char *what, const char *word, uint64_t value, uint64_t least,
                       uint64_t most) {
    if (value < least || value > most) {
        cli_fail("%s: %s is out of range; it takes %" PRIu64 " to %" PRIu64, what, word, least,
                 most);
    }
    return value;
}

uint64_t cli_integer(const char *what, const char *word, uint64_t least, uint64_t most) {
    uint64_t value = 0;
    if (!cli_try_integer(word, &value)) {
        cli_fail("%s: '%s' is not a number; write it like 21 or 0x15", what, word);
    }
    return within(what, word, value, least, most);
}

uint8_t cli_byte(const char *word) {
    uint64_t value = 0;
    if (!read_integer(word, 16, &value) || value > UINT8_MAX) {
        cli_fail("'%s' is not a byte; write data in hex, like 1f 2f", word);
    }
    return (uint8_t)value;
}

/// Steps over a k or an M.
static uint64_t read_factor(const char **at) {
    const int letter = tolower((unsigned char)**at);
    *at += letter == 'k' || letter == 'm';
    return letter == 'k' ? 1000 : letter == 'm' ? 1000000 : 1;
}

uint32_t cli_quantity(const char *what, const char *word, uint32_t least, uint32_t most) {
    static const char digits[] = "0123456789";
    const size_t whole_count = strspn(word, digits);
    const char *at = word + whole_count;
    uint64_t factor = read_factor(&at);
    at += factor == 1 && (*at == '.' || *at == ',');
    const char *fraction = at;
    const size_t fraction_count = strspn(fraction, digits);
    at += fraction_count;
    factor = factor == 1 ? read_factor(&at) : factor;

    uint64_t value = 0;
    // Without a factor, 115,200 and 5.600 could be a fraction or thousands.
    if (*at != '\0' || !read_digits(word, whole_count, 10, &value) ||
        (factor == 1 && fraction_count != 0)) {
        cli_fail("%s: '%s' is not a number; write it like 5600, 5.6k or 1M", what, word);
    }
    value = value > UINT32_MAX ? UINT32_MAX + UINT64_C(1) : value * factor;
    for (size_t i = 0; i < fraction_count; i++) {
        factor /= 10;
        value += (uint64_t)(fraction[i] - '0') * factor;
    }
    return (uint32_t)within(what, word, value, least, most);
}

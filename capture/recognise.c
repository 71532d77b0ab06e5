#include <capture/csv/csv.h>
#include <capture/hex/hex.h>

#include <string.h>

/// Lines that are neither comments nor telling, before a text is left to the hex reader.
#define MOST_TITLES 16
/// So much of nothing but hex settles it, without waiting for a line end that may never come.
#define GLANCE 20

static bool is_hex_at_a_glance(const char *line) {
    const scan_span start = {line, GLANCE};
    const size_t count = strspn(line, scan_starts(start, "0x") ? "0123456789abcdefABCDEFxX ,"
                                                               : "0123456789abcdefABCDEFx\\ ");
    return count >= GLANCE || scan_starts(start, "break ");
}

static bool is_vcd_keyword(scan_span word) {
    static const char *const keywords[] = {"$date",  "$version", "$comment",       "$timescale",
                                           "$scope", "$var",     "$enddefinitions"};
    for (size_t i = 0; i < LUMI_COUNT(keywords); i++) {
        if (scan_is(word, keywords[i])) {
            return true;
        }
    }
    return false;
}

static bool is_hex(scan_span line) {
    const scan_span first = {line.chars, strcspn(line.chars, " \t,;#/:")};
    if (hex_is_bytes(first)) {
        // D0,D1,D2 may name channels, and a title may begin with a year.
        return scan_is_decimal(first.chars[0]) ? first.length != 4 || first.chars[0] == '0'
                                               : strpbrk(line.chars, ",;\t") == NULL;
    }
    const bool message = (scan_starts(first, "w") || scan_starts(first, "r")) &&
                         scan_digits(scan_after(first, 1), 10) > 0;
    return message || strchr("[{/+.", line.chars[0]) != NULL || scan_is(first, "break") ||
           strchr(line.chars, '{') != NULL || scan_contains(line, "i2ctransfer");
}

/// CAPTURE_DETECT if the line does not tell.
static capture_format format_of(scan_span line) {
    const char *rest = line.chars;
    if (scan_starts(line, "# tracer:")) {
        return CAPTURE_FTRACE;
    }
    if (line.length == 0 || line.chars[0] == '#') {
        return CAPTURE_DETECT;
    }
    if (is_vcd_keyword(scan_word(&rest))) {
        return CAPTURE_VCD;
    }
    if (capture_is_trace_line(line.chars)) {
        return CAPTURE_FTRACE;
    }
    if (strchr("[{/", line.chars[0]) == NULL && csv_is_telling(line)) {
        return CAPTURE_CSV;
    }
    return is_hex(line) ? CAPTURE_HEX : CAPTURE_DETECT;
}

capture_format capture_recognise(capture_text *text) {
    size_t ahead = 0;
    for (unsigned titles = 0; titles < MOST_TITLES && ahead < CAPTURE_LONGEST_LINE;) {
        if (capture_text_line(text, ahead, GLANCE - 1) == GLANCE &&
            is_hex_at_a_glance(text->at + ahead)) {
            break;
        }
        const size_t length = capture_text_line(text, ahead, CAPTURE_LONGEST_LINE);
        if (text->at + ahead == text->end) {
            break;
        }
        if (length > CAPTURE_LONGEST_LINE) {
            const scan_span start = {text->at + ahead, GLANCE};
            return scan_starts(start, "$")      ? CAPTURE_VCD
                   : scan_starts(start, "time") ? CAPTURE_CSV
                                                : CAPTURE_HEX;
        }
        const scan_span line = scan_trim((scan_span){text->at + ahead, length});
        const capture_format format = format_of(line);
        if (format != CAPTURE_DETECT) {
            return format;
        }
        titles += line.length > 0 && strchr("#;,", line.chars[0]) == NULL;
        ahead += length + 1;
    }
    return CAPTURE_HEX;
}

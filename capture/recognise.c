#include <capture/hex/hex.h>
#include <capture/internal/format.h>

#include <string.h>

/// Lines that are neither comments nor telling, before a text is left to the hex reader.
#define MOST_TITLES 16

const capture_format *capture_recognise_bytes(capture_input *input,
                                              const capture_content *content) {
    const capture_format *format = NULL;
    for (size_t i = 0; (format = capture_format_at(i)) != NULL; i++) {
        if (!capture_format_is_text(format) && format->claims_bytes(input, content)) {
            break;
        }
    }
    return format;
}

/// NULL if the line does not tell.
static const capture_format *claimant(scan_span line, bool is_whole) {
    const capture_format *format = NULL;
    for (size_t i = 0; (format = capture_format_at(i)) != NULL; i++) {
        bool (*claims)(scan_span line) = is_whole ? format->claims_line : format->claims_long_line;
        if (claims != NULL && claims(line)) {
            break;
        }
    }
    return format;
}

const capture_format *capture_recognise_text(capture_text *text) {
    const capture_format *format = NULL;
    size_t ahead = 0;
    for (unsigned titles = 0;
         format == NULL && titles < MOST_TITLES && ahead < CAPTURE_LONGEST_LINE;) {
        if (capture_text_line(text, ahead, HEX_GLANCE - 1) == HEX_GLANCE &&
            hex_is_plain_at_a_glance(text->at + ahead)) {
            break;
        }
        const size_t length = capture_text_line(text, ahead, CAPTURE_LONGEST_LINE);
        if (text->at + ahead == text->end) {
            break;
        }
        if (length > CAPTURE_LONGEST_LINE) {
            format = claimant((scan_span){text->at + ahead, HEX_GLANCE}, false);
            break;
        }
        const scan_span line = scan_trim((scan_span){text->at + ahead, length});
        format = line.length > 0 ? claimant(line, true) : NULL;
        titles += line.length > 0 && strchr("#;,", line.chars[0]) == NULL;
        ahead += length + 1;
    }
    return format != NULL ? format : &capture_hex_format;
}

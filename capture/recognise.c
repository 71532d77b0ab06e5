#include <capture/csv/table_header.h>
#include <capture/hex/hex.h>
#include <capture/internal/foreign.h>
#include <capture/internal/format.h>
#include <capture/log/recognise.h>

#include <string.h>

/// Lines that are neither comments nor telling, before a text is left to the hex reader.
#define MOST_TITLES 16

static const char *refusal(const capture_source *source, const capture_content *content) {
    if (content->kind == CAPTURE_CONTENT_ZIP) {
        const char *error = capture_archive_error(content->archive);
        return error != NULL ? error : capture_foreign_archive(content->archive);
    }
    return content->kind == CAPTURE_CONTENT_FOLDER
               ? capture_foreign_folder(source->fd)
               : capture_foreign_binary(source->bytes, source->end);
}

const capture_format *capture_recognise_bytes(capture_input *input, capture_content content) {
    if (content.kind == CAPTURE_CONTENT_ZIP &&
        (content.archive = capture_archive_open(&input->source)) == NULL) {
        capture_fail(input, "out of memory");
        return NULL;
    }
    const capture_format *format = NULL;
    for (size_t i = 0; (format = capture_format_at(i)) != NULL; i++) {
        if (!capture_format_is_text(format) && format->claims_bytes(input, &content)) {
            break;
        }
    }
    if (format == NULL) {
        capture_fail(input, "%s", refusal(&input->source, &content));
    }
    capture_archive_close(content.archive);
    return format;
}

/// NULL if the line does not tell.
static const capture_format *claimant(scan_span line, bool is_whole) {
    const capture_format *format = NULL;
    for (size_t i = 0; (format = capture_format_at(i)) != NULL; i++) {
        bool (*claims)(scan_span line) = is_whole ? format->claims_line : format->claims_long_line;
        if (claims != NULL && format->confirms_claim == NULL && claims(line)) {
            break;
        }
    }
    return format;
}

/// Lines that a log may have in any number above its first bytes.
typedef struct log_prose {
    bool any;
    bool stops_hex; ///< One of them is no title of hex text.
} log_prose;

static bool add_prose(log_prose *self, const capture_format *claimed, scan_span line) {
    // PlatformIO's banner lists its filters between commas, and one is called "time".
    const bool is_open = claimed == NULL || claimed == &capture_hex_format;
    if (line.length == 0 || !(log_is_banner(line) || (is_open && log_may_have_line(line)))) {
        return false;
    }
    self->any = true;
    self->stops_hex |= !hex_is_title(line);
    return true;
}

/// The same among the formats that look at more of the text. Each does so once: `asked` has a bit
/// for those that have. Nothing is used up yet, so the text stays where it is.
static const capture_format *confirmed_claimant(capture_text *text, scan_span line,
                                                uint64_t *asked) {
    const capture_format *format = NULL;
    for (size_t i = 0; line.length > 0 && (format = capture_format_at(i)) != NULL; i++) {
        if (format->confirms_claim != NULL && (*asked >> i & 1) == 0 && format->claims_line(line)) {
            *asked |= UINT64_C(1) << i;
            if (format->confirms_claim(text)) {
                break;
            }
        }
    }
    return format;
}

const capture_format *capture_recognise_text(capture_text *text) {
    const capture_format *format = NULL;
    log_prose prose = {0};
    size_t ahead = 0;
    uint64_t asked = 0;
    for (unsigned titles = 0;
         format == NULL && titles < MOST_TITLES && ahead < CAPTURE_LONGEST_LINE;) {
        if (capture_text_line(text, ahead, HEX_GLANCE - 1) == HEX_GLANCE &&
            hex_is_plain_at_a_glance(text->at + ahead)) {
            format = &capture_hex_format;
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
        if (line.length > 0 && line.chars[0] != '#' && table_is_header(line)) {
            return &capture_csv_format; // Its rows of numbers could pass for samples in volts.
        }
        if ((format = confirmed_claimant(text, line, &asked)) != NULL) {
            return format;
        }
        format = line.length > 0 ? claimant(line, true) : NULL;
        titles += line.length > 0 && strchr("#;,", line.chars[0]) == NULL;
        if (add_prose(&prose, format, scan_trim((scan_span){text->at + ahead, length}))) {
            format = NULL;
            titles = 0;
        }
        ahead += length + 1;
    }
    if (format == NULL ? prose.any : format == &capture_hex_format && prose.stops_hex) {
        return &capture_log_format;
    }
    return format != NULL ? format : &capture_hex_format;
}

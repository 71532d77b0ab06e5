/// The text of sigrok-cli, "120-260 i2c-1: Start", and of PulseView, "120-260 I²C: Row: Start".
#include <capture/annotation/bits.h>
#include <capture/annotation/lanes.h>
#include <capture/internal/format.h>

#include <string.h>

#define NS_PER_SECOND 1000000000U

typedef struct annotation_line {
    annotation words;
    bool has_samples;
    uint64_t first_sample, last_sample;
} annotation_line;

typedef struct annotation_parser {
    decoded *core; ///< NULL above the first annotation.
    bool has_samples, has_rows;
    bool has_titles;
    bool is_read;
    annotation_lanes *lanes;
    annotation_bits bits;
} annotation_parser;

/// sigrok-cli numbers its decoders: "i2c-1".
static bool is_instance(scan_span decoder) {
    const size_t length =
        strspn(decoder.chars, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_");
    return length > 0 && length < decoder.length && decoder.chars[length] == '-' &&
           decoder.length < 32 &&
           scan_unsigned(scan_after(decoder, length + 1), 10, &(uint64_t){0});
}

/// Older sigrok-cli, and PulseView on request, put names and texts in quotes.
static scan_span unquoted(scan_span text) {
    const bool is_quoted =
        text.length >= 2 && text.chars[0] == '"' && text.chars[text.length - 1] == '"';
    return is_quoted ? scan_trim((scan_span){text.chars + 1, text.length - 2}) : text;
}

static bool take_samples(scan_span *text, annotation_line *line) {
    const scan_span first = {text->chars, scan_digits(*text, 10)};
    if (!scan_starts(scan_after(*text, first.length), "-")) {
        return false;
    }
    scan_span rest = scan_after(*text, first.length + 1);
    if (!scan_unsigned(first, 10, &line->first_sample) ||
        !scan_unsigned(annotation_next_value(&rest), 10, &line->last_sample)) {
        return false;
    }
    *text = rest;
    return true;
}

static bool parse_line(scan_span text, annotation_line *line) {
    annotation *const words = &line->words;
    *line = (annotation_line){0};
    text = scan_trim(text);
    line->has_samples = take_samples(&text, line);
    if (!annotation_split(text, &words->decoder, &words->text)) {
        return false;
    }
    words->row = (scan_span){text.chars, 0};
    if (!is_instance(words->decoder) &&
        !(line->has_samples && annotation_split(words->text, &words->row, &words->text))) {
        return false;
    }
    words->decoder = unquoted(words->decoder);
    words->row = unquoted(words->row);
    words->text = unquoted(words->text);
    words->bus = annotation_bus(words->decoder);
    return true;
}

static void survey_bits(annotation_parser *self, capture_text *text) {
    for (size_t ahead = 0; ahead < CAPTURE_LONGEST_LINE / 4;) {
        const size_t length = capture_text_line(text, ahead, CAPTURE_LONGEST_LINE);
        annotation_line line;
        if (text->at + ahead == text->end || length > CAPTURE_LONGEST_LINE) {
            return;
        }
        if (parse_line((scan_span){text->at + ahead, length}, &line) &&
            line.words.bus == LUMISNIFF_LUMIBUS) {
            annotation_bits_survey(&self->bits, line.words.text);
        }
        ahead += length + 1;
    }
}

static void start(annotation_parser *self, capture_input *input, const annotation_line *first) {
    self->has_samples = first->has_samples;
    self->has_rows = first->words.row.length > 0;
    const decoded_tool tool = {
        .clock = !self->has_samples                   ? DECODED_NO_CLOCK
                 : input->options.sample_rate_hz != 0 ? DECODED_NANOSECONDS
                                                      : DECODED_SAMPLES,
        .width = DECODED_MOSTLY_7,
        .is_partial = true,
        .hides_breaks = true,
        .mixes_lines = !self->has_rows,
        .has_one_decoder = self->has_rows,
        .is_unsorted = self->has_rows,
        .advice = self->has_rows
                      ? "export all annotations, or save the session"
                      : "run sigrok-cli with --protocol-decoder-samplenum and without -A"};
    self->core = decoded_open(input, &tool);
    if (!self->has_rows) {
        survey_bits(self, &input->text);
    }
}

static bool time_of(const capture_input *input, uint64_t sample, lumisniff_ns *time) {
    const uint32_t rate = input->options.sample_rate_hz;
    return scan_ticks(sample, NS_PER_SECOND, rate != 0 ? rate : NS_PER_SECOND, time);
}

static void put_spi(annotation_parser *self, capture_input *input, const annotation *words,
                    lumisniff_ns time, lumisniff_ns end) {
    if (self->lanes == NULL) {
        self->lanes = annotation_lanes_open(input, self->core, words->decoder, self->has_samples);
    }
    if (self->lanes != NULL && annotation_lanes_are_of(self->lanes, words->decoder)) {
        // Lines are held back, so an error in this one must wait for them, as the table's does.
        (void)decoded_end_row(self->core);
        annotation_lanes_put(self->lanes, words->text, time, end);
    } else {
        decoded_put(self->core, DECODED_NOTHING, 0);
    }
}

static void read_annotation(annotation_parser *self, capture_input *input,
                            const annotation_line *line) {
    const annotation *const words = &line->words;
    lumisniff_ns time = 0;
    lumisniff_ns end = 0;
    if (!time_of(input, line->first_sample, &time) || !time_of(input, line->last_sample, &end) ||
        end < time) {
        capture_fail_at(input, NULL, "its samples run backwards, or are beyond 4e9 seconds");
        return;
    }
    if (!annotation_begin(words, self->core)) {
        return;
    }
    decoded_set_times(self->core, time, end);
    if (self->has_rows || words->bus == LUMISNIFF_I2C) {
        annotation_put(words, self->core, input);
    } else if (words->bus == LUMISNIFF_LUMIBUS) {
        annotation_bits_put(&self->bits, words, end - time, self->core, input);
    } else {
        put_spi(self, input, words, time, end);
    }
}

/// A comment, or one of sigrok-cli's own messages.
static bool is_remark(scan_span text) {
    return text.length == 0 || text.chars[0] == '#' || scan_is_fence(text) ||
           scan_starts(text, "srd: ") || scan_starts(text, "sr: ") || scan_starts(text, "cli: ");
}

static void read_line(annotation_parser *self, capture_input *input, scan_span text) {
    annotation_line line;
    const bool is_annotation = parse_line(text, &line);
    if (is_annotation && self->core == NULL) {
        start(self, input, &line); // This may move the text, so the line is read again.
        return;
    }
    if (is_annotation && line.has_samples == self->has_samples &&
        (line.words.row.length > 0) == self->has_rows) {
        read_annotation(self, input, &line);
    } else if (!is_remark(scan_trim(text))) {
        self->has_titles = true;
        if (self->core != NULL) {
            capture_fail_at(input, NULL, "'%.*s' is not an annotation like those above",
                            SCAN_QUOTE(text));
        }
    }
    capture_end_line(input, text);
}

static void step(void *state, capture_input *input) {
    annotation_parser *self = state;
    scan_span text;
    if ((self->core != NULL && decoded_drain(self->core)) ||
        (self->lanes != NULL && annotation_lanes_drain(self->lanes, self->is_read))) {
        return;
    }
    if (self->is_read) {
        decoded_end(self->core);
        return;
    }
    const bool has_line = capture_line(input, &text);
    if (has_line) {
        read_line(self, input, text);
    }
    if (self->core != NULL) {
        self->is_read = !decoded_end_row(self->core) || !has_line;
    } else if (!has_line) {
        if (self->has_titles) {
            capture_fail(input, "no line is an annotation, such as 'uart-1: 55'");
        }
        input->over = true;
    }
}

static void close_parser(void *state) {
    annotation_parser *self = state;
    annotation_lanes_close(self->lanes);
    decoded_close(self->core);
}

/// Any other decoder's line is claimed only in the shape that no log has, to be refused by name.
static bool claims_line(scan_span text) {
    annotation_line line;
    return parse_line(text, &line) &&
           (line.words.bus != CAPTURE_ANY_BUS || (line.has_samples && line.words.row.length == 0));
}

const capture_format capture_annotations_format = {
    .name = "annotations",
    .summary = "what the decoders of sigrok-cli or PulseView show",
    .claims_line = claims_line,
    .size = sizeof(annotation_parser),
    .step = step,
    .close = close_parser,
};

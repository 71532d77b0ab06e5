#include <capture/reader.h>

#include <capture/internal/content.h>
#include <capture/internal/parser.h>
#include <capture/sr/sr.h>

#include <inttypes.h>
#include <stdlib.h>

struct capture_reader {
    /// Gives the next symbol of the format that was recognised; false at the end.
    bool (*read)(capture_reader *self, lumisniff_symbol *symbol);
    const capture_parser *parser;
    void *state;
    capture_sr *session;
    lumisniff_ns latest;
    capture_input input;
};

static bool read_nothing(capture_reader *self, lumisniff_symbol *symbol) {
    (void)self;
    (void)symbol;
    return false;
}

static bool read_raw(capture_reader *self, lumisniff_symbol *symbol) {
    capture_source *source = &self->input.source;
    if (source->start == source->end && !capture_source_more(source)) {
        return false;
    }
    *symbol = (lumisniff_symbol){.kind = LUMISNIFF_BYTES,
                                 .time = LUMISNIFF_NO_TIME,
                                 .end = LUMISNIFF_NO_TIME,
                                 .bytes = source->bytes + source->start,
                                 .size = source->end - source->start};
    source->start = source->end;
    return true;
}

static bool read_session(capture_reader *self, lumisniff_symbol *symbol) {
    capture_sr_read(self->session, symbol);
    if (symbol->kind == LUMISNIFF_END && capture_sr_error(self->session) != NULL) {
        capture_fail(&self->input, "%s", capture_sr_error(self->session));
    }
    return symbol->kind != LUMISNIFF_END;
}

static bool read_waveform(capture_reader *self, lumisniff_symbol *symbol) {
    capture_input *input = &self->input;
    while (!capture_waveform_take(input->waveform, symbol)) {
        if (input->over) {
            capture_waveform_end(input->waveform,
                                 input->error[0] != '\0' || input->source.failure != 0);
        } else {
            self->parser->step(self->state, input);
        }
    }
    return symbol->kind != LUMISNIFF_END;
}

/// Parses ahead only as far as the text has arrived.
static bool read_text(capture_reader *self, lumisniff_symbol *symbol) {
    capture_input *input = &self->input;
    while (!capture_queue_take(&input->queue, symbol)) {
        if (input->waveform_started) {
            self->read = read_waveform;
            return read_waveform(self, symbol);
        }
        if (input->over) {
            return false;
        }
        do {
            self->parser->step(self->state, input);
        } while (!input->over && !input->waveform_started &&
                 capture_queue_has_room(&input->queue) && capture_text_ready(&input->text));
    }
    return true;
}

static void start_text(capture_reader *self, capture_encoding encoding) {
    static const capture_parser *const parsers[] = {
        [CAPTURE_HEX] = &capture_hex_parser,
        [CAPTURE_VCD] = &capture_vcd_parser,
        [CAPTURE_CSV] = &capture_csv_parser,
        [CAPTURE_FTRACE] = &capture_ftrace_parser,
    };
    capture_input *input = &self->input;
    capture_text_init(&input->text, &input->source, encoding);
    const capture_format format = input->options.format;
    self->parser = parsers[format == CAPTURE_DETECT ? capture_recognise(&input->text) : format];
    self->state = calloc(1, self->parser->size);
    if (self->state == NULL) {
        capture_fail(input, "out of memory");
    }
    self->read = read_text;
}

static void start_raw(capture_reader *self) {
    const lumisniff_bus bus = self->input.options.bus;
    if (bus == LUMISNIFF_LUMIBUS) {
        self->read = read_raw;
    } else {
        capture_fail(&self->input,
                     "raw bytes do not show where transfers begin and end on %s; give hex text "
                     "with a line for each, or a waveform",
                     lumisniff_bus_name(bus));
    }
}

static void start_session(capture_reader *self) {
    self->session = capture_sr_open(&self->input.source);
    if (self->session != NULL) {
        self->read = read_session;
    } else {
        capture_fail(&self->input, "out of memory");
    }
}

static bool read_first(capture_reader *self, lumisniff_symbol *symbol) {
    capture_input *input = &self->input;
    const capture_format format = input->options.format;
    self->read = read_nothing;
    if (!capture_source_more(&input->source)) {
        return false;
    }
    const capture_content content = format == CAPTURE_RAW
                                        ? (capture_content){.kind = CAPTURE_CONTENT_BINARY}
                                        : capture_content_of(&input->source);
    if (format == CAPTURE_SR || (format == CAPTURE_DETECT && content.kind == CAPTURE_CONTENT_ZIP)) {
        start_session(self);
    } else if (content.kind == CAPTURE_CONTENT_FOREIGN) {
        capture_fail(input, "%s", content.advice);
    } else if (format == CAPTURE_RAW ||
               (format == CAPTURE_DETECT && content.kind == CAPTURE_CONTENT_BINARY)) {
        start_raw(self);
    } else {
        start_text(self, content.encoding);
    }
    return self->read(self, symbol);
}

capture_reader *capture_open(int fd, const capture_options *options) {
    capture_reader *self = calloc(1, sizeof *self);
    if (self != NULL) {
        self->read = read_first;
        self->latest = self->input.queue.time = self->input.queue.end = LUMISNIFF_NO_TIME;
        self->input.options = *options;
        capture_source_init(&self->input.source, fd, &self->input.options);
    }
    return self;
}

/// A failed read cuts the text short, so it is the cause of whatever a parser made of that.
static void report_failed_read(capture_input *input) {
    const char *const cause = capture_source_failure(&input->source);
    if (cause == NULL) {
        return;
    }
    input->error[0] = '\0';
    if (input->source.done == 0) {
        capture_fail(input, "%s", cause);
    } else {
        capture_fail(input, "after %" PRIu64 " bytes: %s", input->source.done, cause);
    }
}

void capture_read(capture_reader *self, lumisniff_symbol *symbol) {
    symbol->end = LUMISNIFF_NO_TIME; // A waveform's own END says when the capture ends.
    const bool more = self->read(self, symbol);
    self->latest = symbol->end > self->latest ? symbol->end : self->latest;
    if (more) {
        return;
    }
    self->read = read_nothing;
    report_failed_read(&self->input);
    *symbol = (lumisniff_symbol){.kind = LUMISNIFF_END,
                                 .time = self->latest,
                                 .end = self->latest,
                                 .maybe_cut = capture_error(self) != NULL};
}

const char *capture_error(const capture_reader *self) {
    return self->input.error[0] != '\0' ? self->input.error : NULL;
}

void capture_close(capture_reader *self) {
    if (self == NULL) {
        return;
    }
    if (self->session != NULL) {
        capture_sr_close(self->session);
    }
    capture_waveform_close(self->input.waveform);
    free(self->state);
    free(self);
}

#include <capture/reader.h>

#include <capture/internal/format.h>

#include <inttypes.h>
#include <stdlib.h>

struct capture_reader {
    /// Gives the next symbol of the format that was recognised; false at the end.
    bool (*read)(capture_reader *self, lumisniff_symbol *symbol);
    const capture_format *format;
    void *state;
    lumisniff_ns latest;
    bool holds; ///< The doubts that reading it raised go first.
    lumisniff_symbol held;
    size_t before_doubts; ///< Symbols in the queue from before the step that raised them.
    capture_input input;
};

static bool read_nothing(capture_reader *self, lumisniff_symbol *symbol) {
    (void)self;
    (void)symbol;
    return false;
}

static bool read_directly(capture_reader *self, lumisniff_symbol *symbol) {
    return self->format->read(self->state, &self->input, symbol);
}

static bool read_waveform(capture_reader *self, lumisniff_symbol *symbol) {
    capture_input *input = &self->input;
    while (!capture_waveform_take(input->waveform, symbol)) {
        if (input->over) {
            capture_waveform_end(input->waveform,
                                 input->error[0] != '\0' || input->source.failure != 0);
            if (self->format->conclude != NULL) {
                self->format->conclude(self->state, input);
            }
        } else {
            self->format->step(self->state, input);
        }
    }
    if (symbol->kind == LUMISNIFF_END && capture_waveform_error(input->waveform) != NULL) {
        capture_fail(input, "%s", capture_waveform_error(input->waveform));
    }
    return symbol->kind != LUMISNIFF_END;
}

/// A doubt comes right before what its step queues, however far the text had arrived by then.
/// False while one waits.
static bool step_undoubted(capture_reader *self) {
    capture_input *input = &self->input;
    const size_t count = input->queue.count;
    const size_t size = input->queue.size;
    self->format->step(self->state, input);
    if (input->doubts.raised == input->doubts.taken) {
        return true;
    }
    capture_queue_split(&input->queue, count, size);
    self->before_doubts = count;
    return false;
}

/// Parses ahead only as far as the text has arrived.
static bool read_queue(capture_reader *self, lumisniff_symbol *symbol) {
    capture_input *input = &self->input;
    while (!capture_queue_take(&input->queue, symbol)) {
        self->before_doubts = 0;
        if (input->waveform_started) {
            self->read = read_waveform;
            return read_waveform(self, symbol);
        }
        if (input->over) {
            return false;
        }
        while (step_undoubted(self) && !input->over && !input->waveform_started &&
               capture_queue_has_room(&input->queue) && capture_format_is_text(self->format) &&
               capture_text_ready(&input->text)) {
        }
    }
    return true;
}

/// NULL if the input has failed.
static const capture_format *recognise(capture_input *input) {
    const capture_format *named = input->options.format;
    if (named != NULL && !capture_format_is_text(named)) {
        return named;
    }
    const capture_content content = capture_content_of(&input->source);
    if (content.kind == CAPTURE_CONTENT_FOREIGN) {
        capture_fail(input, "%s", content.advice);
        return NULL;
    }
    if (named == NULL && content.kind != CAPTURE_CONTENT_TEXT) {
        return capture_recognise_bytes(input, content);
    }
    capture_text_init(&input->text, &input->source, content.encoding);
    return named != NULL ? named : capture_recognise_text(&input->text);
}

static bool read_first(capture_reader *self, lumisniff_symbol *symbol) {
    capture_input *input = &self->input;
    if ((!input->source.is_folder && !capture_source_more(&input->source)) ||
        (self->format = recognise(input)) == NULL) {
        return false;
    }
    self->state = calloc(1, self->format->size + 1);
    if (self->state == NULL) {
        return capture_fail(input, "out of memory");
    }
    self->read = self->format->read != NULL ? read_directly : read_queue;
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

/// Without a bus a doubt can be no symbol, yet it may be why no bus was found.
static void tell_doubts(capture_input *input) {
    for (lumisniff_symbol doubt; capture_doubt_take(&input->doubts, &doubt);) {
        char chars[CAPTURE_LONGEST_DOUBT];
        lumi_text words;
        lumi_text_init(&words, chars, sizeof chars);
        lumi_text_add_finding(&words, doubt.finding, doubt.finding_info, NULL);
        capture_tell(input, "[%s] %s", doubt.finding_info->code, chars);
    }
}

static void read_symbol(capture_reader *self, lumisniff_symbol *symbol) {
    symbol->end = LUMISNIFF_NO_TIME; // A waveform's own END says when the capture ends.
    const bool more = self->read(self, symbol);
    self->latest = symbol->end > self->latest ? symbol->end : self->latest;
    if (more) {
        return;
    }
    self->read = read_nothing;
    report_failed_read(&self->input);
    if (capture_bus(self) == CAPTURE_ANY_BUS) {
        tell_doubts(&self->input);
    }
    *symbol = (lumisniff_symbol){.kind = LUMISNIFF_END,
                                 .time = self->latest,
                                 .end = self->latest,
                                 .maybe_cut = capture_error(self) != NULL};
}

void capture_read(capture_reader *self, lumisniff_symbol *symbol) {
    capture_doubts *doubts = &self->input.doubts;
    if (!self->holds) {
        read_symbol(self, symbol);
        if (doubts->raised == doubts->taken || capture_bus(self) == CAPTURE_ANY_BUS) {
            return;
        }
        if (self->before_doubts > 0) {
            self->before_doubts--;
            return;
        }
        self->held = *symbol;
    }
    self->holds = capture_doubt_take(doubts, symbol);
    if (self->holds) {
        symbol->time = symbol->end = self->held.time;
    } else {
        *symbol = self->held;
    }
}

lumisniff_bus capture_bus(const capture_reader *self) {
    return self->input.options.bus;
}

bool capture_is_waveform(const capture_reader *self) {
    return self->input.waveform_started;
}

const char *capture_error(const capture_reader *self) {
    return self->input.error[0] != '\0' ? self->input.error : NULL;
}

void capture_close(capture_reader *self) {
    if (self == NULL) {
        return;
    }
    if (self->state != NULL && self->format->close != NULL) {
        self->format->close(self->state);
    }
    capture_waveform_close(self->input.waveform);
    capture_source_close(&self->input.source);
    free(self->state);
    free(self);
}

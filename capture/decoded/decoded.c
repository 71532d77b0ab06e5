#include <capture/decoded/analyzers.h>
#include <capture/decoded/buses.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/// An event makes no more than two symbols.
#define STEP_EVENTS (CAPTURE_STEP_SYMBOLS / 4)

_Static_assert(DECODED_SURVEY + DECODED_MOST_IN_ROW < DECODED_WINDOW, "a row fits the window");

decoded *decoded_open(capture_input *input, const decoded_tool *tool) {
    if (input->options.gap != 0 && tool->clock != DECODED_NANOSECONDS) {
        capture_fail(input, "--gap needs times: sample numbers, and --sample-rate");
        return NULL;
    }
    decoded *self = calloc(1, sizeof *self);
    if (self == NULL || (tool->is_unsorted && (self->sorter = decoded_sorter_open()) == NULL)) {
        free(self);
        capture_fail(input, "out of memory");
        return NULL;
    }
    self->input = input;
    self->tool = *tool;
    self->time = self->end = -LUMISNIFF_TIME_LIMIT;
    return self;
}

void decoded_close(decoded *self) {
    if (self != NULL) {
        decoded_sorter_close(self->sorter);
    }
    free(self);
}

void decoded_trust_breaks(decoded *self) {
    self->tool.hides_breaks = false;
}

bool decoded_knows(const decoded *self, scan_span name, lumisniff_bus bus) {
    return decoded_find_analyzer(self, name, bus) < self->analyzer_count;
}

bool decoded_begin_row(decoded *self, scan_span name, lumisniff_bus bus) {
    size_t index = decoded_find_analyzer(self, name, bus);
    if (index == self->analyzer_count) {
        index = decoded_add_analyzer(self, name, bus);
    }
    if (self->input->over) {
        return false;
    }
    const decoded_analyzer *const analyzer = &self->analyzers[index];
    self->in_row = true;
    self->row.analyzer = (uint8_t)index;
    self->row.line = self->input->text.line;
    return analyzer->bus == CAPTURE_ANY_BUS ? analyzer->fault[0] == '\0'
                                            : decoded_is_heard(self, analyzer);
}

void decoded_set_times(decoded *self, lumisniff_ns time, lumisniff_ns end) {
    self->row.time = time;
    self->row.end = end;
}

void decoded_set_line(decoded *self, uint64_t line) {
    self->row.line = line;
}

void decoded_put_value(decoded *self, decoded_kind kind, unsigned flags, decoded_value value) {
    if (self->row.order == DECODED_MOST_IN_ROW) {
        decoded_fail(self, self->row.line, "it has more than the limit of %d values",
                     DECODED_MOST_IN_ROW);
        return;
    }
    decoded_event *const event = decoded_at(self, self->count + self->row.order);
    *event = self->row;
    event->kind = (uint8_t)kind;
    event->flags = (uint8_t)flags;
    event->value = value;
    self->row.order++;
}

void decoded_put(decoded *self, decoded_kind kind, unsigned flags) {
    decoded_put_value(self, kind, flags, (decoded_value){0});
}

/// Whether `text` begins a longer value too: 13 of 130, C of C0, ' of '0', [ of [0D].
static bool begins_value(scan_span text) {
    if (text.length == 1) {
        return scan_is_hex(text.chars[0]) || strchr("'\\[", text.chars[0]) != NULL;
    }
    return text.length == 2 && scan_digits(text, 10) == 2 && text.chars[0] <= '3';
}

bool decoded_put_text(decoded *self, decoded_kind kind, unsigned flags, decoded_value value,
                      scan_span text) {
    if (text.length == 0) {
        return capture_fail_at(self->input, text.chars, "a value is missing");
    }
    if (value.radixes == 0) {
        return capture_fail_at(self->input, text.chars,
                               "'%.*s' is not a byte; export 8-bit values in hexadecimal",
                               SCAN_QUOTE(text));
    }
    const bool is_unended = capture_line_may_be_cut(self->input, text) && begins_value(text);
    decoded_put_value(self, kind, flags | (is_unended ? DECODED_UNENDED : 0), value);
    return !self->input->over;
}

static void take_error(capture_input *input, char *error, size_t capacity) {
    if (error[0] == '\0') {
        (void)snprintf(error, capacity, "%.*s", (int)capacity - 1, input->error);
    }
    input->error[0] = '\0';
    input->over = false;
}

bool decoded_end_row(decoded *self) {
    decoded_analyzer *const analyzer = &self->analyzers[self->row.analyzer];
    if (self->input->over && self->in_row) {
        take_error(self->input, analyzer->fault, sizeof analyzer->fault);
    } else if (self->input->over) {
        take_error(self->input, self->error, sizeof self->error);
    }
    if (self->in_row && analyzer->fault[0] != '\0') {
        self->row.order = 0;
        if (decoded_is_heard(self, analyzer)) {
            decoded_put(self, DECODED_FAULT, 0);
        }
    }
    for (size_t i = 0; self->sorter != NULL && i < self->row.order; i++) {
        decoded_sorter_put(self->sorter, decoded_at(self, i));
    }
    self->count += self->sorter == NULL ? self->row.order : 0;
    self->row.order = 0;
    self->in_row = false;
    return self->error[0] == '\0' &&
           (self->sorter == NULL || decoded_sorter_problem(self->sorter) == NULL);
}

void decoded_end(decoded *self) {
    self->is_read = true;
    self->ended = self->sorter == NULL;
}

/// The first value that fits none of the radixes left ends the evidence, and will be the error.
static void survey_radixes(decoded *self) {
    bool conflicts[DECODED_MOST_ANALYZERS] = {false};
    for (size_t i = 0; i < self->count; i++) {
        const decoded_event *const event = decoded_at(self, i);
        const size_t speller = self->analyzers[event->analyzer].speller;
        unsigned *const radixes = &self->analyzers[speller].radixes;
        if (event->value.radixes != 0 && (event->flags & DECODED_UNENDED) == 0) {
            conflicts[speller] |= (*radixes & event->value.radixes) == 0;
            *radixes &= conflicts[speller] ? *radixes : event->value.radixes;
        }
    }
}

/// Leaves only the events of the bus, and none behind one at which reading will fail.
static void sift_window(decoded *self) {
    size_t kept = 0;
    bool fails = false;
    for (size_t i = 0; i < self->count && !fails; i++) {
        const decoded_event event = *decoded_at(self, i);
        const decoded_analyzer *const analyzer = &self->analyzers[event.analyzer];
        if (decoded_is_heard(self, analyzer)) {
            *decoded_at(self, kept++) = event;
            fails = event.kind == DECODED_FAULT || analyzer->standing == DECODED_RIVAL;
        }
    }
    self->count = kept;
    self->ended |= fails;
}

static void survey(decoded *self) {
    self->surveyed = true;
    survey_radixes(self);
    if (self->input->options.bus == CAPTURE_ANY_BUS) {
        decoded_choose_bus(self);
    }
    sift_window(self);
    if (decoded_bus(self) == LUMISNIFF_LUMIBUS) {
        decoded_serial_survey(self);
    } else if (decoded_bus(self) == LUMISNIFF_SPI) {
        decoded_chain_survey(self);
    } else if (decoded_bus(self) == LUMISNIFF_I2C) {
        decoded_i2c_survey(self);
    }
}

static void put(decoded *self, const decoded_event *event) {
    const decoded_analyzer *const analyzer = &self->analyzers[event->analyzer];
    if (!decoded_is_heard(self, analyzer)) {
        return;
    }
    if (analyzer->standing == DECODED_RIVAL) {
        decoded_refuse_rival(self, event);
    } else if (event->kind == DECODED_FAULT) {
        capture_fail(self->input, "%s", analyzer->fault);
    } else if (event->kind != DECODED_NOTHING) {
        (analyzer->bus == LUMISNIFF_I2C   ? decoded_i2c_put
         : analyzer->bus == LUMISNIFF_SPI ? decoded_chain_put
                                          : decoded_serial_put)(self, event);
    }
}

static void finish(decoded *self) {
    const char *const problem = self->sorter != NULL ? decoded_sorter_problem(self->sorter) : NULL;
    if (problem != NULL || self->error[0] != '\0') {
        capture_fail(self->input, "%s", problem != NULL ? problem : self->error);
    } else if (decoded_bus(self) == LUMISNIFF_SPI) {
        decoded_chain_end(self);
    } else if (decoded_bus(self) == LUMISNIFF_I2C) {
        decoded_i2c_end(self);
    }
    decoded_check_analyzers(self);
    self->input->over = true;
}

/// Whether enough events are there to go on.
static bool fill_window(decoded *self) {
    const size_t wanted = self->surveyed ? STEP_EVENTS + DECODED_PEEK : DECODED_SURVEY;
    while (self->is_read && !self->ended && self->count < wanted) {
        self->ended = !decoded_sorter_take(self->sorter, decoded_at(self, self->count));
        self->count += !self->ended;
    }
    return self->ended || self->count >= wanted;
}

bool decoded_drain(decoded *self) {
    if (!fill_window(self)) {
        return false;
    }
    if (!self->surveyed) {
        survey(self);
    } else if (self->count == 0) {
        finish(self);
    } else {
        for (size_t i = 0; i < STEP_EVENTS && self->count > 0 && !self->input->over; i++) {
            put(self, decoded_at(self, 0));
            self->first++;
            self->count--;
        }
    }
    return true;
}

// An oscilloscope's CSV file: a row for each sample, and a column of voltages for each channel.
#include <capture/internal/format.h>
#include <capture/scope/claim.h>
#include <capture/scope/layout.h>

#include <string.h>

#define NS_PER_SECOND 1000000000U
#define FS_PER_NS 1000000U
/// Samples this far apart show none of the buses, so their times are hardly in seconds.
#define SLOW_STEP_NS 100000
#define ROWS_TO_JUDGE_BY 1000U
/// Times that are rounded to more than this lose edges of the faster buses.
#define COARSE_STEP_NS 50

typedef struct scope_reader {
    bool is_open;
    scope_layout layout;
    csv_row row;
    uint64_t rows;
    uint64_t repeats; ///< Rows in a run that had the time of the one before.
    lumisniff_ns least_step;
    analog_slicer slicer;
} scope_reader;

static bool counts_samples(const scope_layout *layout) {
    return layout->time_column == CSV_NO_COLUMN || layout->time.quantity == SCOPE_COUNT;
}

static bool open_file(scope_reader *self, capture_input *input) {
    scope_layout *layout = &self->layout;
    if (!scope_find_layout(layout, &input->text)) {
        return capture_fail(input, "there are no rows of voltages in its first %d lines",
                            SCOPE_MOST_SETTINGS);
    }
    if (counts_samples(layout) && layout->step_fs <= 0 && input->options.sample_rate_hz == 0) {
        return capture_fail(input, "the samples have neither times nor a rate; name the column of "
                                   "times with its unit, as Time [s], or give --sample-rate");
    }
    for (size_t i = 0; i < layout->channel_count; i++) {
        const char *name = layout->channels[i].name;
        if (!analog_add_channel(&self->slicer, input, (scan_span){name, strlen(name)})) {
            return false;
        }
    }
    scan_span line;
    for (size_t i = 0; i < layout->lines && capture_line(input, &line); i++) {
        capture_end_line(input, line);
    }
    self->least_step = INT64_MAX;
    return true;
}

static bool time_of(const scope_reader *self, const capture_input *input, lumisniff_ns *time) {
    const scope_layout *layout = &self->layout;
    const scan_span cell = csv_cell(&self->row, layout->time_column);
    if (!counts_samples(layout)) {
        return scan_time(cell, layout->time.exponent, time);
    }
    uint64_t sample = self->rows;
    if ((layout->time_column != CSV_NO_COLUMN && !scan_unsigned(cell, 10, &sample)) ||
        !(layout->step_fs > 0
              ? scan_ticks(sample, (uint64_t)layout->step_fs, FS_PER_NS, time)
              : scan_ticks(sample, NS_PER_SECOND, input->options.sample_rate_hz, time))) {
        return false;
    }
    *time += layout->start;
    return *time <= LUMISNIFF_TIME_LIMIT;
}

static void judge_unit(const scope_reader *self, capture_input *input) {
    if (!counts_samples(&self->layout) && !self->layout.time.has_unit &&
        self->least_step >= SLOW_STEP_NS && self->least_step != INT64_MAX) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_TIME,
                            "The times were taken for seconds, but then the samples are %.6g s "
                            "apart. Name their column with its unit, as Time [us].",
                            (double)self->least_step / 1e9);
    }
}

static void judge_step(scope_reader *self, capture_input *input, lumisniff_ns step) {
    if (self->repeats >= 2 && step > COARSE_STEP_NS) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_TIME,
                            "Several samples in a row have the same time, and all but the last "
                            "were dropped. Export the times with more digits.");
    }
    self->repeats = step == 0 ? self->repeats + 1 : 0;
    self->least_step = step > 0 && step < self->least_step ? step : self->least_step;
    if (self->rows == ROWS_TO_JUDGE_BY) {
        judge_unit(self, input);
    }
}

static bool take_time(scope_reader *self, capture_input *input, lumisniff_ns *time) {
    const scan_span cell = csv_cell(&self->row, self->layout.time_column);
    const lumisniff_ns before = input->queue.time;
    if (!time_of(self, input, time)) {
        return capture_fail_at(input, cell.chars, "'%.*s' is not a time, or is beyond 4e9 seconds",
                               SCAN_QUOTE(cell));
    }
    if (!capture_set_time(input, cell, *time)) {
        return false;
    }
    if (self->rows++ > 0) {
        judge_step(self, input, *time - before);
    }
    return true;
}

static bool take_sample(scope_reader *self, capture_input *input, size_t index, float *volts) {
    const scope_layout *layout = &self->layout;
    const scope_channel *channel = &layout->channels[index];
    const csv_row *row = &self->row;
    if (channel->time_column != layout->time_column) {
        const scan_span cell = csv_cell(row, channel->time_column);
        lumisniff_ns time = input->queue.time;
        if (cell.length > 0 &&
            (!scan_time(cell, layout->time.exponent, &time) || time != input->queue.time)) {
            return capture_fail_at(input, cell.chars,
                                   "this channel has times of its own; export the channels of one "
                                   "time base alone");
        }
    }
    if (layout->has_side_settings) {
        const size_t key = channel->time_column - SCOPE_SIDE_COLUMNS;
        if (!input->waveform_started && scan_is(csv_cell(row, key), "source")) {
            analog_name_channel(&self->slicer, index, csv_cell(row, key + 1));
        }
    }
    if (scope_sample(channel, row, volts)) {
        return true;
    }
    if (row->may_be_cut && channel->column + 1 == row->count) {
        return capture_fail_at(input, NULL, "the file is cut off inside this row");
    }
    const scan_span cell = csv_cell(row, channel->column);
    return capture_fail_at(input, cell.chars, "'%.*s' is not a voltage", SCAN_QUOTE(cell));
}

static bool take_row(scope_reader *self, capture_input *input, lumisniff_ns *time, float *volts) {
    const scope_layout *layout = &self->layout;
    const csv_row *row = &self->row;
    if (csv_filled(row) > layout->columns) {
        return capture_fail_at(input, NULL, "it has more cells than the %zu of the header",
                               layout->columns);
    }
    if (row->count <= layout->channels[layout->channel_count - 1].column) {
        return capture_fail_at(input, NULL,
                               row->may_be_cut ? "the file is cut off inside this row"
                                               : "it has fewer cells than the header");
    }
    bool is_well = take_time(self, input, time);
    for (size_t i = 0; is_well && i < layout->channel_count; i++) {
        is_well = take_sample(self, input, i, &volts[i]);
    }
    return is_well;
}

static bool fetch(void *context, capture_input *input, lumisniff_ns *time, float *volts) {
    scope_reader *self = context;
    for (scan_span line; capture_line(input, &line);) {
        const bool has_cells = scope_split(&self->row, line, self->layout.separator);
        self->row.may_be_cut = capture_line_may_be_cut(input, line);
        const bool is_taken = has_cells && take_row(self, input, time, volts);
        capture_end_line(input, line);
        if (has_cells) {
            return is_taken;
        }
    }
    if (self->rows < ROWS_TO_JUDGE_BY) {
        judge_unit(self, input);
    }
    return false;
}

static void step(void *state, capture_input *input) {
    scope_reader *self = state;
    if (self->is_open) {
        analog_step(&self->slicer, input, fetch, self);
    } else {
        self->is_open = open_file(self, input);
    }
}

static void conclude(void *state, capture_input *input) {
    analog_conclude(&((scope_reader *)state)->slicer, input);
}

static void close_file(void *state) {
    analog_close(&((scope_reader *)state)->slicer);
}

const capture_format capture_scope_format = {
    .name = "scope",
    .summary = "an oscilloscope's CSV file, in volts",
    .claims_line = scope_is_telling,
    .confirms_claim = scope_claims_text,
    .size = sizeof(scope_reader),
    .step = step,
    .conclude = conclude,
    .close = close_file,
};

#include <capture/csv/csv.h>

#include <stdio.h>

#define NS_PER_SECOND 1000000000U
/// A bus has some edges closer than this, even at 300 baud.
#define SLOW_STEP_NS 4000000
#define FEWEST_STEPS 16U

void csv_levels_start(csv_layout *layout, capture_input *input, const csv_row *names) {
    const uint32_t rate = layout->rate_hz;
    if (rate == 0 && (layout->time_column == CSV_NO_COLUMN || layout->counts_samples)) {
        capture_fail_at(input, NULL,
                        "the samples have neither times nor a rate; give --sample-rate");
        return;
    }
    if (!capture_need_waveform(input)) {
        return;
    }
    for (size_t i = 0; i < layout->columns; i++) {
        const scan_span cell = csv_cell(names, i);
        char name[256];
        if (i != layout->time_column && cell.length > 0) {
            (void)snprintf(name, sizeof name, "%.*s", (int)cell.length, cell.chars);
            capture_waveform_add_channel(input->waveform, i, name);
        }
    }
    (void)capture_start_waveform(input, rate == 0 ? 0 : (NS_PER_SECOND - 1) / rate + 1);
}

/// sigrok counts in the coarsest unit that a sample fills, and does not always name it. Version
/// 0.5 also rounds the period down, and shows that by starting at one period instead of at 0.
static void learn_sigrok_time(csv_levels *self, csv_layout *layout, scan_span first) {
    uint64_t units = 1;
    int exponent = 9;
    for (; units < layout->rate_hz; units *= 1000) {
        exponent -= 3;
    }
    uint64_t value = 0;
    layout->time_exponent = layout->has_unit ? layout->time_exponent : exponent;
    if (scan_unsigned(first, 10, &value) && value == units / layout->rate_hz) {
        self->period = value;
    }
}

static bool take_time(csv_levels *self, csv_layout *layout, capture_input *input,
                      const csv_row *row) {
    const scan_span cell = csv_cell(row, layout->time_column);
    const bool timed = layout->time_column != CSV_NO_COLUMN;
    uint64_t sample = self->rows++;
    lumisniff_ns time = 0;
    if (sample == 0 && timed && layout->from_sigrok && layout->rate_hz != 0) {
        learn_sigrok_time(self, layout, cell);
    }
    if (timed && (self->period == 0 || !scan_unsigned(cell, 10, &sample))) {
        return csv_take_time(layout, input, row);
    }
    if (!scan_ticks(timed ? sample / self->period : sample, NS_PER_SECOND, layout->rate_hz,
                    &time)) {
        return capture_fail_at(input, NULL, "the time is beyond 4e9 seconds");
    }
    return capture_set_time(input, cell, time);
}

static bool level_of(scan_span cell, capture_level *level) {
    int64_t billionths = -1;
    if (cell.length == 1 && scan_digit(cell.chars[0]) < 2) {
        *level = (capture_level)scan_digit(cell.chars[0]);
        return true;
    }
    (void)scan_scaled(cell, 9, &billionths);
    const bool low = billionths == 0 || scan_is(cell, "l") || scan_is(cell, "false");
    const bool high = billionths == NS_PER_SECOND || scan_is(cell, "h") || scan_is(cell, "true");
    *level = low ? CAPTURE_LOW : high ? CAPTURE_HIGH : CAPTURE_FLOATING;
    return low || high || scan_is(cell, "x") || scan_is(cell, "z");
}

bool csv_has_words_for_levels(const csv_row *row, const csv_layout *layout) {
    bool has_words = false;
    for (size_t i = 0; i < layout->columns; i++) {
        const scan_span cell = csv_cell(row, i);
        if (i == layout->time_column || cell.length == 0) {
            continue;
        }
        if (level_of(cell, &(capture_level){0})) {
            return false;
        }
        has_words |= !scan_scaled(cell, 0, &(int64_t){0});
    }
    return has_words;
}

void csv_levels_row(csv_levels *self, csv_layout *layout, capture_input *input,
                    const csv_row *row) {
    const lumisniff_ns before = input->queue.time;
    if (!take_time(self, layout, input, row)) {
        return;
    }
    if (self->rows > 1 && input->queue.time != before) {
        const bool is_slow = input->queue.time - before > SLOW_STEP_NS;
        self->slow_steps += is_slow;
        self->has_fast_step |= !is_slow;
    }
    for (lumisniff_pin pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        const size_t column = capture_waveform_channel(input->waveform, pin);
        capture_level level = CAPTURE_FLOATING;
        if (column == CAPTURE_NO_CHANNEL) {
            continue;
        }
        const scan_span cell = csv_cell(row, column);
        if (!level_of(cell, &level)) {
            capture_fail_at(input, cell.chars, "'%.*s' is not a level of %s, which is 0 or 1%s",
                            SCAN_QUOTE(cell), lumisniff_pin_name(pin),
                            scan_scaled(cell, 0, &(int64_t){0}) ? "; for voltages give --from scope"
                                                                : "");
            return;
        }
        capture_waveform_set(input->waveform, column, level);
    }
    for (size_t i = 0; capture_waveform_is_surveying(input->waveform) && i < layout->columns; i++) {
        capture_level level = CAPTURE_FLOATING;
        const bool is_level = i != layout->time_column && level_of(csv_cell(row, i), &level);
        capture_waveform_set(input->waveform, i, is_level ? level : CAPTURE_NO_LEVEL);
    }
    capture_waveform_commit(input->waveform, input->queue.time);
}

void csv_levels_conclude(const csv_levels *self, const csv_layout *layout, capture_input *input) {
    const bool is_assumed = layout->time_column != CSV_NO_COLUMN && !layout->has_unit &&
                            !layout->counts_samples && !layout->dated && !layout->from_sigrok;
    if (is_assumed && !self->has_fast_step && self->slow_steps >= FEWEST_STEPS) {
        capture_doubt_raise(
            &input->doubts, CAPTURE_DOUBT_TIME,
            "The times were taken for seconds, but then all rows are more than 4 ms "
            "apart. Name their column with its unit, as Time [us].");
    }
}

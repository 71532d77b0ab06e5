// What is wrong with the state in which the traffic leaves a chip's LEDs.
#include <i2cmap/internal/checker.h>

#include <i2cmap/internal/leds.h>

typedef struct i2cmap_checker_leds knowledge;

static unsigned count_cells(const uint8_t *bits, const unsigned *cells, unsigned count) {
    unsigned set = 0;
    for (unsigned i = 0; i < count; i++) {
        set += i2cmap_bit(bits, cells[i]);
    }
    return set;
}

static bool any_set(const uint8_t *bytes, size_t size) {
    unsigned bits = 0;
    for (size_t i = 0; i < size; i++) {
        bits |= bytes[i];
    }
    return bits != 0;
}

/// Many drivers start without a reset. If the traffic makes all but one of the settings that light
/// an LED, what it leaves out is probably as at power-on.
static bool shows_start_up(const knowledge *known, const i2cmap_family *family) {
    const bool has_current = known->current > 0 || family->current == I2CMAP_NO_ADDRESS;
    return any_set(known->on, sizeof known->on) + i2cmap_is_known_set(known->config, family->wake) +
               has_current >=
           2;
}

static bool modes_differ(const knowledge *known, bool start_up, const unsigned *cells,
                         unsigned count) {
    unsigned modes = 0;
    for (unsigned i = 0; i < count; i++) {
        modes |= known->modes[cells[i]] != 0 ? known->modes[cells[i]] : start_up;
    }
    return (modes & (modes - 1)) != 0;
}

static bool led_has(const knowledge *known, bool start_up, i2cmap_finding_kind kind,
                    const unsigned *cells, unsigned count) {
    const bool unshown = count_cells(known->unshown, cells, count) != 0;
    const unsigned on = count_cells(known->on, cells, count);
    const unsigned off = count_cells(known->off, cells, count);
    switch (kind) {
    case I2CMAP_FINDING_PARTIAL_ON:
        return on != 0 && on != count && (off != 0 || start_up);
    case I2CMAP_FINDING_PARTIAL_MODE:
        return modes_differ(known, start_up, cells, count);
    case I2CMAP_FINDING_PARTIAL_PWM:
        return count_cells(known->written, cells, count) == 1 &&
               count_cells(known->lit, cells, count) != 0;
    case I2CMAP_FINDING_LED_OFF:
    case I2CMAP_FINDING_ZERO_SCALING:
        return unshown && off == count;
    default:
        return unshown && start_up && on == 0 && off != count;
    }
}

static unsigned frame_on_show(const knowledge *known) {
    return known->frame > 0 ? (unsigned)known->frame : 0;
}

/// An LED's cells in the frame on show; or its cell in every frame, while they are mixed.
static unsigned shown_cells(const i2cmap_checker *self, unsigned led, unsigned cells[MOST_FRAMES]) {
    const i2cmap_family *family = self->chip_->matrix_->family;
    unsigned count = i2cmap_cells(self->chip_, led, cells);
    if (self->leds_.mixing != 0) {
        for (count = 1; count <= family->frames->shown.mask; count++) {
            cells[count] = cells[count - 1] + family->page_cells;
        }
        return count;
    }
    for (unsigned i = 0; i < count; i++) {
        cells[i] += frame_on_show(&self->leds_) * family->page_cells;
    }
    return count;
}

/// One finding names the first LED, with its register in `series`, and counts them all.
static void check_leds(i2cmap_checker *self, i2cmap_finding_kind kind, i2cmap_series series) {
    const i2cmap_family *family = self->chip_->matrix_->family;
    const knowledge *known = &self->leds_;
    const bool start_up = shows_start_up(known, family);
    unsigned first = 0;
    unsigned first_cell = 0;
    unsigned total = 0;
    for (unsigned led = i2cmap_chip_led_count(self->chip_); led-- > 0;) {
        unsigned cells[MOST_FRAMES] = {0};
        const unsigned count = shown_cells(self, led, cells);
        if (led_has(known, start_up, kind, cells, count)) {
            first = led;
            first_cell = cells[0];
            total++;
        }
    }
    if (total != 0) {
        i2cmap_report_led(self, kind, i2cmap_cell_address(family, series, first_cell), first,
                          total);
    }
}

static void check_single_leds(i2cmap_checker *self, const i2cmap_family *family) {
    if (i2cmap_has_series(family, SERIES_SCALING)) {
        check_leds(self, I2CMAP_FINDING_ZERO_SCALING, SERIES_SCALING);
        check_leds(self, I2CMAP_FINDING_NO_SCALING_SEEN, SERIES_SCALING);
        return;
    }
    if (self->chip_->matrix_->side > 1) {
        check_leds(self, I2CMAP_FINDING_PARTIAL_ON, SERIES_SWITCH);
        check_leds(self, I2CMAP_FINDING_PARTIAL_MODE, SERIES_MODE);
        check_leds(self, I2CMAP_FINDING_PARTIAL_PWM, SERIES_DUTY);
    }
    check_leds(self, I2CMAP_FINDING_LED_OFF, SERIES_SWITCH);
    check_leds(self, I2CMAP_FINDING_NO_SWITCH_SEEN, SERIES_SWITCH);
}

/// Drivers fill whole pages, also where no LEDs are fitted. So a row that is full counts only if
/// all that are scanned are dark.
static void check_scan(i2cmap_checker *self, const i2cmap_matrix *matrix) {
    const knowledge *known = &self->leds_;
    const unsigned scanned = i2cmap_scanned_rows(matrix, (unsigned)known->config);
    bool any_shown = false;
    unsigned first = 0;
    unsigned total = 0;
    for (unsigned row = 0; row < matrix->rows; row++) {
        unsigned lit = 0;
        unsigned first_column = 0;
        for (unsigned column = matrix->columns; column-- > 0;) {
            if (i2cmap_bit(known->lit, matrix->cell_at(row, column))) {
                first_column = column;
                lit++;
            }
        }
        if (row < scanned) {
            any_shown = any_shown || lit != 0;
        } else if (lit != matrix->columns || !any_shown) {
            first = total == 0 ? row * matrix->columns + first_column : first;
            total += lit;
        }
    }
    if (total != 0) {
        i2cmap_report_led(self, I2CMAP_FINDING_ROW_UNSCANNED, matrix->family->config, first, total);
    }
}

static bool has_pwm(const knowledge *known, const i2cmap_family *family, unsigned frame) {
    const size_t size = family->page_cells / 8U;
    return any_set(&known->lit[frame * size], size);
}

/// A frame that waits for its turn is usual, unless the one on show is dark.
static void check_frames(i2cmap_checker *self, const i2cmap_family *family) {
    const knowledge *known = &self->leds_;
    const bool chosen = known->frame != I2CMAP_UNKNOWN;
    if (!(chosen || shows_start_up(known, family)) ||
        has_pwm(known, family, frame_on_show(known))) {
        return;
    }
    for (unsigned frame = 0; frame <= family->frames->shown.mask; frame++) {
        if (has_pwm(known, family, frame) && !i2cmap_bit(&known->frames_shown, frame)) {
            i2cmap_report(self, chosen ? I2CMAP_FINDING_FRAME_HIDDEN : I2CMAP_FINDING_NO_FRAME_SEEN,
                          family->frames->shown.address, frame + 1, frame);
        }
    }
}

/// While every frame takes the PWM of the first.
static void check_first_frame(i2cmap_checker *self, const i2cmap_family *family) {
    const knowledge *known = &self->leds_;
    const i2cmap_bits *setting = &family->frames->mixing[MIXING_FIRST_DUTY];
    bool all_written = true;
    for (unsigned cell = 0; cell < family->page_cells; cell++) {
        all_written = all_written && i2cmap_bit(known->written, cell);
    }
    if (!(all_written || shows_start_up(known, family)) || has_pwm(known, family, 0)) {
        return;
    }
    for (unsigned frame = 1; frame <= family->frames->shown.mask; frame++) {
        if (has_pwm(known, family, frame)) {
            i2cmap_report(self, I2CMAP_FINDING_DUTY_IGNORED, setting->address, frame + 1,
                          setting->mask);
        }
    }
}

static void check_ban(i2cmap_checker *self, const i2cmap_family *family) {
    const knowledge *known = &self->leds_;
    const i2cmap_ban *ban = family->ban;
    if (known->config == I2CMAP_UNKNOWN || (known->config & ban->mask) != ban->value) {
        return;
    }
    for (size_t i = 0; i < LUMI_COUNT(ban->needs); i++) {
        const unsigned index = (unsigned)ban->needs[i].address - family->timing;
        const bool seen = ((unsigned)known->known_timing >> index & 1U) != 0;
        if ((seen || shows_start_up(known, family)) &&
            (known->timing[index] & ban->needs[i].mask) == 0) {
            i2cmap_report(self, seen ? I2CMAP_FINDING_FORBIDDEN : I2CMAP_FINDING_NO_REST_SEEN,
                          ban->needs[i].address, 0, 0);
        }
    }
}

/// For a chip that has been given a PWM value.
static void check_darkness(i2cmap_checker *self, const i2cmap_family *family) {
    const knowledge *known = &self->leds_;
    const bool start_up = shows_start_up(known, family);
    if (known->config == I2CMAP_UNKNOWN ? start_up : known->awaits_wake) {
        i2cmap_report(self,
                      known->config == I2CMAP_UNKNOWN ? I2CMAP_FINDING_NO_WAKE_SEEN
                                                      : I2CMAP_FINDING_SHUTDOWN,
                      family->config, 0, 0);
    }
    if (start_up && known->current == I2CMAP_UNKNOWN && family->current != I2CMAP_NO_ADDRESS) {
        i2cmap_report(self, I2CMAP_FINDING_NO_CURRENT_SEEN, family->current, 0, 0);
    }
    if (known->awaits_current && known->current == 0) {
        i2cmap_report(self, I2CMAP_FINDING_ZERO_CURRENT, family->current, 0, 0);
    }
}

void i2cmap_check_state(i2cmap_checker *self) {
    const i2cmap_family *family = self->chip_->matrix_->family;
    const knowledge *known = &self->leds_;
    if (!self->guessed_) {
        check_single_leds(self, family);
        if (i2cmap_is_known_set(known->config, family->unscanned)) {
            check_scan(self, self->chip_->matrix_);
        }
    }
    if (i2cmap_bit(&known->mixing, MIXING_FIRST_DUTY)) {
        check_first_frame(self, family);
    } else if (family->frames != NULL) {
        check_frames(self, family);
    }
    if (family->ban != NULL) {
        check_ban(self, family);
    }
    if (any_set(known->lit, sizeof known->lit)) {
        check_darkness(self, family);
    }
    if (known->uncommitted != 0) {
        i2cmap_report(self, I2CMAP_FINDING_NO_UPDATE, known->uncommitted,
                      self->chip_->commit_address >> 8, self->chip_->commit_address & 0xFFU);
    }
}

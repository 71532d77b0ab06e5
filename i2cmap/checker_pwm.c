// PWM values, which are most of the traffic and so are taken a write at a time.
#include <i2cmap/internal/checker.h>

#include <lumicore/internal/compiler.h>

/// A picture is over when a write begins where one of its own did.
static void count_picture(i2cmap_knowledge *known, unsigned cell) {
    if (i2cmap_bit(known->drawn, cell)) {
        memset(known->drawn, 0, sizeof known->drawn);
        for (size_t i = 0; i < sizeof known->waits; i++) {
            if (known->waits[i] != 0 && known->waits[i] <= LONGEST_WAIT) {
                known->waits[i]++;
            }
        }
    }
    i2cmap_set_bit(known->drawn, cell, true);
}

/// Returns whether any brightness is new.
static bool write_values(i2cmap_checker *self, unsigned cell, const uint8_t *values, size_t size) {
    i2cmap_knowledge *known = &self->leds_;
    unsigned news = 0;
    unsigned unshown = 0;
    for (const uint8_t *end = values + size; values != end; values++, cell++) {
        const unsigned at = cell / 8;
        const unsigned bit = 1U << cell % 8;
        const bool is_new = known->pwm[cell] != *values;
        known->pwm[cell] = *values;
        known->written[at] |= (uint8_t)bit;
        if (*values == 0) {
            known->lit[at] &= (uint8_t)~bit;
        } else if (is_new) {
            const unsigned hidden = bit & ~(unsigned)known->on[at];
            known->lit[at] |= (uint8_t)bit;
            known->unshown[at] |= (uint8_t)hidden;
            unshown |= hidden;
            news = 1;
        }
    }
    if (news != 0) {
        i2cmap_await_light(self, unshown != 0);
    }
    return news != 0;
}

/// Data that was meant for another page asks for no light, and hides what did.
static void forget_values(i2cmap_knowledge *known, unsigned first, size_t size) {
    for (unsigned cell = first; cell < first + size; cell++) {
        known->pwm[cell] = 0;
        i2cmap_set_bit(known->lit, cell, false);
        i2cmap_set_bit(known->written, cell, false);
    }
}

/// Whether all LEDs of a line have one value, and that is not 0.
static bool is_filled(const i2cmap_knowledge *known, unsigned line) {
    bool filled = known->pwm[line] != 0;
    for (unsigned cell = line; filled && cell < line + LINE_CELLS; cell++) {
        filled = i2cmap_is_hole(known, cell) || known->pwm[cell] == known->pwm[line];
    }
    return filled;
}

static void follow_holes(i2cmap_knowledge *known, unsigned first, unsigned end) {
    for (unsigned cell = first; cell < end; cell++) {
        if (i2cmap_is_hole(known, cell) && known->pwm[cell] != 0) {
            i2cmap_set_bit(known->stray, cell, true);
        }
    }
    for (unsigned line = first - first % LINE_CELLS; line < end; line += LINE_CELLS) {
        if (is_filled(known, line)) {
            memset(&known->stray[line / 8], 0, LINE_CELLS / 8);
        }
    }
}

static void follow_frame(i2cmap_knowledge *known, unsigned frame, unsigned led,
                         const uint8_t *values, size_t size, bool is_new) {
    const uint8_t bit = (uint8_t)(1U << frame);
    for (size_t i = 0; i < size; i++) {
        known->by_led.last_frames[led + i] = values[i] != 0 ? bit : 0;
    }
    if ((known->frames.played & bit) == 0 && is_new) {
        known->frames.unseen |= bit;
        i2cmap_begin_wait(known, WAIT_FLIP);
    }
}

bool i2cmap_check_pwm(i2cmap_checker *self, uint16_t address, const uint8_t *values, size_t size) {
    const i2cmap_family *family = i2cmap_checked_family(self);
    i2cmap_knowledge *known = &self->leds_;
    unsigned cell = 0;
    if (!i2cmap_cell_in(family, SERIES_DUTY, address, &cell)) {
        return false;
    }
    if (self->detour_.open) {
        forget_values(known, cell, size);
        return true;
    }
    const unsigned offset = (uint8_t)(address - family->series[SERIES_DUTY]);
    count_picture(known, cell);
    const bool is_new = write_values(self, cell, values, size);
    if (known->holes != 0) {
        follow_holes(known, cell, cell + (unsigned)size);
    }
    if (family->frames != NULL) {
        follow_frame(known, address >> 8U, offset, values, size, is_new);
    }
    i2cmap_follow_bursts(self, cell, offset, values, size, is_new);
    return true;
}

/// A cell with its neighbour's value may be part of a fill that the capture cuts.
static uint8_t cut_of_stray(const i2cmap_checker *self, unsigned cell) {
    const i2cmap_knowledge *known = &self->leds_;
    if (known->pwm[cell] == 0) {
        return LUMI_CUT_NONE;
    }
    const unsigned line = cell - cell % LINE_CELLS;
    if (!i2cmap_bit(known->written, line)) {
        return known->pwm[line + LINE_CELLS - 1] == known->pwm[cell] ? LUMI_CUT_START
                                                                     : LUMI_CUT_NONE;
    }
    return known->pwm[line] == known->pwm[cell] && !self->quiet_ ? LUMI_CUT_END : LUMI_CUT_NONE;
}

void i2cmap_check_strays(i2cmap_checker *self) {
    const i2cmap_family *family = i2cmap_checked_family(self);
    i2cmap_verdict found = {0};
    for (unsigned cell = 0; cell < I2CMAP_CELL_COUNT; cell++) {
        if (i2cmap_bit(self->leds_.stray, cell) && found.value++ == 0) {
            found.address = i2cmap_cell_address(family, SERIES_DUTY, cell);
            found.cut = cut_of_stray(self, cell);
        }
    }
    if (found.value != 0) {
        i2cmap_report_state(self, I2CMAP_FINDING_NO_LED, found);
    }
}

// What the traffic tells of a chip's LEDs, and the operations on them that are wrong at once.
#include <i2cmap/internal/checker.h>

#include <i2cmap/internal/leds.h>
#include <lumicore/internal/compiler.h>

typedef struct i2cmap_checker_leds knowledge;

enum {
    DETECTION_PAST, ///< As far as is known.
    DETECTION_NEVER,
    DETECTION_RUNNING
};

static const i2cmap_family *family_of(const i2cmap_checker *self) {
    return self->chip_->matrix_->family;
}

void i2cmap_check_leds_begin(i2cmap_checker *self, bool reset) {
    knowledge *known = &self->leds_;
    memset(known, 0, sizeof *known);
    if (reset) {
        memset(known->off, 0xFF, sizeof known->off);
        memset(known->modes, 1, sizeof known->modes);
        known->known_timing = UINT16_MAX;
        known->detection = DETECTION_NEVER;
    } else {
        known->config = known->current = known->frame = I2CMAP_UNKNOWN;
    }
}

void i2cmap_check_leds_time(i2cmap_checker *self) {
    knowledge *known = &self->leds_;
    if (known->detection == DETECTION_RUNNING &&
        (lumi_us)(self->now_ - known->detection_began) >= known->detection_us) {
        known->detection = DETECTION_PAST;
    }
}

// ---- Writes ----

static void switch_cell(knowledge *known, unsigned cell, bool on) {
    i2cmap_set_bit(known->on, cell, on);
    i2cmap_set_bit(known->off, cell, !on);
    if (on) {
        i2cmap_set_bit(known->unshown, cell, false);
    }
}

static void write_pwm(i2cmap_checker *self, unsigned cell, uint8_t value) {
    knowledge *known = &self->leds_;
    // To spare memory, only the first cells tell one brightness from another.
    bool is_new = i2cmap_bit(known->lit, cell) != (value != 0);
    if (cell < sizeof known->pwm) {
        is_new = known->pwm[cell] != value;
        known->pwm[cell] = value;
    }
    i2cmap_set_bit(known->written, cell, true);
    if (!is_new) {
        return;
    }
    i2cmap_set_bit(known->lit, cell, value != 0);
    i2cmap_set_bit(known->unshown, cell, value != 0 && !i2cmap_bit(known->on, cell));
    if (value != 0) {
        known->awaits_wake = !i2cmap_is_known_set(known->config, family_of(self)->wake);
        known->awaits_current = known->current <= 0;
    }
}

/// A scaling of 0 counts as a switch that is off.
static void write_cells(i2cmap_checker *self, uint16_t address, uint8_t value) {
    const i2cmap_family *family = family_of(self);
    unsigned cell = 0;
    if (i2cmap_cell_in(family, SERIES_DUTY, address, &cell)) {
        write_pwm(self, cell, value);
    } else if (i2cmap_cell_in(family, SERIES_SWITCH, address, &cell)) {
        for (unsigned bit = 0; bit < 8; bit++) {
            switch_cell(&self->leds_, cell + bit, i2cmap_bit(&value, bit));
        }
    } else if (i2cmap_cell_in(family, SERIES_SCALING, address, &cell)) {
        switch_cell(&self->leds_, cell, value != 0);
    } else if (i2cmap_cell_in(family, SERIES_MODE, address, &cell)) {
        self->leds_.modes[cell] = (uint8_t)(1U << (value & 3U));
    }
}

static void write_config(i2cmap_checker *self, uint8_t value) {
    const i2cmap_family *family = family_of(self);
    knowledge *known = &self->leds_;
    const unsigned trigger = family->detection != NULL ? family->detection->trigger : 0;
    const unsigned before = known->config != I2CMAP_UNKNOWN ? (unsigned)known->config & trigger : 0;
    if ((value & trigger) != 0 && (value & trigger) != before) {
        known->detection = DETECTION_RUNNING;
        known->detection_began = self->now_;
        known->detection_us = i2cmap_stated_us(family->detection, value);
        known->judged = false;
        known->wrong_current = known->current != I2CMAP_UNKNOWN && known->current != DETECTION_GCC;
        known->late_current = known->wrong_current && family->detection->current_first;
    }
    known->config = value;
    known->awaits_wake = known->awaits_wake && (value & family->wake) == 0;
}

static void write_current(i2cmap_checker *self, uint8_t value) {
    knowledge *known = &self->leds_;
    known->current = value;
    known->awaits_current = known->awaits_current && value == 0;
    // One burst starts a detection a byte before GCC. Without time, it may be over by now.
    if (known->detection == DETECTION_RUNNING && (value == DETECTION_GCC || self->time_moves_)) {
        known->wrong_current = value != DETECTION_GCC;
    }
}

static void write_timing(knowledge *known, uint16_t address, unsigned index, uint8_t value) {
    known->known_timing |= (uint16_t)(1U << index);
    if (known->timing[index] != value) {
        known->timing[index] = value;
        known->uncommitted = address;
    }
}

static void write_frames(knowledge *known, const i2cmap_frames *frames, uint16_t address,
                         uint8_t value) {
    if (address == frames->shown.address) {
        known->frame = (int16_t)(value & frames->shown.mask);
        i2cmap_set_bit(&known->frames_shown, (size_t)known->frame, true);
    }
    for (size_t i = 0; i < LUMI_COUNT(frames->mixing); i++) {
        if (address == frames->mixing[i].address) {
            i2cmap_set_bit(&known->mixing, i, (value & frames->mixing[i].mask) != 0);
        }
    }
    known->frames_shown |= known->mixing != 0 ? UINT8_MAX : 0;
}

static void check_limits(i2cmap_checker *self, uint16_t address, uint8_t value) {
    const i2cmap_limit *limit = i2cmap_passed_limit(family_of(self), address, value);
    if (limit == NULL) {
        return;
    }
    unsigned highest = 0;
    while (limit->codes >> highest > 1) {
        highest++;
    }
    const unsigned code = i2cmap_limited_code(limit, value);
    i2cmap_report(self,
                  code > highest ? I2CMAP_FINDING_RESERVED_VALUE : I2CMAP_FINDING_UNLISTED_VALUE,
                  address, code, highest);
}

void i2cmap_check_leds_write(i2cmap_checker *self, uint16_t address, uint8_t value) {
    const i2cmap_family *family = family_of(self);
    knowledge *known = &self->leds_;
    check_limits(self, address, value);
    if (address == family->config) {
        write_config(self, value);
    } else if (address == family->current) {
        write_current(self, value);
    } else if ((unsigned)address - family->timing < family->timing_count) {
        write_timing(known, address, (unsigned)address - family->timing, value);
    } else if (family->timing_count != 0 && address == self->chip_->commit_address) {
        known->uncommitted = value == 0 ? 0 : known->uncommitted;
    } else {
        write_cells(self, address, value);
    }
    if (family->frames != NULL) {
        write_frames(known, family->frames, address, value);
    }
}

// ---- Reads ----

static bool is_result(const i2cmap_detection *detection, uint16_t address) {
    return (unsigned)address - detection->results[FAULT_OPEN] < detection->registers ||
           (unsigned)address - detection->results[FAULT_SHORT] < detection->registers;
}

static void read_result(i2cmap_checker *self, uint16_t address) {
    const i2cmap_family *family = family_of(self);
    knowledge *known = &self->leds_;
    known->judged = true;
    if (known->detection == DETECTION_NEVER) {
        i2cmap_report(self, I2CMAP_FINDING_NO_DETECTION, address, 0, 0);
    }
    if (known->detection == DETECTION_RUNNING && self->time_moves_) {
        i2cmap_report(self, I2CMAP_FINDING_READ_TOO_EARLY, address,
                      (unsigned)(self->now_ - known->detection_began), known->detection_us);
    }
    if (known->late_current) {
        i2cmap_report(self, I2CMAP_FINDING_LATE_CURRENT, family->current, 0, DETECTION_GCC);
    } else if (known->wrong_current) {
        i2cmap_report(self, I2CMAP_FINDING_DETECTION_CURRENT, family->current, 0, DETECTION_GCC);
    }
}

static bool is_cell_register(const i2cmap_family *family, uint16_t address) {
    bool found = false;
    for (i2cmap_series series = 0; series < SERIES_COUNT; series++) {
        unsigned cell = 0;
        found = found || i2cmap_cell_in(family, series, address, &cell);
    }
    return found;
}

void i2cmap_check_leds_read(i2cmap_checker *self, uint16_t address) {
    const i2cmap_family *family = family_of(self);
    if (family->detection != NULL && is_result(family->detection, address) && !self->leds_.judged) {
        read_result(self, address);
    }
    if (family->frames != NULL && family->frames->read_in_shutdown &&
        i2cmap_is_known_set(self->leds_.config, family->wake) &&
        is_cell_register(family, address)) {
        i2cmap_report(self, I2CMAP_FINDING_READ_AWAKE, address, 0, 0);
    }
}

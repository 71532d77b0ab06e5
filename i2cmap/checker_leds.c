// What the traffic tells of the settings that light a chip's LEDs.
#include <i2cmap/internal/checker.h>

#include <lumicore/internal/compiler.h>

/// All lines of cells are laid out as the first. Chips whose cells all have LEDs may have no lines.
static uint16_t holes_of(const i2cmap_chip *chip) {
    const i2cmap_matrix *matrix = chip->matrix_;
    if (matrix == NULL || (unsigned)matrix->columns * matrix->side >= LINE_CELLS) {
        return 0;
    }
    unsigned holes = UINT16_MAX;
    for (unsigned column = 0; column < matrix->columns; column++) {
        holes &= ~(1U << matrix->cell_at(0, column));
    }
    return (uint16_t)holes;
}

void i2cmap_check_leds_begin(i2cmap_checker *self, bool reset) {
    i2cmap_knowledge *known = &self->leds_;
    memset(known, 0, sizeof *known);
    known->holes = holes_of(self->chip_);
    known->frames.played = 1;
    if (reset) {
        memset(known->off, 0xFF, sizeof known->off);
        memset(known->written, 0xFF, sizeof known->written);
        memset(known->by_led.modes, 1, sizeof known->by_led.modes);
        known->known_timing = UINT16_MAX;
        known->was_reset = true;
        i2cmap_check_detection_reset(self);
    } else {
        known->config = known->current = I2CMAP_UNKNOWN;
    }
}

void i2cmap_check_unpaged(i2cmap_checker *self, const i2cmap_event *event, size_t index) {
    const i2cmap_family *family = i2cmap_family_of(self->chip_);
    const size_t reg = (size_t)event->reg + index;
    unsigned cell = 0;
    if (family != NULL && !event->read && event->data[index] != 0 &&
        i2cmap_cell_in(family, SERIES_DUTY, (uint16_t)reg, &cell)) {
        self->leds_.unpaged_light = true;
    }
}

// ---- Writes ----

void i2cmap_await_light(i2cmap_checker *self, bool unshown) {
    i2cmap_knowledge *known = &self->leds_;
    known->had_light = true;
    if (!i2cmap_is_known_set(known->config, i2cmap_checked_family(self)->wake) &&
        i2cmap_begin_wait(known, WAIT_WAKE)) {
        i2cmap_note_cause(self, CAUSE_WAKE);
    }
    if (known->current <= 0 && i2cmap_begin_wait(known, WAIT_CURRENT)) {
        i2cmap_note_cause(self, CAUSE_CURRENT);
    }
    if (unshown) {
        i2cmap_begin_wait(known, WAIT_SWITCH);
    }
}

static void switch_cell(i2cmap_knowledge *known, unsigned cell, bool on) {
    if (!i2cmap_bit(on ? known->on : known->off, cell)) {
        known->waits[WAIT_SWITCH] = 0;
    }
    i2cmap_set_bit(known->on, cell, on);
    i2cmap_set_bit(known->off, cell, !on);
    if (on) {
        i2cmap_set_bit(known->unshown, cell, false);
    }
}

static void write_mode(i2cmap_checker *self, unsigned cell, unsigned mode) {
    i2cmap_knowledge *known = &self->leds_;
    if (mode != 0 && known->by_led.modes[cell] != 1U << mode) {
        const bool unshown = !i2cmap_bit(known->on, cell);
        i2cmap_set_bit(known->unshown, cell, unshown);
        i2cmap_await_light(self, unshown);
    }
    known->by_led.modes[cell] = (uint8_t)(1U << mode);
}

/// A scaling of 0 counts as a switch that is off.
static void write_cells(i2cmap_checker *self, uint16_t address, uint8_t value) {
    const i2cmap_family *family = i2cmap_checked_family(self);
    unsigned cell = 0;
    if (i2cmap_cell_in(family, SERIES_SWITCH, address, &cell)) {
        for (unsigned bit = 0; bit < 8; bit++) {
            switch_cell(&self->leds_, cell + bit, i2cmap_bit(&value, bit));
        }
    } else if (i2cmap_cell_in(family, SERIES_SCALING, address, &cell)) {
        switch_cell(&self->leds_, cell, value != 0);
    } else if (i2cmap_cell_in(family, SERIES_MODE, address, &cell)) {
        write_mode(self, cell, value & 3U);
    }
}

/// For a register that darkens the whole chip unless it has one of `bits`.
static void write_gate(i2cmap_checker *self, int16_t *gate, unsigned bits, uint8_t value,
                       i2cmap_wait wait) {
    uint8_t *waited = &self->leds_.waits[wait];
    if ((value & bits) != 0) {
        *waited = 0;
    } else if (*gate == I2CMAP_UNKNOWN || i2cmap_is_known_set(*gate, bits)) {
        // A start-up may draw once before it gets to this register.
        self->leds_.blanked[wait] = *gate == I2CMAP_UNKNOWN ? *waited > 1 : self->leds_.had_light;
        *waited = *waited != 0; // The pictures so far may have been seen.
        i2cmap_note_cause(self, wait == WAIT_WAKE ? CAUSE_WAKE : CAUSE_CURRENT);
    }
    *gate = value;
}

static void write_timing(i2cmap_checker *self, uint16_t address, unsigned index, uint8_t value) {
    i2cmap_knowledge *known = &self->leds_;
    if (known->timing[index] != value) {
        known->timing[index] = value;
        known->uncommitted = address;
        known->timing_changed =
            known->timing_changed || ((unsigned)known->known_timing >> index & 1U) != 0;
        i2cmap_note_cause(self, CAUSE_TIMING);
    }
    known->known_timing |= (uint16_t)(1U << index);
}

static void check_limits(i2cmap_checker *self, uint16_t address, uint8_t value) {
    const i2cmap_limit *limit = i2cmap_passed_limit(i2cmap_checked_family(self), address, value);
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
    const i2cmap_family *family = i2cmap_checked_family(self);
    i2cmap_knowledge *known = &self->leds_;
    if (i2cmap_is_global(self->chip_, (uint8_t)address)) {
        return;
    }
    known->waits[WAIT_SETTING] = 1;
    check_limits(self, address, value);
    if (family->detection != NULL) {
        i2cmap_check_detection_write(self, address, value);
    }
    if (family->frames != NULL) {
        i2cmap_check_frames_write(self, address, value);
    }
    if (family->timing_count != 0) {
        i2cmap_check_breaths_write(self, address, value);
    }
    if (address == family->config) {
        write_gate(self, &known->config, family->wake, value, WAIT_WAKE);
    } else if (address == family->current) {
        write_gate(self, &known->current, UINT8_MAX, value, WAIT_CURRENT);
    } else if ((unsigned)address - family->timing < family->timing_count) {
        write_timing(self, address, (unsigned)address - family->timing, value);
    } else if (family->timing_count == 0 || address != self->chip_->commit_address) {
        write_cells(self, address, value);
    } else if (value == 0) {
        known->uncommitted = 0;
        known->timing_changed = false;
    }
}

// ---- Reads ----

static bool is_cell_register(const i2cmap_family *family, uint16_t address) {
    bool found = false;
    for (i2cmap_series series = 0; series < SERIES_COUNT; series++) {
        unsigned cell = 0;
        found = found || i2cmap_cell_in(family, series, address, &cell);
    }
    return found;
}

/// A read tells a setting that was unknown. Each of these is 0 at power-on.
static void learn(i2cmap_checker *self, uint16_t address, uint8_t value) {
    const i2cmap_family *family = i2cmap_checked_family(self);
    i2cmap_knowledge *known = &self->leds_;
    unsigned cell = 0;
    if (address == family->config && known->config == I2CMAP_UNKNOWN) {
        write_gate(self, &known->config, family->wake, value, WAIT_WAKE);
    } else if (address == family->current && known->current == I2CMAP_UNKNOWN) {
        write_gate(self, &known->current, UINT8_MAX, value, WAIT_CURRENT);
    } else if (i2cmap_cell_in(family, SERIES_SCALING, address, &cell) &&
               !i2cmap_bit(known->on, cell) && !i2cmap_bit(known->off, cell)) {
        switch_cell(known, cell, value != 0);
    } else {
        return;
    }
    known->mid_run = known->mid_run || value != 0;
}

void i2cmap_check_leds_read(i2cmap_checker *self, uint16_t address, uint8_t value) {
    const i2cmap_family *family = i2cmap_checked_family(self);
    learn(self, address, value);
    if (family->detection != NULL) {
        i2cmap_check_detection_read(self, address, value);
    }
    if (family->frames != NULL && family->frames->read_in_shutdown &&
        i2cmap_is_known_set(self->leds_.config, family->wake) &&
        is_cell_register(family, address)) {
        i2cmap_report(self, I2CMAP_FINDING_READ_AWAKE, address, 0, 0);
    }
}

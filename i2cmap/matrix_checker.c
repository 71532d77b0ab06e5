#include <i2cmap/internal/checker.h>

#include <i2cmap/internal/matrix.h>
#include <lumicore/internal/compiler.h>

typedef struct i2cmap_checker_matrix knowledge;

enum {
    DETECTION_PAST, ///< As far as is known.
    DETECTION_NEVER,
    DETECTION_RUNNING
};

void i2cmap_matrix_check_begin(i2cmap_checker *self, bool reset) {
    knowledge *known = &self->matrix_;
    memset(known, 0, sizeof *known);
    if (reset) {
        memset(known->off, 0xFF, sizeof known->off);
        memset(known->modes, 1, sizeof known->modes);
        known->detection = DETECTION_NEVER;
    } else {
        known->config = known->current = I2CMAP_UNKNOWN;
    }
}

void i2cmap_matrix_check_time(i2cmap_checker *self) {
    knowledge *known = &self->matrix_;
    if (known->detection == DETECTION_RUNNING &&
        (lumi_us)(self->now_ - known->detection_began) >= DETECTION_US) {
        known->detection = DETECTION_PAST;
    }
}

static bool config_has(const knowledge *known, unsigned bit) {
    return known->config != I2CMAP_UNKNOWN && ((unsigned)known->config & bit) != 0;
}

static void write_pwm(knowledge *known, unsigned cell, uint8_t value) {
    i2cmap_set_bit(known->written, cell, true);
    if (known->pwm[cell] == value) {
        return;
    }
    known->pwm[cell] = value;
    i2cmap_set_bit(known->unshown, cell, value != 0 && !i2cmap_bit(known->on, cell));
    if (value != 0) {
        known->awaits_wake = !config_has(known, CONFIG_SSD);
        known->awaits_current = known->current <= 0;
    }
}

static void write_config(i2cmap_checker *self, uint8_t value) {
    knowledge *known = &self->matrix_;
    if ((value & CONFIG_OSD) != 0 && !config_has(known, CONFIG_OSD)) {
        known->detection = DETECTION_RUNNING;
        known->detection_began = self->now_;
        known->judged = false;
        known->wrong_current = known->current != I2CMAP_UNKNOWN && known->current != DETECTION_GCC;
    }
    known->config = value;
    known->awaits_wake = known->awaits_wake && (value & CONFIG_SSD) == 0;
}

static void write_timing(i2cmap_checker *self, uint16_t address, unsigned index, uint8_t value) {
    const i2cmap_limit *limit = i2cmap_passed_limit(self->chip_->matrix_->family, address, value);
    if (limit != NULL) {
        i2cmap_report(self, I2CMAP_FINDING_RESERVED_VALUE, address,
                      i2cmap_limited_code(limit, value), limit->highest);
    }
    if (self->matrix_.timing[index] != value) {
        self->matrix_.timing[index] = value;
        self->matrix_.uncommitted = address;
    }
}

void i2cmap_matrix_check_write(i2cmap_checker *self, uint16_t address, uint8_t value) {
    knowledge *known = &self->matrix_;
    const unsigned reg = address & 0xFFU;
    if (address < I2CMAP_LED_ON + BIT_REGISTERS) {
        known->on[reg] = value;
        known->off[reg] = (uint8_t)~value;
        known->unshown[reg] &= (uint8_t)~value;
    } else if ((unsigned)address - I2CMAP_PWM < I2CMAP_CELL_COUNT) {
        write_pwm(known, reg, value);
    } else if ((unsigned)address - I2CMAP_MODE < I2CMAP_CELL_COUNT) {
        known->modes[reg] = (uint8_t)(1U << (value & 3U));
    } else if (address == I2CMAP_CONFIG) {
        write_config(self, value);
    } else if (address == I2CMAP_CURRENT) {
        known->current = value;
        known->awaits_current = known->awaits_current && value == 0;
        // One burst sets OSD a byte before GCC. Without time, the detection may be over by now.
        if (known->detection == DETECTION_RUNNING &&
            (value == DETECTION_GCC || self->time_moves_)) {
            known->wrong_current = value != DETECTION_GCC;
        }
    } else if ((unsigned)address - I2CMAP_ABM1_CTRL1 < TIMING_REGISTERS) {
        write_timing(self, address, (unsigned)address - I2CMAP_ABM1_CTRL1, value);
    } else if (address == I2CMAP_TIME_UPDATE && value == 0) {
        known->uncommitted = 0;
    }
}

void i2cmap_matrix_check_read(i2cmap_checker *self, uint16_t address) {
    knowledge *known = &self->matrix_;
    if (address >= I2CMAP_LED_SHORT + BIT_REGISTERS || known->judged) {
        return;
    }
    known->judged = true;
    if (known->detection == DETECTION_NEVER) {
        i2cmap_report(self, I2CMAP_FINDING_NO_DETECTION, address, 0, 0);
    }
    if (known->detection == DETECTION_RUNNING && self->time_moves_) {
        i2cmap_report(self, I2CMAP_FINDING_READ_TOO_EARLY, address,
                      (unsigned)(self->now_ - known->detection_began), DETECTION_US);
    }
    if (known->wrong_current) {
        i2cmap_report(self, I2CMAP_FINDING_DETECTION_CURRENT, I2CMAP_CURRENT, 0, DETECTION_GCC);
    }
}

static unsigned count_cells(const uint8_t *bits, const uint8_t *cells, unsigned count) {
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

/// Many drivers start without a reset. What such a start leaves out is probably as at power-on.
static bool shows_start_up(const knowledge *known) {
    return any_set(known->on, sizeof known->on) + config_has(known, CONFIG_SSD) +
               (known->current > 0) >=
           2;
}

static bool led_has(const knowledge *known, i2cmap_finding_kind kind, const uint8_t *cells,
                    unsigned count) {
    const bool start_up = shows_start_up(known);
    const bool unshown = count_cells(known->unshown, cells, count) != 0;
    const unsigned on = count_cells(known->on, cells, count);
    const unsigned off = count_cells(known->off, cells, count);
    unsigned modes = 0;
    unsigned duty = 0;
    for (unsigned i = 0; i < count; i++) {
        modes |= known->modes[cells[i]] != 0 ? known->modes[cells[i]] : start_up;
        duty |= known->pwm[cells[i]];
    }
    switch (kind) {
    case I2CMAP_FINDING_PARTIAL_ON:
        return on != 0 && on != count && (off != 0 || start_up);
    case I2CMAP_FINDING_PARTIAL_MODE:
        return (modes & (modes - 1)) != 0;
    case I2CMAP_FINDING_PARTIAL_PWM:
        return count > 1 && count_cells(known->written, cells, count) == 1 && duty != 0;
    case I2CMAP_FINDING_LED_OFF:
        return unshown && off == count;
    default:
        return unshown && start_up && on == 0 && off != count;
    }
}

/// One finding names the first LED and counts them all.
static void check_leds(i2cmap_checker *self, i2cmap_finding_kind kind) {
    unsigned first = 0;
    unsigned total = 0;
    for (unsigned led = i2cmap_chip_led_count(self->chip_); led-- > 0;) {
        uint8_t cells[4];
        const unsigned count = i2cmap_led_cells(self->chip_, led, cells);
        if (led_has(&self->matrix_, kind, cells, count)) {
            first = led;
            total++;
        }
    }
    if (total != 0) {
        i2cmap_report(self, kind, first, total, 0);
    }
}

void i2cmap_matrix_check_end(i2cmap_checker *self) {
    const knowledge *known = &self->matrix_;
    if (!self->guessed_) {
        check_leds(self, I2CMAP_FINDING_PARTIAL_ON);
        check_leds(self, I2CMAP_FINDING_PARTIAL_MODE);
        check_leds(self, I2CMAP_FINDING_PARTIAL_PWM);
        check_leds(self, I2CMAP_FINDING_LED_OFF);
        check_leds(self, I2CMAP_FINDING_NO_SWITCH_SEEN);
    }
    const bool any_lit = any_set(known->pwm, sizeof known->pwm);
    if (any_lit && shows_start_up(known) && known->config == I2CMAP_UNKNOWN) {
        i2cmap_report(self, I2CMAP_FINDING_NO_WAKE_SEEN, I2CMAP_CONFIG, 0, 0);
    }
    if (any_lit && shows_start_up(known) && known->current == I2CMAP_UNKNOWN) {
        i2cmap_report(self, I2CMAP_FINDING_NO_CURRENT_SEEN, I2CMAP_CURRENT, 0, 0);
    }
    if (any_lit && known->awaits_wake && known->config != I2CMAP_UNKNOWN) {
        i2cmap_report(self, I2CMAP_FINDING_SHUTDOWN, I2CMAP_CONFIG, 0, 0);
    }
    if (any_lit && known->awaits_current && known->current == 0) {
        i2cmap_report(self, I2CMAP_FINDING_ZERO_CURRENT, I2CMAP_CURRENT, 0, 0);
    }
    if (known->uncommitted != 0) {
        i2cmap_report(self, I2CMAP_FINDING_NO_UPDATE, known->uncommitted, 0, 0);
    }
}

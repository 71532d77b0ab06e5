#include <i2cmap/matrix_host.h>

#include <i2cmap/internal/host.h>
#include <i2cmap/internal/matrix.h>
#include <lumicore/internal/compiler.h>

/// Half as much again as the datasheet's figure, which is for a typical oscillator.
#define DETECTION_WAIT_US 5000U
#define MOST_LOOPS 4095U

/// The shadow of LED_ON or of a register above page 0, and of those behind it in its series.
/// The family's map is fixed, so this needs no search.
static inline uint8_t *shadow(i2cmap_host *self, unsigned address) {
    const unsigned page = address >> 8;
    const unsigned before = page != 0 ? PAGE_0_REGISTERS + (page - 1) * I2CMAP_CELL_COUNT : 0;
    return &self->wanted_[before + (address & 0xFFU)];
}

static lumi_status refusal(const i2cmap_host *self) {
    return self->chip_->matrix_ != NULL ? LUMI_ERROR_ARGUMENT : LUMI_ERROR_UNSUPPORTED;
}

lumi_status i2cmap_host_set_shutdown(i2cmap_host *self, bool shut_down) {
    return self->chip_->matrix_ != NULL ? i2cmap_host_set(self, I2CMAP_SSD, !shut_down)
                                        : LUMI_ERROR_UNSUPPORTED;
}

lumi_status i2cmap_host_set_on(i2cmap_host *self, unsigned led, bool on) {
    uint8_t cells[4];
    const unsigned count = i2cmap_led_cells(self->chip_, led, cells);
    for (unsigned i = 0; i < count; i++) {
        i2cmap_set_bit(shadow(self, I2CMAP_LED_ON), cells[i], on);
    }
    return count != 0 ? LUMI_OK : refusal(self);
}

/// Of an odd number of half steps, an LED's first line of cells gets the extra one.
static lumi_status set_cells(i2cmap_host *self, uint16_t series, unsigned led,
                             unsigned half_steps) {
    uint8_t cells[4];
    const unsigned count = i2cmap_led_cells(self->chip_, led, cells);
    if (count == 0) {
        return refusal(self);
    }
    uint8_t *values = shadow(self, series);
    for (unsigned i = 0; i < count; i++) {
        values[cells[i]] = (uint8_t)((half_steps + (i < 2)) / 2);
        if (half_steps != 0) {
            i2cmap_set_bit(shadow(self, I2CMAP_LED_ON), cells[i], true);
        }
    }
    return LUMI_OK;
}

lumi_status i2cmap_host_set_pwm(i2cmap_host *self, unsigned led, uint8_t pwm) {
    return set_cells(self, I2CMAP_PWM, led, 2U * pwm);
}

lumi_status i2cmap_host_set_fine_pwm(i2cmap_host *self, unsigned led, unsigned half_steps) {
    if (self->chip_->matrix_ == NULL || self->chip_->matrix_->side == 1) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    return half_steps <= 2U * UINT8_MAX ? set_cells(self, I2CMAP_PWM, led, half_steps)
                                        : LUMI_ERROR_ARGUMENT;
}

lumi_status i2cmap_host_set_mode(i2cmap_host *self, unsigned led, unsigned mode) {
    return mode <= BREATH_MODES ? set_cells(self, I2CMAP_MODE, led, 2 * mode) : refusal(self);
}

/// The code of a pause, which is a fade's plus 1; past LONGEST_REST if there is none.
static unsigned time_code(uint32_t ms) {
    unsigned code = 0;
    while (code <= LONGEST_REST && ms != (code == 0 ? 0 : (uint32_t)BREATH_UNIT_MS << (code - 1))) {
        code++;
    }
    return code;
}

/// The register for a fade and the pause behind it; above 0xFF if the chip lacks either time.
static unsigned time_register(uint32_t fade_ms, uint32_t pause_ms, unsigned longest_pause) {
    const unsigned pause = time_code(pause_ms);
    return pause <= longest_pause ? (time_code(fade_ms) - 1) << 5 | pause << 1 : ~0U;
}

lumi_status i2cmap_host_set_breath(i2cmap_host *self, unsigned mode, const i2cmap_breath *breath) {
    const unsigned up = time_register(breath->rise_ms, breath->hold_ms, LONGEST_HOLD);
    const unsigned down = time_register(breath->fall_ms, breath->rest_ms, LONGEST_REST);
    if (self->chip_->matrix_ == NULL || mode - 1 >= BREATH_MODES || (up | down) > UINT8_MAX ||
        breath->loops > MOST_LOOPS || breath->begin > 3) {
        return refusal(self);
    }
    uint8_t *timing = shadow(self, I2CMAP_ABM1_CTRL1) + (size_t)4 * (mode - 1);
    timing[0] = (uint8_t)up;
    timing[1] = (uint8_t)down;
    timing[2] = (uint8_t)((breath->end_lit ? 0x40U : 0) | breath->begin * 16U | breath->loops >> 8);
    timing[3] = (uint8_t)breath->loops;
    return LUMI_OK;
}

static lumi_status run(i2cmap_host *self, i2cmap_script *script) {
    return self->chip_->matrix_ != NULL ? i2cmap_host_run(self, script) : LUMI_ERROR_UNSUPPORTED;
}

static void breathing_script(i2cmap_host *self, unsigned stage) {
    const unsigned config = *shadow(self, I2CMAP_CONFIG);
    if (stage == 0) {
        i2cmap_step_flush(self, I2CMAP_CONFIG, I2CMAP_TIME_UPDATE);
    } else if (stage == 1) {
        step_write(self, I2CMAP_CONFIG, config & ~(unsigned)CONFIG_B_EN);
    } else if (stage == 2) {
        step_write(self, I2CMAP_CONFIG, config);
    } else if (stage == 3) {
        step_write(self, I2CMAP_TIME_UPDATE, 0);
    }
}

lumi_status i2cmap_host_start_breathing(i2cmap_host *self) {
    const lumi_status status = run(self, breathing_script);
    if (status == LUMI_OK) {
        *shadow(self, I2CMAP_CONFIG) |= CONFIG_B_EN;
        i2cmap_force_commit(self);
    }
    return status;
}

/// Of the eight cells in a register of bits, those that belong to an LED. Their LEDs get the
/// register's `results` in `found`, unless that is NULL.
static unsigned fitted_cells(const i2cmap_matrix *matrix, unsigned reg, uint8_t results,
                             uint8_t *found) {
    const unsigned row = reg / 2 >> (matrix->side - 1U);
    unsigned bits = 0;
    for (unsigned column = 0; column < matrix->columns; column++) {
        const uint8_t *cell = &matrix->column_cells[column];
        if (*cell / 8U == reg % 2) {
            bits |= (2U * matrix->side - 1) << *cell % 8U;
            if (found != NULL) {
                i2cmap_set_bit(found, row * matrix->columns + column,
                               ((unsigned)results >> i2cmap_fault_cell(matrix, cell) % 8 & 1U) !=
                                   0);
            }
        }
    }
    return bits;
}

/// Results are counted from the first open register. Those in an LED's second line have nothing,
/// and the datasheet is of two minds whether the last of them can be read.
static bool has_results(const i2cmap_matrix *matrix, unsigned result) {
    return result < 2 * BIT_REGISTERS && (result / 2 & (matrix->side - 1U)) == 0;
}

/// The stages of a detection.
enum {
    DIM,
    ARM,
    SWITCH_ON,
    TRIGGER = SWITCH_ON + BIT_REGISTERS,
    SETTLE,
    READ_RESULTS,
    RESTORE = READ_RESULTS + 2 * BIT_REGISTERS
};

static void faults_script(i2cmap_host *self, unsigned stage) {
    const unsigned config = *shadow(self, I2CMAP_CONFIG) | CONFIG_SSD;
    const i2cmap_matrix *matrix = self->chip_->matrix_;
    const unsigned last = stage - 1 - READ_RESULTS;
    if (has_results(matrix, last)) {
        i2cmap_faults *faults = self->out_;
        const bool open = last < BIT_REGISTERS;
        fitted_cells(matrix, open ? last : last - BIT_REGISTERS, self->received_,
                     open ? faults->open : faults->shorted);
    }
    if (stage == DIM) {
        step_write(self, I2CMAP_CURRENT, DETECTION_GCC);
    } else if (stage == ARM) {
        step_write(self, I2CMAP_CONFIG, config & ~(unsigned)CONFIG_OSD);
    } else if (stage < TRIGGER) {
        const unsigned reg = stage - SWITCH_ON;
        step_write(self, (uint16_t)(I2CMAP_LED_ON + reg), fitted_cells(matrix, reg, 0, NULL));
    } else if (stage == TRIGGER) {
        step_write(self, I2CMAP_CONFIG, config | CONFIG_OSD);
    } else if (stage == SETTLE) {
        step_wait(self, DETECTION_WAIT_US);
    } else if (has_results(matrix, stage - READ_RESULTS)) {
        step_read(self, (uint16_t)(I2CMAP_LED_OPEN + stage - READ_RESULTS));
    } else if (stage < RESTORE) {
        step_skip(self);
    } else if (stage == RESTORE) {
        i2cmap_step_flush(self, I2CMAP_NO_ADDRESS, I2CMAP_NO_ADDRESS);
    }
}

lumi_status i2cmap_host_detect_faults(i2cmap_host *self, i2cmap_faults *faults) {
    const lumi_status status = run(self, faults_script);
    if (status == LUMI_OK) {
        self->out_ = memset(faults, 0, sizeof *faults);
    }
    return status;
}

lumi_status i2cmap_host_read_interrupts(i2cmap_host *self, uint8_t *status) {
    return self->chip_->matrix_ != NULL ? i2cmap_host_read(self, I2CMAP_INT_STATUS, status, 1)
                                        : LUMI_ERROR_UNSUPPORTED;
}

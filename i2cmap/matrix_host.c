#include <i2cmap/matrix_host.h>

#include <i2cmap/internal/host.h>
#include <i2cmap/internal/matrix.h>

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

static lumi_status set_cells(i2cmap_host *self, uint16_t series, unsigned led,
                             unsigned half_steps) {
    if (led >= i2cmap_chip_led_count(self->chip_)) {
        return refusal(self);
    }
    i2cmap_set_cells(self->chip_, shadow(self, series), shadow(self, I2CMAP_LED_ON), led,
                     half_steps);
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

/// The stages of the datasheet's sequence.
enum {
    WRITE_TIMING,
    DISABLE,
    ENABLE_AND_COMMIT,
    RETURN_TO_PWM
};

/// It leaves the key in the lock, so that a later check need not restart the breaths to be sure.
static void breathing_script(i2cmap_host *self, unsigned stage) {
    const unsigned config = self->operation_.breathing_config;
    if (stage == WRITE_TIMING) {
        const unsigned before = *i2cmap_goal(self, I2CMAP_CONFIG);
        watch_lock(self);
        i2cmap_aim_at_shadow(self);
        self->operation_.breathing_config = *shadow(self, I2CMAP_CONFIG);
        i2cmap_aim(self, I2CMAP_CONFIG,
                   *shadow(self, I2CMAP_CONFIG) & (before | ~(unsigned)CONFIG_B_EN));
        i2cmap_set_all_due(self, LATCHED_SETTINGS, true);
        i2cmap_set_commit_due(self, false);
        step_flush(self);
    } else if (stage == DISABLE) {
        i2cmap_aim(self, I2CMAP_CONFIG, config & ~(unsigned)CONFIG_B_EN);
        step_flush(self);
    } else if (stage == ENABLE_AND_COMMIT) {
        i2cmap_aim(self, I2CMAP_CONFIG, config);
        i2cmap_set_commit_due(self, true);
        step_flush(self);
    } else if (stage == RETURN_TO_PWM) {
        step_select(self, I2CMAP_PWM);
    }
}

lumi_status i2cmap_host_start_breathing(i2cmap_host *self) {
    const lumi_status status =
        self->chip_->matrix_ != NULL ? request(self, breathing_script) : LUMI_ERROR_UNSUPPORTED;
    if (status == LUMI_OK) {
        *shadow(self, I2CMAP_CONFIG) |= CONFIG_B_EN;
    }
    return status;
}

lumi_status i2cmap_host_read_interrupts(i2cmap_host *self, uint8_t *status) {
    return self->chip_->matrix_ != NULL ? i2cmap_host_read(self, I2CMAP_INT_STATUS, status, 1)
                                        : LUMI_ERROR_UNSUPPORTED;
}

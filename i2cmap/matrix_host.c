// The breaths of matrix.h's chips.
#include <i2cmap/matrix_host.h>

#include <i2cmap/internal/host.h>
#include <i2cmap/internal/matrix.h>

#define MOST_LOOPS 4095U

static bool has_breaths(const i2cmap_host *self) {
    return family_of(self) != NULL && i2cmap_has_series(family_of(self), SERIES_MODE);
}

static lumi_status refusal(const i2cmap_host *self) {
    return has_breaths(self) ? LUMI_ERROR_ARGUMENT : LUMI_ERROR_UNSUPPORTED;
}

lumi_status i2cmap_host_set_mode(i2cmap_host *self, unsigned led, unsigned mode) {
    return mode <= BREATH_MODES ? i2cmap_set_cells(self, 0, SERIES_MODE, led, 2 * mode)
                                : refusal(self);
}

/// The code of a pause, which is a fade's plus 1; past LONGEST_REST if there is none.
static unsigned time_code(uint32_t unit_ms, uint32_t ms) {
    unsigned code = 0;
    while (code <= LONGEST_REST && ms != (code == 0 ? 0 : unit_ms << (code - 1))) {
        code++;
    }
    return code;
}

/// The register for a fade and the pause behind it; above 0xFF if the chip lacks either time.
static unsigned time_register(uint32_t unit_ms, uint32_t fade_ms, uint32_t pause_ms,
                              unsigned longest_pause) {
    const unsigned pause = time_code(unit_ms, pause_ms);
    return pause <= longest_pause ? (time_code(unit_ms, fade_ms) - 1) << 5 | pause << 1 : ~0U;
}

lumi_status i2cmap_host_set_breath(i2cmap_host *self, unsigned mode, const i2cmap_breath *breath) {
    if (!has_breaths(self)) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    const uint32_t unit_ms = i2cmap_breath_unit_ms(*i2cmap_shadow(self, I2CMAP_CONFIG));
    const unsigned up = time_register(unit_ms, breath->rise_ms, breath->hold_ms, LONGEST_HOLD);
    const unsigned down = time_register(unit_ms, breath->fall_ms, breath->rest_ms, LONGEST_REST);
    if (mode - 1 >= BREATH_MODES || (up | down) > UINT8_MAX || breath->loops > MOST_LOOPS ||
        breath->begin > 3) {
        return LUMI_ERROR_ARGUMENT;
    }
    uint8_t *timing = i2cmap_shadow(self, I2CMAP_ABM1_CTRL1) + (size_t)4 * (mode - 1);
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
        // Until the commit a breath would run on with its old timing, which may be banned by then.
        const unsigned before =
            family_of(self)->ban == NULL ? *i2cmap_goal(self, I2CMAP_CONFIG) : 0;
        watch_lock(self);
        i2cmap_aim_at_shadow(self);
        self->operation_.breathing_config = *i2cmap_shadow(self, I2CMAP_CONFIG);
        i2cmap_aim(self, I2CMAP_CONFIG,
                   *i2cmap_shadow(self, I2CMAP_CONFIG) & (before | ~(unsigned)CONFIG_B_EN));
        i2cmap_set_all_due(self, LATCHED_SETTINGS, true);
        i2cmap_set_commit_due(self, false);
        i2cmap_step_flush(self);
    } else if (stage == DISABLE) {
        i2cmap_aim(self, I2CMAP_CONFIG, config & ~(unsigned)CONFIG_B_EN);
        i2cmap_step_flush(self);
    } else if (stage == ENABLE_AND_COMMIT) {
        i2cmap_aim(self, I2CMAP_CONFIG, config);
        i2cmap_set_commit_due(self, true);
        i2cmap_step_flush(self);
    } else if (stage == RETURN_TO_PWM) {
        step_select(self, I2CMAP_PWM);
    }
}

lumi_status i2cmap_host_start_breathing(i2cmap_host *self) {
    const lumi_status status =
        has_breaths(self) ? request(self, breathing_script) : LUMI_ERROR_UNSUPPORTED;
    if (status == LUMI_OK) {
        *i2cmap_shadow(self, I2CMAP_CONFIG) |= CONFIG_B_EN;
    }
    return status;
}

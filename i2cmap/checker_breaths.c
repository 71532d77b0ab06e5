// Breaths over time: those that are over, and those that are never left to rise.
#include <i2cmap/internal/checker.h>

#include <i2cmap/internal/breath.h>
#include <i2cmap/internal/matrix.h>
#include <lumicore/internal/compiler.h>

typedef struct i2cmap_checker_breaths breaths;

enum {
    BY_COMMIT,
    BY_ENABLE
};

/// So many in a row are a loop, and no start-up.
#define SURE_RESTARTS 10U

/// The pace at the usual PWM frequency.
#define USUAL_PACE 8U

/// A breath that never passes this PWM value stays dim.
#define DIM 64U

static breath begin(const breaths *all, unsigned mode) {
    breath one = {0};
    memcpy(one.timing, &all->timing[(mode - 1) * sizeof one.timing], sizeof one.timing);
    i2cmap_breath_start(&one);
    return one;
}

/// Bit n: breath mode n stays dim from its start for as long as `ran`.
static unsigned dim_modes(const breaths *all, uint64_t ran) {
    unsigned modes = 0;
    for (unsigned mode = 1; mode <= BREATH_MODES; mode++) {
        breath one = begin(all, mode);
        const uint32_t rise_us = UINT32_C(1000) * BREATH_UNIT_MS
                                 << lumi_field_get(I2CMAP_T1(1), one.timing, I2CMAP_ABM1_CTRL1);
        // In less than a rise it cannot have been up and come down again.
        bool dim = ran / USUAL_PACE < rise_us && i2cmap_breath_level(&one) <= DIM;
        i2cmap_breath_elapse(&one, ran / USUAL_PACE);
        dim = dim && i2cmap_breath_level(&one) <= DIM;
        modes |= (unsigned)dim << mode;
    }
    return modes;
}

static void end_series(breaths *all) {
    all->restarts[BY_COMMIT] = all->restarts[BY_ENABLE] = 0;
    all->ran_before = 0;
}

/// A series of restarts goes on while each comes about as early as the others.
static bool keeps_step(const breaths *all) {
    return all->ran <= 2 * all->ran_before + (uint64_t)LUMI_MOVED_ON_US * USUAL_PACE;
}

static void restart(breaths *all, unsigned by) {
    if (dim_modes(all, all->ran) == 0 || (all->restarts[by] >= SURE_RESTARTS && !keeps_step(all))) {
        end_series(all);
    } else {
        all->restarts[by] = (uint8_t)(all->restarts[by] + (all->restarts[by] < SURE_RESTARTS));
        all->ran_before = all->ran > all->ran_before ? all->ran : all->ran_before;
    }
    all->ran = 0;
}

static void write_config(i2cmap_checker *self, uint8_t value) {
    const i2cmap_family *family = i2cmap_checked_family(self);
    breaths *all = &self->leds_.breaths;
    const bool enabled = (value & family->animation) != 0;
    if (enabled && !i2cmap_is_known_set(self->leds_.config, family->animation)) {
        restart(all, BY_ENABLE);
    }
    const unsigned defined = lumi_regmap_at(&self->chip_->map, family->config)->defined;
    const unsigned pace = USUAL_PACE * BREATH_UNIT_MS / i2cmap_breath_unit_ms(value & defined);
    all->pace = (uint8_t)(enabled && (value & family->wake) != 0 ? pace : 0);
}

void i2cmap_check_breaths_write(i2cmap_checker *self, uint16_t address, uint8_t value) {
    i2cmap_knowledge *known = &self->leds_;
    breaths *all = &known->breaths;
    if (address == i2cmap_checked_family(self)->config) {
        write_config(self, value);
    } else if (address == self->chip_->commit_address && value == 0) {
        restart(all, BY_COMMIT);
        if (memcmp(all->timing, known->timing, sizeof all->timing) != 0) {
            memcpy(all->timing, known->timing, sizeof all->timing);
            end_series(all);
        }
    }
}

unsigned i2cmap_ended_modes(const i2cmap_checker *self) {
    const breaths *all = &self->leds_.breaths;
    unsigned modes = 0;
    for (unsigned mode = 1; all->pace != 0 && mode <= BREATH_MODES; mode++) {
        breath one = begin(all, mode);
        if (i2cmap_breath_elapse(&one, all->ran / USUAL_PACE) && i2cmap_breath_level(&one) == 0) {
            modes |= 1U << mode;
        }
    }
    return modes;
}

unsigned i2cmap_stifled_modes(const i2cmap_checker *self) {
    const breaths *all = &self->leds_.breaths;
    const bool in_a_loop =
        all->restarts[BY_COMMIT] == SURE_RESTARTS || all->restarts[BY_ENABLE] == SURE_RESTARTS;
    // Restarts that took no time are of a capture that has none.
    return in_a_loop && all->ran_before != 0 && keeps_step(all) ? dim_modes(all, all->ran_before)
                                                                : 0;
}

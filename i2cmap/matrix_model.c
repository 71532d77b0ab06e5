// What the chips of matrix.h do by themselves: breaths, and their currents.
#include <i2cmap/internal/breath.h>

#include <i2cmap/internal/matrix.h>

static bool breathes(const i2cmap_device *self) {
    return i2cmap_device_field(self, I2CMAP_B_EN) != 0;
}

/// How fast the chip's clock runs: 8 at the usual PWM frequency.
static unsigned pace(const i2cmap_device *self) {
    const unsigned defined = lumi_regmap_at(&self->model_->chip->map, I2CMAP_CONFIG)->defined;
    return 8U * BREATH_UNIT_MS /
           i2cmap_breath_unit_ms(i2cmap_device_peek(self, I2CMAP_CONFIG) & defined);
}

/// As much of `span` as passes before a breath finishes.
static uint64_t until_finished(const i2cmap_device *self, uint64_t span) {
    const unsigned eighths = pace(self);
    for (unsigned i = 0; i < BREATH_MODES; i++) {
        const uint64_t left = self->timers_.own.breaths[i].left;
        const uint64_t real = (left * 8 - self->timers_.eighths + eighths - 1) / eighths;
        span = left != 0 && real < span ? real : span;
    }
    return span;
}

static void run_breaths(i2cmap_device *self, uint64_t span) {
    const uint64_t eighths = span * pace(self) + self->timers_.eighths;
    self->timers_.eighths = (uint8_t)(eighths % 8);
    for (unsigned i = 0; i < BREATH_MODES; i++) {
        if (i2cmap_breath_elapse(&self->timers_.own.breaths[i], eighths / 8)) {
            i2cmap_device_interrupt(self, lumi_field_mask(I2CMAP_IAB),
                                    lumi_field_mask(I2CMAP_ABM(i + 1)));
        }
    }
}

/// Each round but the last uses up one of four timers.
static void elapse(i2cmap_device *self, uint64_t span) {
    const bool breathing = breathes(self) && i2cmap_device_is_awake(self);
    while (span != 0) {
        const uint64_t part =
            i2cmap_device_until_detected(self, breathing ? until_finished(self, span) : span);
        i2cmap_device_run_faults(self, part, self->model_->chip->matrix_->rows);
        if (breathing) {
            run_breaths(self, part);
        }
        span -= part;
    }
}

static void restart_breaths(i2cmap_device *self) {
    self->timers_.eighths = 0;
    for (unsigned i = 0; i < BREATH_MODES; i++) {
        i2cmap_breath_start(&self->timers_.own.breaths[i]);
    }
}

static void commit_timing(i2cmap_device *self) {
    for (unsigned i = 0; i < TIMING_REGISTERS; i++) {
        self->timers_.own.breaths[i / 4].timing[i % 4] =
            i2cmap_device_peek(self, (uint16_t)(I2CMAP_ABM1_CTRL1 + i));
    }
    restart_breaths(self);
}

static void written(i2cmap_device *self, uint16_t address, uint8_t before, uint8_t value) {
    if (address == I2CMAP_CONFIG && ((before ^ value) & CONFIG_B_EN) != 0) {
        restart_breaths(self);
    } else if (address == I2CMAP_TIME_UPDATE && value == 0) {
        commit_timing(self);
    }
    if (address == I2CMAP_CONFIG || address == I2CMAP_INT_MASK) {
        const i2cmap_detection *detection = self->model_->chip->matrix_->family->detection;
        const uint16_t time = address == I2CMAP_CONFIG ? i2cmap_stated_us(detection, value) : 0;
        i2cmap_device_follow_faults(self, address, before, value, time);
    }
}

static unsigned duty(const i2cmap_device *self, unsigned cell, bool at_peak) {
    const unsigned mode = i2cmap_device_cell(self, SERIES_MODE, cell) & 3U;
    if (mode == 0 || !breathes(self)) {
        return i2cmap_device_cell(self, SERIES_DUTY, cell);
    }
    return at_peak ? UINT8_MAX : i2cmap_breath_level(&self->timers_.own.breaths[mode - 1]);
}

static lumi_na current(const i2cmap_device *self, unsigned led, bool at_peak) {
    unsigned cells[4];
    const unsigned count = i2cmap_cells(self->model_->chip, led, cells);
    uint32_t sum = 0;
    for (unsigned i = 0; i < count; i++) {
        sum += i2cmap_device_cell(self, SERIES_SWITCH, cells[i]) * duty(self, cells[i], at_peak);
    }
    // Each cell gives 840 V / R * GCC / 256 * PWM / 256, for 4/51 (1/12.75) of the time.
    return i2cmap_device_divide(
        self, UINT64_C(840000000000) * 4 * i2cmap_device_peek(self, I2CMAP_CURRENT) * sum,
        UINT32_C(65536) * 51);
}

const i2cmap_behaviour i2cmap_matrix_behaviour = {
    .riset_ohms = 20000,
    .written = written,
    .elapse = elapse,
    .current = current,
};

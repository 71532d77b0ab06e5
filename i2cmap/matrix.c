#include <i2cmap/internal/matrix.h>

#include <i2cmap/host.h>

const lumi_registers i2cmap_matrix_runs[MATRIX_RUN_COUNT] = {MATRIX_RUNS(0xC7)};

_Static_assert(BIT_REGISTERS + 2 <= I2CMAP_HOST_FLOORS_, "a floor for each gain and gate");

/// A breathing LED counts at its peak, which no PWM exceeds. So a mode and B_EN only ever brighten.
const i2cmap_factor i2cmap_matrix_factors[MATRIX_FACTOR_COUNT] = {
    {I2CMAP_LED_ON, 0, FACTOR_GATES},
    {I2CMAP_PWM, 0, FACTOR_DUTY},
    {I2CMAP_MODE, 0, FACTOR_CHOICE},
    {I2CMAP_CONFIG, BIT_REGISTERS, FACTOR_GATES},
    {I2CMAP_CURRENT, BIT_REGISTERS + 1, FACTOR_GAIN},
};

static const i2cmap_limit limits[] = {BREATH_LIMITS(1), BREATH_LIMITS(2), BREATH_LIMITS(3)};

static const uint16_t stated_us = DETECTION_US;

/// Half as long again as the datasheet says, whose figure is for a typical oscillator.
static const i2cmap_detection detection = {MATRIX_DETECTION, .stated_us = &stated_us,
                                           .wait_us = 5000};

const i2cmap_family i2cmap_matrix_family = {
    MATRIX_FAMILY,
    .limits = limits,
    .limit_count = LUMI_COUNT(limits),
    .detection = &detection,
};

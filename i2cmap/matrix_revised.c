// What the B revisions of matrix.h's chips have in common.
#include <i2cmap/internal/matrix.h>

const lumi_registers i2cmap_revised_runs[MATRIX_RUN_COUNT] = {MATRIX_RUNS(0xFF)};

const i2cmap_limit i2cmap_revised_limits[REVISED_LIMIT_COUNT] = {
    {I2CMAP_CONFIG, PFS_SHIFT, 0x7, CODES_UP_TO(I2CMAP_PFS_1K05)},
    BREATH_LIMITS(1),
    BREATH_LIMITS(2),
    BREATH_LIMITS(3),
};

/// Two scans, by PFS.
static const uint16_t stated_us[8] = {DETECTION_US,     2 * DETECTION_US, DETECTION_US / 3,
                                      4 * DETECTION_US, 8 * DETECTION_US, DETECTION_US,
                                      DETECTION_US,     DETECTION_US};

/// At the lowest PWM frequency a scan takes eight times as long.
const i2cmap_detection i2cmap_revised_detection = {MATRIX_DETECTION, .pace = CONFIG_PFS,
                                                   .stated_us = stated_us, .wait_us = 40000};

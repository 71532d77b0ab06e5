/// What the files of matrix.h's chips share.
#ifndef I2CMAP_INTERNAL_MATRIX_H
#define I2CMAP_INTERNAL_MATRIX_H

#include <i2cmap/internal/device.h>
#include <i2cmap/internal/leds.h>

enum {
    BIT_REGISTERS = I2CMAP_CELL_COUNT / 8,
    BREATH_MODES = 3,
    TIMING_REGISTERS = 4 * BREATH_MODES,
    MATRIX_RUN_COUNT = 19,
    MATRIX_FACTOR_COUNT = 5,
    REVISED_LIMIT_COUNT = 10,

    CONFIG_SSD = 0x01,
    CONFIG_B_EN = 0x02,
    CONFIG_OSD = 0x04,
    CONFIG_PFS = 0x38,
    CONFIG_SYNC = 0xC0,
    PFS_SHIFT = 3,

    /// The highest codes of T2 and of T4.
    LONGEST_HOLD = 8,
    LONGEST_REST = 10,
    BREATH_UNIT_MS = 210,

    DETECTION_US = 3264 ///< Two scans of the matrix.
};

extern const lumi_registers i2cmap_matrix_runs[MATRIX_RUN_COUNT];
extern const i2cmap_factor i2cmap_matrix_factors[MATRIX_FACTOR_COUNT];
extern const i2cmap_family i2cmap_matrix_family;
extern const i2cmap_behaviour i2cmap_matrix_behaviour;

extern const lumi_registers i2cmap_revised_runs[MATRIX_RUN_COUNT];
extern const i2cmap_limit i2cmap_revised_limits[REVISED_LIMIT_COUNT];
extern const i2cmap_detection i2cmap_revised_detection;

/// The shortest fade with this CONFIG, whose reserved bits are clear.
static inline unsigned i2cmap_breath_unit_ms(unsigned config) {
    static const uint16_t units[8] = {210, 420, 70, 840, 1680, 210, 210, 210};
    return units[(config & CONFIG_PFS) >> PFS_SHIFT];
}

// The parts of the family's description, for a revision that differs in one.
// clang-format off

/// address, count, access, reset, defined
#define MATRIX_RUNS(config_bits) \
    {I2CMAP_LED_ON, BIT_REGISTERS, LUMI_WRITE, 0, 0xFF}, \
    {I2CMAP_LED_OPEN, 2 * BIT_REGISTERS, ACCESS_STATUS, 0, 0xFF}, \
    {I2CMAP_INT_MASK, 1, LUMI_WRITE, 0, 0x0F}, \
    {I2CMAP_INT_STATUS, 1, ACCESS_STATUS | I2CMAP_READ_CLEARS, 0, 0x1F}, \
    {I2CMAP_PAGE, 1, ACCESS_ACTION, 0, 0xFF}, \
    {I2CMAP_LOCK, 1, ACCESS_ACTION | LUMI_READ, 0, 0xFF}, \
    {I2CMAP_PWM, I2CMAP_CELL_COUNT, LUMI_WRITE, 0, 0xFF}, \
    {I2CMAP_MODE, I2CMAP_CELL_COUNT, LUMI_WRITE, 0, 0x03}, \
    {I2CMAP_CONFIG, 1, LUMI_WRITE, 0, config_bits}, \
    {I2CMAP_CURRENT, 1, LUMI_WRITE, 0, 0xFF}, \
    BREATH_RUNS(1), BREATH_RUNS(2), BREATH_RUNS(3), \
    {I2CMAP_TIME_UPDATE, 1, ACCESS_ACTION, 0, 0x00}, \
    {I2CMAP_PULL_UP, 2, LUMI_WRITE, 0, 0x07}, \
    {I2CMAP_RESET, 1, ACCESS_STATUS | I2CMAP_READ_RESETS, 0, 0x00}

#define BREATH_RUNS(mode) \
    {I2CMAP_ABM_CTRL(mode, 1), 2, LUMI_WRITE | LUMI_LATCHED, 0, 0xFE}, \
    {I2CMAP_ABM_CTRL(mode, 3), 2, LUMI_WRITE | LUMI_LATCHED, 0, 0xFF}

/// Of T2, T4 and LE.
#define BREATH_LIMITS(mode) \
    {I2CMAP_ABM_CTRL(mode, 1), 1, 0xF, CODES_UP_TO(LONGEST_HOLD)}, \
    {I2CMAP_ABM_CTRL(mode, 2), 1, 0xF, CODES_UP_TO(LONGEST_REST)}, \
    {I2CMAP_ABM_CTRL(mode, 3), 6, 0x3, CODES_UP_TO(1)}

#define MATRIX_DETECTION \
    .trigger = CONFIG_OSD, .codes = {CONFIG_OSD, CONFIG_OSD}, .registers = BIT_REGISTERS, \
    .results = {I2CMAP_LED_OPEN, I2CMAP_LED_SHORT}, .interrupt_mask = I2CMAP_INT_MASK, \
    .auto_clear = 0x08

#define MATRIX_FAMILY \
    .series = {[SERIES_SWITCH] = I2CMAP_LED_ON, [SERIES_BLINK] = I2CMAP_NO_ADDRESS, \
               [SERIES_DUTY] = I2CMAP_PWM, [SERIES_SCALING] = I2CMAP_NO_ADDRESS, \
               [SERIES_MODE] = I2CMAP_MODE}, \
    .cell_count = I2CMAP_CELL_COUNT, .page_cells = I2CMAP_CELL_COUNT, \
    .config = I2CMAP_CONFIG, .wake = CONFIG_SSD, .animation = CONFIG_B_EN, .sync = CONFIG_SYNC, \
    .current = I2CMAP_CURRENT, .status = I2CMAP_INT_STATUS, \
    .timing = I2CMAP_ABM1_CTRL1, .timing_count = TIMING_REGISTERS, \
    .factors = i2cmap_matrix_factors, .factor_count = MATRIX_FACTOR_COUNT

#define REVISED_FAMILY \
    MATRIX_FAMILY, .limits = i2cmap_revised_limits, .limit_count = REVISED_LIMIT_COUNT, \
    .detection = &i2cmap_revised_detection

/// The initialiser of a chip of the family. `strapped` is its `devices`.
#define MATRIX_CHIP(runs, strapped, geometry) \
    {.map = {runs, MATRIX_RUN_COUNT, I2CMAP_MATRIX_TAG}, .first_device = 0x50, \
     .devices = (strapped), .first_global = 0xF0, .global_count = 16, \
     .page_register = I2CMAP_PAGE, .lock_register = I2CMAP_LOCK, .key = 0xC5, \
     .commit_address = I2CMAP_TIME_UPDATE, .matrix_ = (geometry)}
// clang-format on

#define ONE_ADDRESS_PIN 0x8421U
#define TWO_ADDRESS_PINS 0xFFFFU

// The layouts that two chips share.

static inline unsigned i2cmap_cell_of_16(unsigned row, unsigned column) {
    return row * LINE_CELLS + column;
}

static inline unsigned i2cmap_cell_of_12(unsigned row, unsigned column) {
    return row * LINE_CELLS + column + (column >= 6 ? 2 : 0);
}

#endif

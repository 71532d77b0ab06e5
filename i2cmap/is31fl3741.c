#include <i2cmap/is31fl3741.h>

#include <i2cmap/internal/host.h>

enum {
    ROWS = 9,
    COLUMNS = 39,
    NEAR_COLUMNS = 30, ///< Their cells come before those of the others.
    PAGE_CELLS = 180,
    OTHER_CELLS = ROWS * COLUMNS - PAGE_CELLS,
    ROW_RESULTS = 5
};

static const lumi_registers runs[] = {
    // address, count, access, reset, defined
    {IS31FL3741_PWM1, PAGE_CELLS, LUMI_READ_WRITE, 0, 0xFF},
    {IS31FL3741_INT_MASK, 1, LUMI_WRITE, 0, 0x13},
    {IS31FL3741_INT_STATUS, 1, ACCESS_STATUS | I2CMAP_READ_CLEARS, 0, 0x03},
    {IS31FL3741_ID, 1, ACCESS_STATUS, 0, 0xFF},
    {IS31FL3741_PAGE, 1, ACCESS_ACTION, 0, 0xFF},
    {IS31FL3741_LOCK, 1, ACCESS_ACTION | LUMI_READ, 0, 0xFF},
    {IS31FL3741_PWM2, OTHER_CELLS, LUMI_READ_WRITE, 0, 0xFF},
    {IS31FL3741_SCALING1, PAGE_CELLS, LUMI_READ_WRITE, 0, 0xFF},
    {IS31FL3741_SCALING2, OTHER_CELLS, LUMI_READ_WRITE, 0, 0xFF},
    {IS31FL3741_CONFIG, 1, LUMI_READ_WRITE, 0, 0xFF},
    {IS31FL3741_CURRENT, 1, LUMI_READ_WRITE, 0, 0xFF},
    {IS31FL3741_PULL, 1, LUMI_READ_WRITE, 0x55, 0x77},
    {IS31FL3741_OPEN_SHORT, ROW_RESULTS *ROWS, ACCESS_STATUS, 0, 0xFF},
    {IS31FL3741_FREQUENCY, 1, LUMI_READ_WRITE, 0, 0x0F},
    {IS31FL3741_RESET, 1, ACCESS_ACTION, 0, 0xFF},
};

static const i2cmap_factor factors[] = {
    {IS31FL3741_PWM1, 0, FACTOR_DUTY},
    {IS31FL3741_PWM2, 0, FACTOR_DUTY},
    {IS31FL3741_SCALING1, 0, FACTOR_GAIN},
    {IS31FL3741_SCALING2, PAGE_CELLS, FACTOR_GAIN},
    {IS31FL3741_CONFIG, IS31FL3741_LED_COUNT, FACTOR_GATES},
    {IS31FL3741_CURRENT, IS31FL3741_LED_COUNT + 1, FACTOR_GAIN},
};

static const i2cmap_limit frequencies = {IS31FL3741_FREQUENCY, 0, 0xF,
                                         1U << IS31FL3741_PFS_29K | 1U << IS31FL3741_PFS_3K6 |
                                             1U << IS31FL3741_PFS_1K8 | 1U << IS31FL3741_PFS_900};

/// SWS darkens some rows and brightens the others.
static const i2cmap_bits scan = {IS31FL3741_CONFIG, 0xF0};

/// The datasheet gives no time. This is half as much again as two scans at the lowest frequency.
static const i2cmap_detection detection = {
    .trigger = 0x06,
    .codes = {[FAULT_OPEN] = 0x02, [FAULT_SHORT] = 0x04},
    .results = {IS31FL3741_OPEN_SHORT, IS31FL3741_OPEN_SHORT},
    .registers = ROW_RESULTS * ROWS,
    .row_registers = ROW_RESULTS,
    .interrupt_mask = IS31FL3741_INT_MASK,
    .auto_clear = 0x10,
    .current_first = true,
    .wait_us = 32000,
};

static const i2cmap_family family = {
    .series = {[SERIES_SWITCH] = I2CMAP_NO_ADDRESS,
               [SERIES_BLINK] = I2CMAP_NO_ADDRESS,
               [SERIES_DUTY] = IS31FL3741_PWM1,
               [SERIES_SCALING] = IS31FL3741_SCALING1,
               [SERIES_MODE] = I2CMAP_NO_ADDRESS},
    .cell_count = IS31FL3741_LED_COUNT,
    .page_cells = PAGE_CELLS,
    .config = IS31FL3741_CONFIG,
    .wake = 0x01,
    .unscanned = 0xF0,
    .current = IS31FL3741_CURRENT,
    .status = IS31FL3741_INT_STATUS,
    .factors = factors,
    .factor_count = LUMI_COUNT(factors),
    .more_floors = IS31FL3741_MORE_FLOORS_,
    .limits = &frequencies,
    .limit_count = 1,
    .detection = &detection,
    .steering = &scan,
    .steering_count = 1,
    .steer = i2cmap_steer,
};

static unsigned cell_at(unsigned row, unsigned column) {
    return column < NEAR_COLUMNS
               ? row * NEAR_COLUMNS + column
               : ROWS * NEAR_COLUMNS + row * (COLUMNS - NEAR_COLUMNS) + column - NEAR_COLUMNS;
}

static const i2cmap_matrix matrix = {
    .family = &family,
    .cell_at = cell_at,
    .rows = ROWS,
    .columns = COLUMNS,
    .side = 1,
};

const i2cmap_chip is31fl3741_chip = {
    .map = {runs, LUMI_COUNT(runs), IS31FL3741_TAG},
    .first_device = 0x30,
    .devices = 0x000F,
    .first_global = 0xF0,
    .global_count = 16,
    .page_register = IS31FL3741_PAGE,
    .lock_register = IS31FL3741_LOCK,
    .key = 0xC5,
    .reset_address = IS31FL3741_RESET,
    .reset_key = 0xAE,
    .matrix_ = &matrix,
};

#include <i2cmap/internal/matrix.h>

enum {
    SETTING = LUMI_WRITE,
    TIMING = LUMI_WRITE | LUMI_LATCHED,
    ACTION = LUMI_WRITE | LUMI_VOLATILE,
    STATUS = LUMI_READ | LUMI_VOLATILE
};

const lumi_registers i2cmap_matrix_runs[MATRIX_RUN_COUNT] = {
    // address, count, access, reset, defined
    {I2CMAP_LED_ON, BIT_REGISTERS, SETTING, 0, 0xFF},
    {I2CMAP_LED_OPEN, 2 * BIT_REGISTERS, STATUS, 0, 0xFF},
    {I2CMAP_INT_MASK, 1, SETTING, 0, 0x0F},
    {I2CMAP_INT_STATUS, 1, STATUS | I2CMAP_READ_CLEARS, 0, 0x1F},
    {I2CMAP_PAGE, 1, ACTION, 0, 0xFF},
    {I2CMAP_LOCK, 1, ACTION | LUMI_READ, 0, 0xFF},
    {I2CMAP_PWM, I2CMAP_CELL_COUNT, SETTING, 0, 0xFF},
    {I2CMAP_MODE, I2CMAP_CELL_COUNT, SETTING, 0, 0x03},
    {I2CMAP_CONFIG, 1, SETTING, 0, 0xC7},
    {I2CMAP_CURRENT, 1, SETTING, 0, 0xFF},
    {I2CMAP_ABM_CTRL(1, 1), 2, TIMING, 0, 0xFE},
    {I2CMAP_ABM_CTRL(1, 3), 2, TIMING, 0, 0xFF},
    {I2CMAP_ABM_CTRL(2, 1), 2, TIMING, 0, 0xFE},
    {I2CMAP_ABM_CTRL(2, 3), 2, TIMING, 0, 0xFF},
    {I2CMAP_ABM_CTRL(3, 1), 2, TIMING, 0, 0xFE},
    {I2CMAP_ABM_CTRL(3, 3), 2, TIMING, 0, 0xFF},
    {I2CMAP_TIME_UPDATE, 1, ACTION, 0, 0x00},
    {I2CMAP_PULL_UP, 2, SETTING, 0, 0x07},
    {I2CMAP_RESET, 1, STATUS | I2CMAP_READ_RESETS, 0, 0x00},
};

/// A breathing LED counts at its peak, which no PWM exceeds. So a mode and B_EN only ever brighten.
static const i2cmap_factor factors[] = {
    {I2CMAP_LED_ON, FACTOR_GATES, 0},
    {I2CMAP_PWM, FACTOR_DUTY, 0},
    {I2CMAP_MODE, FACTOR_CHOICE, 0},
    {I2CMAP_CONFIG, FACTOR_GATES, BIT_REGISTERS},
    {I2CMAP_CURRENT, FACTOR_GAIN, BIT_REGISTERS + 1},
};

static const i2cmap_limit limits[] = {
    {I2CMAP_ABM_CTRL(1, 1), 1, 0xF, LONGEST_HOLD}, // T2
    {I2CMAP_ABM_CTRL(1, 2), 1, 0xF, LONGEST_REST}, // T4
    {I2CMAP_ABM_CTRL(1, 3), 6, 0x3, 1},            // LE
    {I2CMAP_ABM_CTRL(2, 1), 1, 0xF, LONGEST_HOLD}, // T2
    {I2CMAP_ABM_CTRL(2, 2), 1, 0xF, LONGEST_REST}, // T4
    {I2CMAP_ABM_CTRL(2, 3), 6, 0x3, 1},            // LE
    {I2CMAP_ABM_CTRL(3, 1), 1, 0xF, LONGEST_HOLD}, // T2
    {I2CMAP_ABM_CTRL(3, 2), 1, 0xF, LONGEST_REST}, // T4
    {I2CMAP_ABM_CTRL(3, 3), 6, 0x3, 1},            // LE
};

const i2cmap_family i2cmap_matrix_family = {
    .factors = factors,
    .factor_count = LUMI_COUNT(factors),
    .limits = limits,
    .limit_count = LUMI_COUNT(limits),
    .duties = I2CMAP_PWM,
    .switches = I2CMAP_LED_ON,
    .animation = {I2CMAP_CONFIG, CONFIG_B_EN},
    .detection = {I2CMAP_CONFIG, CONFIG_OSD},
};

unsigned i2cmap_chip_led_count(const i2cmap_chip *chip) {
    return chip->matrix_ != NULL ? (unsigned)chip->matrix_->rows * chip->matrix_->columns : 0;
}

unsigned i2cmap_led(const i2cmap_chip *chip, unsigned row, unsigned column) {
    const i2cmap_matrix *matrix = chip->matrix_;
    return matrix != NULL && row < matrix->rows && column < matrix->columns
               ? row * matrix->columns + column
               : I2CMAP_MAX_LEDS;
}

unsigned i2cmap_led_cells(const i2cmap_chip *chip, unsigned led, uint8_t cells[4]) {
    if (led >= i2cmap_chip_led_count(chip)) {
        return 0;
    }
    const i2cmap_matrix *matrix = chip->matrix_;
    // At most 11 rounds, where a division would link a routine on small cores.
    unsigned first = 0;
    for (; led >= matrix->columns; led -= matrix->columns) {
        first += (unsigned)matrix->side * LINE_CELLS;
    }
    first += matrix->column_cells[led % LINE_CELLS];
    const unsigned count = matrix->side == 2 ? 4 : 1;
    for (unsigned i = 0; i < count; i++) {
        cells[i] = (uint8_t)(first + i / 2 * LINE_CELLS + i % 2);
    }
    return count;
}

#include <i2cmap/is31fl3733b.h>

#include <i2cmap/internal/host.h>
#include <i2cmap/internal/matrix.h>

/// Breathing at 26.7 kHz needs a T4 above 0.
static const i2cmap_ban ban = {
    .mask = CONFIG_PFS | CONFIG_B_EN,
    .value = I2CMAP_PFS_26K7 << PFS_SHIFT | CONFIG_B_EN,
    .needs = {{I2CMAP_ABM_CTRL(1, 2), 0x1E},
              {I2CMAP_ABM_CTRL(2, 2), 0x1E},
              {I2CMAP_ABM_CTRL(3, 2), 0x1E}},
};

static const i2cmap_family family = {REVISED_FAMILY, .ban = &ban, .guard = i2cmap_guard};

static const i2cmap_matrix matrix = {
    .family = &family,
    .rows = 12,
    .columns = 16,
    .side = 1,
    .cell_at = i2cmap_cell_of_16,
};

const i2cmap_chip is31fl3733b_chip = MATRIX_CHIP(i2cmap_revised_runs, TWO_ADDRESS_PINS, &matrix);

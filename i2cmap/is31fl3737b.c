#include <i2cmap/is31fl3737b.h>

#include <i2cmap/internal/matrix.h>

/// E1h stops the scan, E2h and E3h change trims for good, and 12h disables thermal shutdown.
static const i2cmap_test_mode test_mode = {.gate = 0x3E0, .key = 0xF7, .count = 4, .other = 0x312};

static const i2cmap_family family = {REVISED_FAMILY, .test_mode = &test_mode};

static const i2cmap_matrix matrix = {
    .family = &family,
    .rows = 12,
    .columns = 12,
    .side = 1,
    .cell_at = i2cmap_cell_of_12,
};

const i2cmap_chip is31fl3737b_chip = MATRIX_CHIP(i2cmap_revised_runs, ONE_ADDRESS_PIN, &matrix);

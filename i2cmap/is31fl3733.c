#include <i2cmap/is31fl3733.h>

#include <i2cmap/internal/matrix.h>

static const i2cmap_matrix matrix = {
    .family = &i2cmap_matrix_family,
    .rows = 12,
    .columns = 16,
    .side = 1,
    .revised_bits = CONFIG_PFS,
    .cell_at = i2cmap_cell_of_16,
};

const i2cmap_chip is31fl3733_chip = MATRIX_CHIP(i2cmap_matrix_runs, TWO_ADDRESS_PINS, &matrix);

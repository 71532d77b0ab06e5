#include <i2cmap/is31fl3736.h>

#include <i2cmap/internal/matrix.h>

static unsigned cell_at(unsigned row, unsigned column) {
    return row * LINE_CELLS + 2 * column;
}

static const i2cmap_matrix matrix = {
    .family = &i2cmap_matrix_family,
    .rows = 12,
    .columns = 8,
    .side = 1,
    .cell_at = cell_at,
};

const i2cmap_chip is31fl3736_chip = MATRIX_CHIP(i2cmap_matrix_runs, TWO_ADDRESS_PINS, &matrix);

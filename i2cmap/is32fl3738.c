#include <i2cmap/is32fl3738.h>

#include <i2cmap/internal/matrix.h>

static unsigned cell_at(unsigned row, unsigned column) {
    return 2 * (row * LINE_CELLS + column);
}

static const i2cmap_matrix matrix = {
    .family = &i2cmap_matrix_family,
    .rows = 6,
    .columns = 8,
    .side = 2,
    .cell_at = cell_at,
};

const i2cmap_chip is32fl3738_chip = MATRIX_CHIP(i2cmap_matrix_runs, ONE_ADDRESS_PIN, &matrix);

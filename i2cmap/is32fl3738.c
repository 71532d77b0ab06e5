#include <i2cmap/is32fl3738.h>

#include <i2cmap/internal/matrix.h>

static const i2cmap_matrix matrix = {
    .family = &i2cmap_matrix_family,
    .rows = 6,
    .columns = 8,
    .side = 2,
    .column_cells = {0, 2, 4, 6, 8, 10, 12, 14},
};

const i2cmap_chip is32fl3738_chip = MATRIX_CHIP(ONE_ADDRESS_PIN, &matrix);

#include <i2cmap/is31fl3736.h>

#include <i2cmap/internal/matrix.h>

static const i2cmap_matrix matrix = {
    .family = &i2cmap_matrix_family,
    .rows = 12,
    .columns = 8,
    .side = 1,
    .column_cells = {0, 2, 4, 6, 8, 10, 12, 14},
};

const i2cmap_chip is31fl3736_chip = MATRIX_CHIP(TWO_ADDRESS_PINS, &matrix);

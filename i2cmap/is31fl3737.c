#include <i2cmap/is31fl3737.h>

#include <i2cmap/internal/matrix.h>

static const i2cmap_matrix matrix = {
    .family = &i2cmap_matrix_family,
    .rows = 12,
    .columns = 12,
    .side = 1,
    .column_cells = {0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13},
};

const i2cmap_chip is31fl3737_chip = MATRIX_CHIP(ONE_ADDRESS_PIN, &matrix);

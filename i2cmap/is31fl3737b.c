#include <i2cmap/is31fl3737b.h>

#include <i2cmap/internal/matrix.h>

/// Those of test mode. The datasheet advises to write them now and then, which ends that mode.
static const i2cmap_spare spares[] = {{0x312, 1}, {0x3E0, 4}};

static const i2cmap_family family = {REVISED_FAMILY, .spares = spares,
                                     .spare_count = LUMI_COUNT(spares)};

static const i2cmap_matrix matrix = {
    .family = &family,
    .rows = 12,
    .columns = 12,
    .side = 1,
    .cell_at = i2cmap_cell_of_12,
};

const i2cmap_chip is31fl3737b_chip = MATRIX_CHIP(i2cmap_revised_runs, ONE_ADDRESS_PIN, &matrix);

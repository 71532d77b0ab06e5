#include <i2cmap/is32fl3738.h>

#include <i2cmap/internal/matrix.h>

const i2cmap_model is32fl3738_model = {&is32fl3738_chip, &i2cmap_matrix_behaviour};

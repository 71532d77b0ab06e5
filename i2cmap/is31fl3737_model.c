#include <i2cmap/is31fl3737.h>

#include <i2cmap/internal/matrix.h>

const i2cmap_model is31fl3737_model = {&is31fl3737_chip, &i2cmap_matrix_behaviour};

#include <i2cmap/is31fl3737b.h>

#include <i2cmap/internal/matrix.h>

const i2cmap_model is31fl3737b_model = {&is31fl3737b_chip, &i2cmap_matrix_behaviour};

#include <i2cmap/is31fl3733.h>

#include <i2cmap/internal/matrix.h>

const i2cmap_model is31fl3733_model = {&is31fl3733_chip, &i2cmap_matrix_behaviour};

#include <i2cmap/is31fl3736.h>

#include <i2cmap/internal/matrix.h>

const i2cmap_model is31fl3736_model = {&is31fl3736_chip, &i2cmap_matrix_behaviour};

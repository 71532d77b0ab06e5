#include <i2cmap/is31fl3737.h>

#include <i2cmap/internal/matrix_info.h>

const lumi_chip_info is31fl3737_info = MATRIX_INFO("IS31FL3737", is31fl3737_chip, 12, 12);

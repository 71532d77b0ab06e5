#include <i2cmap/is31fl3736.h>

#include <i2cmap/internal/matrix_info.h>

const lumi_chip_info is31fl3736_info = MATRIX_INFO("IS31FL3736", is31fl3736_chip, 12, 8);

#include <i2cmap/is31fl3733.h>

#include <i2cmap/internal/matrix_info.h>

const lumi_chip_info is31fl3733_info = MATRIX_INFO("IS31FL3733", is31fl3733_chip, 12, 16);

#include <i2cmap/is31fl3733b.h>

#include <i2cmap/internal/matrix_info.h>

const lumi_chip_info is31fl3733b_info = REVISED_INFO("IS31FL3733B", is31fl3733b_chip, 12, 16);

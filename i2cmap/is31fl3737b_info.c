#include <i2cmap/is31fl3737b.h>

#include <i2cmap/internal/matrix_info.h>

const lumi_chip_info is31fl3737b_info = REVISED_INFO("IS31FL3737B", is31fl3737b_chip, 12, 12);

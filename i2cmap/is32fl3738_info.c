#include <i2cmap/is32fl3738.h>

#include <i2cmap/internal/matrix_info.h>

const lumi_chip_info is32fl3738_info = MATRIX_INFO("IS32FL3738", is32fl3738_chip, 6, 8);

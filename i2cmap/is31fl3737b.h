/// IS31FL3737B: an IS31FL3737 with I2CMAP_PFS, and other resistors against ghosting. 12 rows (SW)
/// by 12 columns (CS), at 0x50, 0x55, 0x5A or 0x5F. Its registers and fields are in matrix.h.
#ifndef I2CMAP_IS31FL3737B_H
#define I2CMAP_IS31FL3737B_H

#include <i2cmap/device.h>
#include <i2cmap/matrix.h>
#include <lumicore/info.h>

LUMI_BEGIN_API

extern const i2cmap_chip is31fl3737b_chip;
extern const i2cmap_model is31fl3737b_model;
extern const lumi_chip_info is31fl3737b_info;

LUMI_END_API

#endif

/// IS31FL3733: 12 rows (SW) by 16 columns (CS), at 0x50 to 0x5F.
/// Every cell is an LED. Its registers and fields are in matrix.h.
#ifndef I2CMAP_IS31FL3733_H
#define I2CMAP_IS31FL3733_H

#include <i2cmap/device.h>
#include <i2cmap/matrix.h>
#include <lumicore/info.h>

LUMI_BEGIN_API

extern const i2cmap_chip is31fl3733_chip;
extern const i2cmap_model is31fl3733_model;
extern const lumi_chip_info is31fl3733_info;

LUMI_END_API

#endif

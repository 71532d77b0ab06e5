/// IS32FL3738: 6 rows (SW) by 8 columns (CS), at 0x50, 0x55, 0x5A or 0x5F.
/// Also the IS31FL3738. An LED is four cells. Its registers and fields are in matrix.h.
#ifndef I2CMAP_IS32FL3738_H
#define I2CMAP_IS32FL3738_H

#include <i2cmap/device.h>
#include <i2cmap/matrix.h>
#include <lumicore/info.h>

LUMI_BEGIN_API

extern const i2cmap_chip is32fl3738_chip;
extern const i2cmap_model is32fl3738_model;
extern const lumi_chip_info is32fl3738_info;

LUMI_END_API

#endif

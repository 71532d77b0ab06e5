/// IS31FL3736: 12 rows (SW) by 8 columns (CS), at 0x50 to 0x5F.
/// Every other cell is an LED. Its registers and fields are in matrix.h.
#ifndef I2CMAP_IS31FL3736_H
#define I2CMAP_IS31FL3736_H

#include <i2cmap/device.h>
#include <i2cmap/matrix.h>
#include <lumicore/info.h>

LUMI_BEGIN_API

extern const i2cmap_chip is31fl3736_chip;
extern const i2cmap_model is31fl3736_model;
extern const lumi_chip_info is31fl3736_info;

LUMI_END_API

#endif

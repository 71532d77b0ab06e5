/// IS31FL3733B: an IS31FL3733 with I2CMAP_PFS, and other resistors against ghosting. 12 rows (SW)
/// by 16 columns (CS), at 0x50 to 0x5F. Its registers and fields are in matrix.h.
///
/// At I2CMAP_PFS_26K7 its datasheet forbids breathing with a T4 of 0. A host sends all else but
/// leaves I2CMAP_B_EN clear, and ends with LUMI_ERROR_FORBIDDEN, until all three modes have a rest.
#ifndef I2CMAP_IS31FL3733B_H
#define I2CMAP_IS31FL3733B_H

#include <i2cmap/device.h>
#include <i2cmap/matrix.h>
#include <lumicore/info.h>

LUMI_BEGIN_API

extern const i2cmap_chip is31fl3733b_chip;
extern const i2cmap_model is31fl3733b_model;
extern const lumi_chip_info is31fl3733b_info;

LUMI_END_API

#endif

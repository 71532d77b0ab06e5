/// The names that the chips of the family share.
#ifndef I2CMAP_INTERNAL_MATRIX_INFO_H
#define I2CMAP_INTERNAL_MATRIX_INFO_H

#include <lumicore/info.h>

#define MATRIX_NAMED_REGISTERS 27

extern const lumi_register_info i2cmap_matrix_registers[MATRIX_NAMED_REGISTERS];

// clang-format off
#define MATRIX_INFO(name, chip, rows, columns) \
    {name, #rows " x " #columns " LED matrix on I2C", &(chip).map, i2cmap_matrix_registers, \
     MATRIX_NAMED_REGISTERS, {"SW", 1, rows}, {"CS", 1, columns}, NULL}
// clang-format on

#endif

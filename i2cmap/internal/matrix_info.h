/// The names that the chips of the family share.
#ifndef I2CMAP_INTERNAL_MATRIX_INFO_H
#define I2CMAP_INTERNAL_MATRIX_INFO_H

#include <lumicore/info.h>

#define MATRIX_NAMED_REGISTERS 27

extern const lumi_register_info i2cmap_matrix_registers[MATRIX_NAMED_REGISTERS];
extern const lumi_register_info i2cmap_revised_registers[MATRIX_NAMED_REGISTERS];

bool i2cmap_matrix_factor(const lumi_chip_info *chip, unsigned led, unsigned index,
                          lumi_factor *factor);

// clang-format off
#define MATRIX_INFO(...) NAMED_MATRIX(i2cmap_matrix_registers, __VA_ARGS__)
#define REVISED_INFO(...) NAMED_MATRIX(i2cmap_revised_registers, __VA_ARGS__)
#define NAMED_MATRIX(registers, name, chip, rows, columns) \
    {name, #rows " x " #columns " LED matrix on I2C", &(chip).map, registers, \
     MATRIX_NAMED_REGISTERS, {"SW", 1, rows}, {"CS", 1, columns}, i2cmap_matrix_factor}
// clang-format on

#endif

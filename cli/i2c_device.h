/// The addresses that an I2C chip can have.
#ifndef CLI_I2C_DEVICE_H
#define CLI_I2C_DEVICE_H

#include <lumisniff/decoder.h>

/// Fails, and lists the chip's addresses, if `device` is none of them. `option` is where it was
/// given. `named` may be NULL: then it is the chip that is assumed.
void cli_require_i2c_device(const char *option, const lumisniff_chip *named, unsigned device);

#endif

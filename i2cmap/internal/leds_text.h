/// Cell registers as LEDs, for people.
#ifndef I2CMAP_INTERNAL_LEDS_TEXT_H
#define I2CMAP_INTERNAL_LEDS_TEXT_H

#include <i2cmap/chip.h>
#include <lumicore/info.h>

/// Adds lines for the LEDs, if any, in `size` bytes from address `first` on, which stay within a
/// page and outside its global registers. Without `info`, rows are SW and columns CS.
void i2cmap_add_leds(lumi_text *text, const i2cmap_chip *chip, const lumi_chip_info *info,
                     uint16_t first, const uint8_t *bytes, size_t size);

#endif

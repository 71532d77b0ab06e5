/// Cell registers as LEDs, for people.
#ifndef I2CMAP_INTERNAL_MATRIX_TEXT_H
#define I2CMAP_INTERNAL_MATRIX_TEXT_H

#include <i2cmap/chip.h>
#include <lumicore/text.h>

/// Adds lines for the LEDs in `size` bytes from address `first` on, which stay within a page and
/// outside its global registers. False, and nothing added, if `first` is no cell register.
bool i2cmap_add_leds(lumi_text *text, const i2cmap_chip *chip, uint16_t first, const uint8_t *bytes,
                     size_t size);

#endif

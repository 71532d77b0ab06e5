/// The factors of an LED's current, for a chip's lumi_chip_info.
#ifndef I2CMAP_INTERNAL_LEDS_INFO_H
#define I2CMAP_INTERNAL_LEDS_INFO_H

#include <lumicore/info.h>

/// As lumi_led_factor(): the `count` factors in `common`, and then those of each of the LED's cells
/// in every frame. `info->map` is that of an i2cmap_chip.
bool i2cmap_led_factor(const lumi_chip_info *info, const lumi_factor *common, unsigned count,
                       unsigned led, unsigned index, lumi_factor *factor);

#endif

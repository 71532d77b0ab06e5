/// A kind of LumiBus chip, as the roles take it. Each chip's own header declares one.
#ifndef LUMIBUS_CHIP_H
#define LUMIBUS_CHIP_H

#include <lumicore/info.h>

LUMI_BEGIN_API

/// The most outputs of any chip. The roles count LEDs from 0, whatever the first pin is called.
#define LUMIBUS_MAX_LEDS 18U

/// Every chip keeps its settings and status below this address. Only one-time memory lies above.
#define LUMIBUS_REGISTER_COUNT 0x5AU

typedef struct lumibus_chip lumibus_chip;

const lumi_regmap *lumibus_chip_map(const lumibus_chip *chip);

unsigned lumibus_chip_led_count(const lumibus_chip *chip);

LUMI_END_API

#endif

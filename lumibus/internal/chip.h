#ifndef LUMIBUS_INTERNAL_CHIP_H
#define LUMIBUS_INTERNAL_CHIP_H

#include <lumibus/chip.h>

struct lumibus_chip {
    lumi_regmap map;
    uint8_t led_count;
};

#endif

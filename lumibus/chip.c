#include <lumibus/internal/chip.h>

const lumi_regmap *lumibus_chip_map(const lumibus_chip *chip) {
    return &chip->map;
}

unsigned lumibus_chip_led_count(const lumibus_chip *chip) {
    return chip->led_count;
}

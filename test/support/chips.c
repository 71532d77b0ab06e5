#include <test/support/chips.h>

size_t chips_on(lumisniff_bus bus) {
    size_t count = 0;
    for (size_t i = 0; lumisniff_chip_at(i) != NULL; i++) {
        count += lumisniff_chip_speaks(lumisniff_chip_at(i), bus);
    }
    return count;
}

const lumisniff_chip *chip_on(lumisniff_bus bus, size_t index) {
    const size_t count = chips_on(bus);
    for (size_t i = 0, seen = 0; seen < count; i++) {
        const lumisniff_chip *chip = lumisniff_chip_at(i);
        if (lumisniff_chip_speaks(chip, bus) && seen++ == index % count) {
            return chip;
        }
    }
    return NULL;
}

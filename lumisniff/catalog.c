#include <lumisniff/internal/catalog.h>

#include <i2cmap/is31fl3731.h>
#include <i2cmap/is31fl3733.h>
#include <i2cmap/is31fl3733b.h>
#include <i2cmap/is31fl3736.h>
#include <i2cmap/is31fl3737.h>
#include <i2cmap/is31fl3737b.h>
#include <i2cmap/is31fl3741.h>
#include <i2cmap/is32fl3738.h>
#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>
#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>

/// The one place outside a chip's own files that names it.
static const lumisniff_chip chips[] = {
    // info, alias, bus, riset_ohms, max_clock_hz, model
    {&is32lt3138_info, NULL, LUMISNIFF_LUMIBUS, 10000, 1000000, &is32lt3138_model},
    {&is32lt3132_info, NULL, LUMISNIFF_LUMIBUS, 10000, 1000000, &is32lt3132_model},
    {&is32fl3268_info, NULL, LUMISNIFF_VSB, 5600, 20000000, &is32fl3268_model},
    {&is31fl3749_info, NULL, LUMISNIFF_VSB, 1000, 33000000, &is31fl3749_model},
    {&is32fl3738_info, "IS31FL3738", LUMISNIFF_I2C, 20000, 1000000, &is32fl3738_model},
    {&is31fl3733_info, NULL, LUMISNIFF_I2C, 20000, 1000000, &is31fl3733_model},
    {&is31fl3736_info, NULL, LUMISNIFF_I2C, 20000, 1000000, &is31fl3736_model},
    {&is31fl3737_info, NULL, LUMISNIFF_I2C, 20000, 1000000, &is31fl3737_model},
    {&is31fl3733b_info, NULL, LUMISNIFF_I2C, 20000, 1000000, &is31fl3733b_model},
    {&is31fl3737b_info, NULL, LUMISNIFF_I2C, 20000, 1000000, &is31fl3737b_model},
    {&is31fl3741_info, "IS31FL3741A", LUMISNIFF_I2C, 10000, 1000000, &is31fl3741_model},
    {&is31fl3731_info, NULL, LUMISNIFF_I2C, 20000, 400000, &is31fl3731_model},
};

const lumisniff_chip *lumisniff_chip_at(size_t index) {
    return index < LUMI_COUNT(chips) ? &chips[index] : NULL;
}

const lumisniff_chip *lumisniff_chip_named(const char *name) {
    for (size_t i = 0;; i++) {
        const lumisniff_chip *chip = lumisniff_chip_at(i);
        if (chip == NULL || lumi_same_name(chip->info->name, name) ||
            (chip->alias != NULL && lumi_same_name(chip->alias, name))) {
            return chip;
        }
    }
}

bool lumisniff_chip_speaks(const lumisniff_chip *chip, lumisniff_bus bus) {
    return chip->bus == (bus == LUMISNIFF_SPI ? LUMISNIFF_VSB : bus);
}

const lumisniff_chip *lumisniff_placed_chip(const lumisniff_config *config, uint16_t device) {
    for (size_t i = config->placement_count; i-- > 0;) {
        if (config->placements[i].device == device) {
            return config->placements[i].chip;
        }
    }
    return NULL;
}

const lumisniff_chip *lumisniff_configured_chip(const lumisniff_config *config, uint16_t device) {
    const lumisniff_chip *placed = lumisniff_placed_chip(config, device);
    return placed != NULL ? placed : config->chip;
}

static unsigned address_count(const lumisniff_chip *chip) {
    unsigned count = 0;
    for (unsigned left = lumisniff_i2cmap_chip(chip)->devices; left != 0; left &= left - 1) {
        count++;
    }
    return count;
}

const lumisniff_chip *lumisniff_i2cmap_guess(void) {
    const lumisniff_chip *best = NULL;
    for (const lumisniff_chip *chip = chips; chip != chips + LUMI_COUNT(chips); chip++) {
        if (chip->bus == LUMISNIFF_I2C &&
            (best == NULL || address_count(chip) > address_count(best))) {
            best = chip;
        }
    }
    return best;
}

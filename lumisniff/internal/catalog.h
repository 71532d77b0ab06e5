/// Which row of the catalog a device has, and what the roles take from a row.
/// A row's `model_` is the model of its protocol, which leads to all the rest.
#ifndef LUMISNIFF_INTERNAL_CATALOG_H
#define LUMISNIFF_INTERNAL_CATALOG_H

#include <i2cmap/device.h>
#include <lumibus/internal/model.h>
#include <lumisniff/decoder.h>
#include <vsb/internal/device.h>

/// The chip placed at `device`, or NULL. Of two placements the later holds.
const lumisniff_chip *lumisniff_placed_chip(const lumisniff_config *config, uint16_t device);

/// The chip placed at `device`, or else that of every device, or NULL.
const lumisniff_chip *lumisniff_configured_chip(const lumisniff_config *config, uint16_t device);

static inline uint32_t lumisniff_riset(const lumisniff_config *config, const lumisniff_chip *chip) {
    return config->riset_ohms != 0 ? config->riset_ohms : chip->riset_ohms;
}

// Each of these is for the chips of one protocol.

static inline const lumibus_model *lumisniff_lumibus_model(const lumisniff_chip *chip) {
    return chip->model_;
}

static inline const lumibus_chip *lumisniff_lumibus_chip(const lumisniff_chip *chip) {
    return lumisniff_lumibus_model(chip)->chip;
}

static inline const vsb_model *lumisniff_vsb_model(const lumisniff_chip *chip) {
    return chip->model_;
}

static inline const vsb_chip *lumisniff_vsb_chip(const lumisniff_chip *chip) {
    return lumisniff_vsb_model(chip)->chip;
}

static inline const i2cmap_model *lumisniff_i2cmap_model(const lumisniff_chip *chip) {
    return chip->model_;
}

static inline const i2cmap_chip *lumisniff_i2cmap_chip(const lumisniff_chip *chip) {
    return lumisniff_i2cmap_model(chip)->chip;
}

/// What traffic on I2C is taken for if no chip is named: the first of those with the most
/// addresses.
const lumisniff_chip *lumisniff_i2cmap_guess(void);

#endif

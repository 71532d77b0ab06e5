/// What a host must know of a family's registers beyond their map, as data.
#ifndef I2CMAP_INTERNAL_FAMILY_H
#define I2CMAP_INTERNAL_FAMILY_H

#include <lumicore/api.h>

/// How a register bears on the current of LEDs. In each kind 0 is the dimmest value.
typedef enum i2cmap_factor_kind {
    FACTOR_NONE,
    FACTOR_DUTY,   ///< A cell's PWM, which is what a picture mostly changes.
    FACTOR_CHOICE, ///< Any value but 0 may be brighter than 0, and all those count alike.
    // A host keeps a floor for each register of these kinds.
    FACTOR_GAIN, ///< The higher the brighter.
    FACTOR_GATES ///< Clearing a bit never brightens.
} i2cmap_factor_kind;

/// A run of the map that is a factor of the current.
typedef struct i2cmap_factor {
    uint16_t address;    ///< Where the run begins.
    uint8_t kind;        ///< An i2cmap_factor_kind.
    uint8_t first_floor; ///< Its place among the host's floors, if it has any.
} i2cmap_factor;

/// Some bits of a register.
typedef struct i2cmap_bits {
    uint16_t address;
    uint8_t mask;
} i2cmap_bits;

/// A field whose higher codes the datasheet calls unavailable.
typedef struct i2cmap_limit {
    uint16_t address;
    uint8_t shift;
    uint8_t mask; ///< Of the code, once that is shifted down.
    uint8_t highest;
} i2cmap_limit;

typedef struct i2cmap_family {
    const i2cmap_factor *factors;
    const i2cmap_limit *limits;
    uint8_t factor_count;
    uint8_t limit_count;
    uint16_t duties;       ///< The first cell's PWM. The other cells have the slots behind it.
    uint16_t switches;     ///< Likewise their on/off bits, a FACTOR_GATES.
    i2cmap_bits animation; ///< While it is set, a commit restarts what the chip plays by itself.
    i2cmap_bits detection; ///< Setting it makes the chip look for open and shorted LEDs.
} i2cmap_family;

static inline unsigned i2cmap_limited_code(const i2cmap_limit *limit, uint8_t value) {
    return (unsigned)value >> limit->shift & limit->mask;
}

/// The limit that `value` would pass in this register, or NULL.
static inline const i2cmap_limit *i2cmap_passed_limit(const i2cmap_family *family, uint16_t address,
                                                      uint8_t value) {
    for (size_t i = 0; i < family->limit_count; i++) {
        const i2cmap_limit *limit = &family->limits[i];
        if (limit->address == address && i2cmap_limited_code(limit, value) > limit->highest) {
            return limit;
        }
    }
    return NULL;
}

#endif

/// A chip with a paged register map on I2C, as data. All three roles run on this description.
///
/// A write is a register byte and then data. A read goes on from where the pointer was left.
/// In `map`, and wherever a register is called an address, the page is the high byte.
/// The global registers, which every page has, are listed once, on page 0.
#ifndef I2CMAP_CHIP_H
#define I2CMAP_CHIP_H

#include <lumicore/regmap.h>

LUMI_BEGIN_API

#define I2CMAP_ADDRESS(page, reg) ((uint16_t)((unsigned)(page) << 8 | (unsigned)(reg)))

/// What reading a register does. These join LUMI_READ and the rest in a run's `access`.
enum {
    I2CMAP_READ_CLEARS = 0x40, ///< It returns to its reset value.
    I2CMAP_READ_RESETS = 0x80  ///< All registers do. The page stays, and is locked.
};

typedef struct i2cmap_chip {
    /// Pages are 0 to 254. No run crosses from one into the next, and only those of page 0 reach
    /// the global registers. The page, lock and commit registers are LUMI_WRITE | LUMI_VOLATILE.
    lumi_regmap map;

    uint8_t first_device; ///< The lowest 7-bit address that it can have.
    uint16_t devices;     ///< Bit n: it can have the address `first_device` + n.

    uint8_t first_global;
    uint8_t global_count;
    uint8_t page_register; ///< A global register: the page is written to it.
    uint8_t lock_register; ///< Another: `key` in it allows one write of the page.
    uint8_t key;           ///< 0 if the chip has no lock.

    /// The pointer stays where it is. Otherwise it steps on with each byte, and ends behind 0xFF.
    bool fixed_pointer;
    /// Writing its reset value here makes the LUMI_LATCHED registers take effect. It lies above
    /// them on their page, and is not global. Unused if there are none.
    uint16_t commit_address;

    const struct i2cmap_matrix *matrix_; ///< Private. NULL in a chip of your own.

    /// Writing `reset_key` here does as I2CMAP_READ_RESETS. It is LUMI_WRITE | LUMI_VOLATILE, and
    /// not global.
    uint16_t reset_address;
    uint8_t reset_key; ///< 0 if no write resets the chip.
} i2cmap_chip;

/// Whether the chip can have this 7-bit address.
bool i2cmap_chip_has_device(const i2cmap_chip *chip, unsigned device);

/// Whether `reg` is the same register on every page.
static inline bool i2cmap_is_global(const i2cmap_chip *chip, uint8_t reg) {
    return (unsigned)(reg - chip->first_global) < chip->global_count;
}

LUMI_END_API

#endif

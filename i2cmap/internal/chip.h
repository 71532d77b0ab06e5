/// A chip's registers packed into an array, a slot each, in the order of its map.
#ifndef I2CMAP_INTERNAL_CHIP_H
#define I2CMAP_INTERNAL_CHIP_H

#include <i2cmap/chip.h>

/// No chip has a register here.
#define I2CMAP_NO_ADDRESS 0xFFFFU

/// Common values of a run's `access`.
enum {
    ACCESS_ACTION = LUMI_WRITE | LUMI_VOLATILE,
    ACCESS_STATUS = LUMI_READ | LUMI_VOLATILE
};

/// The number of slots; 0 if the description breaks a rule of chip.h.
size_t i2cmap_slot_count(const i2cmap_chip *chip);

/// The run that holds `address`, and its slot; or NULL.
const lumi_registers *i2cmap_find(const i2cmap_chip *chip, uint16_t address, size_t *slot);

/// LUMI_READ and the rest; 0 if the chip has no register there.
unsigned i2cmap_access(const i2cmap_chip *chip, uint16_t address);

/// Gives every slot its reset value.
void i2cmap_reset_slots(const i2cmap_chip *chip, uint8_t *slots);

/// The address that `reg` stands for while `page` is selected.
static inline uint16_t i2cmap_address(const i2cmap_chip *chip, uint8_t page, uint8_t reg) {
    return I2CMAP_ADDRESS(i2cmap_is_global(chip, reg) ? 0U : page, reg);
}

static inline bool i2cmap_is_lock(const i2cmap_chip *chip, unsigned address) {
    return chip->key != 0 && address == chip->lock_register;
}

/// Whether writing `reset_key` to this address resets the chip.
static inline bool i2cmap_is_reset(const i2cmap_chip *chip, unsigned address) {
    return chip->reset_key != 0 && address == chip->reset_address;
}

/// The register that resets the chip, by a write if `reset_key` is set and else by a read; or
/// I2CMAP_NO_ADDRESS.
uint16_t i2cmap_reset_address(const i2cmap_chip *chip);

static inline bool i2cmap_bit(const uint8_t *bits, size_t index) {
    return ((unsigned)bits[index / 8] >> index % 8 & 1U) != 0;
}

static inline void i2cmap_set_bit(uint8_t *bits, size_t index, bool value) {
    const unsigned mask = 1U << index % 8;
    bits[index / 8] = (uint8_t)(value ? bits[index / 8] | mask : bits[index / 8] & ~mask);
}

#endif

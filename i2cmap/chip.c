#include <i2cmap/internal/chip.h>

#include <lumicore/internal/compiler.h>

bool i2cmap_chip_has_device(const i2cmap_chip *chip, unsigned device) {
    const unsigned offset = device - chip->first_device;
    return device < 0x80 && offset < 16 && ((unsigned)chip->devices >> offset & 1U) != 0;
}

/// Were it a plain setting, a flush would write it to fill a gap or to restore it.
static bool is_action(const i2cmap_chip *chip, uint16_t address) {
    return (~i2cmap_access(chip, address) & ACCESS_ACTION) == 0;
}

static bool is_global_action(const i2cmap_chip *chip, uint8_t reg) {
    return i2cmap_is_global(chip, reg) && is_action(chip, reg);
}

static bool is_paged_action(const i2cmap_chip *chip, uint16_t address) {
    return !i2cmap_is_global(chip, (uint8_t)address) && is_action(chip, address);
}

static bool fits_its_page(const i2cmap_chip *chip, const lumi_registers *run) {
    const unsigned page = run->address >> 8U;
    const unsigned reg = run->address & 0xFFU;
    const bool hidden = page != 0 && reg < (unsigned)chip->first_global + chip->global_count &&
                        reg + run->count > chip->first_global;
    return page != 0xFF && run->count - 1U <= 0xFFU - reg && !hidden;
}

static bool can_commit(const i2cmap_chip *chip, const lumi_registers *run) {
    const uint16_t commit = chip->commit_address;
    return commit >> 8 == run->address >> 8 && commit > run->address &&
           is_paged_action(chip, commit) && !i2cmap_is_reset(chip, commit);
}

size_t i2cmap_slot_count(const i2cmap_chip *chip) {
    if (!is_global_action(chip, chip->page_register) ||
        (chip->key != 0 && (chip->lock_register == chip->page_register ||
                            !is_global_action(chip, chip->lock_register))) ||
        (chip->reset_key != 0 && !is_paged_action(chip, chip->reset_address))) {
        return 0;
    }
    size_t count = 0;
    unsigned free_from = 0;
    for (size_t i = 0; i < chip->map.run_count; i++) {
        const lumi_registers *run = &chip->map.runs[i];
        if (run->address < free_from || !fits_its_page(chip, run) ||
            ((run->access & LUMI_LATCHED) != 0 && !can_commit(chip, run))) {
            return 0;
        }
        free_from = (unsigned)run->address + run->count;
        count += run->count;
    }
    return count;
}

const lumi_registers *i2cmap_find(const i2cmap_chip *chip, uint16_t address, size_t *slot) {
    size_t first = 0;
    for (size_t i = 0; i < chip->map.run_count; i++) {
        const lumi_registers *run = &chip->map.runs[i];
        const uint16_t offset = (uint16_t)(address - run->address);
        if (offset < run->count) {
            *slot = first + offset;
            return run;
        }
        first += run->count;
    }
    return NULL;
}

unsigned i2cmap_access(const i2cmap_chip *chip, uint16_t address) {
    size_t slot = 0;
    const lumi_registers *run = i2cmap_find(chip, address, &slot);
    return run != NULL ? run->access : 0;
}

void i2cmap_reset_slots(const i2cmap_chip *chip, uint8_t *slots) {
    for (size_t i = 0; i < chip->map.run_count; i++) {
        const lumi_registers *run = &chip->map.runs[i];
        memset(slots, run->reset, run->count);
        slots += run->count;
    }
}

uint16_t i2cmap_reset_address(const i2cmap_chip *chip) {
    if (chip->reset_key != 0) {
        return chip->reset_address;
    }
    for (size_t i = 0; i < chip->map.run_count; i++) {
        if ((chip->map.runs[i].access & I2CMAP_READ_RESETS) != 0) {
            return chip->map.runs[i].address;
        }
    }
    return I2CMAP_NO_ADDRESS;
}

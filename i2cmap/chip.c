#include <i2cmap/internal/chip.h>

#include <lumicore/internal/compiler.h>

bool i2cmap_chip_has_device(const i2cmap_chip *chip, unsigned device) {
    const unsigned offset = device - chip->first_device;
    return offset < 16 && ((unsigned)chip->devices >> offset & 1U) != 0;
}

size_t i2cmap_slot_count(const i2cmap_chip *chip) {
    if (!i2cmap_is_global(chip, chip->page_register) ||
        (chip->key != 0 && !i2cmap_is_global(chip, chip->lock_register))) {
        return 0;
    }
    size_t count = 0;
    unsigned free_from = 0;
    for (size_t i = 0; i < chip->map.run_count; i++) {
        const lumi_registers *run = &chip->map.runs[i];
        if (run->address < free_from || run->address >= 0xFF00U ||
            run->count - 1U > 0xFFU - (run->address & 0xFFU)) {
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

void i2cmap_reset_slots(const i2cmap_chip *chip, uint8_t *slots) {
    for (size_t i = 0; i < chip->map.run_count; i++) {
        const lumi_registers *run = &chip->map.runs[i];
        memset(slots, run->reset, run->count);
        slots += run->count;
    }
}

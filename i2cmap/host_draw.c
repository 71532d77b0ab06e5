// LEDs by number, wherever a chip's description puts their cells.
#include <i2cmap/internal/host.h>

#define MOST_HALF_STEPS (2U * UINT8_MAX)

/// Of an odd number of half steps, an LED's first line of cells gets the extra one.
void i2cmap_set_cells(const i2cmap_chip *chip, uint8_t *values, uint8_t *switches, unsigned led,
                      unsigned half_steps) {
    uint8_t cells[4];
    const unsigned count = i2cmap_led_cells(chip, led, cells);
    for (unsigned i = 0; i < count; i++) {
        values[cells[i]] = (uint8_t)((half_steps + (i < 2)) / 2);
        if (half_steps != 0) {
            i2cmap_set_bit(switches, cells[i], true);
        }
    }
}

size_t i2cmap_host_led_count(const i2cmap_host *self) {
    return i2cmap_chip_led_count(self->chip_);
}

lumi_status i2cmap_host_draw(i2cmap_host *self, size_t first, const uint16_t *levels,
                             size_t count) {
    const i2cmap_family *family = family_of(self);
    const size_t led_count = i2cmap_host_led_count(self);
    if (family == NULL) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    if (first > led_count || count > led_count - first) {
        return LUMI_ERROR_ARGUMENT;
    }
    if (self->requested_ != NULL) {
        return LUMI_ERROR_BUSY;
    }
    uint8_t *duties = &self->wanted_[i2cmap_host_slot(self, family->duties)];
    uint8_t *switches = &self->wanted_[i2cmap_host_slot(self, family->switches)];
    const unsigned kept_bits = self->chip_->matrix_->side == 2 ? 0x1FFU : 0x1FEU;
    for (size_t i = 0; i < count; i++) {
        const unsigned half_steps = (unsigned)levels[i] >> 7 & kept_bits;
        i2cmap_set_cells(self->chip_, duties, switches, (unsigned)(first + i),
                         half_steps < MOST_HALF_STEPS ? half_steps : MOST_HALF_STEPS);
    }
    return LUMI_OK;
}

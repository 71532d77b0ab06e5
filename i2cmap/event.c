#include <i2cmap/event.h>

#include <i2cmap/internal/chip.h>

bool i2cmap_event_address(const i2cmap_event *event, size_t index, uint16_t *address) {
    const i2cmap_chip *chip = event->chip;
    if (chip == NULL || event->reg == I2CMAP_UNKNOWN) {
        return false;
    }
    const size_t step = chip->fixed_pointer ? 0 : index;
    if (step >= (size_t)(I2CMAP_PAST_END - event->reg)) {
        return false;
    }
    const uint8_t reg = (uint8_t)((size_t)event->reg + step);
    *address = i2cmap_address(chip, (uint8_t)event->page, reg);
    return event->page != I2CMAP_UNKNOWN || i2cmap_is_global(chip, reg);
}

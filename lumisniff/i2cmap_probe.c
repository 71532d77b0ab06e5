#include <lumisniff/internal/probe.h>

#include <i2cmap/internal/chip.h>
#include <i2cmap/internal/device.h>
#include <lumicore/internal/compiler.h>
#include <lumisniff/internal/catalog.h>

/// A copy has its registers behind it.
static size_t size(const lumisniff_chip *chip) {
    return sizeof(i2cmap_device) + i2cmap_slot_count(lumisniff_i2cmap_chip(chip));
}

static void copy(void *to, const void *model) {
    const i2cmap_device *device = model;
    i2cmap_device *twin = to;
    *twin = *device;
    twin->slots_ = memcpy(twin + 1, device->slots_, i2cmap_slot_count(device->model_->chip));
}

static uint32_t get(const void *model, lumi_field field, bool shown) {
    (void)shown;
    return i2cmap_device_field(model, field);
}

static void set(void *model, lumi_field field, uint32_t value) {
    const uint16_t address = lumi_field_address(field);
    uint8_t byte = i2cmap_device_peek(model, address);
    lumi_field_set(field, &byte, address, value);
    i2cmap_device_poke(model, address, byte);
}

static lumi_na current(const void *model, unsigned led) {
    return i2cmap_device_peak_current(model, led);
}

const lumisniff_probe lumisniff_i2cmap_probe = {
    .size = size,
    .copy = copy,
    .get = get,
    .set = set,
    .current = current,
};

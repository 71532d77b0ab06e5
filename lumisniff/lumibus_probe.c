#include <lumisniff/internal/probe.h>

#include <lumibus/internal/model.h>
#include <lumicore/internal/compiler.h>

static size_t size(const lumisniff_chip *chip) {
    (void)chip;
    return sizeof(lumibus_device);
}

static void copy(void *to, const void *model) {
    memcpy(to, model, sizeof(lumibus_device));
}

static bool needs_update(const void *model, lumi_field field) {
    const lumibus_chip *chip = ((const lumibus_device *)model)->model_->chip;
    const uint16_t address = lumi_field_address(field);
    return address == CHIP_CONFIG
               ? (lumi_field_mask(field) & chip->latched_config) != 0
               : (lumi_regmap_at(&chip->map, address)->access & LUMI_LATCHED) != 0;
}

static uint32_t get(const void *model, lumi_field field, bool shown) {
    const struct lumibus_device_memory *memory = &((const lumibus_device *)model)->memory_;
    return chip_field(shown && needs_update(model, field) ? memory->latched : memory->registers,
                      field);
}

static void set(void *model, lumi_field field, uint32_t value) {
    lumibus_device *device = model;
    chip_set_field(device->memory_.registers, field, value);
    chip_set_field(device->memory_.latched, field, value);
    lumibus_model_react(device);
}

static lumi_na current(const void *model, unsigned led) {
    return lumibus_device_current(model, led);
}

static void update(void *model) {
    lumibus_device *device = model;
    memcpy(device->memory_.latched, device->memory_.registers, sizeof device->memory_.latched);
    lumibus_model_react(device);
}

static unsigned fail_safe(const void *model, lumi_field flags[LUMISNIFF_FAIL_SAFE_FLAGS]) {
    const lumibus_device *device = model;
    const lumibus_chip *chip = device->model_->chip;
    unsigned bits =
        lumibus_chip_flag_bits(chip, lumibus_device_faults(device) & CHIP_FAIL_SAFE_FAULTS);
    for (unsigned bit = 0; bits != 0; bit++, bits >>= 1) {
        if ((bits & 1U) != 0) {
            *flags++ = LUMI_FIELD(chip->map.tag, chip->flags + bit / 8, bit % 8, 1);
        }
    }
    return device->memory_.settings.fail_safe;
}

static const lumi_meaning fail_safe_modes = {LUMI_NAMES(
    "not in it", "the DEF registers set the light", "all outputs off", "all outputs on")};

const lumisniff_probe lumisniff_lumibus_probe = {
    .size = size,
    .copy = copy,
    .get = get,
    .set = set,
    .current = current,
    .needs_update = needs_update,
    .update = update,
    .fail_safe = fail_safe,
    .fail_safe_modes = &fail_safe_modes,
};

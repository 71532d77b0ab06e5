#include <lumisniff/internal/probe.h>

#include <lumicore/internal/compiler.h>
#include <vsb/internal/device.h>

static size_t size(const lumisniff_chip *chip) {
    (void)chip;
    return sizeof(vsb_device);
}

static void copy(void *to, const void *model) {
    memcpy(to, model, sizeof(vsb_device));
}

static uint16_t register_of(lumi_field field) {
    return lumi_field_address(field) & 0xFF00U;
}

static uint32_t get(const void *model, lumi_field field, bool shown) {
    const vsb_device *device = model;
    const uint16_t first = register_of(field);
    if (vsb_is_setting(first)) {
        return vsb_device_setting(device, field);
    }
    const struct vsb_device_picture *picture = shown ? &device->shown_ : &device->written_;
    const unsigned row = vsb_row_of(first);
    return lumi_field_get(field, vsb_is_pwm(first) ? picture->pwm[row] : picture->scaling[row],
                          first);
}

static void set_in(struct vsb_device_picture *picture, lumi_field field, uint32_t value) {
    const uint16_t first = register_of(field);
    const unsigned row = vsb_row_of(first);
    lumi_field_set(field, vsb_is_pwm(first) ? picture->pwm[row] : picture->scaling[row], first,
                   value);
}

static void set(void *model, lumi_field field, uint32_t value) {
    vsb_device *device = model;
    if (vsb_is_setting(register_of(field))) {
        vsb_set_setting(device->settings_, field, value);
    } else {
        set_in(&device->written_, field, value);
        set_in(&device->shown_, field, value);
    }
}

static lumi_na current(const void *model, unsigned led) {
    return vsb_device_current(model, led);
}

static bool needs_update(const void *model, lumi_field field) {
    const vsb_device *device = model;
    return device->model_->chip->has_update && vsb_is_pwm(register_of(field));
}

static void update(void *model) {
    vsb_device *device = model;
    device->shown_ = device->written_;
}

const lumisniff_probe lumisniff_vsb_probe = {
    .size = size,
    .copy = copy,
    .get = get,
    .set = set,
    .current = current,
    .needs_update = needs_update,
    .update = update,
};

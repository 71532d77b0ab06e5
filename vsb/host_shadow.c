#include <vsb/internal/host.h>

#include <lumicore/internal/compiler.h>

size_t vsb_shadow_offset(uint16_t address) {
    if (vsb_is_setting(address)) {
        return vsb_word_offset(address);
    }
    return VSB_SHADOW_ROWS + (size_t)vsb_row_of(address) * VSB_SHADOW_ROW_SIZE +
           (vsb_is_pwm(address) ? VSB_SCALING_SIZE : 0);
}

void vsb_shadow_invalidate(vsb_host *self) {
    self->changed_ = (uint16_t)(VSB_DUE_FC1 | VSB_DUE_FC0 |
                                vsb_all_rows(self) * (VSB_DUE_SCALING | VSB_DUE_PWM));
}

void vsb_shadow_reset(vsb_host *self) {
    const vsb_chip *chip = self->chip_;
    const uint8_t reset_scaling = lumi_regmap_at(&chip->map, VSB_SCALING(0))->reset;
    for (size_t i = 0; i < self->config_.length; i++) {
        uint8_t *shadow = vsb_shadow_of(self, i);
        vsb_reset_settings(chip, shadow);
        vsb_set_setting(shadow, chip->oscillator, chip->host_oscillator);
        for (size_t row = 0; row < chip->rows; row++) {
            uint8_t *scaling = &shadow[VSB_SHADOW_ROWS + row * VSB_SHADOW_ROW_SIZE];
            memset(scaling, reset_scaling, VSB_SCALING_SIZE);
            memset(&scaling[VSB_SCALING_SIZE], 0, VSB_PWM_SIZE);
        }
    }
    vsb_shadow_invalidate(self);
}

static uint16_t register_of(lumi_field field) {
    return lumi_field_address(field) & 0xFF00U;
}

/// Whether all bits of `field` lie in one register of this chip that can be written.
static bool is_writable(const vsb_host *self, lumi_field field) {
    const uint16_t address = lumi_field_address(field);
    return lumi_field_tag(field) == self->chip_->map.tag &&
           (lumi_regmap_at(&self->chip_->map, address)->access & LUMI_WRITE) != 0 &&
           lumi_field_shift(field) + lumi_field_width(field) <= 8 * ((address & 0xFFU) + 1);
}

static uint16_t due_bit(uint16_t address) {
    if (vsb_is_setting(address)) {
        return address == VSB_FC0 ? VSB_DUE_FC0 : VSB_DUE_FC1;
    }
    return (uint16_t)((vsb_is_pwm(address) ? VSB_DUE_PWM : VSB_DUE_SCALING) << vsb_row_of(address));
}

/// De-ghosting is off in shutdown, so a change of SSD may change FC1 too.
static uint16_t store_field(const vsb_chip *chip, uint8_t *shadow, lumi_field field,
                            uint32_t value) {
    const uint16_t address = register_of(field);
    uint8_t *bytes = &shadow[vsb_shadow_offset(address)];
    if (lumi_field_get(field, bytes, address) == value) {
        return 0;
    }
    const uint32_t was_shut_down = vsb_setting(shadow, chip->shutdown);
    lumi_field_set(field, bytes, address, value);
    const bool also_fc1 =
        vsb_setting(shadow, chip->shutdown) != was_shut_down && vsb_is_deghosting(chip, shadow);
    return due_bit(address) | (also_fc1 ? VSB_DUE_FC1 : 0);
}

/// The chips that `device` stands for have the indices from first_of() to before end_of().
static size_t first_of(unsigned device) {
    return device != VSB_EVERY_CHIP ? device - 1 : 0;
}

static size_t end_of(const vsb_host *self, unsigned device) {
    return device != VSB_EVERY_CHIP ? device : self->config_.length;
}

/// Also through a field that is wider than SIOM.
static bool changes_line(const vsb_host *self, lumi_field field, uint32_t value) {
    if (register_of(field) != VSB_FC1) {
        return false;
    }
    const lumi_field line = self->chip_->answer_on_do;
    uint8_t settings[VSB_SETTINGS_SIZE];
    memcpy(settings, self->config_.shadow, sizeof settings);
    vsb_set_setting(settings, field, value);
    return vsb_setting(settings, line) != vsb_setting(self->config_.shadow, line);
}

lumi_status vsb_host_set(vsb_host *self, unsigned device, lumi_field field, uint32_t value) {
    if (!is_writable(self, field)) {
        return LUMI_ERROR_FIELD;
    }
    if (value > lumi_field_max(field)) {
        return LUMI_ERROR_ARGUMENT;
    }
    const bool new_line = changes_line(self, field, value);
    if (new_line && self->config_.wiring.spi) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    if (device > self->config_.length ||
        (new_line && end_of(self, device) - first_of(device) != self->config_.length)) {
        return LUMI_ERROR_DEVICE;
    }
    for (size_t i = first_of(device); i < end_of(self, device); i++) {
        self->changed_ |= store_field(self->chip_, vsb_shadow_of(self, i), field, value);
    }
    return LUMI_OK;
}

lumi_status vsb_host_get(const vsb_host *self, unsigned device, lumi_field field, uint32_t *value) {
    if (!is_writable(self, field)) {
        return LUMI_ERROR_FIELD;
    }
    if (device == VSB_EVERY_CHIP || device > self->config_.length) {
        return LUMI_ERROR_DEVICE;
    }
    const uint16_t address = register_of(field);
    *value = lumi_field_get(field, &vsb_shadow_of(self, device - 1)[vsb_shadow_offset(address)],
                            address);
    return LUMI_OK;
}

/// Sets an LED's `size` bytes in the series of registers that begins at `first`. A picture takes
/// one call for each LED, so this goes past the general fields.
static LUMI_INLINE lumi_status store_led(vsb_host *self, unsigned device, unsigned led,
                                         uint16_t first, size_t size, unsigned value) {
    if (led >= self->chip_->rows * VSB_COLUMNS) {
        return LUMI_ERROR_ARGUMENT;
    }
    if (device > self->config_.length) {
        return LUMI_ERROR_DEVICE;
    }
    uint16_t address = first;
    for (; led >= VSB_COLUMNS; led -= VSB_COLUMNS) { // Small processors cannot divide.
        address += VSB_PWM(1) - VSB_PWM(0);
    }
    const size_t offset = vsb_shadow_offset(address) + (VSB_COLUMNS - 1 - led) * size;
    const uint8_t high = (uint8_t)(value >> 8 * (size - 1));
    const uint8_t low = (uint8_t)value;
    for (size_t i = first_of(device); i < end_of(self, device); i++) {
        uint8_t *bytes = &vsb_shadow_of(self, i)[offset];
        if (bytes[0] != high || bytes[size - 1] != low) {
            bytes[0] = high;
            bytes[size - 1] = low;
            self->changed_ |= due_bit(address);
        }
    }
    return LUMI_OK;
}

lumi_status vsb_host_set_pwm(vsb_host *self, unsigned device, unsigned led, uint16_t pwm) {
    return store_led(self, device, led, VSB_PWM(0), 2, pwm);
}

lumi_status vsb_host_set_scaling(vsb_host *self, unsigned device, unsigned led, uint8_t scaling) {
    return store_led(self, device, led, VSB_SCALING(0), 1, scaling);
}

lumi_status vsb_host_set_shutdown(vsb_host *self, unsigned device, bool shut_down) {
    return vsb_host_set(self, device, self->chip_->shutdown, shut_down);
}

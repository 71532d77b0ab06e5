/// The application's side of a node.
#include <lumibus/node.h>

#include <lumibus/frame.h>
#include <lumibus/internal/node.h>
#include <lumicore/internal/compiler.h>

lumi_status lumibus_node_init(lumibus_node *self, const lumibus_chip *chip, uint8_t device) {
    if (device >= LUMIBUS_DEVICE_COUNT) {
        return LUMI_ERROR_DEVICE;
    }
    memset(self, 0, sizeof *self);
    self->chip = chip;
    self->device = device;
    lumi_regmap_reset(&chip->map, self->wanted_, 0, sizeof self->wanted_);
    self->wanted_[chip->syscfg] |= CHIP_PWR;
    memcpy(self->goal_, self->wanted_, sizeof self->goal_);
    for (size_t i = 0; i < LUMIBUS_DIMMERS_; i++) {
        self->dimmers_[i] = (uint8_t)chip_field(self->goal_, chip->dimmers[i].field);
    }
    self->watchdog_ = (uint8_t)chip_field(self->goal_, chip->watchdog);
    self->last_window_ = self->goal_[chip->window];
    node_owe_window(self);
    lumibus_node_start_over(self);
    return LUMI_OK;
}

static lumi_status validate(const lumibus_node *self, lumi_field field) {
    const lumibus_chip *chip = self->chip;
    const uint16_t address = lumi_field_address(field);
    if (lumi_field_tag(field) != chip->map.tag) {
        return LUMI_ERROR_FIELD;
    }
    if ((lumi_regmap_at(&chip->map, address)->access & LUMI_ONE_TIME) != 0) {
        return LUMI_ERROR_PROTECTED;
    }
    const unsigned settable =
        lumibus_chip_setting_bits(chip, address) & ~(address == chip->syscfg ? CHIP_PWR : 0U);
    const bool fits = lumi_field_shift(field) + lumi_field_width(field) <= 8 &&
                      (lumi_field_mask(field) & ~settable) == 0;
    return fits ? LUMI_OK : LUMI_ERROR_FIELD;
}

lumi_status lumibus_node_set(lumibus_node *self, lumi_field field, uint32_t value) {
    const lumi_status status = validate(self, field);
    if (status != LUMI_OK) {
        return status;
    }
    if (value > lumi_field_max(field)) {
        return LUMI_ERROR_ARGUMENT;
    }
    uint8_t *wanted = &self->wanted_[lumi_field_address(field)];
    const uint8_t before = *wanted;
    chip_set_field(self->wanted_, field, (unsigned)value);
    if (chip_holds_reserved(self->chip, self->wanted_)) {
        *wanted = before;
        return LUMI_ERROR_ARGUMENT;
    }
    return LUMI_OK;
}

lumi_status lumibus_node_get(const lumibus_node *self, lumi_field field, uint32_t *value) {
    const lumi_status status = validate(self, field);
    if (status == LUMI_OK) {
        *value = chip_field(self->wanted_, field);
    }
    return status;
}

lumi_status lumibus_node_set_pwm(lumibus_node *self, unsigned led, uint16_t pwm) {
    if (led >= self->chip->led_count || pwm > LUMIBUS_MAX_PWM) {
        return LUMI_ERROR_ARGUMENT;
    }
    const chip_pwm_place place = lumibus_chip_pwm_place(self->chip, led);
    uint8_t *low = &self->wanted_[place.low];
    *low = (uint8_t)((*low & ~(15U << place.low_shift)) | (pwm & 15U) << place.low_shift);
    self->wanted_[place.high] = (uint8_t)(pwm >> 4);
    return LUMI_OK;
}

lumi_status lumibus_node_set_scaling(lumibus_node *self, unsigned led, uint8_t scaling) {
    const lumibus_chip *chip = self->chip;
    if (led >= chip->led_count || scaling > lumi_regmap_at(&chip->map, chip->scaling)->defined) {
        return LUMI_ERROR_ARGUMENT;
    }
    self->wanted_[chip->scaling + led] = scaling;
    return LUMI_OK;
}

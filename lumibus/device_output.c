/// The device's outputs: from registers, fail-safe mode and protection to a current.
#include <lumibus/internal/model.h>

#define REDUCED_NA UINT32_C(4000000)
#define ISET_SHORT_NA UINT32_C(17000000)

/// What the settings ask of an output, before any protection.
typedef struct drive {
    uint32_t level; ///< Out of gcc_steps times scaling_steps.
    uint32_t duty;
} drive;

unsigned lumibus_model_fail_safe(const lumibus_device *self) {
    return (lumibus_device_faults(self) & CHIP_FAIL_SAFE_FAULTS) != 0 ? self->config_.fail_safe_mode
                                                                      : 0;
}

model_settings lumibus_model_settings(const lumibus_device *self) {
    model_settings settings = {.gain = 500, .reference_mv = 2000};
    self->model_->settings(self, lumibus_model_fail_safe(self) == 1, &settings);
    return settings;
}

static drive normal_drive(const lumibus_device *self, const model_settings *settings,
                          unsigned led) {
    const lumibus_chip *chip = self->model_->chip;
    const uint8_t *latched = self->memory_.latched;
    const uint32_t gcc = self->memory_.registers[CHIP_GC_CTRL] & CHIP_GCC;
    const uint32_t pwm =
        lumibus_chip_pwm(chip, latched, led) & (settings->eight_bit ? 0xFF0U : 0xFFFU);
    const bool constant = (latched[CHIP_CONFIG] & CHIP_DC_PWM) != 0;
    return (drive){gcc * latched[chip->scaling + led],
                   constant ? MODEL_FULL_DUTY : pwm * (MODEL_FULL_DUTY / 4096)};
}

static drive preset_drive(const lumibus_device *self, const model_settings *settings,
                          unsigned led) {
    const lumibus_model *model = self->model_;
    const uint32_t gcc = lumibus_device_peek(self, model->fail_safe_gcc) & CHIP_GCC;
    const unsigned lit = lumibus_device_peek(self, (uint16_t)(model->fail_safe_leds + led / 6));
    const unsigned duties =
        lumibus_device_peek(self, (uint16_t)(model->fail_safe_duties + led / 2));
    const uint32_t sixteenths = settings->fail_safe_dc ? 16 : duties >> led % 2 * 4 & 15U;
    return (drive){(lit >> led % 6 & 1U) * gcc * model->scaling_steps,
                   sixteenths * (MODEL_FULL_DUTY / 16)};
}

static drive drive_of(const lumibus_device *self, const model_settings *settings, unsigned led) {
    const lumibus_model *model = self->model_;
    switch (lumibus_model_fail_safe(self)) {
    case 0:
        return normal_drive(self, settings, led);
    case 1:
        return preset_drive(self, settings, led);
    case 2:
        return (drive){0, 0};
    default:
        return (drive){(uint32_t)model->gcc_steps * model->scaling_steps,
                       MODEL_FULL_DUTY / 100 * 98};
    }
}

uint32_t lumibus_model_duty(const lumibus_device *self, const model_settings *settings,
                            unsigned led) {
    const drive asked = drive_of(self, settings, led);
    return asked.level != 0 ? asked.duty : 0;
}

/// Roll-off takes up to 0.2 V a step of TROF off the reference, in a line up to shutdown.
static uint32_t reference_uv(const lumibus_device *self, const model_settings *settings) {
    const int32_t start = self->model_->roll_off_celsius;
    const int32_t celsius = self->conditions_.celsius;
    const int32_t excess =
        (celsius < MODEL_SHUTDOWN_CELSIUS ? celsius : MODEL_SHUTDOWN_CELSIUS) - start;
    const int32_t drop = excess > 0 ? settings->roll_off * INT32_C(200000) * excess /
                                          (MODEL_SHUTDOWN_CELSIUS - start)
                                    : 0;
    const int32_t reference = settings->reference_mv * INT32_C(1000);
    return drop < reference ? (uint32_t)(reference - drop) : 0;
}

lumi_na lumibus_device_current(const lumibus_device *self, unsigned led) {
    const lumibus_model *model = self->model_;
    if (led >= model->chip->led_count || !self->powered_ || (self->memory_.dark >> led & 1U) != 0) {
        return 0;
    }
    const model_settings settings = lumibus_model_settings(self);
    const drive asked = drive_of(self, &settings, led);
    const uint64_t steps = (uint64_t)model->gcc_steps * model->scaling_steps;
    uint64_t peak = (uint64_t)reference_uv(self, &settings) * settings.gain * 1000U * asked.level /
                    (steps * self->config_.riset_ohms);
    if (model_iset_is_short(self) && peak != 0) {
        peak = ISET_SHORT_NA;
    }
    if ((self->memory_.reduced >> led & 1U) != 0 && peak > REDUCED_NA) {
        peak = REDUCED_NA;
    }
    return lumi_saturate((peak * asked.duty + MODEL_FULL_DUTY / 2) / MODEL_FULL_DUTY);
}

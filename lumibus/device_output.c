/// The device's outputs: from registers, fail-safe mode and protection to a current.
#include <lumibus/internal/model.h>

/// Currents are worked out in quarters of a nanoampere, so that only the result is rounded.
#define QUARTERS 4U
#define MILLIAMPERES(count) ((count)*UINT32_C(1000000) * QUARTERS)

static uint32_t full_level(const lumibus_model *model) {
    return (uint32_t)model->gcc_steps * model->scaling_steps;
}

static uint32_t preset_level(const lumibus_device *self, unsigned led) {
    const lumibus_model *model = self->model_;
    const unsigned group = (unsigned)(led >= 6) + (led >= 12);
    const unsigned lit = model_peek(self, (uint16_t)(model->fail_safe_leds + group));
    const uint32_t gcc = model_peek(self, model->fail_safe_gcc) & CHIP_GCC;
    return (lit >> (led - 6 * group) % 8 & 1U) * gcc * model->scaling_steps;
}

/// The share of full_level() that the settings ask of an output, before any protection.
static uint32_t level_of(const lumibus_device *self, unsigned led) {
    const struct lumibus_device_memory *memory = &self->memory_;
    switch (memory->settings.fail_safe) {
    case 0:
        return (uint32_t)memory->registers[CHIP_GC_CTRL] *
               memory->latched[self->model_->chip->scaling + led];
    case 1:
        return preset_level(self, led);
    case 2:
        return 0;
    default:
        return full_level(self->model_);
    }
}

static uint32_t normal_duty(const lumibus_device *self, unsigned led) {
    const uint8_t *latched = self->memory_.latched;
    if ((latched[CHIP_CONFIG] & CHIP_DC_PWM) != 0) {
        return MODEL_FULL_DUTY;
    }
    const unsigned pwm = lumibus_chip_pwm(self->model_->chip, latched, led);
    return (self->memory_.settings.eight_bit ? pwm & 0xFF0U : pwm) * (MODEL_FULL_DUTY / 4096);
}

static uint32_t preset_duty(const lumibus_device *self, unsigned led) {
    if (self->memory_.settings.fail_safe_dc) {
        return MODEL_FULL_DUTY;
    }
    const unsigned pair = model_peek(self, (uint16_t)(self->model_->fail_safe_duties + led / 2));
    return (pair >> led % 2 * 4 & 15U) * (MODEL_FULL_DUTY / 16);
}

uint32_t lumibus_model_duty(const lumibus_device *self, unsigned led) {
    if (level_of(self, led) == 0) {
        return 0;
    }
    const unsigned mode = self->memory_.settings.fail_safe;
    return mode == 0   ? normal_duty(self, led)
           : mode == 1 ? preset_duty(self, led)
                       : MODEL_FULL_DUTY / 100 * 98;
}

/// Roll-off takes up to 0.2 V a step of TROF off the reference, in a line up to shutdown.
/// Beyond that the outputs are off, and nobody asks.
static uint32_t reference_uv(const lumibus_device *self) {
    const model_settings *settings = &self->memory_.settings;
    const int start = self->model_->roll_off_celsius;
    const int celsius = self->conditions_.celsius;
    const uint32_t drop = lumibus_model_scale(settings->roll_off * UINT32_C(200000),
                                              celsius > start ? (uint32_t)(celsius - start) : 0,
                                              (uint32_t)(MODEL_SHUTDOWN_CELSIUS - start));
    const uint32_t reference = settings->reference_mv * UINT32_C(1000);
    return drop < reference ? reference - drop : 0;
}

lumi_na lumibus_device_current(const lumibus_device *self, unsigned led) {
    const lumibus_model *model = self->model_;
    if (led >= model->chip->led_count || !self->powered_ || (self->memory_.dark >> led & 1U) != 0) {
        return 0;
    }
    uint32_t peak = MILLIAMPERES(17);
    if (!model_iset_is_short(self)) {
        const uint32_t full = lumibus_model_scale(reference_uv(self) * self->memory_.settings.gain,
                                                  1000 * QUARTERS, self->config_.riset_ohms);
        peak = lumibus_model_scale(full, level_of(self, led), full_level(model));
    }
    if ((self->memory_.reduced >> led & 1U) != 0 && peak > MILLIAMPERES(4)) {
        peak = MILLIAMPERES(4);
    }
    const uint32_t duty = lumibus_model_duty(self, led);
    const lumi_na current =
        (lumibus_model_scale(peak, duty, MODEL_FULL_DUTY) + QUARTERS / 2) / QUARTERS;
    // Only an output that is off has no current at all.
    return current == 0 && duty != 0 && self->memory_.settings.reference_mv != 0 ? 1 : current;
}

/// The device's fault detection: from conditions to flags, protection and FAULTB.
#include <lumibus/internal/model.h>

#define DEGLITCH_US 10U

/// The three LED faults, in the order of their result registers.
static const struct led_fault {
    uint8_t fault;
    uint8_t detect; ///< In FLT_DET_EN. The bit above it reports the fault.
    uint8_t reduce; ///< In FLT_CONFIG.
} led_faults[] = {
    {LUMIBUS_FAULT_SHORT, 0x04, 0x40},
    {LUMIBUS_FAULT_OPEN, 0x01, 0x20},
    {LUMIBUS_FAULT_SINGLE_SHORT, 0x10, 0x10},
};

typedef struct assessment {
    unsigned present;  ///< Faults.
    unsigned reported; ///< Faults that reach FAULTB.
    uint32_t faulty;   ///< LEDs.
} assessment;

unsigned lumibus_device_faults(const lumibus_device *self) {
    const lumibus_chip *chip = self->model_->chip;
    return lumibus_chip_faults(chip, &self->memory_.registers[chip->flags]);
}

bool lumibus_device_fault_pin_low(const lumibus_device *self) {
    return self->memory_.pin_low;
}

void lumibus_model_flag(lumibus_device *self, unsigned faults) {
    const lumibus_chip *chip = self->model_->chip;
    const unsigned bits = lumibus_chip_flag_bits(chip, faults);
    for (unsigned i = 0; i < chip->flag_size; i++) {
        self->memory_.registers[chip->flags + i] |= (uint8_t)(bits >> 8 * i);
    }
}

/// Those of `leds` that are lit for long enough at a time to show a fault.
static uint32_t testable_among(const lumibus_device *self, uint32_t leds) {
    const model_settings *settings = &self->memory_.settings;
    const uint32_t too_short = lumibus_model_scale(DEGLITCH_US * MODEL_FULL_DUTY,
                                                   settings->pwm_periods, settings->pwm_time);
    uint32_t testable = 0;
    for (unsigned led = 0; led < self->model_->chip->led_count && leds >> led != 0; led++) {
        if (lumibus_model_duty(self, led) > too_short) {
            testable |= UINT32_C(1) << led;
        }
    }
    return testable & leds;
}

/// The strings that have this fault, if the supply is high enough to find it.
static uint32_t injected(const lumibus_device *self, unsigned fault) {
    const lumibus_conditions *world = &self->conditions_;
    const uint8_t flt_uv = self->memory_.registers[self->model_->chip->detect + CHIP_THRESHOLDS];
    if (fault == LUMIBUS_FAULT_SHORT) {
        return world->shorted;
    }
    if (world->supply_mv <= self->model_->least_supply[flt_uv & 15U] * 100U) {
        return 0;
    }
    return fault == LUMIBUS_FAULT_OPEN ? world->open : world->single_shorted;
}

static void assess_leds(lumibus_device *self, assessment *found) {
    const lumibus_model *model = self->model_;
    uint8_t *control = &self->memory_.registers[model->chip->detect];
    uint8_t *result = &control[CHIP_LED_FAULTS];
    self->memory_.reduced = 0;
    //@ loop unroll 3;
    for (unsigned i = 0; i < LUMI_COUNT(led_faults); i++) {
        const struct led_fault *kind = &led_faults[i];
        const uint32_t leds =
            (*control & kind->detect) != 0 ? testable_among(self, injected(self, kind->fault)) : 0;
        //@ loop unroll 3;
        for (unsigned first = 0; first < model->chip->led_count; first += 6) {
            *result++ = (uint8_t)(leds >> first & 0x3FU);
        }
        found->faulty |= leds;
        found->present |= leds != 0 ? kind->fault : 0U;
        found->reported |= (*control & kind->detect << 1) != 0 ? kind->fault : 0U;
        self->memory_.reduced |= (control[CHIP_REACTION] & kind->reduce) != 0 ? leds : 0;
    }
}

static unsigned assess_chip(lumibus_device *self) {
    const model_settings *settings = &self->memory_.settings;
    const lumibus_conditions *world = &self->conditions_;
    bool *overheated = &self->memory_.overheated;
    *overheated = *overheated ? world->celsius >= self->model_->restart_celsius
                              : world->celsius > MODEL_SHUTDOWN_CELSIUS;
    const bool rolls_off =
        world->celsius > self->model_->roll_off_celsius && settings->roll_off != 0;
    return (*overheated ? LUMIBUS_FAULT_THERMAL_SHUTDOWN : 0U) |
           (rolls_off ? LUMIBUS_FAULT_ROLL_OFF : 0U) |
           (model_iset_is_short(self) ? LUMIBUS_FAULT_ISET_SHORT : 0U) |
           (world->iset_open ? LUMIBUS_FAULT_ISET_OPEN : 0U) |
           (world->fault_pin_pulled && settings->all_fail ? LUMIBUS_FAULT_EXTERNAL : 0U);
}

/// FAULTB follows its causes, either way, once they have stood for the report delay.
static void drive_pin(lumibus_device *self, bool low) {
    struct lumibus_device_memory *memory = &self->memory_;
    const unsigned delay = memory->registers[self->model_->chip->detect + CHIP_REACTION] & 15U;
    if (low == memory->pin_low) {
        memory->pin_in = 0;
    } else if (memory->pin_in == 0) {
        memory->pin_in = delay < 8 ? UINT32_C(32) << delay : UINT32_C(1000000) >> (15 - delay);
    }
}

void lumibus_model_react(lumibus_device *self) {
    if (!self->powered_) {
        return;
    }
    model_settings *settings = &self->memory_.settings;
    const bool timed_out = (lumibus_device_faults(self) & CHIP_FAIL_SAFE_FAULTS) != 0;
    settings->fail_safe = timed_out ? self->config_.fail_safe_mode : 0;
    self->model_->read_settings(self);

    assessment found = {assess_chip(self), settings->reported, 0};
    assess_leds(self, &found);
    lumibus_model_flag(self, found.present);

    const unsigned flags = lumibus_device_faults(self);
    const unsigned all_off =
        LUMIBUS_FAULT_THERMAL_SHUTDOWN | LUMIBUS_FAULT_ISET_OPEN | LUMIBUS_FAULT_EXTERNAL;
    if ((found.present & all_off) != 0 ||
        (settings->single_short_latches && (flags & LUMIBUS_FAULT_SINGLE_SHORT) != 0)) {
        self->memory_.dark = UINT32_MAX;
    } else {
        // The faulty string keeps its current, or its recovery could not be seen.
        self->memory_.dark = settings->all_fail && found.faulty != 0 ? ~found.faulty : 0;
    }

    // These have no condition that could pass, so their flags hold the pin.
    const unsigned standing = flags & (LUMIBUS_FAULT_CRC | CHIP_FAIL_SAFE_FAULTS);
    drive_pin(self, settings->pulls_pin || ((found.present | standing) & found.reported) != 0);
}

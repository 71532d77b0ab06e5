/// The seam between the device (device*.c), which all chips share, and each chip's *_model.c.
#ifndef LUMIBUS_INTERNAL_MODEL_H
#define LUMIBUS_INTERNAL_MODEL_H

#include <lumibus/device.h>
#include <lumibus/internal/chip.h>

/// Duties are in these parts, of which both a 4096th and a hundredth are a whole number.
#define MODEL_FULL_DUTY UINT32_C(102400)

typedef struct lumibus_device_settings model_settings;

struct lumibus_model {
    const lumibus_chip *chip;
    uint16_t gcc_steps;
    uint16_t scaling_steps;
    uint16_t power_on_mv;
    uint16_t least_riset_ohms; ///< Below it the overcurrent protection acts.
    uint8_t roll_off_celsius;
    uint8_t restart_celsius;
    uint8_t least_supply[16]; ///< For each FLT_UV, in tenths of a volt.
    bool acknowledges_faults;

    // Addresses of the settings of fail-safe mode 1.
    uint8_t fail_safe_gcc;
    uint8_t fail_safe_leds;
    uint8_t fail_safe_duties;

    /// Fills in the settings but `fail_safe`, which it may read. Those that it never sets stay 0.
    void (*read_settings)(lumibus_device *self);

    // What only some chips have; NULL otherwise.

    /// Returns true if the write needs nothing more.
    bool (*write)(lumibus_device *self, uint8_t address, uint8_t value);
    /// For the addresses from LUMIBUS_REGISTER_COUNT on.
    uint8_t (*peek)(const lumibus_device *self, uint16_t address);
    void (*elapse)(lumibus_device *self, lumi_us time);
};

static inline uint8_t model_peek(const lumibus_device *self, uint16_t address) {
    if (address < LUMIBUS_REGISTER_COUNT) {
        return self->memory_.registers[address];
    }
    return self->model_->peek != NULL ? self->model_->peek(self, address) : 0;
}

/// Counts a timer down. Returns true if that ran it out.
static inline bool model_count_down(lumi_us *timer, lumi_us time) {
    const bool expires = *timer != 0 && *timer <= time;
    *timer = *timer > time ? *timer - time : 0;
    return expires;
}

/// `value` times `part` over `whole`, rounded down. `part` is at most `whole`, which is not 0.
uint32_t lumibus_model_scale(uint32_t value, uint32_t part, uint32_t whole);

/// The duty with which the settings light the LED, before any protection; 0 if they do not.
uint32_t lumibus_model_duty(const lumibus_device *self, unsigned led);

static inline bool model_iset_is_short(const lumibus_device *self) {
    return self->conditions_.iset_short ||
           self->config_.riset_ohms < self->model_->least_riset_ohms;
}

void lumibus_model_flag(lumibus_device *self, unsigned faults);

/// Brings settings, flags, protection and FAULTB in line with the registers and the conditions.
void lumibus_model_react(lumibus_device *self);

#define MODEL_SHUTDOWN_CELSIUS 168
#define MODEL_REFERENCE_MV 2000U

#endif

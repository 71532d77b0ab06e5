/// The seam between the device (device*.c), which all chips share, and each chip's *_model.c.
#ifndef LUMIBUS_INTERNAL_MODEL_H
#define LUMIBUS_INTERNAL_MODEL_H

#include <lumibus/device.h>
#include <lumibus/internal/chip.h>

/// Duties are in these parts, of which both a 4096th and a hundredth are a whole number.
#define MODEL_FULL_DUTY UINT32_C(102400)

/// The duty of a pulse of the deglitch time, 10 us, that comes `count` times in `time`.
#define MODEL_DEGLITCH_DUTY(count, time) (10 * MODEL_FULL_DUTY * (count) / (time))

/// The settings that the chips keep in different places, as they apply just now.
typedef struct model_settings {
    uint32_t deglitch_duty; ///< A pulse of this duty or less is too short to show a fault.
    uint16_t gain;          ///< Full current is this times `reference_mv` over RISET.
    uint16_t reference_mv;
    uint16_t reported; ///< The faults, other than those of LEDs, that reach FAULTB.
    uint8_t roll_off;  ///< TROF.
    bool eight_bit;
    bool fail_safe_dc;
    bool all_fail; ///< A fault switches the other outputs off.
    bool single_short_latches;
    bool pulls_pin; ///< For a cause of the chip's own.
} model_settings;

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

    /// `preset` is true in fail-safe mode 1.
    void (*settings)(const lumibus_device *self, bool preset, model_settings *settings);

    // What only some chips have; NULL otherwise.

    /// Returns true if the write needs nothing more.
    bool (*write)(lumibus_device *self, uint8_t address, uint8_t value);
    /// For the addresses from LUMIBUS_REGISTER_COUNT on.
    uint8_t (*peek)(const lumibus_device *self, uint16_t address);
    void (*elapse)(lumibus_device *self, lumi_us time);
};

/// Counts a timer down. Returns true if that ran it out.
static inline bool model_count_down(lumi_us *timer, lumi_us time) {
    const bool expires = *timer != 0 && *timer <= time;
    *timer = *timer > time ? *timer - time : 0;
    return expires;
}

/// The fail-safe mode that the chip is in, or 0.
unsigned lumibus_model_fail_safe(const lumibus_device *self);

model_settings lumibus_model_settings(const lumibus_device *self);

/// The duty with which the settings light the LED, before any protection; 0 if they do not.
uint32_t lumibus_model_duty(const lumibus_device *self, const model_settings *settings,
                            unsigned led);

static inline bool model_iset_is_short(const lumibus_device *self) {
    return self->conditions_.iset_short ||
           self->config_.riset_ohms < self->model_->least_riset_ohms;
}

void lumibus_model_flag(lumibus_device *self, unsigned faults);

/// Brings flags, protection and FAULTB in line with the registers and the conditions.
void lumibus_model_react(lumibus_device *self);

#define MODEL_SHUTDOWN_CELSIUS 168

#endif

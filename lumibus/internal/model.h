/// The seam between the device (device*.c), which all chips share, and each chip's *_model.c.
#ifndef LUMIBUS_INTERNAL_MODEL_H
#define LUMIBUS_INTERNAL_MODEL_H

#include <lumibus/device.h>
#include <lumibus/internal/chip.h>

/// The settings that the chips keep in different places, as they apply just now.
typedef struct model_settings {
    lumi_us pwm_period;
    uint16_t gain; ///< Full current is this times `reference_mv` over RISET.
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

/// Whether the settings light the LED for long enough at a time to detect a fault.
bool lumibus_model_is_testable(const lumibus_device *self, const model_settings *settings,
                               unsigned led);

void lumibus_model_flag(lumibus_device *self, unsigned faults);

/// Brings flags, protection and FAULTB in line with the registers and the conditions.
void lumibus_model_react(lumibus_device *self);

#define MODEL_SHUTDOWN_CELSIUS 168

#endif

/// Between the chain, the part of a device that both chips share, and each chip's model.
#ifndef VSB_INTERNAL_DEVICE_H
#define VSB_INTERNAL_DEVICE_H

#include <vsb/device.h>
#include <vsb/internal/chip.h>

/// A duty of 100%.
#define VSB_FULL_DUTY UINT32_C(65536)

struct vsb_model {
    const vsb_chip *chip;
    uint32_t riset_ohms;
    lumi_field thermal_shutdown; ///< Enables it. No field if it is always on.
    bool has_shutdown_pin;       ///< SDB, or else BLANK.

    /// Scaling or PWM was written: shows as much of it as the chip does without Update.
    void (*written)(vsb_device *self);
    /// Adds the faults that a running chip sees to its results and flags.
    void (*detect)(vsb_device *self);
    /// In nanoamperes, for an LED that is not open on a running chip.
    uint64_t (*current)(const vsb_device *self, unsigned row, unsigned column);
    /// The flags that pull the fault pin low.
    uint8_t (*reported)(const vsb_device *self);
};

/// Carries out `frame_`, and prepares `answer_`. Returns what it was; VSB_NONE if the chip lacks
/// it.
vsb_type vsb_device_execute(vsb_device *self);

/// The duty that the PWM register of an LED gives at the chip's resolution, of VSB_FULL_DUTY.
uint32_t vsb_device_duty(const vsb_device *self, unsigned row, unsigned column);

static inline uint8_t vsb_device_scaling(const vsb_device *self, unsigned row, unsigned column) {
    return self->shown_.scaling[row][VSB_COLUMNS - 1 - column];
}

static inline uint32_t vsb_device_setting(const vsb_device *self, lumi_field field) {
    return vsb_setting(self->settings_, field);
}

static inline uint32_t vsb_device_global_current(const vsb_device *self, unsigned column) {
    return vsb_global_current(self->model_->chip, self->settings_, column);
}

static inline bool vsb_can_test_at(const vsb_device *self, uint32_t duty) {
    return duty > VSB_FULL_DUTY * self->model_->chip->test_percent / 100;
}

/// `value` times `numerator` / `denominator`, rounded, but to 0 only if it is 0: a lit LED is lit.
static inline uint64_t vsb_scale(uint64_t value, uint32_t numerator, uint32_t denominator) {
    const uint64_t product = value * numerator;
    const uint64_t rounded = (product + denominator / 2) / denominator;
    return rounded != 0 ? rounded : product != 0;
}

#endif

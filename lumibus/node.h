/// The host's picture of one chip: the settings that the application wants, and those that the chip
/// is known to hold. Setters cost no traffic. They may be called at any time between calls on the
/// host, also during an operation; lumibus_host_flush() sends the difference.
#ifndef LUMIBUS_NODE_H
#define LUMIBUS_NODE_H

#include <lumibus/chip.h>
#include <lumicore/status.h>
#include <lumicore/units.h>

LUMI_BEGIN_API

typedef struct lumibus_node {
    // The caller may read these, and reset the counters.
    const lumibus_chip *chip;
    lumi_status status;    ///< How it fared in the last operation that covered it.
    uint16_t power_cycles; ///< That lumibus_host_check() has found.
    uint16_t fail_safes;   ///< Likewise.
    uint8_t device;
    bool fault_pin_low; ///< As its last ACK said. Only the IS32LT3132 says so.

    // Private.
    uint8_t state_;
    lumi_us heard_at_;
    lumi_us fed_at_;
    uint8_t unknown_[(LUMIBUS_REGISTER_COUNT + 7) / 8]; // Where `held_` cannot be trusted.
    uint8_t wanted_[LUMIBUS_REGISTER_COUNT];
    uint8_t held_[LUMIBUS_REGISTER_COUNT];
} lumibus_node;

/// A chip such as `&is32lt3138_chip`, with its default settings, all of them still to be sent.
/// Fails with LUMI_ERROR_DEVICE above 63.
LUMI_MUST_USE lumi_status lumibus_node_init(lumibus_node *self, const lumibus_chip *chip,
                                            uint8_t device);

/// Sets a field such as IS32LT3138_GCC. Fails with LUMI_ERROR_ARGUMENT if the value does not fit,
/// LUMI_ERROR_PROTECTED for one-time memory, and LUMI_ERROR_FIELD for another chip's field or one
/// that is no setting: status, fault flags, PWR and WDT2CLR.
///
/// A change to SYSCFG has the whole chip written again: that write sets PWR, and would otherwise
/// hide a power cycle just before it.
LUMI_MUST_USE lumi_status lumibus_node_set(lumibus_node *self, lumi_field field, uint32_t value);

/// The wanted value of a field that lumibus_node_set() takes; it fails for the same fields.
LUMI_MUST_USE lumi_status lumibus_node_get(const lumibus_node *self, lumi_field field,
                                           uint32_t *value);

/// 0 to LUMIBUS_MAX_PWM. Fails with LUMI_ERROR_ARGUMENT for more, or if there is no such LED.
LUMI_MUST_USE lumi_status lumibus_node_set_pwm(lumibus_node *self, unsigned led, uint16_t pwm);

/// 0 to 127 on the IS32LT3138, 0 to 255 on the IS32LT3132, whose default of 0 is dark.
/// Fails with LUMI_ERROR_ARGUMENT for more, or if there is no such LED.
LUMI_MUST_USE lumi_status lumibus_node_set_scaling(lumibus_node *self, unsigned led,
                                                   uint8_t scaling);

LUMI_END_API

#endif

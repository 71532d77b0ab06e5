/// The host's picture of one chip: the settings that the application wants, and those that the chip
/// is being given. Setters cost no traffic. They may be called at any time between calls on the
/// host: a flush takes the settings of all nodes at its start, and later ones wait for the next.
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
    uint16_t power_cycles; ///< That the host has found: in a check, or after a missed answer.
    uint16_t fail_safes;   ///< Likewise.
    uint8_t device;
    bool fault_pin_low; ///< As its last ACK said. Only the IS32LT3132 says so.

    // Private. lumibus/internal/node.h has the meanings.
    uint8_t known_, owed_, trouble_; // Sets of bits.
    uint8_t cause_;                  // The lumi_status of its latest trouble.
    uint8_t watchdog_;               // The shortest setting that the chip may have.
    uint8_t window_;                 // How the host stands with the window watchdog.
    uint8_t last_window_;            // That the chip is known to have had.
    uint8_t failed_feeds_;           // In a row.
    uint8_t interruptions_;          // Of its repair.
    uint8_t kept_flags_[2];          // What to write to the flag registers to end fail-safe.
    uint16_t faults_;                // As last read.
    lumi_us heard_at_;
    lumi_us fed_at_;
    uint8_t dimmers_[LUMIBUS_DIMMERS_];             // As they are to be once Update has come.
    uint8_t due_[(LUMIBUS_REGISTER_COUNT + 7) / 8]; // Where the chip may not hold `goal_`.
    uint8_t wanted_[LUMIBUS_REGISTER_COUNT];
    uint8_t goal_[LUMIBUS_REGISTER_COUNT];
} lumibus_node;

/// A chip such as `&is32lt3138_chip`, with its default settings, all of them still to be sent.
/// Fails with LUMI_ERROR_DEVICE above 63.
LUMI_MUST_USE lumi_status lumibus_node_init(lumibus_node *self, const lumibus_chip *chip,
                                            uint8_t device);

/// Sets a field such as IS32LT3138_GCC. Fails with LUMI_ERROR_ARGUMENT if the value does not fit or
/// is reserved, LUMI_ERROR_PROTECTED for one-time memory, and LUMI_ERROR_FIELD for another chip's
/// field or one that is no setting: status, fault flags, PWR and WDT2CLR. Fields that depend on
/// each other may be set in any order: the flush judges them together.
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

/// The promises of lumibus/host.h for one chip, and the limits that it states for them.
#ifndef TEST_SUPPORT_LUMIBUS_VERDICT_H
#define TEST_SUPPORT_LUMIBUS_VERDICT_H

#include <lumibus/device.h>
#include <lumicore/health.h>

typedef struct chip_record {
    const lumibus_device *device;
    bool is_3138;

    // The pictures asked for since the chip was last known to be right, and the one it had then.
    lumi_na most[LUMIBUS_MAX_LEDS];
    struct {
        uint32_t latched, all;
    } asked[64]; ///< The oldest are overwritten.
    size_t asked_count;
    size_t asked_before_operation;
    uint8_t latest[LUMIBUS_REGISTER_COUNT];

    // Excuses.
    bool blind;        ///< It may have missed a frame, and the host cannot know.
    bool lost_power;   ///< And the bus has given no sign of it.
    bool may_trip;     ///< A watchdog, through no fault of the host's.
    bool trips_unseen; ///< The same, and with no sign on the bus.

    uint8_t seen[2 * LUMIBUS_REGISTER_COUNT]; ///< Written and latched, at the last look.
    uint32_t seen_latched, seen_in_effect;    ///< Digests.
    bool seen_in_fail_safe;
} chip_record;

void verdict_init(chip_record *self, const lumibus_device *device, bool is_3138);

/// The application now wants these settings. Forbidden ones do not count.
void verdict_ask(chip_record *self, const uint8_t *registers);

/// Whether the device shows the settings asked for last.
bool verdict_is_right(const chip_record *self);

/// Forgets all pictures but the last.
void verdict_settle(chip_record *self);

// Each of these gives the promise that is broken, or NULL.

/// After anything that may have changed the device.
const char *verdict_on_light(chip_record *self);

/// When a flush has reported LUMI_OK for the chip.
const char *verdict_on_success(chip_record *self);

/// After each poll.
const char *verdict_on_health(const chip_record *self, const lumi_health *health);

#endif

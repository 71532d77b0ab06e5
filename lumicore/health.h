/// What a supervised host knows of a chip. It means the same on every bus.
#ifndef LUMICORE_HEALTH_H
#define LUMICORE_HEALTH_H

#include <lumicore/units.h>

LUMI_BEGIN_API

/// The time between two checks of a chip, where `supervise` is given 0.
#define LUMI_DEFAULT_PERIOD_US UINT32_C(100000)

typedef enum lumi_health_state {
    /// It has not been checked yet.
    LUMI_HEALTH_UNKNOWN = 0,
    /// Its last check found it well or made it so, and there has been no sign of trouble since.
    LUMI_HEALTH_SOUND = 1,
    /// The same, but it flags `faults`, which no host can repair.
    LUMI_HEALTH_FAULTY = 2,
    /// There has been a sign of trouble, and it is not yet known to show its picture again.
    LUMI_HEALTH_RECOVERING = 3,
    /// The last attempt to check or repair it got no answer that made sense.
    LUMI_HEALTH_SILENT = 4
} lumi_health_state;

/// The bits of `faults`. The bus's own call for reading faults tells which LED, and more.
enum {
    LUMI_FAULT_OPEN = 0x01,
    LUMI_FAULT_SHORT = 0x02,
    LUMI_FAULT_HOT = 0x04,     ///< Thermal roll-off or shutdown.
    LUMI_FAULT_CURRENT = 0x08, ///< ISET is open or shorted, or a row draws too much.
    LUMI_FAULT_EXTERNAL = 0x10 ///< Another chip pulls the fault pin, and this one obeys.
};

typedef struct lumi_health {
    uint8_t state; ///< A lumi_health_state.
    /// As the chip last flagged them. They stay until they are cleared there; on I2C, until the
    /// next test of the LEDs or a reset by the host.
    uint8_t faults;
    /// How often it has come back from trouble. The caller may reset it. It wraps.
    uint16_t recoveries;
} lumi_health;

/// A word for people, such as "sound". Never NULL.
const char *lumi_health_name(lumi_health_state state);

LUMI_END_API

#endif

/// A kind of LumiBus chip, as the roles take it. Each chip's own header declares one.
#ifndef LUMIBUS_CHIP_H
#define LUMIBUS_CHIP_H

#include <lumicore/info.h>

LUMI_BEGIN_API

/// The most outputs of any chip. The roles count LEDs from 0, whatever the first pin is called.
#define LUMIBUS_MAX_LEDS 18U

/// Every chip keeps its settings and status below this address. Only one-time memory lies above.
#define LUMIBUS_REGISTER_COUNT 0x5AU

/// Private: the settings of a chip that change the light without an Update.
#define LUMIBUS_DIMMERS_ 12U

/// The faults that a chip flags, by the same bit whichever chip it is.
enum {
    LUMIBUS_FAULT_OPEN = 0x001,
    LUMIBUS_FAULT_SHORT = 0x002,
    LUMIBUS_FAULT_SINGLE_SHORT = 0x004, ///< One LED of a string is shorted.
    LUMIBUS_FAULT_EXTERNAL = 0x008,     ///< IS32LT3132: FAULTB is pulled low from outside.
    LUMIBUS_FAULT_THERMAL_SHUTDOWN = 0x010,
    LUMIBUS_FAULT_ROLL_OFF = 0x020,
    LUMIBUS_FAULT_ISET_SHORT = 0x040,
    LUMIBUS_FAULT_ISET_OPEN = 0x080, ///< IS32LT3132.
    LUMIBUS_FAULT_CRC = 0x100,
    LUMIBUS_FAULT_WATCHDOG = 0x200,
    LUMIBUS_FAULT_WINDOW_WATCHDOG = 0x400, ///< IS32LT3132.
    LUMIBUS_FAULT_ALL = 0x7FF
};

/// PWM has 12 bits. The 8-bit modes use the high 8.
#define LUMIBUS_MAX_PWM 0xFFFU

/// What the host and the checker need to know of a chip.
typedef struct lumibus_chip lumibus_chip;

/// What the device needs beyond that.
typedef struct lumibus_model lumibus_model;

const lumi_regmap *lumibus_chip_map(const lumibus_chip *chip);

unsigned lumibus_chip_led_count(const lumibus_chip *chip);

LUMI_END_API

#endif

/// The IS31FL3749's scanning and fault detection, as device, host and checker all need them.
#ifndef VSB_INTERNAL_IS31FL3749_H
#define VSB_INTERNAL_IS31FL3749_H

#include <vsb/internal/chip.h>
#include <vsb/is31fl3749.h>

enum {
    IS31FL3749_SCAN_PAIRS = 3,   ///< PSWS: PSW2 switches with PSW0, and PSW3 with PSW1.
    IS31FL3749_DETECT_SHORT = 2, ///< OSDE
    IS31FL3749_DETECT_OPEN = 3,
    IS31FL3749_DETECT_LEAST_GCC = 0x0F,
    IS31FL3749_DETECT_MOST_GCC = 0x40
};

/// Whether a column's global current is one at which detection works.
static inline bool is31fl3749_suits_detection(const uint8_t *settings, unsigned column) {
    const uint32_t gcc = vsb_global_current(&is31fl3749_chip, settings, column);
    return gcc >= IS31FL3749_DETECT_LEAST_GCC && gcc <= IS31FL3749_DETECT_MOST_GCC;
}

#endif

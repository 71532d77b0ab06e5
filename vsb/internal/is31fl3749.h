/// The IS31FL3749's scanning and fault detection, as its description and its model need them.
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

#endif

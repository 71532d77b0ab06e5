/// The device's only division, in its two builds.
#include <lumibus/internal/model.h>

#if LUMI_FAST

uint32_t lumibus_model_scale(uint32_t value, uint32_t part, uint32_t whole) {
    return (uint32_t)((uint64_t)value * part / whole);
}

#else

/// Long multiplication, reduced at every step so that nothing needs more than 32 bits. The
/// compiler's routines for the line above would take a fifth of the device's flash.
uint32_t lumibus_model_scale(uint32_t value, uint32_t part, uint32_t whole) {
    uint32_t quotient = 0;
    uint32_t rest = 0;
    for (uint32_t bit = UINT32_C(1) << 31; bit != 0; bit >>= 1) {
        quotient *= 2;
        if (rest >= whole - rest) {
            rest -= whole - rest;
            quotient++;
        } else {
            rest *= 2;
        }
        if ((value & bit) == 0) {
            continue;
        }
        if (rest >= whole - part) {
            rest -= whole - part;
            quotient++;
        } else {
            rest += part;
        }
    }
    return quotient;
}

#endif

#include <test/support/lumibus_small_scale.h>

#undef LUMI_FAST
#define LUMI_FAST 0
#define lumibus_model_scale small_scale
#include <lumibus/device_scale.c> // NOLINT(bugprone-suspicious-include)

bool small_scale_is_exact(uint32_t value, uint32_t first, uint32_t second) {
    const uint32_t part = first < second ? first : second;
    const uint32_t whole = first < second ? second : first;
    return whole == 0 || small_scale(value, part, whole) == (uint64_t)value * part / whole;
}

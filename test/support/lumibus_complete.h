/// Completeness: from power-on, an LED that was last given a brightness and ends dark has a finding
/// that can explain it, and a factor that `why` marks.
#ifndef TEST_SUPPORT_LUMIBUS_COMPLETE_H
#define TEST_SUPPORT_LUMIBUS_COMPLETE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct darkness_verdict {
    unsigned dark_devices; ///< Those with such an LED.
    bool lacks_finding;
    bool lacks_factor;
} darkness_verdict;

/// Decodes well-formed but careless traffic, which the script chooses; it may be any bytes.
/// Findings with the code `overlooked`, unless that is NULL, do not count.
darkness_verdict judge_careless_traffic(const uint8_t *script, size_t size, const char *overlooked);

#endif

/// The microcontroller build of the device's division, under another name.
#ifndef TEST_SUPPORT_LUMIBUS_SMALL_SCALE_H
#define TEST_SUPPORT_LUMIBUS_SMALL_SCALE_H

#include <stdbool.h>
#include <stdint.h>

/// Whether it agrees with 64-bit arithmetic on `value` times the smaller of two over the larger.
bool small_scale_is_exact(uint32_t value, uint32_t first, uint32_t second);

#endif

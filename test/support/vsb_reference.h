/// A chain's rows a bit at a time, as the timing diagrams draw them. It shares nothing with vsb/.
#ifndef TEST_SUPPORT_VSB_REFERENCE_H
#define TEST_SUPPORT_VSB_REFERENCE_H

#include <stddef.h>
#include <stdint.h>

/// `values` has 24 of `width` bits for each chip, the chips `stride` values apart. Returns the
/// size.
size_t vsb_reference_pack(uint8_t command, const uint16_t *values, unsigned width, size_t stride,
                          size_t length, uint8_t *bytes);

/// The other way, for PWM, with the chips 24 values apart.
void vsb_reference_unpack(const uint8_t *bytes, size_t length, uint16_t *values);

#endif

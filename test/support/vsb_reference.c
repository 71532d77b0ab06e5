#include <test/support/vsb_reference.h>

static void shift_out(uint8_t *bytes, size_t *clock, unsigned value, unsigned width) {
    for (unsigned bit = width; bit-- > 0; ++*clock) {
        const unsigned before = *clock % 8 != 0 ? bytes[*clock / 8] : 0;
        bytes[*clock / 8] = (uint8_t)(before << 1 | (value >> bit & 1U));
    }
}

size_t vsb_reference_pack(uint8_t command, const uint16_t *values, unsigned width, size_t stride,
                          size_t length, uint8_t *bytes) {
    size_t clock = 0;
    for (size_t chip = length; chip-- > 0;) {
        shift_out(bytes, &clock, command, 8);
        for (size_t channel = 24; channel-- > 0;) {
            shift_out(bytes, &clock, values[chip * stride + channel], width);
        }
    }
    return clock / 8;
}

static unsigned shift_in(const uint8_t *bytes, size_t *clock, unsigned width) {
    unsigned value = 0;
    for (unsigned bit = 0; bit < width; bit++, ++*clock) {
        value = value << 1 | ((unsigned)bytes[*clock / 8] >> (7 - *clock % 8) & 1U);
    }
    return value;
}

void vsb_reference_unpack(const uint8_t *bytes, size_t length, uint16_t *values) {
    size_t clock = 0;
    for (size_t chip = length; chip-- > 0;) {
        shift_in(bytes, &clock, 8);
        for (size_t channel = 24; channel-- > 0;) {
            values[chip * 24 + channel] = (uint16_t)shift_in(bytes, &clock, 16);
        }
    }
}

/// A byte as a table spells it, which may mean something else in each radix.
#ifndef CAPTURE_DECODED_VALUE_H
#define CAPTURE_DECODED_VALUE_H

#include <capture/reader.h>
#include <capture/text/scan.h>

/// Sets of radixes.
#define DECODED_RADIX(radix) (1U << (radix))
#define DECODED_EVERY_RADIX (DECODED_RADIX(CAPTURE_RADIX_COUNT) - DECODED_RADIX(CAPTURE_HEX))

typedef struct decoded_value {
    uint8_t radixes; ///< Those in which it is a byte; none if it is no value.
    uint8_t in[CAPTURE_RADIX_COUNT];
} decoded_value;

/// The same in every radix.
decoded_value decoded_certain_value(uint8_t byte);

/// Saleae's and Kingst's spellings: 0x2C, 0b 0010 1100, 44, COMMA, '225' or '225' (0xE1).
decoded_value decoded_saleae_value(scan_span text);

/// sigrok's and DSView's: 2C, 44, 054, 00101100, a character, or [E1].
decoded_value decoded_sigrok_value(scan_span text);

/// The radixes in which it means `byte`.
unsigned decoded_radixes_of(const decoded_value *self, uint8_t byte);

/// The likeliest of a set that is not empty.
static inline capture_radix decoded_likeliest(unsigned radixes) {
    return (capture_radix)__builtin_ctz(radixes);
}

#endif

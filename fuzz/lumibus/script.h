/// Turns fuzz input into LumiBus traffic, most of it with a right ID and CRC, which blind mutation
/// would almost never reach.
#ifndef FUZZ_LUMIBUS_SCRIPT_H
#define FUZZ_LUMIBUS_SCRIPT_H

#include <string.h>

#include <fuzz/fuzz.h>
#include <test/support/lumibus_reference.h>

/// A frame, perhaps damaged, or a few loose bytes. Returns how many bytes; at most 37.
static inline size_t script_bytes(fuzz_input *input, uint8_t *bytes) {
    const uint8_t how = fuzz_byte(input);
    const uint8_t header = fuzz_byte(input);
    size_t size = reference_size(header);
    bytes[0] = header;
    if (size < 4 || how % 8 == 7) {
        size = how % 8 == 7 ? 1U + how / 8 : 1;
        fuzz_fill(input, bytes + 1, size - 1);
        return size;
    }
    uint8_t body[33];
    const uint8_t id = fuzz_byte(input);
    fuzz_fill(input, body, size - 4);
    reference_frame(bytes, header, id % 64U, body);
    switch (how % 8) {
    case 3:
        bytes[1] = id;
        reference_seal(bytes, size);
        return size;
    case 4:
        bytes[size - 2] = reference_reverse(bytes[size - 2]);
        bytes[size - 1] = reference_reverse(bytes[size - 1]);
        return size;
    case 5:
        bytes[size - 1 - how / 8 % size] ^= fuzz_byte(input);
        return size;
    case 6:
        return size - how / 8 % size;
    default:
        return size;
    }
}

#endif

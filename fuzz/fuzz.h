/// What every fuzz target shares: its entry point, and its input read as a script.
#ifndef FUZZ_FUZZ_H
#define FUZZ_FUZZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <test/support/require.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct fuzz_input {
    const uint8_t *data;
    size_t size;
} fuzz_input;

/// The next byte; 0 once the input is used up.
static inline uint8_t fuzz_byte(fuzz_input *input) {
    if (input->size == 0) {
        return 0;
    }
    input->size--;
    return *input->data++;
}

static inline uint16_t fuzz_u16(fuzz_input *input) {
    const uint8_t high = fuzz_byte(input);
    return (uint16_t)(high << 8 | fuzz_byte(input));
}

static inline uint32_t fuzz_u32(fuzz_input *input) {
    const uint32_t high = fuzz_u16(input);
    return high << 16 | fuzz_u16(input);
}

static inline bool fuzz_bool(fuzz_input *input) {
    return (fuzz_byte(input) & 1) != 0;
}

static inline void fuzz_fill(fuzz_input *input, uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        bytes[i] = fuzz_byte(input);
    }
}

/// FNV-1a, to compare two runs.
static inline void fuzz_digest(uint64_t *digest, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++) {
        *digest = (*digest ^ ((const uint8_t *)data)[i]) * 0x100000001B3U;
    }
}

#endif

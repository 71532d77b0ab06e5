/// A seeded generator, so that property tests and benchmarks repeat exactly.
#ifndef TEST_SUPPORT_RANDOM_H
#define TEST_SUPPORT_RANDOM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct test_random {
    uint64_t state; ///< Any seed.
} test_random;

/// SplitMix64.
static inline uint32_t random_next(test_random *self) {
    uint64_t mixed = self->state += 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9U;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EBU;
    return (uint32_t)((mixed ^ mixed >> 31) >> 32);
}

/// 0 to `limit` - 1.
static inline uint32_t random_below(test_random *self, uint32_t limit) {
    return random_next(self) % limit;
}

static inline bool random_one_in(test_random *self, uint32_t count) {
    return random_below(self, count) == 0;
}

static inline uint8_t random_byte(test_random *self) {
    return (uint8_t)random_next(self);
}

static inline void random_fill(test_random *self, uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        bytes[i] = random_byte(self);
    }
}

#endif

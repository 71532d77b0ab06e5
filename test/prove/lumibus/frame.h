/// What codec.c proves of every decoded frame, and device.c takes from there.
#ifndef TEST_PROVE_LUMIBUS_FRAME_H
#define TEST_PROVE_LUMIBUS_FRAME_H

#include <test/prove/prove.h>

#include <lumibus/frame.h>

/// Its `data` is then `length` readable bytes, and otherwise NULL.
static inline bool carries_data(int64_t type) {
    return type == LUMIBUS_WRITE || type == LUMIBUS_RESPONSE;
}

static inline int64_t longest_of(int64_t type) {
    return carries_data(type) || type == LUMIBUS_READ ? LUMIBUS_MAX_LENGTH : 0;
}

#endif

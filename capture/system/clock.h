/// The time since some fixed moment, which never goes back.
#ifndef CAPTURE_SYSTEM_CLOCK_H
#define CAPTURE_SYSTEM_CLOCK_H

#include <time.h>

#include <lumicore/units.h>

static inline int64_t capture_now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static inline lumi_us capture_now_us(void) {
    return (lumi_us)(capture_now_ns() / 1000);
}

#endif

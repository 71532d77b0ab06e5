#ifndef CLI_CLOCK_H
#define CLI_CLOCK_H

#include <time.h>

#include <lumicore/units.h>

static inline int64_t cli_now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static inline lumi_us cli_now_us(void) {
    return (lumi_us)(cli_now_ns() / 1000);
}

#endif

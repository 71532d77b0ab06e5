/// What a waveform says about one channel at one moment.
#ifndef CAPTURE_LEVEL_H
#define CAPTURE_LEVEL_H

#include <stdint.h>

typedef enum capture_level {
    CAPTURE_LOW = 0,
    CAPTURE_HIGH = 1,
    /// VCD's x and z, and every channel before its first value. It reads as the pin's idle level.
    CAPTURE_FLOATING = 2,
    /// Such as a voltage, in a channel that may be no pin. It floats, with a doubt if it is one.
    CAPTURE_NO_LEVEL = 3
} capture_level;

#define CAPTURE_NO_CHANNEL SIZE_MAX

#endif

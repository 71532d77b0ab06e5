/// The low and the high voltage of a digital signal, from a stretch of its samples.
///
/// A sample is NAN where the channel has none, and infinite where it was off the scale.
#ifndef CAPTURE_ANALOG_LEVELS_H
#define CAPTURE_ANALOG_LEVELS_H

#include <stdbool.h>
#include <stddef.h>

/// A level has to pass the middle by this part of the swing to count as the other one.
#define ANALOG_HYSTERESIS 0.15F

typedef struct analog_range {
    float least, most; ///< The wrong way round if there is no sample.
} analog_range;

typedef struct analog_levels {
    float low, high; ///< The median of the samples on each side of their middle.
    size_t lows, highs;
    size_t edges;
    bool is_clear; ///< The signal rests at one of them, and seldom anywhere else.
} analog_levels;

analog_range analog_range_of(const float *volts, size_t count);

/// False if there is only one level, with its noise, spikes and crosstalk.
bool analog_find_levels(const float *volts, size_t count, analog_levels *levels);

static inline float analog_swing(const analog_levels *levels) {
    return levels->high - levels->low;
}

static inline float analog_middle(const analog_levels *levels) {
    return (levels->low + levels->high) / 2;
}

#endif

/// Tests a chain's edges against the two things assumed: the clock edge and the polarity of LAT.
#ifndef LUMISNIFF_INTERNAL_SHIFT_DOUBT_H
#define LUMISNIFF_INTERNAL_SHIFT_DOUBT_H

#include <lumisniff/internal/line.h>

/// Begins zeroed.
typedef struct shift_doubts {
    uint8_t clocks[2]; ///< While LAT was low, and high; up to a byte's.
    /// DI's changes in the sample of the clock, and behind it, since the last that came before it.
    uint8_t with_clock, after_clock;
    bool has_setup;       ///< One did.
    bool has_short_setup; ///< By so little that others may share their sample with the clock.
    bool awaits_clock;    ///< The one at `set_up` does.
    lumisniff_ns set_up;
} shift_doubts;

/// Takes the edge at `now`, as the levels before and after it. There the sampling edge is a rise of
/// CLK, and LAT has been put right. `is_in_byte`: it came between a byte's first and last clock.
void lumisniff_shift_watch(shift_doubts *self, const lumisniff_line *line, lumisniff_ns now,
                           unsigned before, unsigned after, bool is_in_byte);

/// Between bytes: adds a doubt if the evidence is enough by now.
void lumisniff_shift_judge(const shift_doubts *self, lumisniff_line *line, lumisniff_ns now);

/// At the end: adds those for which all of the evidence speaks, however little.
void lumisniff_shift_conclude(const shift_doubts *self, lumisniff_line *line);

#endif

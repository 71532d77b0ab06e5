/// Tests a VCD's timescale against the pulses on the pins. A simulator's is often just its default.
#ifndef CAPTURE_VCD_PULSES_H
#define CAPTURE_VCD_PULSES_H

#include <capture/internal/parser.h>

/// A prime. Of the channels that fall on one place, only the first is measured.
#define VCD_MEASURED_CHANNELS 1021

typedef struct vcd_channel {
    bool is_used;
    bool has_edge;
    bool has_lost_pulse; ///< Both of its edges lie in the same nanosecond.
    capture_level level;
    size_t channel;
    uint64_t instant; ///< Of the last edge.
    lumisniff_ns time;
    uint64_t pulses;
    uint64_t magnitudes; ///< The sum of their lengths' binary logarithms.
    lumisniff_ns shortest;
} vcd_channel;

/// Begins zeroed.
typedef struct vcd_pulses {
    /// The parser counts the times of the file here, which may be finer than a nanosecond.
    uint64_t instant;
    bool may_lose;   ///< The parser sets it if they are.
    bool has_enough; ///< Pulses on a pin, to tell their length.
    vcd_channel channels[VCD_MEASURED_CHANNELS];
} vcd_pulses;

/// After the waveform's start: makes sure that the pins are among the channels that are measured.
void vcd_pulses_start(vcd_pulses *self, const capture_input *input);

static inline bool vcd_pulses_are_wanted(const vcd_pulses *self) {
    return self->may_lose || !self->has_enough;
}

/// Takes a value at the input's present time, while they are wanted.
void vcd_pulses_note(vcd_pulses *self, const capture_input *input, size_t channel,
                     capture_level level);

/// At the end: raises CAPTURE_DOUBT_TIME if pulses were lost, or if their lengths make no sense for
/// the bus and no option has settled the tick. `is_stated` says that the file gives that.
void vcd_pulses_judge(const vcd_pulses *self, capture_input *input, bool is_stated);

#endif

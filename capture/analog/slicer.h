/// Turns rows of voltages into the levels of an input's waveform, looking ahead for thresholds.
#ifndef CAPTURE_ANALOG_SLICER_H
#define CAPTURE_ANALOG_SLICER_H

#include <capture/analog/channel.h>

#define ANALOG_MOST_CHANNELS 32U
#define ANALOG_LOOK_AHEAD 65536U ///< Rows.

/// Gives the next row: a time that does not step back, and a sample for each channel as in
/// levels.h. False at the end, or if it has failed the input.
typedef bool analog_fetch(void *context, capture_input *input, lumisniff_ns *time, float *volts);

/// Begins zeroed.
typedef struct analog_slicer {
    size_t channel_count;
    analog_channel channels[ANALOG_MOST_CHANNELS];
    capture_level levels[ANALOG_MOST_CHANNELS]; ///< As last set.
    lumisniff_ns *times;
    float *volts; ///< ANALOG_LOOK_AHEAD for each channel in turn.
    size_t count; ///< Rows that are held.
    size_t next;  ///< Those before it are used.
    size_t due;   ///< Those before it may be used before it looks further.
    uint64_t slides;
    lumisniff_ns start;
    bool has_ended; ///< All rows are fetched.
    bool has_committed;
} analog_slicer;

/// Before the first step. Fails the input if there are too many.
bool analog_add_channel(analog_slicer *self, capture_input *input, scan_span name);

/// Until the waveform is started, which is not before all rows of the first look-ahead are fetched.
void analog_name_channel(analog_slicer *self, size_t channel, scan_span name);

/// A format's step. It starts the waveform, and ends the input once all rows are used: an error
/// of `fetch` comes after the rows before it.
void analog_step(analog_slicer *self, capture_input *input, analog_fetch *fetch, void *context);

/// A format's conclusion.
void analog_conclude(analog_slicer *self, capture_input *input);

void analog_close(analog_slicer *self);

#endif

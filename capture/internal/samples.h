/// Finds the edges in evenly spaced samples, eight bytes at a time, and gives them to a waveform.
#ifndef CAPTURE_INTERNAL_SAMPLES_H
#define CAPTURE_INTERNAL_SAMPLES_H

#include <capture/sr/sr.h>
#include <capture/waveform.h>

#define CAPTURE_MAX_SAMPLE_RATE UINT64_C(10000000000)
/// How many bytes a scan reads past the samples that it is given.
#define CAPTURE_SAMPLES_OVERREAD 64U
/// Decoding goes faster while the edges are still in the cache.
#define CAPTURE_SAMPLES_AT_ONCE 4096U

typedef struct capture_samples {
    capture_waveform *waveform;
    size_t unit; ///< Bytes a sample.
    uint64_t rate_hz;
    uint64_t count;  ///< Scanned so far.
    size_t surveyed; ///< How many of the present samples the waveform's survey has had.
    bool has_pins;   ///< That is over.
    /// The bytes of a sample that hold pins, and for each the pins that its values set high.
    size_t lane_count;
    size_t lanes[LUMISNIFF_PIN_COUNT];
    uint8_t pins[LUMISNIFF_PIN_COUNT][256];
    /// The bits that are pins, or until then channels, for sample after sample.
    uint8_t mask[CAPTURE_SR_MAX_UNIT + CAPTURE_SAMPLES_OVERREAD];
    lumisniff_edge edges[CAPTURE_SAMPLES_AT_ONCE + 1];
} capture_samples;

/// `self` begins zeroed.
void capture_samples_init(capture_samples *self, size_t unit, uint64_t rate_hz,
                          capture_waveform *waveform);

/// As capture_waveform_add_channel(). Channel n is bit n % 8 of a sample's byte n / 8.
void capture_samples_add_channel(capture_samples *self, size_t channel, const char *name);

/// How far the time of an edge can be from the truth.
uint32_t capture_samples_resolution(uint64_t rate_hz);

/// Whether `count` more samples stay within LUMISNIFF_TIME_LIMIT.
bool capture_samples_fit(const capture_samples *self, size_t count);

/// Makes at most one commit or put of 1 to CAPTURE_SAMPLES_AT_ONCE samples, which the one before
/// them precedes in memory. Returns false if they are not used up, and must be given again.
bool capture_samples_give(capture_samples *self, const uint8_t *bytes, size_t count);

/// In place of a give: tells the waveform where the samples end.
void capture_samples_end(capture_samples *self);

#endif

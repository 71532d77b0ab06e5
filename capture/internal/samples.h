/// Finds the edges in evenly spaced samples, eight bytes at a time.
#ifndef CAPTURE_INTERNAL_SAMPLES_H
#define CAPTURE_INTERNAL_SAMPLES_H

#include <capture/sr/sr.h>
#include <capture/waveform.h>

#define CAPTURE_MAX_SAMPLE_RATE UINT64_C(10000000000)
/// How many bytes a scan reads past the samples that it is given.
#define CAPTURE_SAMPLES_OVERREAD 64U

typedef struct capture_samples {
    size_t unit; ///< Bytes a sample.
    uint64_t rate_hz;
    uint64_t count; ///< Scanned so far.
    /// The bytes of a sample that hold pins, and for each the pins that its values set high.
    size_t lane_count;
    size_t lanes[LUMISNIFF_PIN_COUNT];
    uint8_t pins[LUMISNIFF_PIN_COUNT][256];
    /// The bits that are pins, for sample after sample.
    uint8_t mask[CAPTURE_SR_MAX_UNIT + CAPTURE_SAMPLES_OVERREAD];
} capture_samples;

/// Channel n is bit n % 8 of a sample's byte n / 8. `waveform` has picked the pins among them.
void capture_samples_init(capture_samples *self, size_t unit, uint64_t rate_hz,
                          const capture_waveform *waveform);

/// How far the time of an edge can be from the truth.
uint32_t capture_samples_resolution(uint64_t rate_hz);

/// Whether `count` more samples stay within LUMISNIFF_TIME_LIMIT.
bool capture_samples_fit(const capture_samples *self, size_t count);

/// Scans 1 to 65536 samples, which the one before them precedes in memory. Returns how many edges
/// it wrote, at most `count` + 1: the last changes nothing and marks the end of the samples.
size_t capture_samples_scan(capture_samples *self, const uint8_t *bytes, size_t count,
                            lumisniff_edge *edges);

#endif

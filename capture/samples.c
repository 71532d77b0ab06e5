#include <capture/internal/samples.h>

#include <endian.h>
#include <string.h>

#define SECOND UINT64_C(1000000000)
#define BLOCK CAPTURE_SAMPLES_OVERREAD
#define ALWAYS_INLINE inline __attribute__((always_inline))

static void add_pin(capture_samples *self, unsigned pin, size_t channel) {
    size_t lane = 0;
    while (lane < self->lane_count && self->lanes[lane] != channel / 8) {
        lane++;
    }
    self->lane_count += lane == self->lane_count;
    self->lanes[lane] = channel / 8;
    for (unsigned value = 0; value < 256; value++) {
        self->pins[lane][value] |= (uint8_t)((value >> channel % 8 & 1) << pin);
    }
    for (size_t i = channel / 8; i < sizeof self->mask; i += self->unit) {
        self->mask[i] |= (uint8_t)(1U << channel % 8);
    }
}

void capture_samples_init(capture_samples *self, size_t unit, uint64_t rate_hz,
                          const capture_waveform *waveform) {
    *self = (capture_samples){.unit = unit, .rate_hz = rate_hz};
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        const size_t channel = capture_waveform_channel(waveform, (lumisniff_pin)pin);
        if (channel != CAPTURE_NO_CHANNEL) {
            add_pin(self, pin, channel);
        }
    }
}

uint32_t capture_samples_resolution(uint64_t rate_hz) {
    // A period that is no whole number of nanoseconds is rounded down, and so are the times, twice.
    return (uint32_t)(SECOND / rate_hz + (SECOND % rate_hz != 0 ? 3 : 0));
}

bool capture_samples_fit(const capture_samples *self, size_t count) {
    return (self->count + count) / self->rate_hz < (uint64_t)LUMISNIFF_TIME_LIMIT / SECOND;
}

static uint64_t time_of(const capture_samples *self, uint64_t sample) {
    return sample / self->rate_hz * SECOND + sample % self->rate_hz * SECOND / self->rate_hz;
}

static ALWAYS_INLINE uint64_t load(const uint8_t *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return le64toh(word);
}

/// A bit for each of BLOCK bytes in which a pin differs from the sample before.
static ALWAYS_INLINE uint64_t changed_bytes(const uint8_t *bytes, size_t unit,
                                            const uint8_t *mask) {
    uint64_t words[BLOCK / 8];
    uint64_t any = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < BLOCK / 8; i++) {
        words[i] = (load(bytes + 8 * i) ^ load(bytes + 8 * i - unit)) & load(mask + 8 * i);
        any |= words[i];
    }
    if (any == 0) {
        return 0;
    }
    uint64_t changed = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < BLOCK / 8; i++) {
        // Set the top bit of each byte that is not 0, and let a product gather those eight bits.
        const uint64_t low = UINT64_C(0x7F7F7F7F7F7F7F7F);
        const uint64_t tops = (((words[i] & low) + low) | words[i]) & ~low;
        changed |= tops * UINT64_C(0x0002040810204081) >> 56 << 8 * i;
    }
    return changed;
}

static ALWAYS_INLINE uint8_t pins_of(const capture_samples *self, const uint8_t *sample,
                                     size_t unit) {
    if (unit == 1) {
        return self->pins[0][*sample];
    }
    uint8_t high = 0;
    for (size_t lane = 0; lane < self->lane_count; lane++) {
        high |= self->pins[lane][sample[self->lanes[lane]]];
    }
    return high;
}

/// Inlined for each common `unit`, so that nothing is divided by a variable.
static ALWAYS_INLINE size_t scan(const capture_samples *self, const uint8_t *bytes, size_t count,
                                 lumisniff_edge *restrict edges, size_t unit) {
    const uint64_t start = time_of(self, self->count);
    const uint64_t period = SECOND / self->rate_hz;
    const uint64_t fraction = ((SECOND % self->rate_hz << 32) + self->rate_hz - 1) / self->rate_hz;
    const size_t size = count * unit;
    size_t found = 0;
    size_t last = SIZE_MAX;
    for (size_t at = 0; at < size; at += BLOCK) {
        uint64_t changed = changed_bytes(bytes + at, unit, self->mask + at % unit);
        changed |= at == 0 && self->count == 0;
        changed &= size - at < BLOCK ? (UINT64_C(1) << (size - at)) - 1 : UINT64_MAX;
        for (; changed != 0; changed &= changed - 1) {
            const size_t sample = (at + (size_t)__builtin_ctzll(changed)) / unit;
            edges[found].time = (lumisniff_ns)(start + sample * period + (sample * fraction >> 32));
            edges[found].high = pins_of(self, bytes + sample * unit, unit);
            edges[found].floating = 0;
            found += unit == 1 || sample != last;
            last = sample;
        }
    }
    return found;
}

size_t capture_samples_scan(capture_samples *self, const uint8_t *bytes, size_t count,
                            lumisniff_edge *edges) {
    const size_t unit = self->unit;
    const size_t found = unit == 1   ? scan(self, bytes, count, edges, 1)
                         : unit == 2 ? scan(self, bytes, count, edges, 2)
                         : unit == 4 ? scan(self, bytes, count, edges, 4)
                                     : scan(self, bytes, count, edges, unit);
    self->count += count;
    edges[found] = (lumisniff_edge){.time = (lumisniff_ns)time_of(self, self->count),
                                    .high = pins_of(self, bytes + (count - 1) * unit, unit)};
    return found + 1;
}

/// Sound: wherever a capture of the hosts on a healthy bus is cut, no finding blames them.
#ifndef TEST_SUPPORT_I2CMAP_SOUND_H
#define TEST_SUPPORT_I2CMAP_SOUND_H

#include <i2cmap/sim.h>
#include <test/support/chips.h>

#define RECORDING_TRANSFERS 4000U

typedef struct recorded_transfer {
    lumisniff_ns time, end;
    uint8_t device;
    bool answered;
    uint8_t write_size, read_size;
    uint8_t bytes[48]; ///< Those written, and then those read.
} recorded_transfer;

typedef struct i2cmap_recording {
    const lumisniff_chip *chip;
    size_t count;
    lumisniff_ns end;
    recorded_transfer transfers[RECORDING_TRANSFERS];
} i2cmap_recording;

/// Records up to three hosts of `chip` on the simulated bus. `choices` pick their configuration and
/// operations, and count as 0 once they are used up. Every picture is visible.
void record_hosts(i2cmap_recording *self, const lumisniff_chip *chip, const uint8_t *choices,
                  size_t size);

/// The code of a finding that the transfers from `first` to before `end` must not have; or NULL.
/// All of them together may have none but for a probe, and a part also those with a `cut`.
const char *unsound_finding(const i2cmap_recording *recording, size_t first, size_t end,
                            bool timed);

/// The same from the first transfer to every end, in one pass. Gives that end in `*end`.
const char *unsound_ending(const i2cmap_recording *recording, bool timed, size_t *end);

#endif

/// Soundness: what the host sends on a healthy bus has no findings, wherever a capture of it begins
/// and ends, but for those that say it was cut or that a probe went unanswered.
#ifndef TEST_SUPPORT_LUMIBUS_SOUND_H
#define TEST_SUPPORT_LUMIBUS_SOUND_H

#include <lumibus/frame.h>
#include <lumisniff/decoder.h>

#define TAPE_MOST_CHIPS 20U

/// A command, or its answer.
typedef struct tape_transfer {
    lumi_us time, end;
    bool has_break, is_answer;
    uint8_t size;
    uint8_t bytes[LUMIBUS_MAX_FRAME];
} tape_transfer;

typedef struct bus_tape {
    lumisniff_config config;
    lumisniff_placement chips[TAPE_MOST_CHIPS];
    size_t chip_count;
    bool burns; ///< The application asked for that.
    size_t count;
    tape_transfer transfers[8192];
} bus_tape;

/// Runs the host on the simulated bus. The script, which may be any bytes, chooses the board and
/// the operations. Each call makes the one tape anew.
bus_tape *tape_record(const uint8_t *script, size_t size);

/// The code of a finding that the transfers from `first` to before `end` must not have, or NULL.
const char *tape_false_finding(const bus_tape *tape, size_t first, size_t end, bool with_times);

#endif

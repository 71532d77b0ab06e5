/// One file of Logic 2's binary export, version 0 or 1: a channel's transitions or its voltages.
#ifndef CAPTURE_LOGIC2_TRACK_H
#define CAPTURE_LOGIC2_TRACK_H

#include <capture/internal/parser.h>

#include <sys/types.h>

/// Begins zeroed, but for `fd` and `name`.
typedef struct logic2_track {
    int fd;         ///< -1 reads the input's source.
    char name[256]; ///< Of the file, if it is in a folder.
    bool is_analog;
    /// What logic2_next() found: from `time` on the channel has `value`, which is 0, 1 or volts,
    /// or NAN where nothing was captured.
    bool has_value;
    lumisniff_ns time;
    float value;
    double rate_hz; ///< Of the samples; 0 if the file does not say.

    // Private.
    uint32_t version;
    uint64_t parts; ///< Stretches without a gap that are still to begin.
    bool is_in_part;
    uint64_t used, count; ///< Of the transitions or samples of this part.
    double begin, end;    ///< Of this part, in seconds.
    off_t offset;         ///< Of the next unused byte.
    size_t at, size;
    uint8_t bytes[8192];
} logic2_track;

// When these fail the input, they return false.

/// Reads the header that all files share.
bool logic2_open(logic2_track *self, capture_input *input);

/// Moves to the first or next value, or clears `has_value` after the last.
bool logic2_next(logic2_track *self, capture_input *input);

#endif

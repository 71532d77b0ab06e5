/// What a session file of DSView (.dsl) holds: a zip archive with an INI `header` and the samples.
///
/// Version 1 has them in one member, `data`, at 16 bits a sample. Later ones have a run of blocks
/// for each channel, `L-CHANNEL/BLOCK`, at a bit a sample, lowest bit first.
#ifndef CAPTURE_DSVIEW_SESSION_H
#define CAPTURE_DSVIEW_SESSION_H

#include <capture/internal/parser.h>
#include <capture/zip/archive.h>

#define DSVIEW_MOST_CHANNELS CAPTURE_ZIP_LANES
#define DSVIEW_LONGEST_HEADER 65536U

typedef struct dsview_block {
    uint32_t channel, number, member;
} dsview_block;

/// A run of blocks.
typedef struct dsview_lane {
    size_t first, next, end; ///< In `blocks`.
    bool is_in_block;
} dsview_lane;

/// Begins zeroed.
typedef struct dsview_session {
    capture_archive *archive;
    bool is_interleaved; ///< Version 1. Otherwise lane n has channel n.
    uint32_t rate_hz;
    uint64_t sample_count; ///< UINT64_MAX if the header does not say.
    uint64_t channels;     ///< A bit for each that was captured.
    size_t lane_count;
    /// Why samples are missing; empty if none are. Those before that place can still be read.
    char damage[256];

    // Private.
    uint64_t blocks_a_lane;
    dsview_lane lanes[DSVIEW_MOST_CHANNELS];
    char header[DSVIEW_LONGEST_HEADER + 2];
    dsview_block blocks[CAPTURE_ZIP_MAX_MEMBERS];
} dsview_session;

/// Reads the header and offers the channels to the input's waveform, or fails the input.
bool dsview_open(dsview_session *self, capture_input *input);

/// A lane's next bytes. They are fewer than `capacity` only where it ends or is damaged.
size_t dsview_read(dsview_session *self, size_t lane, uint8_t *bytes, size_t capacity);

void dsview_close(dsview_session *self);

#endif

/// Which runs of a log are traffic, and which are numbers in its prose.
#ifndef CAPTURE_LOG_JUDGE_H
#define CAPTURE_LOG_JUDGE_H

#include <capture/log/wire.h>

#define LOG_MOST_SOURCES 64

/// The lines that share a label.
typedef struct log_source {
    uint32_t hash;
    log_direction direction;
    uint64_t line; ///< Its first; 0 once it needs no further proof.
} log_source;

typedef struct log_sources {
    size_t count; ///< Of all that were added. The oldest give way.
    log_source at[LOG_MOST_SOURCES];
} log_sources;

/// Begins zeroed.
typedef struct log_judge {
    log_sources taken, passed;
    bool has_letters, padded; ///< As in log_run, of all that were taken.
    bool proved_groups;       ///< Words of several bytes have been proven.
    uint64_t line;            ///< Of the last run that was taken.
} log_judge;

/// Whether the run is traffic. It raises a doubt unless the labels or the bytes settle that.
bool log_is_traffic(log_judge *self, capture_input *input, const log_wire *wire,
                    const log_run *run);

#endif

/// What a log's runs of bytes are on the bus: where frames and transfers begin, and when.
#ifndef CAPTURE_LOG_WIRE_H
#define CAPTURE_LOG_WIRE_H

#include <capture/hex/shape.h>
#include <capture/log/line.h>

#include <lumibus/frame.h>

/// How much a run looks like the bus's traffic.
typedef enum log_fit {
    LOG_NO_FIT,
    LOG_FITS,  ///< It could come next, but so could a number in prose by chance.
    LOG_PROVEN ///< It has a good CRC, or is a whole transfer.
} log_fit;

/// Begins zeroed.
typedef struct log_wire {
    log_clock clock;
    size_t widest; ///< The size of the longest run.
    struct {
        log_label label;
        size_t size;
        bool is_full;
    } last;

    struct {
        size_t begun; ///< Bytes of a frame that the last run left unfinished.
        uint8_t frame[LUMIBUS_MAX_FRAME];
        bool told_of_echo;
        size_t sent, echoed;
        uint8_t echo[LOG_LONGEST_RUN]; ///< What was sent since anything else was received.
    } lumibus;

    struct {
        bool open;       ///< The latch is still to be given.
        bool any_other;  ///< Not all runs were received ones.
        hex_shape shape; ///< Of the open or last transfer.
        uint64_t returned;
        uint64_t answer_size; ///< That the transfer before it asks for.
        uint64_t chips;       ///< In the last whole transfer.
        uint64_t joint;       ///< The frames after which the open one might have ended, or 0.
    } chain;
} log_wire;

log_fit log_wire_fit(const log_wire *self, const capture_input *input, const log_run *run);

/// Whether a proven run ends with what proves it, and not with a number of the prose behind it.
bool log_wire_ends_proven(const capture_input *input, const log_run *run);

/// Whether the run fits only without its first byte, which may then be a label or a count.
bool log_wire_fits_later(const log_wire *self, const capture_input *input, const log_run *run);

/// Queues a run. `after_prose`: a line of prose stands between it and the last.
void log_wire_give(log_wire *self, capture_input *input, const log_run *run, const log_stamp *stamp,
                   bool after_prose);

/// Whether a run is as wide as a dump's rows, so that the next may go on with it.
static inline bool log_is_full(const log_wire *self, const log_run *run) {
    const bool is_usual =
        run->size == 16 || run->size == 32 || (run->size == 8 && run->has_characters);
    return run->split == 0 && is_usual && (run->has_characters || run->size >= self->widest);
}

// The parts of those for each bus.

log_fit log_lumibus_fit(const log_wire *self, const uint8_t *bytes, size_t size);
bool log_lumibus_fits_later(const log_wire *self, const log_run *run);

/// Keeps the frame that `bytes` leave unfinished.
void log_lumibus_keep_begun(log_wire *self, const uint8_t *bytes, size_t size);

/// A stamp tells when a line was printed, so one inside a frame is no pause on the wire.
void log_lumibus_give(log_wire *self, capture_input *input, const log_run *run,
                      const log_stamp *stamp);

log_fit log_chain_fit(const log_wire *self, const log_run *run);
bool log_chain_fits_later(const log_wire *self, const log_run *run);
void log_chain_give(log_wire *self, capture_input *input, const log_run *run,
                    const log_stamp *stamp, bool after_prose);

/// Ends the open transfer, if there is one.
void log_chain_latch(log_wire *self, capture_input *input);

#endif

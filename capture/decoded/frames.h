/// Follows the frames of chained chips through the bytes on DI, to see where transfers end.
#ifndef CAPTURE_DECODED_FRAMES_H
#define CAPTURE_DECODED_FRAMES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/// Begins zeroed.
typedef struct decoded_frames {
    bool is_lost;   ///< A byte was no command, so nothing is known from there on.
    bool is_uneven; ///< Transfers differed in their number of frames.
    bool is_response;
    uint8_t command;
    size_t left;   ///< Bytes of the frame or response at hand.
    size_t count;  ///< Frames in this transfer.
    size_t length; ///< And in the one before.
} decoded_frames;

/// How much time passed before a byte.
typedef enum decoded_pause {
    DECODED_NO_PAUSE,     ///< Too little for a latch.
    DECODED_SLIGHT_PAUSE, ///< Or an unknown one.
    DECODED_LONG_PAUSE
} decoded_pause;

/// Whether `byte` begins another transfer.
bool decoded_frames_put(decoded_frames *self, uint8_t byte, decoded_pause pause);

/// Whether the bytes so far are frames, and all of each.
static inline bool decoded_frames_are_whole(const decoded_frames *self) {
    return !self->is_lost && self->left == 0;
}

#endif

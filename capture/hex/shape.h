/// Whether bytes have the shape of a bus's traffic, for text that does not say what it holds.
#ifndef CAPTURE_HEX_SHAPE_H
#define CAPTURE_HEX_SHAPE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/// Bytes as a chain's transfer: frames of one size, each begun by a command. Begins zeroed.
typedef struct hex_shape {
    uint64_t size;
    uint64_t frames; ///< Those begun.
    size_t frame_size;
    size_t left;     ///< Of the last frame.
    uint8_t command; ///< The first.
    bool mixed;      ///< A later command differs from it.
    bool broken;     ///< They are no such frames.
} hex_shape;

void hex_shape_add(hex_shape *self, const uint8_t *bytes, size_t size);

hex_shape hex_shape_of(const uint8_t *bytes, size_t size);

static inline bool hex_shape_is_whole(const hex_shape *self) {
    return self->size > 0 && !self->broken && self->left == 0;
}

static inline bool hex_shape_is_unfinished(const hex_shape *self) {
    return !self->broken && self->left > 0;
}

/// Whole, and more than a byte that could be anything.
static inline bool hex_shape_is_telling(const hex_shape *self) {
    return hex_shape_is_whole(self) && self->size > 1 && (self->frame_size > 1 || !self->mixed);
}

/// The size of the answer that these commands ask for, or 0.
uint64_t hex_shape_answer_size(const hex_shape *self);

/// The size of the LumiBus frame whose header and ID begin `bytes`, or 0. It may exceed `size`.
size_t hex_frame_begun(const uint8_t *bytes, size_t size);

/// The size of the LumiBus frame with a good CRC that begins `bytes`, or 0.
size_t hex_frame_at(const uint8_t *bytes, size_t size);

/// Whether a byte may stand between LumiBus frames: an ACK, or the second half of a bus reset.
bool hex_is_between_frames(uint8_t byte);

#endif

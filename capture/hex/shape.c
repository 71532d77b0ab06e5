#include <capture/hex/shape.h>

#include <lumibus/frame.h>
#include <vsb/frame.h>

/// A header, an ID and a CRC.
#define SHORTEST_FRAME 4

static void begin_frame(hex_shape *self, uint8_t command) {
    self->left = vsb_frame_size(command);
    if (self->frames++ == 0) {
        self->command = command;
        self->frame_size = self->left;
    }
    self->mixed |= command != self->command;
    self->broken = self->left == 0 || self->left != self->frame_size;
}

void hex_shape_add(hex_shape *self, const uint8_t *bytes, size_t size) {
    self->size += size;
    for (size_t at = 0; at < size && !self->broken;) {
        if (self->left == 0) {
            begin_frame(self, bytes[at]);
        }
        const size_t taken = self->left < size - at ? self->left : size - at;
        self->left -= taken;
        at += taken;
    }
}

hex_shape hex_shape_of(const uint8_t *bytes, size_t size) {
    hex_shape shape = {0};
    hex_shape_add(&shape, bytes, size);
    return shape;
}

uint64_t hex_shape_answer_size(const hex_shape *self) {
    const bool reads =
        hex_shape_is_whole(self) && vsb_command_type(NULL, self->command) == VSB_READ;
    return reads ? self->frames * VSB_WORD_SIZE : 0;
}

size_t hex_frame_begun(const uint8_t *bytes, size_t size) {
    const size_t whole = size > 0 ? lumibus_frame_size(bytes[0]) : 0;
    const bool has_id = size < 2 || lumibus_id(bytes[1] % LUMIBUS_DEVICE_COUNT) == bytes[1];
    return whole >= SHORTEST_FRAME && has_id ? whole : 0;
}

size_t hex_frame_at(const uint8_t *bytes, size_t size) {
    const size_t whole = hex_frame_begun(bytes, size);
    lumibus_frame frame;
    return whole > 0 && whole <= size && lumibus_decode(bytes, whole, &frame) == LUMI_OK ? whole
                                                                                         : 0;
}

bool hex_is_between_frames(uint8_t byte) {
    return byte == LUMIBUS_SYNC || lumibus_frame_size(byte) == 1;
}

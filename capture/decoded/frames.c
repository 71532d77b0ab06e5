#include <capture/decoded/frames.h>

#include <vsb/frame.h>

bool decoded_frames_put(decoded_frames *self, uint8_t byte, decoded_pause pause) {
    if (self->is_lost || self->left > 0) {
        self->left -= !self->is_lost;
        return false;
    }
    const bool reads = !self->is_response && vsb_command_type(NULL, self->command) == VSB_READ;
    const bool differs = (byte | 1) != (self->command | 1);
    const bool ends = self->count > 0 && (self->is_response || pause == DECODED_LONG_PAUSE ||
                                          (differs && (reads || pause != DECODED_NO_PAUSE)));
    if (ends) {
        self->is_uneven |= self->length != 0 && self->length != self->count;
        self->length = self->count;
    }
    self->is_response = ends && reads;
    if (self->is_response) {
        self->left = self->count * VSB_WORD_SIZE - 1;
        return true;
    }
    self->is_lost = vsb_frame_size(byte) == 0;
    self->left = self->is_lost ? 0 : vsb_frame_size(byte) - 1;
    self->count = ends ? 1 : self->count + 1;
    self->command = byte;
    return ends;
}

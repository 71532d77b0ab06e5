/// Fuzz input read as a chain's transfers, most of them well-formed.
#ifndef FUZZ_VSB_TRAFFIC_H
#define FUZZ_VSB_TRAFFIC_H

#include <string.h>

#include <fuzz/fuzz.h>
#include <vsb/frame.h>

#define FUZZ_LONGEST 4U

typedef struct fuzz_transfer {
    uint8_t bytes[(FUZZ_LONGEST + 2) * VSB_MAX_FRAME];
    size_t size;
    uint8_t odd_clocks;
    bool maybe_cut;
    bool returned; ///< DO was captured.
} fuzz_transfer;

static inline void fuzz_frame(fuzz_input *input, fuzz_transfer *out, uint8_t command) {
    uint8_t *frame = &out->bytes[out->size];
    const size_t size = vsb_frame_size(command) != 0 ? vsb_frame_size(command) : 1;
    frame[0] = command;
    if (size > 1 + VSB_WORD_SIZE) {
        memset(&frame[1], fuzz_byte(input), size - 1);
    } else {
        fuzz_fill(input, &frame[1], size - 1);
    }
    out->size += size;
}

static inline fuzz_transfer fuzz_next_transfer(fuzz_input *input, size_t length) {
    static const uint8_t commands[16] = {0x20, 0x22, 0x40, 0x42, 0x60, 0x62, 0x66, 0x02,
                                         0x08, 0x0E, 0xA0, 0xA2, 0xB0, 0xB4, 0xC0, 0xDE};
    const uint8_t choice = fuzz_byte(input);
    const unsigned shape = choice >> 4 & 7U;
    fuzz_transfer out = {.returned = choice >= 0x80};
    if (shape == 7) {
        out.size = length * VSB_WORD_SIZE;
        fuzz_fill(input, out.bytes, (choice & 1U) != 0 ? out.size : 0);
        return out;
    }
    const size_t frames = shape == 6 ? fuzz_byte(input) % (FUZZ_LONGEST + 2) : length;
    for (size_t i = 0; i < frames; i++) {
        fuzz_frame(input, &out, shape == 5 ? fuzz_byte(input) : commands[choice % 16]);
    }
    if (shape == 3 && out.size == length) { // The latch before an answer is left out.
        out.size += length * VSB_WORD_SIZE;
    } else if (shape == 4) {
        const uint8_t damage = fuzz_byte(input);
        out.size = out.size + (damage & 3U) - 1;
        out.odd_clocks = damage >> 2 & 7U;
        out.maybe_cut = damage >= 0x80;
    }
    return out;
}

#endif

/// Proves: lumibus/frame.c
/// Uses: lumibus/wire.c
/// Eva: -eva-slevel-function lumibus_strapped_device:40 -eva-split-limit 256
/// Eva: -eva-split-return-function lumibus_decode:0 -eva-slevel-function lumibus_decode:4
/// Eva: -eva-slevel-function decode_data:2
/// Eva if LUMI_FAST=1: -eva-use-spec wire_crc
#include <test/prove/lumibus/frame.h>

enum {
    BARE_SIZE = 4 ///< Header, ID and CRC.
};

/// Whatever the capacity, nothing is touched but the frame's `due` bytes.
static void encode_into(const lumibus_frame *frame, size_t due) {
    size_t size;
    uint8_t *bytes = any_block(due);
    use(lumibus_encode(frame, bytes, (size_t)any_in((int64_t)due, LARGEST_OBJECT), &size));
    use(lumibus_encode(frame, NULL, (size_t)any_in(0, (int64_t)due - 1), &size));
}

static lumibus_frame any_frame(int64_t type, int64_t length, bool broadcast) {
    return (lumibus_frame){.type = (uint8_t)type,
                           .length = (uint8_t)length,
                           .broadcast = broadcast,
                           .fault = ANY_BOOL(),
                           .device = ANY(uint8_t),
                           .reg = ANY(uint8_t)};
}

static void encode_with_length(int64_t type, int64_t length, bool broadcast) {
    lumibus_frame frame =
        any_frame(type, or_more(length, LUMIBUS_MAX_LENGTH + 1, UINT8_MAX), broadcast);
    encode_into(&frame, BARE_SIZE + 1);
    if (type != LUMIBUS_READ) {
        frame.data = any_block((size_t)length);
        encode_into(&frame, BARE_SIZE + (type == LUMIBUS_WRITE) + (size_t)length);
    }
}

static void encode(void) {
    const int64_t type = any_in(0, LUMIBUS_RESET + 1);
    const bool broadcast = ANY_BOOL();
    //@ split type;
    //@ split broadcast;
    if (type >= LUMIBUS_WRITE && type <= LUMIBUS_RESPONSE) {
        const int64_t length = any_in(0, LUMIBUS_MAX_LENGTH + 1);
        //@ split length;
        encode_with_length(type, length, broadcast);
    } else {
        const lumibus_frame frame =
            any_frame(or_more(type, LUMIBUS_RESET + 1, UINT8_MAX), ANY(uint8_t), broadcast);
        encode_into(&frame, type == LUMIBUS_ACK ? 1 : type == LUMIBUS_BUS_RESET ? 2 : BARE_SIZE);
    }
}

/// Of more bytes than the longest frame has, only so many exist.
static void decode(void) {
    const int64_t size = any_in(0, LUMIBUS_MAX_FRAME);
    lumibus_frame frame;
    //@ split size;
    use(lumibus_decode(any_block((size_t)size),
                       (size_t)or_more(size, LUMIBUS_MAX_FRAME, LARGEST_OBJECT), &frame));
}

static void check_decoded(const lumibus_frame *frame) {
    check_range(frame->type, LUMIBUS_BUS_RESET, LUMIBUS_RESET);
    check_range(frame->length, 0, longest_of(frame->type));
    if (carries_data(frame->type)) {
        check_readable(frame->data, frame->length);
    } else {
        check_pointer(frame->data, NULL);
    }
}

static void decode_data(uint8_t header) {
    if (lumibus_frame_size(header) != 0) {
        const size_t size = lumibus_frame_size(header);
        uint8_t *bytes = any_block(size);
        bytes[0] = header;
        lumibus_frame frame;
        if (lumibus_decode(bytes, size, &frame) == LUMI_OK) {
            check_decoded(&frame);
        }
    }
}

int main(void) {
    use(lumibus_strapped_device(ANY(uint32_t), ANY(uint32_t), ANY(uint32_t)));
    decode();
    encode();
    const uint8_t header = ANY(uint8_t);
    //@ split header;
    decode_data(header);
    return 0;
}

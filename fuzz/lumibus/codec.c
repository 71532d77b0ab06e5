/// Round trips in both directions, against the reference; and the parser agrees with the decoder.
#include <fuzz/lumibus/script.h>
#include <lumibus/parser.h>

static void encode_then_decode(fuzz_input *input) {
    uint8_t data[32];
    lumibus_frame frame = {.type = fuzz_byte(input) % 9};
    frame.length = fuzz_byte(input);
    frame.device = fuzz_byte(input);
    frame.reg = fuzz_byte(input);
    const uint8_t flags = fuzz_byte(input);
    frame.broadcast = (flags & 1) != 0;
    frame.fault = (flags & 2) != 0;
    frame.data = (flags & 4) != 0 ? NULL : data;
    fuzz_fill(input, data, sizeof data);

    uint8_t wire[38];
    memset(wire, 0xEE, sizeof wire);
    const size_t capacity = 37U - flags / 8;
    size_t size = 0;
    const lumi_status status = lumibus_encode(&frame, wire, capacity, &size);
    REQUIRE(size <= capacity && (size == 0) == (status != LUMI_OK));
    for (size_t i = size; i < sizeof wire; i++) {
        REQUIRE(wire[i] == 0xEE);
    }
    if (status != LUMI_OK) {
        return;
    }
    lumibus_frame back;
    REQUIRE(lumibus_decode(wire, size, &back) == LUMI_OK && back.type == frame.type);
    REQUIRE(frame.type != LUMIBUS_ACK || back.fault == frame.fault);
    if (size >= 4) {
        REQUIRE(reference_is_frame(wire, size));
        REQUIRE(back.device == frame.device && back.broadcast == frame.broadcast);
        REQUIRE(size == 4 || back.length == frame.length);
        REQUIRE(size == 4 || frame.type == LUMIBUS_RESPONSE || back.reg == frame.reg);
        REQUIRE(back.data == NULL || memcmp(back.data, data, back.length) == 0);
    }
}

static void decode_then_encode(const uint8_t *wire, size_t size) {
    lumibus_frame frame;
    const lumi_status status = lumibus_decode(wire, size, &frame);
    const bool bare = size != 0 && (reference_size(wire[0]) == 1 ||
                                    (size == 2 && memcmp(wire, "\0\x55", 2) == 0));
    REQUIRE((status == LUMI_OK) == (bare || reference_is_frame(wire, size)));
    if (status == LUMI_OK) {
        uint8_t again[37];
        size_t again_size = 0;
        REQUIRE(lumibus_encode(&frame, again, sizeof again, &again_size) == LUMI_OK);
        REQUIRE(again_size <= size && memcmp(again, wire, again_size) == 0);
    }

    lumibus_parser parser;
    lumibus_parser_init(&parser);
    lumibus_event event;
    const size_t taken = lumibus_parser_feed(&parser, wire, size, &event);
    if (size == 0 || size < reference_size(wire[0])) {
        REQUIRE(event.status == LUMI_PENDING && taken == size &&
                lumibus_parser_held(&parser) == size);
    } else {
        REQUIRE(event.status == status && taken == event.size);
        REQUIRE(taken == (reference_size(wire[0]) != 0 ? reference_size(wire[0]) : 1));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    REQUIRE(lumibus_crc(data, size) == reference_crc(data, size));
    decode_then_encode(data, size);

    fuzz_input input = {data, size};
    uint8_t wire[37];
    decode_then_encode(wire, script_bytes(&input, wire));
    encode_then_decode(&input);

    uint32_t kiloohms[3];
    for (size_t i = 0; i < 3; i++) {
        kiloohms[i] = fuzz_byte(&input);
    }
    const uint8_t device =
        lumibus_strapped_device(kiloohms[0] * 1000, kiloohms[1] * 1000, kiloohms[2] * 1000);
    REQUIRE(device == LUMIBUS_NO_DEVICE ||
            device == (kiloohms[0] / 22 * 16 + kiloohms[1] / 22 * 4 + kiloohms[2] / 22));
    return 0;
}

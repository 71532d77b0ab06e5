/// The whole decoder: its operations tile the stream, any split gives the same output, every text
/// fits, and on sound traffic its LEDs are those of a device that was fed the same bytes.
/// Read as careless firmware, the input leaves no LED dark without an explanation.
#include <fuzz/lumibus/script.h>
#include <lumibus/device.h>
#include <lumisniff/decoder.h>
#include <test/support/chips.h>
#include <test/support/lumibus_complete.h>

enum {
    MOST_BYTES = 600
};

typedef struct run {
    lumisniff_decoder *decoder;
    size_t piece;
    lumisniff_ns now;
    uint8_t stream[MOST_BYTES + LUMIBUS_MAX_FRAME];
    size_t sent, reported;
    uint64_t digest;
    lumibus_device witness; ///< Device 0.
    bool is_sound;
} run;

static void tell_witness(run *self, const lumisniff_record *record) {
    const uint8_t *bytes = self->stream + record->offset;
    size_t size = record->size;
    if (strcmp(record->type, "bus_reset") == 0) {
        lumibus_device_break(&self->witness);
        bytes += size - 1;
        size = 1;
    }
    lumibus_reply reply;
    REQUIRE(lumibus_device_feed(&self->witness, bytes, size, &reply) == size);
}

static void check_operation(run *self, const lumisniff_record *record) {
    const uint8_t *bytes = self->stream + record->offset;
    REQUIRE(record->offset == self->reported);
    self->reported += record->size;
    REQUIRE(record->data_size == 0 ||
            memmem(bytes, record->size, record->data, record->data_size) != NULL);
    if (record->error != LUMI_OK) {
        self->is_sound = false;
        return;
    }
    if (record->size >= 4) {
        REQUIRE(reference_is_frame(bytes, record->size) && record->device == bytes[1] % 64);
        REQUIRE(bytes[0] < 0x80 || record->size == 4 || record->reg == bytes[2]);
    }
    tell_witness(self, record);
}

static void put(run *self, lumisniff_symbol symbol) {
    static char chars[LUMISNIFF_TEXT_CAPACITY];
    symbol.time = symbol.end = self->now;
    lumisniff_decoder_put(self->decoder, &symbol);
    for (const lumisniff_record *record;
         (record = lumisniff_decoder_take(self->decoder)) != NULL;) {
        REQUIRE(record->time <= record->end && record->end <= self->now);
        REQUIRE(record->offset + record->size <= self->sent);
        if (record->finding_info == NULL) {
            check_operation(self, record);
        }
        lumi_text text;
        lumi_text_init(&text, chars, sizeof chars);
        lumisniff_describe(self->decoder, record, LUMISNIFF_SUMMARY, &text);
        REQUIRE(text.length != 0 && strpbrk(chars, "{\n") == NULL);
        lumisniff_describe(self->decoder, record, LUMISNIFF_DETAILS, &text);
        REQUIRE(!text.truncated);
        fuzz_digest(&self->digest, chars, text.length);
        fuzz_digest(&self->digest, &record->time, sizeof record->time);
        fuzz_digest(&self->digest, &record->offset, sizeof record->offset);
    }
}

/// The bytes are already in the stream.
static void send(run *self, size_t size) {
    for (size_t piece = 0; size != 0; size -= piece) {
        piece = size < self->piece ? size : self->piece;
        self->sent += piece;
        put(self, (lumisniff_symbol){.kind = LUMISNIFF_BYTES,
                                     .bytes = self->stream + self->sent - piece,
                                     .size = piece});
    }
}

static void bus_reset(run *self) {
    put(self, (lumisniff_symbol){.kind = LUMISNIFF_BREAK});
    self->stream[self->sent] = LUMIBUS_SYNC;
    send(self, 1);
}

static void step(run *self, fuzz_input *input) {
    static const uint8_t headers[] = {0x80, 0x81, 0x82, 0x98, 0xC0, 0xA0, 0xB8, 0x9E};
    const uint8_t action = fuzz_byte(input);
    uint8_t body[4];
    switch (action % 8) {
    case 0:
        bus_reset(self);
        break;
    case 1:
        put(self, (lumisniff_symbol){.kind = LUMISNIFF_BREAK});
        break;
    case 2:
        self->now += self->now != LUMISNIFF_NO_TIME ? INT64_C(1000) << action / 8 : 0;
        put(self, (lumisniff_symbol){.kind = LUMISNIFF_IDLE});
        break;
    case 3:
    case 4:
        send(self, script_bytes(input, self->stream + self->sent));
        break;
    default: {
        const uint8_t header = headers[action / 32];
        fuzz_fill(input, body, reference_size(header) - 4);
        send(self, reference_frame(self->stream + self->sent, header, (header & 0x20) != 0 ? 63 : 0,
                                   body));
    }
    }
}

static void check_leds(run *self, bool has_witness) {
    for (uint16_t device = 0; device <= LUMIBUS_DEVICE_COUNT; device += 16) {
        const bool is_present = lumisniff_device_chip(self->decoder, device) != NULL;
        for (unsigned led = 0; led <= LUMIBUS_MAX_LEDS; led++) {
            const lumi_na current = lumisniff_led_current(self->decoder, device, led);
            REQUIRE(is_present || current == 0);
            REQUIRE(!has_witness || device != 0 ||
                    current == lumibus_device_current(&self->witness, led));
            fuzz_digest(&self->digest, &current, sizeof current);
        }
    }
}

/// One of this bus, none, or one that must be refused.
static const lumisniff_chip *common_chip(uint8_t choice) {
    return choice % 4 < 2    ? chip_on(LUMISNIFF_LUMIBUS, choice)
           : choice % 4 == 2 ? NULL
                             : chip_on(LUMISNIFF_I2C, choice);
}

static uint64_t decode(fuzz_input input, size_t piece) {
    static void *memory;
    const uint8_t chips = fuzz_byte(&input);
    const uint8_t setup = fuzz_byte(&input);
    const lumisniff_placement placed = {(uint16_t)(chips / 16 * chips / 8),
                                        chip_on(LUMISNIFF_LUMIBUS, chips / 4)};
    const lumisniff_config config = {.bus = LUMISNIFF_LUMIBUS,
                                     .wants = LUMISNIFF_WANT_OPERATIONS | (setup & 6U),
                                     .chip = common_chip(chips),
                                     .placements = &placed,
                                     .placement_count = chips / 8 % 2,
                                     .fail_safe_mode = setup / 8 % 5,
                                     .response_timeout_us = setup / 128 * 500U};
    const size_t size = lumisniff_decoder_size(config.bus);
    memory = memory != NULL ? memory : malloc(size);
    run self = {.piece = piece, .now = setup % 2 != 0 ? 0 : LUMISNIFF_NO_TIME, .is_sound = true};
    if (lumisniff_decoder_init(&self.decoder, memory, size, &config) != LUMI_OK) {
        REQUIRE(chips % 4 == 3 || placed.device > 63 || config.fail_safe_mode > 3);
        return 0;
    }
    const bool is_placed = config.placement_count != 0 && placed.device == 0;
    const lumibus_model *model =
        lumisniff_lumibus_model(chip_on(LUMISNIFF_LUMIBUS, is_placed ? chips / 4 : chips));
    REQUIRE(lumibus_device_init(&self.witness, model, &(lumibus_device_config){0}) == LUMI_OK);

    bus_reset(&self);
    while (input.size != 0 && self.sent < MOST_BYTES) {
        step(&self, &input);
    }
    put(&self, (lumisniff_symbol){.kind = LUMISNIFF_END});
    REQUIRE(self.reported == self.sent);
    check_leds(&self, self.is_sound && self.now == LUMISNIFF_NO_TIME &&
                          lumisniff_device_chip(self.decoder, 0) != NULL);
    return self.digest;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const fuzz_input input = {data, size < MOST_BYTES ? size : MOST_BYTES};
    REQUIRE(decode(input, SIZE_MAX) == decode(input, 1 + size % 3));
    const darkness_verdict verdict = judge_careless_traffic(data, size, NULL);
    REQUIRE(!verdict.lacks_finding && !verdict.lacks_factor);
    return 0;
}

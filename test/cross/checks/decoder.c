/// The decoder for every chip, with its texts and currents, on random writes.
#include <lumibus/frame.h>
#include <lumisniff/decoder.h>
#include <test/cross/board.h>
#include <test/cross/check.h>
#include <vsb/frame.h>

static lumisniff_decoder *decoder;
static lumisniff_ns now;
static uint32_t writes;

static void put(lumisniff_symbol symbol) {
    static char chars[LUMISNIFF_TEXT_CAPACITY];
    symbol.time = now;
    symbol.end = now += 10000;
    lumisniff_decoder_put(decoder, &symbol);
    for (const lumisniff_record *record; (record = lumisniff_decoder_take(decoder)) != NULL;) {
        lumi_text text;
        lumi_text_init(&text, chars, sizeof chars);
        lumisniff_describe(decoder, record, LUMISNIFF_SUMMARY, &text);
        lumisniff_describe(decoder, record, LUMISNIFF_DETAILS, &text);
        digest_bytes(text.chars, text.length);
        digest((uint32_t)record->time);
        writes += lumi_same_name(record->type, "write");
    }
}

static void put_bytes(const uint8_t *bytes, size_t size) {
    put((lumisniff_symbol){.kind = LUMISNIFF_BYTES, .bytes = bytes, .size = size});
}

static void write_lumibus(const lumi_register_info *target) {
    uint8_t data[16];
    uint8_t wire[LUMIBUS_MAX_FRAME];
    size_t size = 0;
    draw_bytes(data, sizeof data);
    const lumibus_frame frame = {.type = LUMIBUS_WRITE,
                                 .length = (uint8_t)(1 + draw(16)),
                                 .device = 1,
                                 .reg = (uint8_t)target->address,
                                 .data = data};
    CHECK_OK(lumibus_encode(&frame, wire, sizeof wire, &size));
    put_bytes(wire, size);
}

static void write_vsb(const lumi_register_info *target) {
    uint8_t wire[VSB_MAX_FRAME];
    draw_bytes(wire, sizeof wire);
    wire[0] = VSB_COMMAND_WRITE(target->address < 0x8000 ? target->address : VSB_FC0);
    put_bytes(wire, vsb_frame_size(wire[0]));
    put((lumisniff_symbol){.kind = LUMISNIFF_LATCH});
}

static void write_i2c(const lumi_register_info *target) {
    const uint8_t messages[3][2] = {{0xFE, 0xC5},
                                    {0xFD, (uint8_t)(target->address >> 8)},
                                    {(uint8_t)target->address, (uint8_t)draw(256)}};
    for (size_t i = 0; i < LUMI_COUNT(messages); i++) {
        put((lumisniff_symbol){.kind = LUMISNIFF_ADDRESS, .value = 0x50 * 2});
        put_bytes(messages[i], 2);
        put((lumisniff_symbol){.kind = LUMISNIFF_STOP});
    }
}

static void check_chip(const lumisniff_chip *chip) {
    static int64_t memory[1 << 16];
    const lumisniff_config config = {.bus = chip->bus,
                                     .wants = LUMISNIFF_WANT_OPERATIONS | LUMISNIFF_WANT_FINDINGS |
                                              LUMISNIFF_WANT_STATE,
                                     .chip = chip};
    CHECK_OK(lumisniff_decoder_init(&decoder, memory, sizeof memory, &config));
    const bool on_i2c = chip->bus == LUMISNIFF_I2C;
    now = -1000000;
    writes = 0;
    for (unsigned round = 0; round < 200; round++) {
        const lumi_register_info *target = &chip->info->registers[draw(chip->info->register_count)];
        (on_i2c ? write_i2c : chip->bus == LUMISNIFF_VSB ? write_vsb : write_lumibus)(target);
        const unsigned led = (unsigned)draw(lumi_led_count(chip->info));
        digest(lumisniff_led_current(decoder, on_i2c ? 0x50 : 1, led));
        now += draw(0);
    }
    put((lumisniff_symbol){.kind = LUMISNIFF_END});
    CHECK_EQ(writes, on_i2c ? 600 : 200);
    digest_print(chip->info->name);
}

void program(void) {
    for (size_t i = 0; lumisniff_chip_at(i) != NULL; i++) {
        check_chip(lumisniff_chip_at(i));
    }
    check_summary();
}

// Symbols that no file reader gives, but a program that embeds the decoder may.
#include <criterion/criterion.h>

#include <lumisniff/decoder.h>

static lumisniff_decoder *decoder;

static const lumisniff_record *put(lumisniff_symbol_kind kind, lumisniff_ns time, uint8_t value) {
    static uint8_t byte;
    byte = value;
    lumisniff_decoder_put(
        decoder,
        &(lumisniff_symbol){
            .kind = kind, .time = time, .end = time, .bytes = &byte, .size = 1, .value = value});
    return lumisniff_decoder_take(decoder);
}

static void begin(void) {
    static max_align_t memory[16384];
    const lumisniff_config config = {.bus = LUMISNIFF_I2C,
                                     .wants = LUMISNIFF_WANT_OPERATIONS | LUMISNIFF_WANT_STATE,
                                     .chip = lumisniff_chip_named("is32fl3738")};
    cr_assert_eq(lumisniff_decoder_init(&decoder, memory, sizeof memory, &config), LUMI_OK);
}

Test(adapter, a_pause_does_not_end_a_message, .init = begin) {
    cr_assert_null(put(LUMISNIFF_ADDRESS, 10, 0xA0));
    cr_assert_null(put(LUMISNIFF_BYTES, 20, 0xF0));
    cr_assert_null(put(LUMISNIFF_IDLE, 30, 0));
    cr_assert_null(put(LUMISNIFF_BYTES, 40, 0x01));
    const lumisniff_record *record = put(LUMISNIFF_ADDRESS, 50, 0xA0);
    cr_assert(record != NULL && record->time == 10 && record->end == 40);
    cr_expect(record->reg == 0xF0 && record->data_size == 1 && record->data[0] == 0x01);
}

Test(adapter, bytes_without_an_address_belong_to_no_device, .init = begin) {
    cr_assert_null(put(LUMISNIFF_BYTES, 10, 0xA0));
    cr_assert_null(put(LUMISNIFF_NACK, 20, 0));
    const lumisniff_record *record = put(LUMISNIFF_STOP, 30, 0);
    cr_assert(record != NULL && record->error == LUMI_ERROR_HEADER);
    cr_expect(record->device == LUMI_NO_DEVICE && record->time == 10);
    cr_expect_null(lumisniff_device_chip(decoder, 0x50));
}

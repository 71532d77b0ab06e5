#include <criterion/criterion.h>

#include <string.h>

#include <test/support/random.h>
#include <test/support/vsb_reference.h>
#include <vsb/frame.h>
#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>

Test(frame, commands_are_those_of_table_1) {
    static const struct {
        uint8_t command, on_3268, on_3749;
        uint16_t bits, address;
    } table[] = {
        {0x60, VSB_WRITE, VSB_WRITE, 392, 0x6000}, {0x62, VSB_NONE, VSB_WRITE, 392, 0x6200},
        {0x64, VSB_NONE, VSB_WRITE, 392, 0x6400},  {0x66, VSB_NONE, VSB_WRITE, 392, 0x6600},
        {0x40, VSB_WRITE, VSB_WRITE, 200, 0x4000}, {0x42, VSB_NONE, VSB_WRITE, 200, 0x4200},
        {0x44, VSB_NONE, VSB_WRITE, 200, 0x4400},  {0x46, VSB_NONE, VSB_WRITE, 200, 0x4600},
        {0x20, VSB_WRITE, VSB_WRITE, 56, 0x2000},  {0x22, VSB_WRITE, VSB_WRITE, 56, 0x2200},
        {0xA0, VSB_READ, VSB_READ, 8, 0x2000},     {0xA2, VSB_READ, VSB_READ, 8, 0x2200},
        {0xB0, VSB_READ, VSB_NONE, 8, 0xB000},     {0xB4, VSB_NONE, VSB_READ, 8, 0xB400},
        {0xC0, VSB_READ, VSB_NONE, 8, 0xC000},     {0xDE, VSB_READ, VSB_READ, 8, 0xDE00},
        {0x02, VSB_CLEAR, VSB_CLEAR, 8, 0},        {0x08, VSB_NONE, VSB_UPDATE, 8, 0},
        {0x0E, VSB_RESET, VSB_RESET, 8, 0},        {0x00, VSB_NONE, VSB_NONE, 0, 0},
    };
    for (unsigned byte = 0; byte < 256; byte++) {
        const uint8_t command = (uint8_t)byte;
        size_t i = 0;
        while (table[i].bits != 0 && table[i].command != (byte & 0xFE)) {
            i++;
        }
        cr_expect_eq(vsb_command_type(&is32fl3268_chip, command), table[i].on_3268, "%02X", byte);
        cr_expect_eq(vsb_command_type(&is31fl3749_chip, command), table[i].on_3749, "%02X", byte);
        cr_expect_eq(vsb_command_type(NULL, command), table[i].on_3268 | table[i].on_3749);
        cr_expect_eq(vsb_frame_size(command) * 8, table[i].bits, "%02X", byte);
        cr_expect(table[i].address == 0 || vsb_command_address(command) == table[i].address);
    }
}

Test(frame, two_chips_take_784_clocks_from_the_farther_chips_channel_23) {
    const uint16_t pwm[48] = {[0] = 0x0102, [23] = 0x0304, [24] = 0x0506, [47] = 0x0708};
    const uint8_t wanted[98] = {0x60, 7, 8, [47] = 5, 6, 0x60, 3, 4, [96] = 1, 2};
    uint8_t bytes[98];
    size_t size = 0;
    cr_assert_eq(vsb_encode_pwm(&is32fl3268_chip, 2, 0, pwm, bytes, 98, &size), LUMI_OK);
    cr_expect_eq(size * 8, 784);
    cr_expect_arr_eq(bytes, wanted, 98);
}

Test(frame, rows_equal_the_reference_and_come_back) {
    static uint16_t pwm[64 * 96], wide[64 * 96];
    static uint8_t scaling[64 * 96], bytes[64 * 49], wanted[64 * 49];
    test_random random = {1};
    for (size_t i = 0; i < LUMI_COUNT(pwm); i++) {
        pwm[i] = (uint16_t)random_next(&random);
        wide[i] = scaling[i] = random_byte(&random);
    }
    for (size_t length = 1; length <= 64; length++) {
        const size_t row = length % 4;
        size_t size = 0;
        cr_assert_eq(vsb_encode_pwm(&is31fl3749_chip, length, (unsigned)row, pwm, bytes,
                                    sizeof bytes, &size),
                     LUMI_OK);
        cr_assert_eq(size, vsb_reference_pack((uint8_t)(0x60 + 2 * row), &pwm[24 * row], 16, 96,
                                              length, wanted));
        cr_assert_arr_eq(bytes, wanted, size);
        uint16_t pwm_back[24];
        vsb_unpack_pwm(pwm_back, &wanted[size - 48]);
        cr_assert_arr_eq(pwm_back, &pwm[24 * row], sizeof pwm_back);
        vsb_pack_pwm(bytes, pwm_back);
        cr_assert_arr_eq(bytes, &wanted[size - 48], 48);

        cr_assert_eq(vsb_encode_scaling(&is31fl3749_chip, length, (unsigned)row, scaling, bytes,
                                        sizeof bytes, &size),
                     LUMI_OK);
        cr_assert_eq(size, vsb_reference_pack((uint8_t)(0x40 + 2 * row), &wide[24 * row], 8, 96,
                                              length, wanted));
        cr_assert_arr_eq(bytes, wanted, size);
        uint8_t scaling_back[24];
        vsb_unpack_scaling(scaling_back, &wanted[size - 24]);
        cr_assert_arr_eq(scaling_back, &scaling[24 * row], 24);
    }
}

Test(frame, words_and_bare_commands) {
    const uint8_t words[] = {1, 2, 3, 4, 5, 6, 11, 12, 13, 14, 15, 16};
    uint8_t bytes[14];
    size_t size = 0;
    cr_assert_eq(vsb_encode(&is32fl3268_chip, 2, 0x22, words, 6, bytes, 14, &size), LUMI_OK);
    cr_expect_arr_eq(bytes, ((uint8_t[]){0x22, 11, 12, 13, 14, 15, 16, 0x22, 1, 2, 3, 4, 5, 6}),
                     14);
    cr_assert_eq(vsb_encode(&is32fl3268_chip, 2, 0x20, words, 0, bytes, 14, &size), LUMI_OK);
    cr_expect_arr_eq(bytes, ((uint8_t[]){0x20, 1, 2, 3, 4, 5, 6, 0x20, 1, 2, 3, 4, 5, 6}), 14);
    cr_assert_eq(
        vsb_encode(&is31fl3749_chip, 3, VSB_COMMAND_READ(VSB_FC1), NULL, 0, bytes, 3, &size),
        LUMI_OK);
    cr_expect_eq(size, 3);
    cr_expect_arr_eq(bytes, "\xA2\xA2\xA2", 3);
    cr_expect_eq(vsb_unpack_result(words), 0x040506);
}

Test(frame, a_refusal_writes_nothing) {
    static const uint16_t pwm[96];
    static const uint8_t zeros[96];
    uint8_t bytes[49] = {0};
    size_t size = 7;
    const vsb_chip *chip = &is32fl3268_chip;
    cr_expect_eq(vsb_encode(chip, 0, 0x0E, NULL, 0, bytes, 49, &size), LUMI_ERROR_DEVICE);
    cr_expect_eq(vsb_encode(chip, 257, 0x0E, NULL, 0, bytes, 49, &size), LUMI_ERROR_DEVICE);
    cr_expect_eq(vsb_encode(chip, 1, 0x08, NULL, 0, bytes, 49, &size), LUMI_ERROR_UNSUPPORTED);
    cr_expect_eq(vsb_encode(chip, 1, 0x20, NULL, 0, bytes, 49, &size), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(vsb_encode_pwm(chip, 1, 0, pwm, bytes, 48, &size), LUMI_ERROR_BUFFER);
    cr_expect_eq(vsb_encode_pwm(chip, 1, 1, pwm, bytes, 49, &size), LUMI_ERROR_UNSUPPORTED);
    cr_expect_eq(vsb_encode_scaling(&is31fl3749_chip, 1, 16, zeros, bytes, 49, &size),
                 LUMI_ERROR_UNSUPPORTED);
    cr_expect_eq(size, 7);
    cr_expect_arr_eq(bytes, zeros, 49);
}

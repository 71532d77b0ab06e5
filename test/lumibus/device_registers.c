/// Access, reserved bits, Update, Registers Reset and power.
#include <test/lumibus/device_board.h>

/// Registers 00h to 59h, after the same value has been written to each.
static const char *after_writing(unsigned value) {
    static char hex[3 * 0x5A + 1];
    for (unsigned reg = 0; reg < 0x5A; reg++) {
        put(reg, value);
    }
    for (size_t reg = 0; reg < 0x5A; reg++) {
        sprintf(hex + 3 * reg, "%02X ", get((unsigned)reg));
    }
    return hex;
}

Test(device_registers, is32lt3138_keeps_only_its_writable_bits) {
    start(&lt3138, 0);
    EXPECT_HEX(after_writing(0xFF), "3F 3F C7 01 00 00 00 7F 3F 3F 3F FF FF FF FF FF "
                                    "FF FF FF FF 7F 7F 7F 7F 7F 7F 7F 7F 7F 7F 7F 7F "
                                    "7F 7F 7F 7F 7F 7F FF FF FF FF FF FF FF FF FF FF "
                                    "FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF "
                                    "FF FF FF FF FF FF FF FF FF FF FF 7F 3F 7F 00 00 "
                                    "00 00 00 00 00 00 00 00 00 FF ");
    const char *cleared = after_writing(0x00);
    cr_assert(strncmp(cleared, "06 ", 3) == 0 && strspn(cleared + 3, "0 ") == strlen(cleared + 3));
}

Test(device_registers, is32lt3132_keeps_only_its_writable_bits) {
    start(&lt3132, 0);
    EXPECT_HEX(after_writing(0xFF), "7F 3F 3F F1 FF FF FF FF FF FF FF FF FF FF FF FF "
                                    "FF FF FF FF FF FF FF FF FF FF FF FF 0F 0F 0F 0F "
                                    "0F 0F 0F 0F 0F 0F 0F 0F FF FF FF FF FF FF 0F 3F "
                                    "7F 00 00 00 00 00 00 9F 00 00 FF FF FF F7 1F 00 "
                                    "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 "
                                    "00 00 00 00 00 00 00 00 07 3F ");
    const char *cleared = after_writing(0x00);
    cr_assert_eq(strspn(cleared, "0 "), strlen(cleared));
}

TEST_BOTH(device_registers, unlisted_addresses_read_0_and_do_not_wrap) {
    start(sheet, 0);
    for (unsigned reg = 0x5A; reg <= 0xFF; reg++) {
        put(reg, 0xFF);
        EXPECT(get(reg), 0);
    }
    put_hex(0xFF, "01 01 01");
    EXPECT(get(0x01), 0x3F);
    EXPECT_HEX(get_hex(0xFF, 3), "00 00 00");
}

/// The maps in chips.c hold these defaults against the datasheets.
static void expect_defaults(unsigned power_bit) {
    const lumibus_chip *chip = board.sheet == &lt3138 ? &is32lt3138_chip : &is32lt3132_chip;
    for (uint16_t reg = 0; reg < 0x5A; reg++) {
        EXPECT(get(reg), lumi_regmap_at(lumibus_chip_map(chip), reg)->reset |
                             (reg == board.sheet->syscfg ? power_bit : 0));
    }
    for (unsigned led = 0; led < board.sheet->leds; led++) {
        EXPECT_MA(led, 0);
    }
}

TEST_BOTH(device_registers, registers_reset_restores_all_but_pwr) {
    start(sheet, 0);
    expect_defaults(0);
    registers_reset();
    expect_defaults(0);
    after_writing(0xFF);
    update();
    send_hex("98 55 00 00");
    cr_assert_gt(milliamperes(0), 0);
    registers_reset();
    expect_defaults(1);
}

TEST_BOTH(device_registers, a_power_cycle_restores_pwr_too_and_needs_a_bus_reset) {
    start(sheet, 0);
    after_writing(0xFF);
    update();
    send_hex("80 55");
    lumibus_device_power_cycle(&board.device);
    EXPECT_HEX(send_sealed("C0 55 01"), "");
    bus_reset();
    expect_defaults(0);
}

TEST_BOTH(device_registers, undervoltage_locks_it_out_with_hysteresis) {
    const uint16_t threshold = sheet == &lt3138 ? 3700 + 100 : 3700 + 190;
    start(sheet, 1);
    light_all(0x800);
    put(sheet->syscfg, 0x01);
    send_hex("98 55 00 00");
    pass_us(256);
    INJECT(supply_mv, 3700);
    EXPECT(get(sheet->syscfg), 0x01);
    EXPECT(pin_low(), true);

    INJECT(supply_mv, 3699);
    EXPECT_MA(0, 0);
    INJECT(supply_mv, threshold);
    pass_us(2000000);
    EXPECT(pin_low(), false);
    bus_reset();
    EXPECT_HEX(send_sealed("C0 55 01"), "");

    INJECT(supply_mv, threshold + 1U);
    EXPECT_HEX(send_sealed("C0 55 01"), "");
    bus_reset();
    expect_defaults(0);
}

TEST_BOTH(device_registers, pwm_scaling_and_dc_mode_wait_for_update) {
    start(sheet, 0);
    light_all(0x800);
    put(sheet->pwm, 0x40);
    EXPECT(get(sheet->pwm), 0x40);
    EXPECT_MA(0, sheet->full_ma / 2);
    update();
    EXPECT_MA(0, sheet->full_ma / 4);

    put(0x00, get(0x00) | 0x01);
    EXPECT_MA(0, sheet->full_ma / 4);
    send_sealed("98 A3");
    EXPECT_MA(0, sheet->full_ma / 4);
    send_sealed("B8 BF");
    EXPECT_MA(0, sheet->full_ma);

    put(sheet->scaling, 0);
    EXPECT_MA(0, sheet->full_ma);
    update();
    EXPECT_MA(0, 0);
}

TEST_BOTH(device_registers, gcc_acts_at_once) {
    start(sheet, 0);
    light_all(0x800);
    put(0x01, 21);
    EXPECT_MA(0, sheet->full_ma / 2 / 3);
}

TEST_BOTH(device_registers, a_flag_clears_on_0_and_stays_on_1) {
    start(sheet, 0);
    INJECT(iset_short, true);
    INJECT(iset_short, false);
    send_hex("98 55 00 00");
    put(sheet->chip_flags, 0xFF);
    EXPECT(get(sheet->chip_flags), sheet->crcf | sheet->rset_sh);
    put(sheet->chip_flags, 0xFFU ^ sheet->crcf);
    EXPECT(get(sheet->chip_flags), sheet->rset_sh);
    EXPECT(lumibus_device_faults(&board.device), LUMIBUS_FAULT_ISET_SHORT);
}

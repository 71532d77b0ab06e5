/// The current formulas, analog dimming, ISET and temperature.
#include <test/lumibus/device_board.h>

static void start_with(const datasheet *sheet, uint32_t riset_ohms) {
    power_on(sheet, (lumibus_device_config){.device = OWN_DEVICE, .riset_ohms = riset_ohms});
    bus_reset();
}

/// At the highest scaling in DC mode.
static void start_lit(const datasheet *sheet, uint32_t riset_ohms) {
    start_with(sheet, riset_ohms);
    put(0x00, get(0x00) | 0x01);
    light_all(0);
}

TEST_BOTH(device_current, the_worked_example) {
    start_lit(sheet, 0);
    put(0x01, 0x05);
    put(sheet->scaling, 0x40);
    update();
    EXPECT_MA(0, sheet == &lt3138 ? 100.0 * 5 / 64 * 64 / 128 : 100.0 * 5 / 63 * 64 / 255);
    EXPECT_MA(sheet->leds, 0);
    EXPECT_MA(1000, 0);
}

Test(device_current, is32lt3132_electrical_table) {
    start_lit(&lt3132, 10000);
    EXPECT_MA(11, 100);
    start_lit(&lt3132, 33000);
    EXPECT(round(milliamperes(11) * 10), 303);
}

Test(device_current, is32lt3138_formulas_1_to_10) {
    test_random random = {3138};
    for (int round = 0; round < 200; round++) {
        const uint32_t ohms = 10000 + random_below(&random, 65001);
        const unsigned pfs = random_below(&random, 4);
        const unsigned cm = random_below(&random, 2);
        const unsigned gcc = random_below(&random, 64);
        const unsigned scaling = random_below(&random, 128);
        const unsigned pwm = random_below(&random, 4096);
        const unsigned led = random_below(&random, 18);
        const uint16_t adjr_mv = (uint16_t)(60 + random_below(&random, 3000));
        start_with(&lt3138, ohms);
        INJECT(adjr_mv, adjr_mv);
        put(0x14 + led, scaling);
        put(0x26 + led / 2 * 3 + led % 2, pwm >> 4);
        put(0x28 + led / 2 * 3, led % 2 == 0 ? pwm % 16 : pwm % 16 * 16);
        update();
        put(0x00, pfs << 4 | cm << 3);
        put(0x01, gcc);
        const double full = fmin(adjr_mv, 2000) / ohms * (cm != 0 ? 165 : 500);
        const double duty = pfs >= 2 ? (pwm >> 4) / 256.0 : pwm / 4096.0;
        for (unsigned other = 0; other < 18; other++) {
            EXPECT_MA(other, other == led ? full * gcc / 64 * scaling / 128 * duty : 0);
        }
    }
}

Test(device_current, is32lt3132_formulas_1_to_7) {
    test_random random = {3132};
    for (int round = 0; round < 200; round++) {
        const uint32_t ohms = 10000 + random_below(&random, 65001);
        const unsigned pms = random_below(&random, 4);
        const unsigned gcc = random_below(&random, 64);
        const unsigned scaling = random_below(&random, 256);
        const unsigned pwm = random_below(&random, 4096);
        const unsigned led = random_below(&random, 12);
        start_with(&lt3132, ohms);
        INJECT(adjr_mv, 500); // It has no such pin.
        put(0x04 + led, scaling);
        put(0x10 + led, pwm >> 4);
        put(0x1C + led, pwm % 16);
        update();
        put(0x02, pms << 4 | random_below(&random, 16));
        put(0x01, gcc);
        const double duty = pms == 2 ? (pwm >> 4) / 256.0 : pwm / 4096.0;
        for (unsigned other = 0; other < 12; other++) {
            EXPECT_MA(other,
                      other == led ? 2000.0 / ohms * 500 * gcc / 63 * scaling / 255 * duty : 0);
        }
    }
}

TEST_BOTH(device_current, an_iset_short_gives_17_ma_and_latches_its_flag) {
    start(sheet, 0);
    light_all(0x800);
    put(sheet->scaling + 1U, 0);
    update();
    INJECT(iset_short, true);
    EXPECT_MA(0, 17.0 / 2);
    EXPECT_MA(1, 0);
    EXPECT_PIN_AFTER(256, true);
    put(sheet->chip_flags, 0);
    EXPECT(get(sheet->chip_flags), sheet->rset_sh);

    INJECT(iset_short, false);
    EXPECT_MA(0, sheet->full_ma / 2);
    EXPECT_PIN_AFTER(256, false);
    EXPECT(get(sheet->chip_flags), sheet->rset_sh);
    put(sheet->chip_flags, 0);
    EXPECT(get(sheet->chip_flags), 0);
}

TEST_BOTH(device_current, too_low_a_resistor_is_an_iset_short) {
    const uint32_t least_ohms = (uint32_t)ceil(2000.0 * 500 / (sheet == &lt3138 ? 110 : 170));
    start_lit(sheet, least_ohms);
    EXPECT_MA(0, sheet->full_ma * 10000 / least_ohms);
    EXPECT(get(sheet->chip_flags), 0);
    start_lit(sheet, least_ohms - 1);
    EXPECT_MA(0, 17);
    EXPECT(get(sheet->chip_flags), sheet->rset_sh);
    start_lit(sheet, 1);
    EXPECT_MA(0, 17);
}

TEST_BOTH(device_current, an_open_iset_is_dark_and_only_the_is32lt3132_knows) {
    start_lit(sheet, 0);
    INJECT(iset_open, true);
    EXPECT_MA(0, 0);
    pass_us(256);
    EXPECT(pin_low(), sheet == &lt3132);
    INJECT(iset_open, false);
    EXPECT_MA(0, sheet->full_ma);
    pass_us(256);
    EXPECT(pin_low(), false);
    EXPECT(get(sheet->chip_flags), sheet == &lt3132 ? 0x04 : 0);
}

TEST_BOTH(device_current, thermal_shutdown_has_hysteresis) {
    const int16_t restart = sheet == &lt3138 ? 168 - 15 : 168 - 13;
    start_lit(sheet, 0);
    INJECT(celsius, 168);
    EXPECT_MA(0, sheet->full_ma);
    EXPECT(get(sheet->chip_flags), 0);
    INJECT(celsius, 169);
    EXPECT_MA(0, 0);
    INJECT(celsius, restart);
    put(sheet->chip_flags, 0);
    update();
    EXPECT_MA(0, 0);
    INJECT(celsius, (int16_t)(restart - 1));
    EXPECT_MA(0, sheet->full_ma);
    EXPECT(get(sheet->chip_flags), sheet->tsd);
    put(sheet->chip_flags, 0);
    EXPECT(get(sheet->chip_flags), 0);
}

static void set_trof(unsigned trof) {
    if (board.sheet == &lt3138) {
        put(0x02, trof);
    } else {
        put(0x00, trof << 4 | 0x0F);
    }
}

TEST_BOTH(device_current, roll_off_is_a_line_down_to_its_setting) {
    const int16_t threshold = sheet == &lt3138 ? 120 : 140;
    for (unsigned trof = 0; trof < 8; trof++) {
        const double least = (2 - 0.2 * trof) / 2;
        start_lit(sheet, 0);
        set_trof(trof);
        INJECT(celsius, threshold);
        EXPECT_MA(0, sheet->full_ma);
        EXPECT(get(sheet->chip_flags), 0);
        INJECT(celsius, (int16_t)((threshold + 168) / 2));
        EXPECT_MA(0, sheet->full_ma * (1 + least) / 2);
        INJECT(celsius, 168);
        EXPECT_MA(0, sheet->full_ma * least);
        INJECT(celsius, -40);
        EXPECT_MA(0, sheet->full_ma);
        EXPECT(get(sheet->chip_flags), trof != 0 ? sheet->tf : 0);
    }
}

Test(device_current, is32lt3138_roll_off_is_taken_from_adjr) {
    start_lit(&lt3138, 0);
    set_trof(4);
    INJECT(celsius, 168);
    INJECT(adjr_mv, 1400);
    EXPECT_MA(0, lt3138.full_ma * (1.4 - 0.8) / 2);
    INJECT(adjr_mv, 600);
    EXPECT_MA(0, 0);
}

/// The pin follows the temperature and not the latched flag.
static void expect_report(int16_t celsius, bool reported) {
    INJECT(celsius, celsius);
    pass_us(256);
    EXPECT(pin_low(), reported);
    INJECT(celsius, 25);
    pass_us(256);
    EXPECT(pin_low(), false);
}

Test(device_current, is32lt3138_reports_heat_by_tre_and_trre) {
    for (unsigned bits = 0; bits < 4; bits++) {
        start(&lt3138, 0);
        put(0x02, bits << 6);
        expect_report(169, bits >= 2);
        put(0x02, bits << 6 | 1);
        expect_report(121, bits % 2 != 0);
        EXPECT(get(0x57), 0x88);
    }
}

/// The IS32LT3132's ADC.
#include <test/lumibus/device_board.h>

/// Two periods of 500 Hz, and 25 us for each input.
#define ROUND_US 4400

static unsigned output_code(unsigned led) {
    const unsigned group = 0x3F + led / 4 * 5;
    return get(group + led % 4) << 2 | (get(group + 4) >> led % 4 * 2 & 3);
}

static unsigned code_at(unsigned high) {
    return get(high) << 2 | get(high + 1);
}

/// Formulas 14 and 16 to 18, solved for the code.
static double code_of(double volts, double divider) {
    return round(volts / divider / 2.5 * 1024);
}

static void measure(const char *inputs) {
    put_hex(0x3B, inputs);
    put_hex(0x3D, "01 00");
    put(0x3E, 0x01);
    pass_us(ROUND_US);
}

Test(device_adc, converts_every_input) {
    start(&lt3132, 0);
    light_all(0x800);
    for (unsigned led = 0; led < 12; led++) {
        INJECT(string_mv[led], (uint16_t)(2000 + led * 7 % 12 * 611));
    }
    INJECT(supply_mv, 13500);
    measure("FF FF");
    for (unsigned led = 0; led < 12; led++) {
        EXPECT(output_code(led), code_of(board.world.string_mv[led] / 1000.0, 8));
    }
    EXPECT(code_at(0x50), code_of(5, 5));
    EXPECT(code_at(0x52), code_of(13.5, 8));
    EXPECT(code_at(0x54), code_of(1.2, 1));
    EXPECT(code_at(0x56), code_of(2 + 11 * 0.611, 8));
}

Test(device_adc, formula_15_gives_the_temperature_back) {
    start(&lt3132, 0);
    for (int16_t celsius = -40; celsius <= 175; celsius++) {
        INJECT(celsius, celsius);
        measure("00 10");
        EXPECT(round((code_at(0x4E) / 1024.0 * 2.5 - 0.982) / 0.003752 + 25), celsius);
    }
}

Test(device_adc, clips_at_both_ends) {
    start(&lt3132, 0);
    INJECT(supply_mv, 30000);
    INJECT(celsius, -273);
    measure("00 70");
    EXPECT(code_at(0x52), 1023);
    EXPECT(code_at(0x4E), 0);
    INJECT(supply_mv, 4500);
    measure("00 70");
    EXPECT(code_at(0x50), code_of(4.5, 5));
}

Test(device_adc, sees_open_shorted_and_dark_strings) {
    start(&lt3132, 0);
    light_all(0x800);
    put(0x12, 0);
    update();
    INJECT(open, 1);
    INJECT(shorted, 2);
    measure("0F 00");
    EXPECT(output_code(0), code_of(12, 8));
    EXPECT(output_code(1), 0);
    EXPECT(output_code(2), 0);
    EXPECT(output_code(3), code_of(6, 8));
    INJECT(celsius, 169);
    measure("0F 00");
    EXPECT(output_code(3), 0);
}

Test(device_adc, converts_only_what_is_selected_and_adcrst_clears_the_rest) {
    start(&lt3132, 0);
    light_all(0x800);
    measure("01 80");
    EXPECT(output_code(1), 0);
    measure("02 00");
    EXPECT(output_code(0), code_of(6, 8));
    EXPECT(code_at(0x54), code_of(1.2, 1));
    put(0x3E, 0x10);
    EXPECT(output_code(0), code_of(6, 8));
    put(0x3E, 0x11);
    for (unsigned reg = 0x3F; reg <= 0x57; reg++) {
        EXPECT(get(reg), 0);
    }
    EXPECT_HEX(get_hex(0x58, 2), "03 18");
}

Test(device_adc, adccyc_f_is_set_after_the_chosen_pwm_cycles) {
    start(&lt3132, 0);
    put(0x02, 0x21); // 16 kHz.
    put(0x3D, 0x01);
    for (unsigned setting = 0; setting < 4; setting++) {
        put(0x3E, 0x00);
        put(0x3E, 0x81 | setting << 2);
        pass_us((2U << setting) * 62 + 399);
        EXPECT(get(0x3E), 0x01 | setting << 2);
        pass_us(1 + (1U << setting));
        EXPECT(get(0x3E), 0x81 | setting << 2);
    }
}

Test(device_adc, needs_adcen_before_sadc) {
    start(&lt3132, 0);
    put_hex(0x3B, "FF FF 00 03");
    put(0x3D, 0x01);
    put(0x3E, 0x03);
    pass_us(1000000);
    EXPECT(get(0x3E), 0x03);
    EXPECT(code_at(0x54), 0);
}

Test(device_adc, a_single_conversion_stands_and_a_loop_keeps_its_pace) {
    start(&lt3132, 0);
    measure("00 40");
    INJECT(supply_mv, 9000);
    pass_us(1000000);
    EXPECT(code_at(0x52), code_of(12, 8));

    put(0x3E, 0x02);
    put(0x3E, 0x03);
    pass_us(1000 * ROUND_US + 400);
    INJECT(supply_mv, 10000);
    pass_us(ROUND_US - 401);
    EXPECT(code_at(0x52), code_of(9, 8));
    pass_us(1);
    EXPECT(code_at(0x52), code_of(10, 8));
}

Test(device_adc, stops_with_sadc_adcen_or_a_reset) {
    static const char *const stops[] = {"80 55 3E 02", "80 55 3D 00", "9E 55"};
    for (size_t i = 0; i < 3; i++) {
        start(&lt3132, 0);
        put_hex(0x3B, "FF FF 01 03");
        pass_us(ROUND_US - 1);
        send_sealed(stops[i]);
        pass_us(1000000);
        EXPECT(get(0x3E) & 0x80, 0);
    }
}

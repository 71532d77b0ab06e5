#include <criterion/criterion.h>

#include <stdio.h>

#include <test/support/random.h>
#include <test/vsb/script.h>
#include <vsb/chain.h>
#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>

static vsb_device devices[2];
static vsb_device *const first = &devices[0];
static vsb_chain chain;

static void build(const vsb_model *model, size_t length, vsb_wiring wiring) {
    vsb_device_init(&devices[0], model, NULL);
    vsb_device_init(&devices[1], model, &(vsb_device_config){0});
    cr_assert_eq(vsb_chain_init(&chain, devices, length, &wiring), LUMI_OK);
}

static void one_3268(void) {
    build(&is32fl3268_model, 1, (vsb_wiring){0});
}

static void one_3749(void) {
    build(&is31fl3749_model, 1, (vsb_wiring){0});
}

/// Checks what comes back where the script gives it. Returns the last latch's status.
static lumi_status send(const char *traffic) {
    lumi_status status = LUMI_OK;
    for (script input = {.rest = traffic}; script_next(&input);) {
        vsb_chain_select(&chain);
        vsb_chain_feed(&chain, input.lines[0], input.lines[0], input.sizes[0]);
        cr_expect_arr_eq(input.lines[0], input.lines[1], input.sizes[1], "in %s", traffic);
        for (unsigned i = 0; i < input.odd_clocks; i++) {
            vsb_chain_feed_bit(&chain, false);
        }
        status = vsb_chain_latch(&chain);
    }
    return status;
}

#define MA(led) (vsb_device_current(first, led) / 1e6)
#define EXPECT_MA(led, wanted) cr_expect_float_eq(MA(led), wanted, 1e-5, "%f mA", MA(led))
#define INJECT(...) vsb_device_inject(first, &(vsb_conditions){__VA_ARGS__})

/// Formulas 1 to 7 of the IS32FL3268, in milliamperes.
#define SINK(band, sl, gcc)                                                                        \
    (234 * 1.22 / 5.6 * (band) * (0.259 + (sl) / 64.0 * 0.741) * (0.096 + (gcc) / 256.0 * 0.904))
#define SINK_AT_RESET SINK(0.458, 63, 255)
/// Formula 3 of the IS31FL3749.
#define PEAK(gcc, sl) (60.0 * (gcc) / 256 * (sl) / 256)
#define LIGHT_ALL "60 80 00*47; 62 40 00*47; 64 20 00*47; 66 10 00*47; 08;"

Test(is32fl3268, currents, .init = one_3268) {
    static const double bands[] = {0.091, 0.206, 0.331, 0.458, 0.591, 0.735, 0.864, 1};
    EXPECT_MA(0, 0);
    send("60 ff*48;");
    EXPECT_MA(0, SINK_AT_RESET * 65535 / 65536);
    EXPECT_MA(24, 0);
    for (unsigned band = 0; band < 8; band++) {
        char traffic[32];
        snprintf(traffic, sizeof traffic, "20 0 0 %x ff*3;", 8 + band);
        send(traffic);
        EXPECT_MA(0, SINK(bands[band], 63, 255) * 65535 / 65536);
    }
    cr_expect_float_eq(MA(0), 51, 51 * 0.02, "the electrical table's maximum");
    send("20 0 0 0f 30 20 10; 40 83 00*23; 60 80 00*41 80 00 80 00 80 00;");
    EXPECT_MA(0, SINK(1, 0, 0x10) / 2);
    EXPECT_MA(1, SINK(1, 0, 0x20) / 2);
    EXPECT_MA(2, SINK(1, 0, 0x30) / 2);
    EXPECT_MA(23, SINK(1, 32, 0x30) / 2);
    vsb_device_init(first, &is32fl3268_model, &(vsb_device_config){7500});
    send("60 ff*48;");
    cr_expect_float_eq(MA(0) / SINK_AT_RESET * SINK(1, 64, 256), 38.06, 0.01);
}

Test(is32fl3268, resolutions, .init = one_3268) {
    send("60 00*46 12 3f; 20 0 0 4b ff*3;");
    EXPECT_MA(0, SINK_AT_RESET * 0x123F / 65536);
    send("20 0 0 8b ff*3;");
    EXPECT_MA(0, SINK_AT_RESET * 0x123 / 4096);
    send("20 0 0 cb ff*3;");
    EXPECT_MA(0, SINK_AT_RESET * 0x12 / 256);
}

Test(is32fl3268, auto_update_waits_65536_clocks, .init = one_3268) {
    vsb_device_advance(first, UINT32_MAX - 99);
    send("22 0 0 3 b1 01 ba; 20 0 0 2b ff*3; 60 ff*48;");
    vsb_device_advance(first, 8192 - 101);
    send("60 00*46 80 00; 40 00*24;");
    EXPECT_MA(0, 0);
    vsb_device_advance(first, 8192 - 100);
    EXPECT_MA(0, SINK(0.458, 0, 255) / 2);
}

Test(is32fl3268, shutdown_keeps_the_registers_and_ignores_reset, .init = one_3268) {
    send("60 00*46 80 00; 20 0 1 0b ff*3; 0e;");
    EXPECT_MA(0, 0);
    send("20 0 0 0b ff*3;");
    EXPECT_MA(0, SINK_AT_RESET / 2);
    INJECT(.disabled = true);
    EXPECT_MA(0, 0);
    cr_expect_eq(vsb_device_peek(first, 0x602E), 0x80);
    send("40 00*24; 22 ff*6; 0e; a2; 00*6 / 00 00 03 b1 00 ba;");
    cr_expect_eq(vsb_device_peek(first, 0x602E), 0);
    cr_expect_eq(vsb_device_peek(first, 0x4017), 0xFC);
    cr_expect_eq(vsb_device_peek(first, 0x4018), 0);
}

Test(is32fl3268, led_faults, .init = one_3268) {
    INJECT(.open = {0x800001}, .shorted = {0x000100});
    send("60 40 00*45 40 01; b0; 00*6 / 00*5 01; c0; 00*6 / 00*6;");
    send("60 ff*48; b0; 00*6 / 00*3 80 00 01; c0; 00*6 / 00*4 01 00; de; 00*6 / 00*5 0c;");
    cr_expect(vsb_device_fault_pin_low(first));
    EXPECT_MA(0, 0);
    send("02; de; 00*6 / 00*5 0c; 22 0 0 3 81 0 ba;");
    cr_expect_not(vsb_device_fault_pin_low(first));
    send("22 0 0 3 b1 0 aa; de; 00*6 / 00*5 0c; 02; de; 00*6 / 00*5 04;");
    send("22 0 0 3 b1 0 a2; 02; de; 00*6 / 00*6;");
}

Test(is32fl3268, chip_faults, .init = one_3268) {
    send("60 00*46 80 00;");
    INJECT(.celsius = 164);
    EXPECT_MA(0, SINK_AT_RESET / 2);
    INJECT(.celsius = 165, .iset_short = true);
    INJECT(.celsius = 146);
    EXPECT_MA(0, 0);
    INJECT(.celsius = 145);
    EXPECT_MA(0, SINK_AT_RESET / 2);
    cr_expect_not(vsb_device_fault_pin_low(first));
    send("de; 00*6 / 00*5 03; 22 0 0 3 08 0 ba;");
    cr_expect(vsb_device_fault_pin_low(first));
    vsb_device_power_cycle(first);
    send("de; 00*6 / 00*6;");
}

Test(is31fl3749, worked_examples, .init = one_3749) {
    send("20 00 3b ff ff fe 06; 60 00*44 ff ff b5 00;");
    EXPECT_MA(0, 0);
    send("08;");
    EXPECT_MA(0, 60.0 * 255 / 256 * 255 / 256 / 4.27 * 181 / 256);
    cr_expect_float_eq(MA(1) * 4.27 * 256 / 255, 59.5, 0.05);
    send("40 7f*24;");
    cr_expect_float_eq(MA(1) * 4.27 * 256 / 255, 29.6, 0.05);
    send("20 00 3a 60 40 20 00; 40 ff*24; 60 80 00*43 80 00 80 00; 08;");
    EXPECT_MA(0, PEAK(0x10, 255) / 4.001 / 2);
    EXPECT_MA(1, PEAK(0x20, 255) / 4.001 / 2);
    EXPECT_MA(23, PEAK(0x30, 255) / 4.001 / 2);
}

Test(is31fl3749, scan_modes, .init = one_3749) {
    // Each row's PWM, in sixteenths, over the number of turns.
    static const double shares[8][4] = {{8 / 4.0, 4 / 4.0, 2 / 4.0, 1 / 4.0},
                                        {8 / 3.0, 4 / 3.0, 2 / 3.0, 0},
                                        {4, 2, 0, 0},
                                        {4, 2, 4, 2},
                                        {8, 0, 0, 0},
                                        {0, 4, 0, 0},
                                        {0, 0, 2, 0},
                                        {0, 0, 0, 1}};
    send(LIGHT_ALL);
    for (unsigned mode = 0; mode < 8; mode++) {
        char traffic[32];
        snprintf(traffic, sizeof traffic, "20 00 3b ff ff %x %x;", 0xFE | mode >> 2,
                 (mode & 3) << 6 | 2);
        send(traffic);
        for (unsigned row = 0; row < 4; row++) {
            EXPECT_MA(vsb_led(row, 23), PEAK(255, 255) * 4 / 4.27 * shares[mode][row] / 16);
        }
    }
}

Test(is31fl3749, global_pwm_power_saving_and_heat, .init = one_3749) {
    const double full = PEAK(255, 255) / 4.27;
    send(LIGHT_ALL "22 80 0 0 0 20 80;");
    EXPECT_MA(23, 0);
    send("22 80 0 10 0 30 80;");
    EXPECT_MA(0, full / 3.5);
    send("22 80 0 0 0 3a 80;");
    INJECT(.celsius = 99);
    EXPECT_MA(0, full);
    INJECT(.celsius = 100);
    EXPECT_MA(0, full * 0.55);
    INJECT(.celsius = 170);
    EXPECT_MA(0, 0);
    cr_expect(vsb_device_fault_pin_low(first));
    send("22 80 0 0 0 30 00; 02;");
    EXPECT_MA(0, full);
    cr_expect_not(vsb_device_fault_pin_low(first));
}

Test(is31fl3749, update_needs_normal_operation, .init = one_3749) {
    send("20 00 3b ff ff fe 03;" LIGHT_ALL "20 00 3b ff ff fe 02;");
    INJECT(.disabled = true);
    send("08;");
    INJECT(.disabled = false);
    EXPECT_MA(23, 0);
}

Test(is31fl3749, sdb_turns_the_analog_circuits_off, .init = one_3749) {
    INJECT(.disabled = true, .iset_short = true, .celsius = 170);
    send("20 00 3b ff ff fe 0a; a0; 00*6 / 00 3b ff ff fe 0a; de; 00*6 / 00*6;");
    INJECT(.iset_short = true, .celsius = 170);
    send("de; 00*6 / 00*5 03;");
}

Test(is31fl3749, detection, .init = one_3749) {
#define NOTHING "b4; 00*6 / 00*6;"
    INJECT(.open = {1, 2}, .shorted = {4, 8});
    send("62 67*48; 08; 22 80 68 0 0 0 80;" NOTHING);
    send("22 80 68 0 0 40 80; 20 00 3a 1e 1e 1e 0a;" NOTHING);
    send("42 00*24; 22 80 68 0 0 0 80;" NOTHING "62 66*48; 08; 42 ff*24;" NOTHING);
    send("62 67*48; 08; b4; 00*6 / 00*5 02; de; 00*6 / 00*5 04;");
    send("22 80 48 0 0 0 80; b4; 00*6 / 00*5 0a; 02; b4; 00*6 / 00*5 08; de; 00*6 / 00*5 08;");
    INJECT(.overloaded_rows = 2);
    send("02; de; 00*6 / 00*5 20;");
    EXPECT_MA(24, 0);
    send("20 00 3b ff ff ff 0a; 02; de; 00*6 / 00*6;"); // PSW0 only.
}

Test(chain, the_farthest_chip_comes_first_both_ways) {
    build(&is32fl3268_model, 2, (vsb_wiring){0});
    send("20 00*5 02 21 00*5 01 / 00*14; a0 a1;");
    cr_expect_eq(vsb_device_peek(first, VSB_FC0 + 5), 1);
    cr_expect_eq(vsb_chain_line(&chain), VSB_LINE_DO);
    cr_expect_eq(send("; 0e*12 / 00*5 02 00*5 01;"), LUMI_OK);
    cr_expect_eq(vsb_chain_line(&chain), VSB_LINE_NONE);
    cr_expect_eq(send("a0 a0; 00*13 / 00*5 02 00*5 01 00;"), LUMI_ERROR_LENGTH);
    send("22 00*5 02 22 00*5 04; a2 a2;");
    cr_expect_eq(vsb_chain_line(&chain), VSB_LINE_DI);
    send("00*12 / 00*5 04 00*5 02; 22 00*5 22 22 00*5 04; a2 a2; 00*12 / 00*5 04 00*6;");
    build(&is32fl3268_model, 2, (vsb_wiring){.di_farthest_first = true});
    send("22 00*5 02 22 00*5 04; a2 a2; 00*12 / 00*5 02 00*5 04;");
}

Test(chain, on_spi_only_clocks_under_cs_count) {
    build(&is32fl3268_model, 1, (vsb_wiring){.spi = true});
    vsb_chain_feed(&chain, (const uint8_t *)"\x60\x12", NULL, 2);
    cr_expect_eq(send("22 00*5 02; a2;"), LUMI_OK);
    cr_expect_eq(vsb_chain_line(&chain), VSB_LINE_DO);
    vsb_chain_feed(&chain, (const uint8_t *)"\x60\x12", NULL, 2);
    cr_expect_eq(send("00*6 / 00*5 02;"), LUMI_OK);
}

Test(chain, a_refused_transfer_changes_nothing) {
    build(&is32fl3268_model, 2, (vsb_wiring){0});
    cr_expect_eq(send("20 00*6;"), LUMI_ERROR_LENGTH);
    cr_expect_eq(send("20 00*6 20 00*7;"), LUMI_ERROR_LENGTH);
    cr_expect_eq(send("20 00*6 20 00*6 +1;"), LUMI_ERROR_LENGTH);
    cr_expect_eq(send("20 00*6 30 00*6;"), LUMI_ERROR_HEADER);
    cr_expect_eq(send("08 08;"), LUMI_ERROR_HEADER);
    for (unsigned i = 0; i < 70000; i++) {
        vsb_chain_feed(&chain, (const uint8_t *)"\x20", NULL, 1);
    }
    cr_expect_eq(vsb_chain_latch(&chain), LUMI_ERROR_LENGTH);
    cr_expect(chain.errors.length == 4 && chain.errors.command == 2);
    send("a0 a0; 00*12 / 00 00 0b ff*3 00 00 0b ff*3;");
    cr_expect_eq(vsb_chain_init(&chain, devices, 0, NULL), LUMI_ERROR_DEVICE);
    cr_expect_eq(vsb_chain_init(&chain, devices, 257, NULL), LUMI_ERROR_DEVICE);
}

/// Feeds `skew` single bits, then bytes, and the rest as bits again.
static void feed_skewed(vsb_chain *to, const uint8_t *bytes, uint8_t *returned, size_t size,
                        size_t skew) {
    memset(returned, 0, size);
    for (size_t clock = 0; clock < 8 * size;) {
        const unsigned width = clock >= skew && clock + 8 <= 8 * size ? 8 : 1;
        const unsigned window = (unsigned)bytes[clock / 8] << 8 | bytes[clock / 8 + 1];
        uint8_t byte = (uint8_t)(window >> (8 - clock % 8));
        if (width == 8) {
            vsb_chain_feed(to, &byte, &byte, 1);
        } else {
            byte = vsb_chain_feed_bit(to, byte >= 0x80) ? 0x80 : 0;
        }
        for (unsigned bit = 0; bit < width; bit++, clock++) {
            returned[clock / 8] |= (uint8_t)(((unsigned)byte << bit & 0x80U) >> clock % 8);
        }
    }
}

Test(chain, bits_equal_bytes) {
    static const uint8_t commands[][2] = {{0x20, 7}, {0x22, 7}, {0x42, 25}, {0x64, 49}, {0x08, 1},
                                          {0xA0, 1}, {0xA2, 1}, {0, 6},     {0, 6}};
    build(&is31fl3749_model, 2, (vsb_wiring){0});
    vsb_device others[2] = {devices[0], devices[1]};
    vsb_chain other;
    cr_assert_eq(vsb_chain_init(&other, others, 2, NULL), LUMI_OK);
    test_random random = {7};
    for (unsigned round = 0; round < 2000; round++) {
        const uint8_t *command = commands[random_below(&random, LUMI_COUNT(commands))];
        uint8_t bytes[100], by_byte[100], by_bit[100];
        random_fill(&random, bytes, sizeof bytes);
        bytes[0] = bytes[command[1]] = command[0];
        const size_t size = 2U * command[1] + random_one_in(&random, 20);
        vsb_chain_feed(&chain, bytes, by_byte, size);
        feed_skewed(&other, bytes, by_bit, size, round % 2 != 0 ? SIZE_MAX : round % 7);
        cr_assert_arr_eq(by_byte, by_bit, size);
        cr_assert_eq(vsb_chain_latch(&chain), vsb_chain_latch(&other));
        const unsigned led = random_below(&random, 96);
        cr_assert_eq(vsb_device_current(&devices[round % 2], led),
                     vsb_device_current(&others[round % 2], led));
    }
}

/// The watchdogs and the fail-safe modes.
#include <test/lumibus/device_board.h>

/// Unlike a read, this feeds no watchdog.
static unsigned flags(void) {
    return lumibus_device_peek(&board.device, board.sheet->chip_flags);
}

#define EXPECT_FLAG_AFTER(time, bit)                                                               \
    (pass_us((time)-1), EXPECT(flags() & (bit), 0), pass_us(1), EXPECT(flags() & (bit), bit))

static lumi_us default_timeout(void) {
    return board.sheet == &lt3138 ? 128000 : 64000;
}

static const lumi_us times[] = {8000, 16000, 32000, 64000, 128000, 256000, 512000, 1024000};

TEST_BOTH(device_watchdog, cmwtap_sets_the_timeout) {
    for (unsigned tap = 0; tap < 8; tap++) {
        start(sheet, 1);
        pass_us(5000);
        put(sheet == &lt3138 ? 0x4A : 0x58, sheet == &lt3138 ? tap << 1 : tap);
        EXPECT_FLAG_AFTER(times[tap], sheet->cmwf);
    }
}

TEST_BOTH(device_watchdog, runs_from_power_on_in_each_mode) {
    for (uint8_t mode = 1; mode <= 3; mode++) {
        power_on(sheet, (lumibus_device_config){.fail_safe_mode = mode});
        pass_us(1000);
        lumibus_device_power_cycle(&board.device);
        EXPECT_FLAG_AFTER(default_timeout(), sheet->cmwf);
        EXPECT(flags(), sheet == &lt3138 ? 0x10 : 0x60);
        EXPECT_PIN_AFTER(256, true);
    }
}

TEST_BOTH(device_watchdog, is_off_with_the_lowest_strap) {
    start(sheet, 0);
    light_all(0x800);
    put(0x59, sheet == &lt3132 ? 0x58 : 0);
    for (int i = 0; i < 10; i++) {
        pass_us(LUMI_LONGEST_WAIT);
    }
    EXPECT(flags(), 0);
    EXPECT_MA(0, sheet->full_ma / 2);
}

TEST_BOTH(device_watchdog, any_good_command_for_it_feeds_it) {
    static const char *const commands[] = {"C0 55 00", "80 55 70 00", "98 55",
                                           "9E 55",    "A0 BF 01 00", "B8 BF"};
    for (size_t i = 0; i < sizeof commands / sizeof commands[0]; i++) {
        start(sheet, 2);
        pass_us(default_timeout() - 1);
        send_sealed(commands[i]);
        EXPECT_FLAG_AFTER(default_timeout(), sheet->cmwf);
    }
}

TEST_BOTH(device_watchdog, nothing_else_feeds_it) {
    start(sheet, 2);
    pass_us(1000);
    bus_reset();
    send_sealed("C0 A3 00");
    send_sealed("C0 15 00");
    send_sealed("00 55 00");
    send_hex("98 55 00 00 7F");
    EXPECT_FLAG_AFTER(default_timeout() - 1000, sheet->cmwf);
}

TEST_BOTH(device_watchdog, the_pin_delay_counts_from_the_expiry_inside_a_long_step) {
    start(sheet, 2);
    EXPECT_PIN_AFTER(default_timeout() + 256, true);
}

TEST_BOTH(device_watchdog, only_clearing_the_flag_ends_fail_safe) {
    start(sheet, 2);
    light_all(0x800);
    pass_us(200000);
    EXPECT_MA(0, 0);
    put(sheet->pwm, 0x40);
    update();
    EXPECT_MA(0, 0);
    put(sheet->chip_flags, 0);
    EXPECT_MA(0, sheet->full_ma / 4);
    EXPECT_MA(1, sheet->full_ma / 2);
    EXPECT_PIN_AFTER(256, false);
    EXPECT_FLAG_AFTER(default_timeout() - 256, sheet->cmwf);
}

TEST_BOTH(device_watchdog, registers_reset_ends_fail_safe_too) {
    start(sheet, 3);
    pass_us(200000);
    registers_reset();
    EXPECT_MA(0, 0);
    EXPECT_FLAG_AFTER(default_timeout(), sheet == &lt3138 ? 0x10 : 0x60);
}

TEST_BOTH(device_watchdog, mode_3_is_fully_on_at_98_percent_and_still_protected) {
    start(sheet, 3);
    put(0x01, 1);
    INJECT(shorted, 1);
    EXPECT(get(sheet->short_flt), 0);
    pass_us(200000);
    EXPECT(get(sheet->short_flt), 1);
    EXPECT_MA(0, 4 * 0.98);
    for (unsigned led = 1; led < sheet->leds; led++) {
        EXPECT_MA(led, 98);
    }
    INJECT(celsius, 169);
    EXPECT_MA(1, 0);
}

Test(device_watchdog, is32lt3138_mode_1_shows_the_default_registers) {
    start(&lt3138, 1);
    light_all(0x800);
    put(0x14 + 17, 0);
    update();
    put_hex(0x07, "20  3D 3F 3F  21 43 65 87 A9 CB ED 0F 21");
    EXPECT_MA(0, lt3138.full_ma / 2);
    pass_us(128000);
    for (unsigned led = 0; led < 18; led++) {
        EXPECT_MA(led, led == 1 ? 0 : 100.0 * 32 / 64 * ((led + 1) % 16) / 16);
    }
    put(0x07, 0x60);
    EXPECT_MA(1, 0);
    EXPECT_MA(15, 50);
}

Test(device_watchdog, is32lt3132_mode_1_shows_the_otp_registers) {
    start(&lt3132, 1);
    light_all(0x800);
    pass_us(64000);
    EXPECT_MA(0, 0);
    put(0xFC, 0xA5);
    put(0xFC, 0x69);
    put_hex(0xB0, "00 15 05  3F 3D  21 43 65 87 A9 CB");
    for (unsigned led = 0; led < 12; led++) {
        EXPECT_MA(led, led == 7 ? 0 : 100.0 * 21 / 63 * (led + 1) / 16);
    }

    // DEFPFMS and DEFPFS decide whether a pulse is long enough: 1/16 of 2 kHz is, of 32 kHz not.
    INJECT(open, 1);
    EXPECT(get(0x33), 1);
    put(0xB0, 0x20);
    EXPECT(get(0x33), 0);
    put(0xB0, 0x27);
    EXPECT(get(0x33), 1);

    put(0xB0, 0x80);
    EXPECT_MA(1, 100.0 / 3);
    INJECT(celsius, 168);
    EXPECT_MA(1, 100.0 / 3 / 2);
}

Test(device_watchdog, is32lt3132_window_closes_at_wdt2_max_whatever_else_is_sent) {
    for (unsigned max = 0; max < 8; max++) {
        start(&lt3132, 2);
        put_hex(0x58, "07 18");
        pass_us(8000);
        put(0x59, 0x40 | max << 3);
        EXPECT(get(0x59), max << 3);
        pass_us(4000);
        put(0x59, max << 3);
        EXPECT_FLAG_AFTER(times[max] - 4000, 0x40);
        EXPECT(flags(), 0x40);
        EXPECT_PIN_AFTER(256, true);
    }
}

Test(device_watchdog, is32lt3132_window_opens_at_wdt2_min) {
    for (unsigned min = 0; min < 7; min++) {
        start(&lt3132, 3);
        put(0x58, 0x07);
        put(0x59, 0x38 | min);
        pass_us(times[min]);
        put(0x59, 0x78 | min);
        EXPECT(flags(), 0);
        pass_us(times[min] - 1);
        put(0x59, 0x78); // The window that was set counts, not the one that comes with the feed.
        EXPECT(flags(), 0x40);
        EXPECT_MA(0, 98);
    }
}

Test(device_watchdog, is32lt3132_window_moved_into_the_past_is_missed) {
    start(&lt3132, 2);
    pass_us(20000);
    put(0x59, 0x08);
    EXPECT(flags(), 0x40);
}

Test(device_watchdog, is32lt3132_needs_both_flags_cleared) {
    start(&lt3132, 3);
    pass_us(100000);
    put(0x38, 0x40);
    pass_us(10000);
    put(0x59, 0x58);
    EXPECT_MA(0, 98);
    pass_us(10000);
    put(0x38, 0);
    EXPECT_MA(0, 0);
    EXPECT_FLAG_AFTER(64000, 0x40);
}

Test(device_watchdog, without_a_clock_no_feed_is_early) {
    const lumibus_device_config config = {.device = OWN_DEVICE, .fail_safe_mode = 1};
    board.sheet = &lt3132;
    cr_assert_eq(lumibus_device_init(&board.device, &is32lt3132_model, &config), LUMI_OK);
    bus_reset();
    put(0x59, 0x58);
    lumibus_device_advance(&board.device, 5000000);
    lumibus_device_advance(&board.device, 4000000);
    EXPECT(flags(), 0);
}

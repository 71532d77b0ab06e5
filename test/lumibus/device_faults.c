/// Faulty strings, FAULTB, and one-fail-all-fail.
#include <test/lumibus/device_board.h>

/// Also the fault's bit in the flags, and its pair of bits in FLT_DET_EN.
typedef enum string_fault {
    OPEN,
    SHORT,
    SINGLE_SHORT
} string_fault;

static void break_strings(string_fault fault, uint32_t leds) {
    if (fault == OPEN) {
        INJECT(open, leds);
    } else if (fault == SHORT) {
        INJECT(shorted, leds);
    } else {
        INJECT(single_shorted, leds);
    }
}

static uint32_t found(string_fault fault) {
    const datasheet *sheet = board.sheet;
    const unsigned first = (unsigned[]){sheet->open_flt, sheet->short_flt, sheet->sls_flt}[fault];
    uint32_t leds = 0;
    for (unsigned i = 0; i < sheet->leds / 6; i++) {
        leds |= get(first + i) << 6 * i;
    }
    return leds;
}

/// At half duty, with all three faults detected and reported.
static void start_watching(const datasheet *sheet) {
    start(sheet, 0);
    put(sheet->flt_det_en, 0x3F);
    light_all(0x800);
}

TEST_BOTH(device_faults, each_string_has_its_bit) {
    start_watching(sheet);
    for (string_fault fault = OPEN; fault <= SINGLE_SHORT; fault++) {
        for (unsigned led = 0; led < 32; led++) {
            break_strings(fault, 1U << led);
            for (string_fault other = OPEN; other <= SINGLE_SHORT; other++) {
                EXPECT(found(other), other == fault && led < sheet->leds ? 1U << led : 0);
            }
        }
        break_strings(fault, 0);
    }
}

TEST_BOTH(device_faults, the_flag_latches_but_the_bit_and_the_pin_recover) {
    for (string_fault fault = OPEN; fault <= SINGLE_SHORT; fault++) {
        start_watching(sheet);
        break_strings(fault, 0x41);
        EXPECT_PIN_AFTER(256, true);
        put(sheet->led_flags, 0);
        EXPECT(get(sheet->led_flags), 1U << fault);
        break_strings(fault, 0);
        EXPECT(found(fault), 0);
        EXPECT_PIN_AFTER(256, false);
        EXPECT(get(sheet->led_flags), 1U << fault);
        put(sheet->led_flags, 0);
        EXPECT(get(sheet->led_flags), 0);
    }
}

TEST_BOTH(device_faults, detect_gates_the_flag_and_report_gates_the_pin) {
    for (string_fault fault = OPEN; fault <= SINGLE_SHORT; fault++) {
        for (unsigned enables = 0; enables < 64; enables++) {
            const unsigned pair = enables >> 2 * fault & 3;
            start_watching(sheet);
            put(sheet->flt_det_en, enables);
            break_strings(fault, 1);
            pass_us(256);
            EXPECT(found(fault), pair & 1);
            EXPECT(get(sheet->led_flags), (pair & 1) << fault);
            EXPECT(pin_low(), pair == 3);
        }
    }
}

TEST_BOTH(device_faults, a_faulty_string_drops_to_4_ma_if_its_bit_says_so) {
    static const unsigned bits[] = {[OPEN] = 0x20, [SHORT] = 0x40, [SINGLE_SHORT] = 0x10};
    for (string_fault fault = OPEN; fault <= SINGLE_SHORT; fault++) {
        start_watching(sheet);
        break_strings(fault, 1);
        for (unsigned config = 0; config < 0x80; config += 0x10) {
            put(sheet->flt_config, config);
            EXPECT_MA(0, ((config & bits[fault]) != 0 ? 4 : sheet->full_ma) / 2);
            EXPECT_MA(1, sheet->full_ma / 2);
        }
        put(0x01, 1);
        EXPECT_MA(0, sheet->full_ma / 63 / 2);
        put(0x01, 63);
        break_strings(fault, 0);
        EXPECT_MA(0, sheet->full_ma / 2);
    }
}

TEST_BOTH(device_faults, ft_delays_the_pin_both_ways) {
    static const lumi_us delays[] = {32,   64,    128,   256,   512,    1024,   2048,   4096,
                                     7812, 15625, 31250, 62500, 125000, 250000, 500000, 1000000};
    start_watching(sheet);
    for (unsigned ft = 0; ft < 16; ft++) {
        put(sheet->flt_config, ft);
        INJECT(open, 1);
        EXPECT_PIN_AFTER(delays[ft], true);
        INJECT(open, 0);
        EXPECT_PIN_AFTER(delays[ft], false);
    }
}

TEST_BOTH(device_faults, a_fault_shorter_than_the_delay_is_only_flagged) {
    start_watching(sheet);
    INJECT(open, 1);
    pass_us(255);
    INJECT(open, 0);
    pass_us(1);
    EXPECT(pin_low(), false);
    EXPECT(get(sheet->led_flags), 0x01);

    INJECT(open, 1);
    pass_us(100);
    INJECT(shorted, 2);
    EXPECT_PIN_AFTER(156, true);
}

TEST_BOTH(device_faults, only_a_short_is_found_at_or_below_flt_uv) {
    static const double volts[2][16] = {
        {4.5, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 16, 16, 16},
        {4.3, 5, 5.8, 6.8, 7.8, 8.8, 9.8, 10.8, 11.8, 12.8, 13.8, 14.8, 15.8, 15.8, 15.8, 15.8}};
    start_watching(sheet);
    INJECT(open, 1);
    INJECT(shorted, 2);
    INJECT(single_shorted, 4);
    for (unsigned setting = 0; setting < 16; setting++) {
        const uint16_t threshold = (uint16_t)lround(volts[sheet == &lt3132][setting] * 1000);
        put(sheet->fs_fltl, setting);
        INJECT(supply_mv, threshold);
        EXPECT(found(OPEN) | found(SHORT) | found(SINGLE_SHORT), 2);
        INJECT(supply_mv, threshold + 1U);
        EXPECT(found(OPEN) | found(SHORT) | found(SINGLE_SHORT), 7);
    }
}

TEST_BOTH(device_faults, a_dark_output_shows_no_fault) {
    start(sheet, 0);
    INJECT(open, 1);
    put(sheet->scaling, 0x40);
    put(sheet->pwm, 0x80);
    EXPECT(get(sheet->led_flags), 0);
    update();
    EXPECT(found(OPEN), 1);
    put(0x01, 0);
    EXPECT(found(OPEN), 0);
}

static void expect_found_above_10_us(unsigned low_bits, double hertz, unsigned step) {
    const unsigned longest_unseen = (unsigned)(10e-6 * hertz * 4096) / step * step;
    for (unsigned pwm = longest_unseen; pwm <= longest_unseen + step; pwm += step) {
        put(board.sheet->pwm, pwm >> 4);
        put(low_bits, pwm % 16);
        update();
        EXPECT(found(SHORT), pwm > longest_unseen);
    }
}

Test(device_faults, is32lt3138_misses_pulses_under_the_deglitch_time) {
    start_watching(&lt3138);
    INJECT(shorted, 1);
    expect_found_above_10_us(0x28, 244, 1);
    put(0x00, 0x10);
    expect_found_above_10_us(0x28, 24000, 1);
    put(0x00, 0x20);
    expect_found_above_10_us(0x28, 24000, 16);
}

Test(device_faults, is32lt3132_misses_pulses_under_the_deglitch_time) {
    static const double hertz[][2] = {{0x00, 2000}, {0x10, 64000}, {0x20, 32000}, {0x03, 500},
                                      {0x33, 500},  {0x13, 16000}, {0x27, 4000},  {0x19, 6400},
                                      {0x1B, 666},  {0x1C, 307},   {0x1D, 250},   {0x1E, 188},
                                      {0x1F, 94},   {0x0F, 2.95}};
    start_watching(&lt3132);
    INJECT(shorted, 1);
    for (size_t i = 0; i < sizeof hertz / sizeof hertz[0]; i++) {
        const unsigned config = (unsigned)hertz[i][0];
        put(0x02, config);
        expect_found_above_10_us(0x1C, hertz[i][1], config >> 4 == 2 ? 16 : 1);
    }
}

Test(device_faults, is32lt3132_fault_en_gates_the_pin_and_not_the_flag) {
    for (unsigned bit = 0x01; bit <= 0x10; bit <<= 1) {
        for (int enabled = 0; enabled < 2; enabled++) {
            start(&lt3132, 0);
            put(0x37, enabled != 0 ? bit : 0x9F ^ bit);
            put(0x00, bit == 0x10 ? 0x1E : 0x0E);
            INJECT(celsius, bit == 0x01 ? 169 : bit == 0x10 ? 141 : 25);
            INJECT(iset_short, bit == 0x02);
            INJECT(iset_open, bit == 0x04);
            send_hex(bit == 0x08 ? "98 55 00 00" : "");
            pass_us(256);
            EXPECT(get(0x38), bit);
            EXPECT(pin_low(), enabled);
        }
    }
}

Test(device_faults, is32lt3132_ofa_decides_what_the_others_do) {
    for (unsigned ofa = 0; ofa < 4; ofa++) {
        for (string_fault fault = OPEN; fault <= SINGLE_SHORT; fault++) {
            const bool latches = ofa < 2 && fault == SINGLE_SHORT;
            start_watching(&lt3132);
            put(0x30, 0x73);
            put(0x00, ofa << 2);
            break_strings(fault, 1);
            EXPECT_MA(0, latches ? 0 : 2);
            EXPECT_MA(11, ofa == 3 ? 50 : 0);
            break_strings(fault, 0);
            EXPECT_MA(11, latches ? 0 : 50);
            put(0x39, 0);
            EXPECT_MA(0, 50);
        }
    }
}

Test(device_faults, is32lt3132_follows_faultb_unless_others_stay_on) {
    for (unsigned ofa = 0; ofa < 4; ofa++) {
        start_watching(&lt3132);
        put(0x00, ofa << 2);
        INJECT(fault_pin_pulled, true);
        EXPECT_MA(0, ofa == 3 ? 50 : 0);
        pass_us(256);
        EXPECT(pin_low(), false);
        INJECT(fault_pin_pulled, false);
        EXPECT_MA(0, 50);
        EXPECT(get(0x39), ofa == 3 ? 0 : 0x08);
        put(0x39, 0);
        EXPECT(get(0x39), 0);
    }
}

Test(device_faults, is32lt3138_does_not_listen_to_faultb) {
    start_watching(&lt3138);
    INJECT(fault_pin_pulled, true);
    EXPECT_MA(0, lt3138.full_ma / 2);
    EXPECT(get(0x57), 0);
}

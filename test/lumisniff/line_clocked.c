#include <test/support/wave.h>

#include <criterion/criterion.h>

#define BIT(name) LUMISNIFF_BIT(LUMISNIFF_PIN_##name)
#define HOLD(self, name, is_high, ns) wave_hold(self, LUMISNIFF_PIN_##name, is_high, ns)
#define CHAIN (BIT(CLK) | BIT(DI) | BIT(LAT))

static const lumisniff_line_config vsb = {.bus = LUMISNIFF_VSB, .pins = CHAIN};
static const lumisniff_line_config spi = {.bus = LUMISNIFF_SPI, .pins = CHAIN};
static const lumisniff_line_config i2c = {.bus = LUMISNIFF_I2C, .pins = BIT(SCL) | BIT(SDA)};

static void transfer(wave *self, double bit_ns, uint8_t first, unsigned more_bits) {
    HOLD(self, LAT, false, bit_ns);
    wave_shift(self, bit_ns, first, 0xC3, 8);
    wave_shift(self, bit_ns, 0x5A, 0x0F, more_bits);
    HOLD(self, LAT, true, bit_ns);
}

Test(shift, bytes_odd_clocks_and_do) {
    wave self = wave_start(100, BIT(LAT));
    self.now = 1000;
    transfer(&self, 1000, 0x20, 8);
    HOLD(&self, LAT, false, 1000);
    HOLD(&self, LAT, true, 1000);
    transfer(&self, 1000, 0x81, 3);
    cr_expect_str_eq(wave_trace(&self, vsb, 0), "20 5a LATCH 81 LATCH+3");
    lumisniff_line_config with_do = spi;
    with_do.pins |= BIT(DO);
    cr_expect_str_eq(wave_trace(&self, with_do, 0), "20 /c3 5a /0f LATCH 81 /c3 LATCH+3");
    wave_free(&self);
}

Test(shift, clocks_while_lat_is_high_count_only_on_vsb) {
    wave self = wave_start(100, BIT(LAT));
    wave_shift(&self, 1000, 0xEE, 0, 8);
    transfer(&self, 1000, 0x20, 0);
    cr_expect_str_eq(wave_trace(&self, vsb, 0), "ee 20 LATCH");
    cr_expect_str_eq(wave_trace(&self, spi, 0), "20 LATCH");
    wave_free(&self);
}

Test(shift, either_edge_samples) {
    wave self = wave_start(100, BIT(LAT));
    self.now = 1000;
    HOLD(&self, LAT, false, 1000);
    for (int bit = 0; bit < 8; bit++) {
        HOLD(&self, CLK, true, 200);
        HOLD(&self, DI, 0xB1 << bit & 0x80, 300);
        HOLD(&self, CLK, false, 500);
    }
    HOLD(&self, LAT, true, 1000);
    lumisniff_line_config falling = spi;
    falling.falling_edge = true;
    cr_expect_str_eq(wave_trace(&self, falling, 0), "b1 LATCH");
    cr_expect_str_eq(wave_trace(&self, spi, 0), "58 LATCH <doubt-edge 0>");
    wave_free(&self);
}

Test(shift, a_clock_in_the_sample_of_the_latch_counts_if_a_byte_needs_it) {
    for (unsigned before = 7; before <= 8; before++) {
        wave self = wave_start(100, BIT(LAT));
        self.now = 1000;
        HOLD(&self, LAT, false, 1000);
        wave_shift(&self, 1000, 0x43, 0, before);
        HOLD(&self, CLK, true, 0);
        HOLD(&self, LAT, true, 1000);
        cr_expect_str_eq(wave_trace(&self, spi, 0), "43 LATCH");
        wave_free(&self);
    }
}

Test(shift, only_a_first_transfer_with_no_clear_start_may_be_cut) {
    wave self = wave_start(100, 0);
    self.now = 100000;
    transfer(&self, 1000, 0xFF, 8);
    transfer(&self, 1000, 0x20, 0);
    cr_expect_str_eq(wave_trace(&self, vsb, 0), "ff 5a LATCH 20 LATCH");
    cr_expect_str_eq(wave_trace(&self, spi, 0), "ff 5a LATCH? 20 LATCH");
    cr_expect_str_eq(wave_trace(&self, vsb, 99000), "ff 5a LATCH? 20 LATCH");
    cr_expect_str_eq(wave_trace(&self, vsb, 105000), "f5 LATCH+4? 20 LATCH");
    cr_expect_str_eq(wave_trace(&self, vsb, 114000), "LATCH+3? 20 LATCH");
    wave_free(&self);
}

Test(shift, a_fast_clock_is_judged_within_the_resolution_and_reported_once) {
    static const struct {
        double sample, bit;
        const char *wanted;
    } cases[] = {
        {1, 50, "20 5a LATCH"},
        {20, 50, "20 5a LATCH"},
        {10, 49, "20 5a LATCH"},
        {1, 49, "<clock-too-fast 20408> 20 5a LATCH"},
        {10, 40, "<clock-too-fast 25000> 20 5a LATCH"},
    };
    lumisniff_line_config limited = spi;
    limited.max_clock_hz = 20000000;
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        wave self = wave_start(cases[i].sample, BIT(LAT));
        self.now = 1000;
        transfer(&self, cases[i].bit, 0x20, 8);
        cr_expect_str_eq(wave_trace(&self, limited, 0), cases[i].wanted);
        wave_free(&self);
    }
}

Test(shift, a_latch_pulse_is_too_short_only_if_the_resolution_proves_it) {
    static const struct {
        double sample, pulse;
        const char *wanted;
    } cases[] = {
        {1, 60, "20 LATCH 08 LATCH"},
        {1, 58, "20 LATCH <latch-timing 58> 08 LATCH"},
        {10, 50, "20 LATCH 08 LATCH"},
        {10, 40, "20 LATCH <latch-timing 40> 08 LATCH"},
        {25, 25, "20 LATCH <latch-timing 25> 08 LATCH"},
        {40, 40, "20 LATCH 08 LATCH"},
    };
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        wave self = wave_start(cases[i].sample, BIT(LAT));
        self.now = 1000;
        HOLD(&self, LAT, false, 1000);
        wave_shift(&self, 1000, 0x20, 0, 8);
        HOLD(&self, LAT, true, cases[i].pulse / 2);
        HOLD(&self, DI, true, cases[i].pulse / 2);
        transfer(&self, 1000, 0x08, 0);
        cr_expect_str_eq(wave_trace(&self, vsb, 0), cases[i].wanted);
        cr_expect_str_eq(wave_trace(&self, spi, 0), cases[i].wanted);
        wave_free(&self);
    }
}

Test(shift, a_legal_latch_pulse_passes_at_any_sample_rate_and_phase) {
    for (int tenths = 10; tenths <= 600; tenths += 3) {
        wave self = wave_start(tenths / 10.0, BIT(LAT));
        self.now = 1000;
        for (int round = 0; round < 20; round++) {
            HOLD(&self, LAT, false, 1000.7);
            wave_shift(&self, 1000, 0x20, 0, 8);
            HOLD(&self, LAT, true, 60);
        }
        cr_expect_null(strchr(wave_trace(&self, spi, 0), '<'), "at %d", tenths);
        wave_free(&self);
    }
}

Test(shift, a_short_pulse_that_latches_nothing_is_no_finding) {
    wave self = wave_start(1, 0);
    self.now = 1000;
    HOLD(&self, LAT, true, 20);
    transfer(&self, 1000, 0x20, 0);
    cr_expect_str_eq(wave_trace(&self, vsb, 0), "20 LATCH");
    wave_free(&self);
}

static void write_then_read(wave *self, double bit_ns) {
    wave_i2c_start(self, bit_ns);
    wave_i2c_byte(self, bit_ns, 0xA0, true);
    wave_i2c_byte(self, bit_ns, 0xF1, true);
    self->now += 20 * bit_ns; // The device stretches the clock.
    wave_i2c_start(self, bit_ns);
    wave_i2c_byte(self, bit_ns, 0xA1, true);
    wave_i2c_byte(self, bit_ns, 0x00, true);
    wave_i2c_byte(self, bit_ns, 0x5A, false);
    wave_i2c_stop(self, bit_ns);
}

#define WRITE_THEN_READ "w@50 f1 r@50 00 5a STOP"

Test(i2c_line, any_sample_rate_down_to_two_a_bit) {
    for (int sample = 50; sample <= 1250; sample += 7) {
        wave self = wave_start(sample, i2c.pins);
        write_then_read(&self, 2500);
        write_then_read(&self, 2500);
        cr_expect_str_eq(wave_trace(&self, i2c, 0), WRITE_THEN_READ " " WRITE_THEN_READ);
        wave_free(&self);
    }
}

Test(i2c_line, refusals) {
    wave self = wave_start(100, i2c.pins);
    wave_i2c_start(&self, 2500);
    wave_i2c_byte(&self, 2500, 0xAB, false);
    wave_i2c_start(&self, 2500);
    wave_i2c_byte(&self, 2500, 0xA0, true);
    wave_i2c_byte(&self, 2500, 0xFD, false);
    wave_i2c_stop(&self, 2500);
    cr_expect_str_eq(wave_trace(&self, i2c, 0), "r@55 NACK w@50 fd NACK STOP");
    wave_free(&self);
}

Test(i2c_line, a_start_or_stop_inside_a_byte_drops_it) {
    for (int bits = 0; bits < 8; bits++) {
        wave self = wave_start(100, i2c.pins);
        for (int round = 0; round < 2; round++) {
            wave_i2c_start(&self, 2500);
            for (int i = 0; i < bits; i++) {
                wave_i2c_bit(&self, 2500, i % 2);
            }
            if (round == 0) {
                wave_i2c_stop(&self, 2500);
            }
        }
        write_then_read(&self, 2500);
        cr_expect_str_eq(wave_trace(&self, i2c, 0), WRITE_THEN_READ);
        wave_free(&self);
    }
}

Test(i2c_line, both_lines_falling_together_start_only_on_a_free_bus) {
    wave self = wave_start(100, i2c.pins);
    self.now = 1000;
    for (int round = 0; round < 2; round++) {
        HOLD(&self, SDA, false, 0);
        HOLD(&self, SCL, false, 500);
        wave_i2c_byte(&self, 2500, 0xA0, true);
        wave_i2c_stop(&self, 2500);
    }
    cr_expect_str_eq(wave_trace(&self, i2c, 0), "w@50 STOP");
    wave_free(&self);
}

Test(i2c_line, a_capture_that_begins_inside_a_transfer_waits_for_a_start) {
    wave self = wave_start(100, i2c.pins);
    write_then_read(&self, 2500);
    write_then_read(&self, 2500);
    cr_expect_str_eq(wave_trace(&self, i2c, 12000), "r@50 00 5a STOP " WRITE_THEN_READ);
    wave_free(&self);
}

Test(i2c_line, a_fast_clock_is_reported_once) {
    lumisniff_line_config limited = i2c;
    limited.max_clock_hz = 1000000;
    wave self = wave_start(50, i2c.pins);
    write_then_read(&self, 1000);
    write_then_read(&self, 800);
    cr_expect_str_eq(wave_trace(&self, limited, 0),
                     WRITE_THEN_READ " <clock-too-fast 1250> " WRITE_THEN_READ);
    wave_free(&self);
}

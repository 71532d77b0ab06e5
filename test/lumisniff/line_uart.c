#include <lumicore/text.h>
#include <test/support/random.h>
#include <test/support/wave.h>

#include <criterion/criterion.h>
#include <stdio.h>

#define RX LUMISNIFF_PIN_RX
#define TX LUMISNIFF_PIN_TX
#define BOTH (LUMISNIFF_BIT(RX) | LUMISNIFF_BIT(TX))
#define FRAME "\x82\x55\x26\x1f\x2f\x3f\x74\x80"
#define WORDS "82 55 26 1f 2f 3f 74 80"

static const lumisniff_line_config one_pin = {.pins = LUMISNIFF_BIT(RX)};
static const lumisniff_line_config two_pins = {.pins = BOTH};

static wave idle(double sample_ns) {
    wave self = wave_start(sample_ns, BOTH);
    self.now = 200000;
    return self;
}

static void frame(wave *self, lumisniff_pin pin, double bit_ns) {
    wave_uart(self, pin, bit_ns, FRAME, 8);
}

static wave after_reset(double sample_ns, double bit_ns) {
    wave self = idle(sample_ns);
    wave_reset(&self, 200000, 10000, bit_ns);
    return self;
}

static void expect(wave *self, lumisniff_line_config config, const char *wanted) {
    const char *trace = wave_trace(self, config, 0);
    cr_expect(strcmp(trace, wanted) == 0, "\n  gives  %.500s\n  wanted %.500s", trace, wanted);
    wave_free(self);
}

static void add_words(lumi_text *text, const uint8_t *bytes, size_t size) {
    lumi_text_add(text, text->length > 0 ? " " : "");
    lumi_text_add_bytes(text, bytes, size, ' ');
}

Test(uart, every_legal_rate_at_four_samples_a_bit_with_two_percent_error) {
    test_random random = {1};
    for (int round = 0; round < 1500; round++) {
        char chars[1024];
        lumi_text wanted;
        lumi_text_init(&wanted, chars, sizeof chars);
        const uint32_t baud = 100000 + random_below(&random, 900001);
        const double bit = 1e9 / baud;
        wave self = idle(bit / (4 + random_below(&random, 100) / 200.0));
        const double host = bit * (0.98 + random_below(&random, 41) / 1000.0);
        const double device = host + (bit - host) * random_below(&random, 2);
        lumisniff_line_config config = one_pin;
        config.baud = round % 3 == 2 ? baud : 0;
        if (round % 3 == 0) {
            wave_reset(&self, 150000, 2000, host);
            lumi_text_add(&wanted, "BREAK 55");
        }
        for (int burst = 0; burst < 6; burst++) {
            uint8_t bytes[8];
            random_fill(&random, bytes, sizeof bytes);
            bytes[random_below(&random, 8)] = 0x00;
            bytes[random_below(&random, 8)] = 0xFF;
            wave_uart(&self, RX, burst % 2 == 0 ? host : device, bytes, sizeof bytes);
            add_words(&wanted, bytes, sizeof bytes);
            self.now += random_below(&random, 30000);
        }
        expect(&self, config, chars);
    }
}

Test(uart, a_run_of_0xff_does_not_mislead_the_measurement) {
    for (int phase = 0; phase < 1000; phase += 10) {
        wave self = idle(1000);
        self.now += phase;
        wave_uart(&self, RX, 10200,
                  "\x8a\xec\x0a\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xff\xfe\x6b", 16);
        expect(&self, one_pin, "8a ec 0a ff ff ff ff ff ff ff ff ff ff ff fe 6b");
    }
}

Test(uart, each_sync_byte_sets_the_rate) {
    static const double bits[] = {1000, 10000, 1000, 4000, 2000};
    wave self = idle(100);
    for (size_t i = 0; i < LUMI_COUNT(bits); i++) {
        wave_reset(&self, 150000, 4000, bits[i]);
        wave_uart(&self, RX, bits[i], "\x00\xf0", 2);
    }
    expect(&self, one_pin,
           "BREAK 55 00 f0 BREAK 55 00 f0 BREAK 55 00 f0 BREAK 55 00 f0 BREAK 55 00 f0");
}

Test(uart, traffic_before_the_first_reset_is_kept) {
    wave self = idle(100);
    wave_uart(&self, RX, 2000, "\x00", 1);
    wave_reset(&self, 200000, 4000, 2000);
    expect(&self, one_pin, "00 BREAK 55");

    self = idle(100);
    frame(&self, RX, 8000);
    wave_reset(&self, 200000, 4000, 2000);
    expect(&self, one_pin, WORDS " BREAK 55");
}

Test(uart, a_zero_before_0x55_is_no_reset) {
    wave self = after_reset(250, 1000);
    wave_uart(&self, RX, 1000, "\x00\x55\x12", 3);
    expect(&self, one_pin, "BREAK 55 00 55 12");
}

Test(uart, a_break_needs_no_sync_byte) {
    wave self = idle(100);
    wave_hold(&self, RX, false, 200000);
    wave_hold(&self, RX, true, 10000);
    expect(&self, one_pin, "BREAK");

    self = after_reset(100, 1000);
    wave_hold(&self, RX, false, 200000);
    wave_hold(&self, RX, true, 10000);
    wave_uart(&self, RX, 1000, "\x82", 1);
    expect(&self, one_pin, "BREAK 55 BREAK 82");

    self = after_reset(100, 1000);
    wave_hold(&self, RX, false, 200000);
    wave_hold(&self, RX, true, 10000);
    frame(&self, RX, 4000);
    expect(&self, one_pin, "BREAK 55 BREAK " WORDS);
}

Test(uart, a_break_may_cut_a_byte) {
    wave self = after_reset(100, 2000);
    wave_hold(&self, RX, false, 2000);
    wave_hold(&self, RX, true, 6000);
    wave_reset(&self, 200000, 4000, 2000);
    expect(&self, one_pin, "BREAK 55 BREAK 55");
}

Test(uart, break_and_delimiter_are_judged_within_the_resolution) {
    static const struct {
        double sample, low, high;
        const char *wanted;
    } cases[] = {
        {100, 150000, 2000, "BREAK 55"},
        {100, 10000000, 100000, "BREAK 55"},
        {1000, 149000, 1000, "BREAK 55"},
        {1000, 10001000, 101000, "BREAK 55"},
        {100, 149000, 4000, "<break-timing 149000> BREAK 55"},
        {100, 52000, 4000, "<break-timing 52000> BREAK 55"},
        {100, 10001000, 4000, "<break-timing 10001> BREAK 55"},
        {100, 5e15, 4000, "<break-timing 4294967295> BREAK 55"},
        {100, 200000, 1000, "BREAK <break-timing 1000> 55"},
        {100, 200000, 101000, "BREAK <break-timing 101> 55"},
    };
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        for (uint32_t baud = 0; baud <= 250000; baud += 250000) {
            wave self = idle(cases[i].sample);
            wave_reset(&self, cases[i].low, cases[i].high, 4000);
            expect(&self, (lumisniff_line_config){.pins = BOTH, .baud = baud}, cases[i].wanted);
        }
    }
}

Test(uart, a_line_that_stays_low_is_a_finding_but_no_break) {
    wave self = after_reset(100, 2000);
    wave_hold(&self, RX, false, 20000000 - 100);
    expect(&self, one_pin, "BREAK 55 <break-timing 20000>");

    self = wave_start(100, 0);
    self.now = 20000000 - 100;
    expect(&self, one_pin, "<break-timing 20000>");

    self = idle(100);
    wave_hold(&self, RX, false, 1000);
    expect(&self, one_pin, "");
}

Test(uart, findings_are_not_repeated_without_end) {
    wave self = idle(100);
    for (int i = 0; i < 30; i++) {
        wave_reset(&self, 100000, 4000, 500);
    }
    const char *trace = wave_trace(&self, one_pin, 0);
    int counts[2] = {0};
    for (const char *at = trace; *at != '\0'; at++) {
        counts[0] += strncmp(at, "<break-timing", 13) == 0;
        counts[1] += strncmp(at, "<baud-range", 11) == 0;
    }
    cr_expect(counts[0] == LUMISNIFF_LINE_REPEATS && counts[1] == 1, "%s", trace);
    wave_free(&self);
}

Test(uart, a_rate_out_of_range_is_decoded_and_reported) {
    wave self = after_reset(50, 500);
    expect(&self, one_pin, "BREAK <baud-range 2000000> 55");

    self = idle(1000);
    frame(&self, RX, 100000);
    expect(&self, one_pin, "<baud-range 10000> " WORDS);

    self = idle(1000);
    frame(&self, RX, 20000);
    expect(&self, (lumisniff_line_config){.pins = BOTH, .baud = 50000},
           "<baud-range 50000> " WORDS);
}

Test(uart, a_rate_that_changes_without_a_reset_is_followed) {
    static const double bits[] = {1000, 2000, 3200, 5000, 8000, 10000};
    for (size_t i = 0; i < LUMI_COUNT(bits); i++) {
        wave self = after_reset(100, 4000);
        frame(&self, RX, 4000);
        self.now += 100000;
        frame(&self, RX, bits[i]);
        char wanted[128];
        snprintf(wanted, sizeof wanted, "BREAK 55 " WORDS " <baud-changed %.0f> " WORDS,
                 1e9 / bits[i]);
        expect(&self, one_pin, wanted);
    }
}

Test(uart, a_byte_without_a_stop_bit_is_kept_and_reported) {
    wave self = after_reset(100, 2000);
    frame(&self, RX, 2000);
    wave_hold(&self, RX, false, 2000);
    wave_hold(&self, RX, true, 4000);
    wave_hold(&self, RX, false, 14000);
    wave_hold(&self, RX, true, 2000);
    frame(&self, RX, 2000);
    expect(&self, one_pin, "BREAK 55 " WORDS " <framing 3> 03 " WORDS);
}

/// Inverts RX for one sample.
static wave with_glitch(const wave *clean, size_t sample) {
    size_t count = 0;
    uint8_t *samples = wave_samples(clean, &count);
    samples[sample] ^= LUMISNIFF_BIT(RX);
    wave self = wave_start(clean->sample_ns, BOTH);
    for (size_t i = 0; i < count; i++) {
        wave_hold(&self, RX, samples[i] & LUMISNIFF_BIT(RX), self.sample_ns);
    }
    free(samples);
    return self;
}

Test(uart, a_glitch_anywhere_changes_nothing) {
    for (int has_reset = 0; has_reset < 2; has_reset++) {
        wave clean = idle(500);
        if (has_reset) {
            wave_reset(&clean, 200000, 20000, 4000);
        }
        frame(&clean, RX, 4000);
        clean.now += 50000;
        frame(&clean, RX, 4000);
        for (size_t sample = 300; sample < (size_t)(clean.now / 500); sample++) {
            wave self = with_glitch(&clean, sample);
            const char *trace = wave_trace(&self, one_pin, 0);
            cr_expect(strcmp(trace, has_reset ? "BREAK 55 " WORDS " " WORDS : WORDS " " WORDS) == 0,
                      "at %zu: %s", sample, trace);
            wave_free(&self);
        }
        wave_free(&clean);
    }
}

Test(uart, a_capture_may_begin_inside_a_byte) {
    wave self = idle(250);
    for (int i = 0; i < 3; i++) {
        frame(&self, RX, 2000);
    }
    for (int from = 200000; from < 360000; from += 750) {
        const char *trace = wave_trace(&self, one_pin, from);
        const char *tail = "3f 74 80 " WORDS;
        cr_expect(strchr(trace, '<') == NULL, "from %d: %s", from, trace);
        cr_expect_str_eq(trace + strlen(trace) - strlen(tail), tail);
    }
    wave_free(&self);
}

Test(uart, a_capture_may_begin_inside_a_break) {
    wave self = after_reset(100, 2000);
    cr_expect_str_eq(wave_trace(&self, one_pin, 350000), "BREAK 55");
    cr_expect_str_eq(wave_trace(&self, one_pin, 399000), "55");
    wave_free(&self);
}

Test(uart, a_byte_that_the_end_cuts_is_dropped) {
    wave self = after_reset(100, 2000);
    wave_hold(&self, RX, false, 2000);
    wave_hold(&self, RX, true, 8000);
    cr_expect_str_eq(wave_trace(&self, one_pin, 0), "BREAK 55");
    wave_hold(&self, RX, false, 7500);
    expect(&self, one_pin, "BREAK 55 0f");
}

Test(uart, two_pins_make_one_stream) {
    wave self = after_reset(250, 1000);
    frame(&self, RX, 1000);
    wave_uart(&self, TX, 1020, "\x7f", 1);
    frame(&self, RX, 1000);
    cr_expect_str_eq(wave_trace(&self, one_pin, 0), "BREAK 55 " WORDS " " WORDS);
    expect(&self, two_pins, "BREAK 55 " WORDS " 7f " WORDS);
}

Test(uart, a_transceivers_echo_is_heard_once) {
    wave sent = after_reset(125, 1000);
    frame(&sent, RX, 1000);
    size_t count = 0;
    uint8_t *samples = wave_samples(&sent, &count);
    for (size_t delay = 0; delay < 7; delay++) {
        for (int swap = 0; swap < 2; swap++) {
            wave self = wave_start(125, BOTH);
            for (size_t i = delay; i < count; i++) {
                wave_hold(&self, swap ? TX : RX, samples[i] & 1, 0);
                wave_hold(&self, swap ? RX : TX, samples[i - delay] & 1, 125);
            }
            wave_hold(&self, swap ? RX : TX, true, 2000);
            wave_uart(&self, swap ? RX : TX, 1000, "\x7f", 1);
            expect(&self, two_pins, "BREAK 55 " WORDS " 7f");
        }
    }
    free(samples);
    wave_free(&sent);
}

Test(uart, a_pin_that_is_stuck_low_does_not_hide_the_other) {
    wave self = wave_start(100, LUMISNIFF_BIT(RX));
    self.now = 500000;
    frame(&self, RX, 2000);
    expect(&self, two_pins, WORDS);

    self = wave_start(100, LUMISNIFF_BIT(RX));
    self.now = 500000;
    wave_reset(&self, 200000, 4000, 2000);
    expect(&self, two_pins, "BREAK 55");

    self = after_reset(100, 2000);
    wave_hold(&self, TX, false, 20000000);
    wave_reset(&self, 200000, 4000, 2000);
    expect(&self, two_pins, "BREAK 55 <break-timing 20200> BREAK 55");
}

Test(uart, a_wrong_fixed_rate_stays_and_shows_as_framing_errors) {
    wave self = after_reset(100, 4000);
    frame(&self, RX, 4000);
    const lumisniff_line_config config = {.pins = BOTH, .baud = 350000};
    const char *trace = wave_trace(&self, config, 0);
    cr_expect(strstr(trace, "<framing") != NULL && strstr(trace, "<baud") == NULL, "%s", trace);
    cr_expect(strstr(wave_trace(&self, config, 420000), "<framing") != NULL);
    wave_free(&self);
}

Test(uart, a_slow_drift_is_followed_without_a_finding) {
    wave self = after_reset(50, 4000);
    for (int i = 0; i < 200; i++) {
        frame(&self, RX, 4000 + 4 * i);
        self.now += 2000;
    }
    const char *trace = wave_trace(&self, one_pin, 0);
    for (int i = 0; i < 200; i++) {
        cr_assert(strncmp(trace + 9 + sizeof WORDS * (size_t)i, WORDS, sizeof WORDS - 1) == 0);
    }
    wave_free(&self);
}

Test(uart, spikes_on_an_idle_line_are_no_bytes) {
    wave self = idle(50);
    for (int i = 0; i < 5; i++) {
        wave_hold(&self, RX, false, 100 + 50 * i);
        wave_hold(&self, RX, true, 50000);
    }
    wave_reset(&self, 200000, 4000, 4000);
    expect(&self, one_pin, "BREAK 55");
}

Test(uart, noise_ends_and_a_reset_recovers) {
    test_random random = {2};
    for (uint32_t longest = 30; longest < 100000000; longest *= 8) {
        wave self = idle(1);
        for (int i = 0; i < 3000; i++) {
            wave_hold(&self, RX, i % 2, 1 + random_below(&random, longest));
        }
        self.now += 1e8;
        wave_reset(&self, 200000, 4000, 2000);
        frame(&self, RX, 2000);
        cr_expect_str_eq(strrchr(wave_trace(&self, one_pin, 0), 'B'), "BREAK 55 " WORDS);
        wave_free(&self);
    }
}

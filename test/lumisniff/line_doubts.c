/// What the line decoders assume is doubted where the edges speak against it, and only there.
#include <lumicore/text.h>
#include <test/support/lumibus_reference.h>
#include <test/support/wave.h>

#include <criterion/criterion.h>

#define BIT(name) LUMISNIFF_BIT(LUMISNIFF_PIN_##name)
#define HOLD(self, name, is_high, ns) wave_hold(self, LUMISNIFF_PIN_##name, is_high, ns)
#define RX LUMISNIFF_PIN_RX
#define TX LUMISNIFF_PIN_TX
#define CHAIN (BIT(CLK) | BIT(DI) | BIT(LAT))
#define FRAME "\x82\x55\x26\x1f\x2f\x3f\x74\x80"

static const lumisniff_line_config one_pin = {.pins = BIT(RX)};
static const lumisniff_line_config two_pins = {.pins = BIT(RX) | BIT(TX)};
static const lumisniff_line_config vsb = {.bus = LUMISNIFF_VSB, .pins = CHAIN};
static const lumisniff_line_config spi = {.bus = LUMISNIFF_SPI, .pins = CHAIN};
static const lumisniff_line_config i2c = {.bus = LUMISNIFF_I2C, .pins = BIT(SCL) | BIT(SDA)};

static unsigned count_of(const char *word, const wave *self, lumisniff_line_config config) {
    unsigned count = 0;
    for (const char *at = wave_trace(self, config, 0); (at = strstr(at, word)) != NULL; at++) {
        count++;
    }
    return count;
}

#define EXPECT_COUNT(count, word, self, config)                                                    \
    cr_expect_eq(count_of(word, self, config), count, "%.300s", wave_trace(self, config, 0))

static void invert(wave *self, unsigned pins) {
    for (size_t i = 0; i < self->count; i++) {
        self->edges[i].high ^= (uint8_t)pins;
    }
}

static wave idle_uart(double sample_ns) {
    wave self = wave_start(sample_ns, two_pins.pins);
    self.now = 400000;
    return self;
}

/// Commands on `host` and their answers on RX, whose bytes are added to `words`.
static void converse(wave *self, test_random *random, lumisniff_pin host, double bit_ns,
                     unsigned exchanges, lumi_text *words) {
    for (unsigned i = 0; i < exchanges; i++) {
        reference_exchange exchange;
        do {
            exchange = reference_random_exchange(random);
        } while (exchange.sizes[0] == 2); // 00 55, which on a wire is a fault.
        for (size_t turn = 0; turn < 2 && exchange.sizes[turn] != 0; turn++) {
            wave_uart(self, turn == 0 ? host : RX, bit_ns, exchange.frames[turn],
                      exchange.sizes[turn]);
            self->now += random_below(random, 4) * bit_ns / 2;
            if (words != NULL) {
                lumi_text_add(words, words->length > 0 ? " " : "");
                lumi_text_add_bytes(words, exchange.frames[turn], exchange.sizes[turn], ' ');
            }
        }
        self->now += (20 + random_below(random, 100)) * bit_ns;
    }
}

Test(uart_doubt, healthy_traffic_raises_none_wherever_the_capture_begins) {
    test_random random = {1};
    for (int round = 0; round < 600; round++) {
        const double bit = 1000 + random_below(&random, 9001);
        wave self = idle_uart(bit / (4 + random_below(&random, 400) / 100.0));
        converse(&self, &random, round % 2 ? TX : RX, bit, 1, NULL);
        const double from = random_below(&random, 2) * random_below(&random, (uint32_t)self.now);
        converse(&self, &random, round % 2 ? TX : RX, bit, 2, NULL);
        const char *trace = wave_trace(&self, two_pins, from);
        cr_expect_null(strstr(trace, "doubt"), "in round %d: %.300s", round, trace);
        wave_free(&self);
    }
}

Test(uart_doubt, a_rate_below_the_legal_ones_is_not_taken_for_its_multiple) {
    test_random random = {2};
    for (int round = 0; round < 300; round++) {
        // Lows of one bit and highs of one or three fit three times the rate too.
        static const uint8_t fitting[] = {0xDD, 0x75, 0x55, 0x5D, 0x77, 0xD7};
        uint8_t bytes[8] = {0xDD};
        for (size_t i = 1; i < sizeof bytes; i++) {
            bytes[i] = fitting[random_below(&random, sizeof fitting)];
        }
        char chars[64];
        lumi_text wanted;
        lumi_text_init(&wanted, chars, sizeof chars);
        lumi_text_add_bytes(&wanted, bytes, sizeof bytes, ' ');
        const double bit = 1e9 / (9600 + random_below(&random, 70000));
        wave self = idle_uart(bit / (4 + random_below(&random, 100)));
        self.now += 10 * bit;
        wave_uart(&self, RX, bit, bytes, sizeof bytes);
        const char *trace = wave_trace(&self, one_pin, 0);
        cr_expect(strncmp(trace, "<baud-range", 11) == 0 &&
                      strcmp(strchr(trace, '>') + 2, chars) == 0,
                  "%s gives %s", chars, trace);
        wave_free(&self);
    }
}

Test(uart_doubt, a_rate_that_the_edges_do_not_settle) {
    static const struct {
        double bit;
        const char *bytes;
        size_t size;
        const char *wanted;
    } cases[] = {
        {1000, "\x00", 1, "ff <doubt-baud 111111>"},
        {20000, "\x55\x55", 2, "1c 1c 1c 1c 1c <doubt-baud 150000>"},
        {2000, "\x82\x55", 2, "82 55"},
        {1000, "\x00\x00\x00\x00\x00", 5, "00 00 00 00 00"},
    };
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        wave self = idle_uart(100);
        wave_uart(&self, RX, cases[i].bit, cases[i].bytes, cases[i].size);
        self.now += 100000;
        cr_expect_str_eq(wave_trace(&self, one_pin, 0), cases[i].wanted);
        const lumisniff_line_config given = {.pins = BIT(RX),
                                             .baud = (uint32_t)(1e9 / cases[i].bit)};
        EXPECT_COUNT(0, "doubt", &self, given);
        wave_free(&self);
    }
}

Test(uart_doubt, later_traffic_confirms_a_guess_or_refutes_it) {
    for (unsigned is_wrong = 0; is_wrong < 2; is_wrong++) {
        const double bit = is_wrong ? 1000 : 9000;
        wave self = idle_uart(100);
        for (int i = 0; i < 80; i++) {
            wave_uart(&self, RX, bit, is_wrong ? "\x00" : "\xff", 1);
            self.now += 200000;
        }
        wave_reset(&self, 200000, 4000, bit);
        EXPECT_COUNT(is_wrong, "<doubt-baud 111111>", &self, one_pin);
        wave_free(&self);
    }
}

Test(uart_doubt, a_rate_from_a_start_in_traffic_that_does_not_last_is_no_fault_of_the_bus) {
    wave self = idle_uart(100);
    wave_uart(&self, RX, 4000, FRAME FRAME, 16);
    self.now += 100000;
    wave_uart(&self, RX, 1000, FRAME FRAME FRAME, 24);
    EXPECT_COUNT(1, "<baud-changed", &self, one_pin);
    const char *trace = wave_trace(&self, one_pin, 399000);
    cr_expect(strstr(trace, "<doubt-baud") != NULL && strstr(trace, "<baud-changed") == NULL, "%s",
              trace);
    wave_free(&self);
}

Test(uart_doubt, a_given_rate_is_held_against_the_sync_byte_and_the_traffic) {
    static const uint32_t rates[] = {100000, 200000, 300000, 500000, 1000000};
    test_random random = {3};
    for (size_t i = 0; i < LUMI_COUNT(rates); i++) {
        const lumisniff_line_config given = {.pins = BIT(RX), .baud = rates[i]};
        wave self = idle_uart(100);
        converse(&self, &random, RX, 4000, 4, NULL);
        EXPECT_COUNT(1, "<doubt-baud", &self, given);
        wave_free(&self);

        self = idle_uart(100);
        wave_reset(&self, 200000, 4000, 4000);
        EXPECT_COUNT(1, "<doubt-baud 250000>", &self, given);
        wave_free(&self);
    }
}

/// RX of `first`, and RX of `second` as TX from `delay` samples later.
static wave both_of(const wave *first, const wave *second, size_t delay) {
    size_t counts[2];
    uint8_t *samples[] = {wave_samples(first, &counts[0]), wave_samples(second, &counts[1])};
    wave self = wave_start(first->sample_ns, two_pins.pins);
    for (size_t i = 0; i < counts[0] || i < counts[1] + delay; i++) {
        wave_hold(&self, RX, i >= counts[0] || samples[0][i] & 1, 0);
        wave_hold(&self, TX, i - delay >= counts[1] || samples[1][i - delay] & 1, self.sample_ns);
    }
    free(samples[0]);
    free(samples[1]);
    return self;
}

Test(uart_doubt, two_pins_that_talk_at_once_but_not_an_echo) {
    test_random random = {4};
    for (int round = 0; round < 200; round++) {
        wave sides[2];
        for (size_t i = 0; i < 2; i++) {
            uint8_t bytes[6];
            random_fill(&random, bytes, sizeof bytes);
            sides[i] = idle_uart(500);
            wave_uart(&sides[i], RX, 4000, bytes, sizeof bytes);
        }
        wave clash = both_of(&sides[0], &sides[1], round % 4 == 0 ? 0 : random_below(&random, 200));
        EXPECT_COUNT(1, "<doubt-duplex", &clash, two_pins);
        EXPECT_COUNT(0, "doubt", &clash, one_pin);
        wave echo = both_of(&sides[0], &sides[0], random_below(&random, 7));
        EXPECT_COUNT(0, "doubt", &echo, two_pins);
        wave_free(&echo);
        wave_free(&clash);
        wave_free(&sides[0]);
        wave_free(&sides[1]);
    }
}

Test(uart_doubt, an_inverted_line_is_doubted_and_can_be_read) {
    test_random random = {5};
    for (int round = 0; round < 200; round++) {
        char chars[1024];
        lumi_text wanted;
        lumi_text_init(&wanted, chars, sizeof chars);
        const double bit = 1000 + random_below(&random, 9001);
        wave self = idle_uart(bit / 8);
        if (round % 2 == 0) {
            wave_reset(&self, 200000, bit > 4000 ? bit : 4000, bit);
            lumi_text_add(&wanted, "BREAK 55");
        }
        converse(&self, &random, RX, bit, 2, &wanted);
        lumisniff_line_config config = round % 3 == 0 ? two_pins : one_pin;
        invert(&self, BIT(RX));
        EXPECT_COUNT(1, "<doubt-polarity", &self, config);
        config.inverted = round % 3 == 1 ? BIT(TX) : BIT(RX);
        cr_expect_str_eq(wave_trace(&self, config, 0), chars);
        wave_free(&self);
    }
}

Test(uart_doubt, a_board_that_is_switched_on_and_off_is_not_inverted) {
    wave self = wave_start(100, 0);
    self.now = 5000000;
    HOLD(&self, RX, true, 1000000);
    wave_uart(&self, RX, 2000, FRAME, 8);
    HOLD(&self, RX, false, 5000000);
    cr_expect_str_eq(wave_trace(&self, one_pin, 0), "82 55 26 1f 2f 3f 74 80");
    wave_free(&self);
}

/// A transfer in bits of 1000 ns whose clock is high for the first half. DI changes `lag_ns` after
/// the clock rises, or before it if that is negative.
static void transfer(wave *self, test_random *random, double lag_ns, unsigned bytes) {
    HOLD(self, LAT, false, 1000.37);
    for (unsigned bit = 0; bit < 8 * bytes; bit++) {
        const bool level = bit < 2 ? bit : random_below(random, 2);
        self->now += bit % 8 == 7 ? random_below(random, 400) : 0;
        if (lag_ns < 0) {
            HOLD(self, DI, level, -lag_ns);
        }
        HOLD(self, CLK, true, lag_ns < 0 ? 0 : lag_ns);
        HOLD(self, DI, level, lag_ns < 0 ? 500 : 500 - lag_ns);
        HOLD(self, CLK, false, lag_ns < 0 ? 500 + lag_ns : 500);
    }
    HOLD(self, DI, false, 1000);
    HOLD(self, LAT, true, 1000);
}

static wave idle_chain(double sample_ns) {
    wave self = wave_start(sample_ns, BIT(LAT));
    self.now = 1000;
    return self;
}

Test(shift_doubt, data_that_change_on_or_behind_the_sampled_edge) {
    test_random random = {6};
    for (int round = 0; round < 200; round++) {
        wave self = idle_chain(10 + random_below(&random, 400));
        transfer(&self, &random, round % 2 ? random_below(&random, 80) : 0, 1U << round % 7);
        lumisniff_line_config config = round % 3 == 0 ? vsb : spi;
        EXPECT_COUNT(1, "<doubt-edge", &self, config);
        config.falling_edge = round % 4 < 2;
        config.edge_is_known = !config.falling_edge;
        EXPECT_COUNT(0, "doubt", &self, config);
        wave_free(&self);
    }
}

Test(shift_doubt, sparse_samples_of_a_short_setup_time_raise_none) {
    test_random random = {7};
    for (int round = 0; round < 200; round++) {
        // Up to two thirds of the changes share their sample with the clock.
        const double sample = 131.3 + 10.1 * random_below(&random, 30);
        wave self = idle_chain(sample);
        transfer(&self, &random, -sample / 3 - random_below(&random, 300), 16);
        EXPECT_COUNT(0, "doubt", &self, spi);
        wave_free(&self);
    }
}

Test(shift_doubt, an_edge_that_changes_late_in_a_long_capture) {
    test_random random = {8};
    for (int lag = 0; lag <= 20; lag += 20) {
        wave self = idle_chain(10);
        transfer(&self, &random, -400, 1200);
        EXPECT_COUNT(0, "doubt", &self, spi);
        transfer(&self, &random, lag, 2100);
        EXPECT_COUNT(1, "<doubt-edge", &self, spi);
        wave_free(&self);
    }
}

Test(shift_doubt, an_inverted_select_is_doubted_and_can_be_read) {
    wave self = idle_chain(10);
    for (int i = 0; i < 2; i++) {
        HOLD(&self, LAT, false, 1000);
        wave_shift(&self, 1000, 0x20, 0, 8);
        HOLD(&self, LAT, true, i == 0 ? 30 : 1000);
    }
    lumisniff_line_config config = spi;
    config.inverted = BIT(LAT);
    cr_expect_str_eq(wave_trace(&self, config, 0), "<doubt-select 0>");
    invert(&self, BIT(LAT));
    cr_expect_str_eq(wave_trace(&self, config, 0), "20 LATCH <latch-timing 30> 20 LATCH");
    cr_expect_str_eq(wave_trace(&self, spi, 0), "<doubt-select 0>");
    cr_expect_str_eq(wave_trace(&self, vsb, 0), "20 LATCH 20 <doubt-select 0>");
    wave_free(&self);
}

Test(shift_doubt, the_clocks_of_another_chip_raise_none) {
    wave self = idle_chain(100);
    for (int i = 0; i < 100; i++) {
        wave_shift(&self, 1000, 0xEE, 0, 8);
    }
    HOLD(&self, LAT, false, 1000);
    wave_shift(&self, 1000, 0x20, 0, 8);
    HOLD(&self, LAT, true, 1000);
    cr_expect_str_eq(wave_trace(&self, spi, 0), "20 LATCH");
    wave_free(&self);
}

Test(line_doubt, edges_without_a_byte_on_every_bus) {
    const lumisniff_line_config *const configs[] = {&one_pin, &vsb, &spi, &i2c};
    static const lumisniff_pin pins[] = {RX, LUMISNIFF_PIN_DI, LUMISNIFF_PIN_LAT,
                                         LUMISNIFF_PIN_SCL};
    for (size_t i = 0; i < LUMI_COUNT(configs); i++) {
        wave self = wave_start(10, 0xFF);
        self.now = 1000;
        for (int pulse = 0; pulse < 3; pulse++) {
            wave_hold(&self, pins[i], false, 100);
            wave_hold(&self, pins[i], true, 100000);
            cr_expect_str_eq(wave_trace(&self, *configs[i], 0),
                             pulse == 0 ? "" : "<doubt-no-bytes 0>");
        }
        cr_expect_str_eq(wave_trace(&self, *configs[i == 0], 0), "");
        wave_free(&self);
    }
}

Test(line_doubt, swapped_scl_and_sda_are_a_warning_that_says_so) {
    wave self = wave_start(1, i2c.pins);
    wave_i2c_start(&self, 2500);
    wave_i2c_byte(&self, 2500, 0xA0, true);
    wave_i2c_byte(&self, 2500, 0x55, true);
    wave_i2c_stop(&self, 2500);
    for (size_t i = 0; i < self.count; i++) {
        const unsigned high = self.edges[i].high;
        self.edges[i].high = (uint8_t)((high & BIT(SCL)) << 1 | (high & BIT(SDA)) >> 1);
    }
    static max_align_t memory[256];
    lumisniff_line *line = NULL;
    cr_assert_eq(lumisniff_line_init(&line, memory, sizeof memory, &i2c), LUMI_OK);
    lumisniff_line_put(line, self.edges, self.count);
    cr_assert_null(lumisniff_line_take(line));
    lumisniff_line_end(line, (lumisniff_ns)self.now);
    const lumisniff_symbol *symbol = lumisniff_line_take(line);
    cr_assert(symbol->is_doubt && symbol->finding->kind == LUMISNIFF_DOUBT_SWAPPED);
    cr_expect_eq(symbol->finding->level, LUMI_LEVEL_WARNING);
    cr_expect_eq(lumisniff_line_take(line)->kind, LUMISNIFF_END);
    wave_free(&self);
}

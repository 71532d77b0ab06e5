#include <lumisniff/decoder.h>
#include <test/support/wave.h>

#include <criterion/criterion.h>

#define BIT(name) LUMISNIFF_BIT(LUMISNIFF_PIN_##name)

static max_align_t memory[256];

static lumisniff_line *line_of(lumisniff_line_config config) {
    lumisniff_line *line = NULL;
    cr_assert_eq(lumisniff_line_init(&line, memory, sizeof memory, &config), LUMI_OK);
    return line;
}

static void expect_next(lumisniff_line *line, lumisniff_symbol_kind kind, lumisniff_ns time) {
    const lumisniff_symbol *symbol = lumisniff_line_take(line);
    cr_assert(symbol != NULL && symbol->kind == kind && symbol->time == time);
}

Test(line, bad_settings_are_refused) {
    static const lumisniff_line_config bad[] = {
        {.bus = (lumisniff_bus)4, .pins = 0xFF},
        {.bus = LUMISNIFF_LUMIBUS, .pins = BIT(SCL)},
        {.bus = LUMISNIFF_I2C, .pins = BIT(SCL)},
        {.bus = LUMISNIFF_SPI, .pins = BIT(CLK) | BIT(DI) | BIT(DO)},
        {.pins = BIT(TX), .baud = LUMISNIFF_MIN_BAUD - 1},
        {.pins = BIT(TX), .baud = LUMISNIFF_MAX_BAUD + 1},
    };
    lumisniff_line *line = NULL;
    for (size_t i = 0; i < LUMI_COUNT(bad); i++) {
        cr_expect_eq(lumisniff_line_init(&line, memory, sizeof memory, &bad[i]),
                     LUMI_ERROR_ARGUMENT);
    }
    cr_expect_eq(lumisniff_line_size(bad[0].bus), 0);
    cr_expect_eq(lumisniff_line_init(&line, memory, lumisniff_line_size(LUMISNIFF_LUMIBUS) - 1,
                                     &(lumisniff_line_config){.pins = BIT(TX)}),
                 LUMI_ERROR_BUFFER);
    cr_expect_null(line);
}

Test(line, nothing_follows_the_end) {
    lumisniff_line *line = line_of((lumisniff_line_config){.pins = BIT(RX)});
    lumisniff_line_end(line, -5);
    expect_next(line, LUMISNIFF_END, -5);
    lumisniff_line_wait(line, 7);
    cr_expect_null(lumisniff_line_take(line));
}

Test(line, a_wait_brings_out_the_last_byte_and_then_the_time) {
    static const lumisniff_edge edges[] = {{0, 1, 0}, {50000, 0, 0}, {55000, 1, 0}};
    lumisniff_line *line = line_of((lumisniff_line_config){.pins = BIT(RX), .baud = 1000000});
    lumisniff_line_put(line, edges, 3);
    cr_expect_null(lumisniff_line_take(line));
    lumisniff_line_wait(line, 58000);
    cr_expect_null(lumisniff_line_take(line));
    lumisniff_line_wait(line, 60000);
    expect_next(line, LUMISNIFF_BYTES, 50000);
    expect_next(line, LUMISNIFF_IDLE, 60000);
    cr_expect_null(lumisniff_line_take(line));
}

Test(line, a_long_wait_settles_an_unknown_rate) {
    static const lumisniff_edge edges[] = {{0, 1, 0}, {50000, 0, 0}, {52000, 1, 0}};
    lumisniff_line *line = line_of((lumisniff_line_config){.pins = BIT(RX)});
    lumisniff_line_put(line, edges, 3);
    cr_expect_null(lumisniff_line_take(line));
    lumisniff_line_wait(line, 99000000);
    cr_expect_null(lumisniff_line_take(line));
    lumisniff_line_wait(line, 101000000);
    expect_next(line, LUMISNIFF_BYTES, 50000);
}

Test(line, idle_does_not_pass_a_byte_in_progress) {
    static const lumisniff_edge edges[] = {{0, BIT(SCL) | BIT(SDA), 0}, {10, BIT(SCL), 0}};
    lumisniff_line *line = line_of((lumisniff_line_config){.bus = LUMISNIFF_I2C, .pins = 0xFF});
    for (lumisniff_ns i = 0; i < 2; i++) {
        lumisniff_line_put(line, &edges[i], 1);
        cr_expect_null(lumisniff_line_take(line));
        lumisniff_line_wait(line, 5 + 10 * i);
        if (i == 0) {
            expect_next(line, LUMISNIFF_IDLE, 5);
        }
        cr_expect_null(lumisniff_line_take(line));
    }
}

Test(line, a_list_of_transitions_may_stop_at_the_last_one) {
    static const lumisniff_edge edges[] = {{0, 1, 0}, {50000, 0, 0}, {55000, 1, 0}};
    const lumisniff_line_config config = {.pins = BIT(RX), .baud = 1000000};
    cr_expect_str_eq(line_trace(&config, edges, 3, 55000), "f0");
    cr_expect_str_eq(line_trace(&config, edges, 3, 55001), "");
}

Test(line, times_stay_within_the_limit) {
    const lumisniff_ns last = LUMISNIFF_TIME_LIMIT;
    const lumisniff_edge edges[] = {{-last, 1, 0}, {last - 5000, 0, 0}, {last, 1, 0}};
    const lumisniff_line_config config = {.pins = BIT(RX), .baud = 1000000};
    cr_expect_str_eq(line_trace(&config, edges, 3, last), "f0");
}

Test(line, a_floating_do_returns_nothing_and_clocks_in_no_time_are_too_fast) {
    lumisniff_edge edges[18] = {{0, BIT(LAT), 0}};
    for (size_t i = 1; i < 17; i++) {
        edges[i] = (lumisniff_edge){0, i % 2 == 0 ? BIT(CLK) | BIT(DI) : 0, BIT(DO)};
    }
    edges[17].high = BIT(LAT);
    const lumisniff_line_config config = {.bus = LUMISNIFF_SPI, .pins = 0xFF, .max_clock_hz = 1000};
    cr_expect_str_eq(line_trace(&config, edges, 18, 0), "<clock-too-fast 7000000> ff LATCH");
}

Test(line, findings_reach_the_decoder_with_their_advice) {
    wave self = wave_start(1, BIT(RX));
    self.now = 100000;
    wave_reset(&self, 26000, 4000, 2000);
    lumisniff_line *line = line_of((lumisniff_line_config){.pins = BIT(RX)});
    lumisniff_line_put(line, self.edges, self.count);

    const size_t size = lumisniff_decoder_size(LUMISNIFF_LUMIBUS);
    void *decoder_memory = malloc(size);
    lumisniff_decoder *decoder = NULL;
    const lumisniff_config config = {.wants = LUMISNIFF_WANT_FINDINGS};
    cr_assert_eq(lumisniff_decoder_init(&decoder, decoder_memory, size, &config), LUMI_OK);
    lumisniff_decoder_put(decoder, lumisniff_line_take(line));
    const lumisniff_record *record = lumisniff_decoder_take(decoder);
    cr_assert(record != NULL && record->time == 100000 && record->end == 126000);
    char chars[512];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    lumisniff_describe(decoder, record, LUMISNIFF_SUMMARY, &text);
    cr_expect(strstr(chars, "lasts 26.000 us") != NULL && strstr(chars, "Hold the line") != NULL);
    free(decoder_memory);
    wave_free(&self);
}

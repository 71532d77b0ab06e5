/// The bus-neutral decoder: the same calls over every bus.
#include <criterion/criterion.h>

#include <lumisniff/decoder.h>

#include <stdio.h>
#include <stdlib.h>

#define EVERYTHING (LUMISNIFF_WANT_OPERATIONS | LUMISNIFF_WANT_FINDINGS | LUMISNIFF_WANT_STATE)
#define BYTES(text)                                                                                \
    { .kind = LUMISNIFF_BYTES, .bytes = (const uint8_t *)(text), .size = sizeof(text) - 1 }
#define LATCH                                                                                      \
    { .kind = LUMISNIFF_LATCH }
#define I2C_WRITE(text)                                                                            \
    {.kind = LUMISNIFF_ADDRESS, .value = 0xA0}, BYTES(text), {                                     \
        .kind = LUMISNIFF_STOP                                                                     \
    }
#define END                                                                                        \
    { .kind = LUMISNIFF_END }
#define NOTHING_8 "\0\0\0\0\0\0\0\0"

/// On each bus, traffic that lights LED 0 and then makes a mistake.
typedef struct scene {
    lumisniff_bus bus;
    const char *chip;
    uint16_t device;
    const lumisniff_symbol *symbols;
    const char
        *operations; ///< Each as type, device, and the symbols with which it begins and ends.
    const char *findings;
} scene;

static const lumisniff_symbol lumibus[] = {{.kind = LUMISNIFF_BREAK},
                                           BYTES("\x55"),
                                           BYTES("\x82\x55\x26\x1f\x2f\x3f\x74\x80"),
                                           BYTES("\xb8\xbf\x33\xb0"),
                                           BYTES("\x82\x55\x26\x1f\x2f\x3f\x74\x81"),
                                           END};
static const lumisniff_symbol chain[] = {
    BYTES("\x20\x00\x3b\xff\xff\xfe\x0a"),
    LATCH,
    BYTES("\x60" NOTHING_8 NOTHING_8 NOTHING_8 NOTHING_8 NOTHING_8 "\0\0\0\0\0\0\x80\0"),
    LATCH,
    BYTES("\x08"),
    LATCH,
    BYTES("\x20\x00"),
    LATCH,
    END};
static const lumisniff_symbol i2c[] = {I2C_WRITE("\xfe\xc5"),
                                       I2C_WRITE("\xfd\x03"),
                                       I2C_WRITE("\x00\x01\xff"),
                                       I2C_WRITE("\xfe\xc5"),
                                       I2C_WRITE("\xfd\x00"),
                                       I2C_WRITE("\x00\x01"),
                                       I2C_WRITE("\xfe\xc5"),
                                       I2C_WRITE("\xfd\x01"),
                                       I2C_WRITE("\x00\x80"),
                                       I2C_WRITE("\xfd\x00"),
                                       END};

static const scene scenes[] = {
    {LUMISNIFF_LUMIBUS, "is32lt3138", 0x15, lumibus,
     "bus_reset 65535 0-1, write 21 2-2, update 63 3-3, error 21 4-4, ", "crc "},
    {LUMISNIFF_VSB, "is31fl3749", 1, chain,
     "write 1 0-1, write 1 2-3, update 1 4-5, error 65535 6-7, ", "bad-length "},
    {LUMISNIFF_SPI, "is31fl3749", 1, chain,
     "write 1 0-1, write 1 2-3, update 1 4-5, error 65535 6-7, ", "bad-length "},
    {LUMISNIFF_I2C, "is31fl3733", 0x50, i2c,
     "write 80 0-1, write 80 3-4, write 80 6-7, write 80 9-10, write 80 12-13, write 80 15-16, "
     "write 80 18-19, write 80 21-22, write 80 24-25, write 80 27-28, ",
     "page-locked "},
};

#define FOR_EACH_SCENE for (const scene *what = scenes; what < scenes + LUMI_COUNT(scenes); what++)

static void *memory;
static char operations[512];
static char findings[512];

static void free_memory(void) {
    free(memory);
}

TestSuite(decoder, .fini = free_memory);

static lumi_status init(lumisniff_decoder **decoder, lumisniff_config config) {
    free(memory);
    memory = malloc(lumisniff_decoder_size(config.bus) + 1);
    operations[0] = findings[0] = '\0';
    return lumisniff_decoder_init(decoder, memory, lumisniff_decoder_size(config.bus), &config);
}

static lumisniff_decoder *start(const scene *what, unsigned wants) {
    lumisniff_decoder *decoder = NULL;
    cr_assert_eq(init(&decoder, (lumisniff_config){.bus = what->bus,
                                                   .wants = wants,
                                                   .chip = lumisniff_chip_named(what->chip),
                                                   .chain_length = 1}),
                 LUMI_OK);
    return decoder;
}

static void put(lumisniff_decoder *decoder, lumisniff_symbol symbol) {
    lumisniff_decoder_put(decoder, &symbol);
    for (const lumisniff_record *record; (record = lumisniff_decoder_take(decoder)) != NULL;) {
        if (record->finding_info != NULL) {
            snprintf(strchr(findings, '\0'), 40, "%s ", record->finding_info->code);
        } else {
            snprintf(strchr(operations, '\0'), 40, "%s %u %d-%d, ", record->type, record->device,
                     (int)(record->time / 100000), (int)(record->end / 100000));
        }
    }
}

/// Puts the symbols 100 us apart, with bytes in pieces of at most `piece`.
static void play(lumisniff_decoder *decoder, const scene *what, size_t piece) {
    for (size_t i = 0; i == 0 || what->symbols[i - 1].kind != LUMISNIFF_END; i++) {
        lumisniff_symbol symbol = what->symbols[i];
        symbol.time = symbol.end = (lumisniff_ns)i * 100000;
        for (size_t left = symbol.size; left > piece; left -= piece, symbol.bytes += piece) {
            symbol.size = piece;
            put(decoder, symbol);
            symbol.size = left - piece;
        }
        put(decoder, symbol);
    }
}

Test(decoder, gives_what_is_wanted_however_the_bytes_are_divided) {
    FOR_EACH_SCENE {
        for (unsigned round = 0; round <= 2 * EVERYTHING + 1; round++) {
            const unsigned wants = round / 2;
            lumisniff_decoder *decoder = start(what, wants);
            play(decoder, what, round % 2 != 0 ? 1 : 100);
            cr_assert_str_eq(operations,
                             (wants & LUMISNIFF_WANT_OPERATIONS) != 0 ? what->operations : "", "%s",
                             operations);
            cr_assert_str_eq(findings, (wants & LUMISNIFF_WANT_FINDINGS) != 0 ? what->findings : "",
                             "%s", findings);
            const bool has_state = (wants & LUMISNIFF_WANT_STATE) != 0;
            cr_assert_eq(lumisniff_device_chip(decoder, what->device),
                         has_state ? lumisniff_chip_named(what->chip) : NULL);
            cr_assert_eq(lumisniff_led_current(decoder, what->device, 0) != 0, has_state);
        }
    }
}

Test(decoder, has_no_current_for_what_is_not_there) {
    FOR_EACH_SCENE {
        lumisniff_decoder *decoder = start(what, EVERYTHING);
        play(decoder, what, 100);
        const unsigned count = lumi_led_count(lumisniff_chip_named(what->chip)->info);
        cr_expect_eq(lumisniff_led_current(decoder, what->device, count), 0);
        cr_expect_eq(lumisniff_led_current(decoder, LUMISNIFF_LAST_DEVICE + 1, 0), 0);
        cr_expect_null(lumisniff_device_chip(decoder, LUMI_NO_DEVICE));
    }
}

Test(decoder, a_copy_that_is_put_back_undoes_everything) {
    FOR_EACH_SCENE {
        lumisniff_decoder *decoder = start(what, EVERYTHING);
        const size_t size = lumisniff_decoder_size(what->bus);
        void *copy = memcpy(malloc(size), memory, size);
        play(decoder, what, 100);
        memcpy(memory, copy, size);
        free(copy);
        cr_expect_eq(lumisniff_led_current(decoder, what->device, 0), 0);
        operations[0] = findings[0] = '\0';
        play(decoder, what, 100);
        cr_expect_str_eq(operations, what->operations);
        cr_expect_str_eq(findings, what->findings);
    }
}

Test(decoder, passes_a_line_finding_on_if_findings_are_wanted) {
    static const lumi_finding finding = {.device = LUMI_NO_DEVICE, .value = 1500};
    static const lumi_finding_info words = {"slow", "It took {value:milli} us.", "Hurry."};
    const lumisniff_symbol symbol = {.kind = LUMISNIFF_LINE_FINDING,
                                     .time = 5,
                                     .end = 9,
                                     .finding = &finding,
                                     .finding_info = &words};
    FOR_EACH_SCENE {
        put(start(what, LUMISNIFF_WANT_OPERATIONS), symbol);
        cr_expect(findings[0] == '\0' && operations[0] == '\0');
        lumisniff_decoder *decoder = start(what, LUMISNIFF_WANT_FINDINGS);
        lumisniff_decoder_put(decoder, &symbol);
        const lumisniff_record *record = lumisniff_decoder_take(decoder);
        cr_assert(record->time == 5 && record->end == 9 && strcmp(record->type, "finding") == 0);
        char chars[64];
        lumi_text text;
        lumi_text_init(&text, chars, sizeof chars);
        lumisniff_describe(decoder, record, LUMISNIFF_SUMMARY, &text);
        lumisniff_describe(decoder, record, LUMISNIFF_DETAILS, &text);
        cr_expect_str_eq(chars, "It took 1.500 us. Hurry.");
        cr_expect_null(lumisniff_decoder_take(decoder));
        cr_expect_null(lumisniff_decoder_take(decoder));
    }
}

Test(decoder, describes_an_operation_by_the_later_of_two_placements) {
    const lumisniff_placement placements[] = {{0x15, lumisniff_chip_named("is32lt3132")},
                                              {0x15, lumisniff_chip_named("is32lt3138")},
                                              {0x16, lumisniff_chip_named("is32lt3132")}};
    lumisniff_decoder *decoder = NULL;
    cr_assert_eq(init(&decoder, (lumisniff_config){.wants = LUMISNIFF_WANT_OPERATIONS,
                                                   .placements = placements,
                                                   .placement_count = LUMI_COUNT(placements)}),
                 LUMI_OK);
    lumisniff_decoder_put(decoder, &lumibus[2]);
    const lumisniff_record *record = lumisniff_decoder_take(decoder);
    cr_assert_eq(record->chip, placements[1].chip);
    char chars[128];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    lumisniff_describe(decoder, record, LUMISNIFF_DETAILS, &text);
    cr_expect_str_eq(chars, "PWM1 = 0x1FF (12.5%)\nPWM2 = 0x2F3 (18.4%)\n");
}

Test(decoder, refuses_bad_settings_and_leaves_the_pointer_alone) {
    const lumisniff_chip *const sink = lumisniff_chip_named("is32lt3138");
    const lumisniff_chip *const link = lumisniff_chip_named("is32fl3268");
    const lumisniff_chip *const matrix = lumisniff_chip_named("is31fl3738");
#define PLACED(on, ...)                                                                            \
    { .bus = on, .placements = &(lumisniff_placement){__VA_ARGS__}, .placement_count = 1 }
    const struct {
        lumisniff_config config;
        lumi_status status;
    } cases[] = {
        {{.bus = (lumisniff_bus)LUMISNIFF_BUS_COUNT}, LUMI_ERROR_ARGUMENT},
        {{.fail_safe_mode = 4}, LUMI_ERROR_ARGUMENT},
        {{.response_timeout_us = LUMI_LONGEST_WAIT + 1}, LUMI_ERROR_ARGUMENT},
        {{.bus = LUMISNIFF_VSB, .chain_length = 257}, LUMI_ERROR_ARGUMENT},
        {{.bus = LUMISNIFF_I2C, .chip = sink}, LUMI_ERROR_UNSUPPORTED},
        {PLACED(LUMISNIFF_LUMIBUS, 1, link), LUMI_ERROR_UNSUPPORTED},
        {PLACED(LUMISNIFF_LUMIBUS, 1, NULL), LUMI_ERROR_UNSUPPORTED},
        {PLACED(LUMISNIFF_LUMIBUS, 64, sink), LUMI_ERROR_DEVICE},
        {PLACED(LUMISNIFF_LUMIBUS, 256, sink), LUMI_ERROR_DEVICE},
        {PLACED(LUMISNIFF_SPI, 0, link), LUMI_ERROR_DEVICE},
        {PLACED(LUMISNIFF_I2C, 0x51, matrix), LUMI_ERROR_DEVICE},
    };
    lumisniff_decoder *decoder = NULL;
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        cr_expect_eq(init(&decoder, cases[i].config), cases[i].status, "case %zu", i);
    }
    cr_expect_eq(lumisniff_decoder_init(&decoder, memory, lumisniff_decoder_size(LUMISNIFF_I2C) - 1,
                                        &(lumisniff_config){.bus = LUMISNIFF_I2C}),
                 LUMI_ERROR_BUFFER);
    cr_expect_null(decoder);
}

Test(decoder, the_longest_gap_brings_only_time) {
    FOR_EACH_SCENE {
        lumisniff_decoder *decoder = start(what, EVERYTHING);
        put(decoder, (lumisniff_symbol){.kind = LUMISNIFF_IDLE,
                                        .time = -LUMISNIFF_TIME_LIMIT,
                                        .end = -LUMISNIFF_TIME_LIMIT});
        play(decoder, what, 100);
        cr_expect_str_eq(operations, what->operations);
        cr_expect_neq(lumisniff_led_current(decoder, what->device, 0), 0);
    }
}

Test(decoder, twice_the_resistor_gives_half_the_current) {
    FOR_EACH_SCENE {
        const lumisniff_chip *chip = lumisniff_chip_named(what->chip);
        lumisniff_decoder *decoder = start(what, LUMISNIFF_WANT_STATE);
        play(decoder, what, 100);
        const lumi_na usual = lumisniff_led_current(decoder, what->device, 0);
        cr_assert_eq(init(&decoder, (lumisniff_config){.bus = what->bus,
                                                       .wants = LUMISNIFF_WANT_STATE,
                                                       .chip = chip,
                                                       .riset_ohms = 2 * chip->riset_ohms}),
                     LUMI_OK);
        play(decoder, what, 100);
        cr_expect_float_eq(lumisniff_led_current(decoder, what->device, 0), usual / 2.0, 2);
    }
}

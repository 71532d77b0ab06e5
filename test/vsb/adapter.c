#include <criterion/criterion.h>

#include <lumisniff/decoder.h>
#include <test/vsb/script.h>

#define MS INT64_C(1000000)

static lumisniff_decoder *decoder;
static void *memory;
static lumisniff_ns times[16][2]; ///< Of the records so far.
static size_t count;
static char chars[2048];
static lumi_text text; ///< Their descriptions.

static lumi_status open_decoder(lumisniff_config config) {
    config.bus = LUMISNIFF_VSB;
    if (config.placement_count == 0) {
        config.chip = lumisniff_chip_named("is32fl3268");
        config.wants = LUMISNIFF_WANT_OPERATIONS | LUMISNIFF_WANT_FINDINGS | LUMISNIFF_WANT_STATE;
    }
    count = 0;
    lumi_text_init(&text, chars, sizeof chars);
    const size_t size = lumisniff_decoder_size(LUMISNIFF_VSB);
    memory = realloc(memory, size);
    return lumisniff_decoder_init(&decoder, memory, size, &config);
}

static void put(lumisniff_symbol symbol) {
    symbol.end = symbol.time;
    lumisniff_decoder_put(decoder, &symbol);
    for (const lumisniff_record *record; (record = lumisniff_decoder_take(decoder)) != NULL;
         count++) {
        times[count][0] = record->time;
        times[count][1] = record->end;
        lumisniff_describe(decoder, record, LUMISNIFF_SUMMARY, &text);
        lumi_text_add(&text, "\n");
        lumisniff_describe(decoder, record, LUMISNIFF_DETAILS, &text);
    }
}

/// Each latch comes 1 us after its bytes.
static void play(const char *traffic) {
    for (script input = {.rest = traffic}; script_next(&input);) {
        const lumisniff_ns time = INT64_C(1000) * input.now;
        if (input.sizes[0] != 0) {
            put((lumisniff_symbol){LUMISNIFF_BYTES, time, .bytes = input.lines[0],
                                   .size = input.sizes[0]});
        }
        if (input.sizes[1] != 0) {
            put((lumisniff_symbol){LUMISNIFF_RETURNED, time, .bytes = input.lines[1],
                                   .size = input.sizes[1]});
        }
        put((lumisniff_symbol){
            .kind = LUMISNIFF_LATCH, .time = time + 1000, .value = (uint8_t)input.odd_clocks});
    }
}

Test(adapter, held_transfers_keep_their_own_times) {
    cr_assert_eq(open_decoder((lumisniff_config){0}), LUMI_OK);
    play("@1000 02; @1500 ; @2000 20; @3000 0e;");
    cr_assert_eq(count, 4, "clear, error, its finding, reset");
    cr_expect(times[0][0] == MS && times[0][1] == MS + 1000);
    cr_expect(times[1][0] == 2 * MS && times[2][0] == 2 * MS && times[3][0] == 3 * MS);
}

Test(adapter, idle_time_settles_the_length_and_reaches_the_models) {
    cr_assert_eq(open_decoder((lumisniff_config){0}), LUMI_OK);
    play("20 0 0 2b ff*3;");
    put((lumisniff_symbol){.kind = LUMISNIFF_IDLE, .time = 9 * MS});
    cr_expect_null(lumisniff_device_chip(decoder, 1));
    put((lumisniff_symbol){.kind = LUMISNIFF_IDLE, .time = 11 * MS});
    cr_expect_not_null(lumisniff_device_chip(decoder, 1));
    cr_expect(lumisniff_device_chip(decoder, 0) == NULL &&
              lumisniff_device_chip(decoder, 2) == NULL);
    play("@20000 60 ff*48;");
    put((lumisniff_symbol){.kind = LUMISNIFF_IDLE, .time = 24 * MS});
    cr_expect_eq(lumisniff_led_current(decoder, 1, 0), 0);
    put((lumisniff_symbol){.kind = LUMISNIFF_IDLE, .time = 25 * MS});
    cr_expect_neq(lumisniff_led_current(decoder, 1, 0), 0);
}

/// Chip 1 is an IS31FL3749, and chip 2 unknown.
static void decode_mixed(unsigned wants, const char *traffic) {
    static lumisniff_placement first;
    first = (lumisniff_placement){1, lumisniff_chip_named("is31fl3749")};
    cr_assert_eq(
        open_decoder((lumisniff_config){
            .wants = wants, .placements = &first, .placement_count = 1, .chain_length = 2}),
        LUMI_OK);
    put((lumisniff_symbol){.kind = LUMISNIFF_IDLE});
    play(traffic);
    put((lumisniff_symbol){.kind = LUMISNIFF_END, .time = MS});
}

Test(adapter, does_only_the_work_that_is_wanted) {
    const char *traffic = "00*12; b4 b4; 00*12 / 00*5 01 00*5 06; 00 00; +3; 60 ff*48 60 ff*48; 08 "
                          "08; 60 00*48 60 00*48;";
    decode_mixed(LUMISNIFF_WANT_OPERATIONS, traffic);
    cr_expect_eq(count, 14);
    cr_expect_not_null(strstr(chars, "response  chip 2  command 0xB4: 00 00 00 00 00 01\n"
                                     "response  chip 1  OPEN_SHORT: 00 00 00 00 00 06\n"
                                     "OPEN_SHORT = 00 00 00 00 00 06\n"
                                     "  OS = 0x000006 (CS1 CS2)\n"
                                     "error     chip 2  unknown command 0x00: 00 00\n"
                                     "error     bad length: 3 clocks, not whole bytes\n"),
                       "%s", chars);
    decode_mixed(LUMISNIFF_WANT_FINDINGS, traffic);
    cr_expect_eq(count, 5, "%s", chars);
    cr_expect_not_null(strstr(chars, "no Update followed"));
    decode_mixed(LUMISNIFF_WANT_STATE, traffic);
    cr_expect_eq(count, 0);
    cr_expect_float_eq(lumisniff_led_current(decoder, 1, 0), 59.53e6 / 4.27, 1e4);
    cr_expect_null(lumisniff_device_chip(decoder, 2));
}

static void expect_placed(const char *traffic, const char *words, lumisniff_ns time) {
    static lumisniff_placement chips[2];
    for (uint16_t i = 0; i < 2; i++) {
        chips[i] = (lumisniff_placement){(uint16_t)(i + 1), lumisniff_chip_named("is31fl3749")};
    }
    const lumisniff_config config = {.wants = LUMISNIFF_WANT_FINDINGS,
                                     .placements = chips,
                                     .placement_count = 2,
                                     .chain_length = 2};
    cr_assert_eq(open_decoder(config), LUMI_OK);
    play(traffic);
    put((lumisniff_symbol){.kind = LUMISNIFF_END, .time = 3000 * MS});
    cr_expect(count == 1 && strstr(chars, words) != NULL, "%s", chars);
    cr_expect(times[0][0] == time && times[0][1] == time + 1000, "%s", traffic);
}

Test(adapter, a_state_is_placed_where_it_began) {
#define LIT "60 00*48 60 80*48;"
#define FC0(red, low) "20 00 3b ff fe 02 0a 20 00 3b ff fe " red " " low ";"
#define ROLES(far, near) "22 80 00*4 " far " 22 80 00*4 " near ";"
    expect_placed("@1000 " FC0("00", "0a") "@2000 " LIT "@3000 08 08; @4000 02 02;", "current",
                  2 * MS);
    expect_placed(LIT "08 08;" FC0("00", "0a")
                      FC0("02", "0a") "@5000 " FC0("00", "0a") "@6000 02 02;",
                  "current", 5 * MS);
    expect_placed("@1000 " FC0("02", "02") "@2000000 02 02; @2000100 02 02;", "oscillator", MS);
    // Chip 2 comes into these by what chip 1 is sent after it.
    expect_placed(ROLES("83", "80") "@2000 " ROLES("83", "83") "@3000 02 02;", "master", 2 * MS);
    expect_placed(ROLES("82", "83") "@2000 " ROLES("82", "80") "@3000 02 02;", "slave", 2 * MS);
    expect_placed("de de; @2000 00*12 / 00*5 08 00*6; de de; @3000 00*12 / 00*5 08 00*6;", "SF",
                  2 * MS);
}

Test(adapter, refuses_chips_that_cannot_exist) {
    for (uint16_t device = 0; device <= 3; device += 3) {
        const lumisniff_placement beyond = {device, lumisniff_chip_named("is31fl3749")};
        cr_expect_eq(open_decoder((lumisniff_config){
                         .placements = &beyond, .placement_count = 1, .chain_length = 2}),
                     LUMI_ERROR_DEVICE);
    }
    cr_expect_eq(open_decoder((lumisniff_config){.chain_length = 257}), LUMI_ERROR_ARGUMENT);
}

#include <criterion/criterion.h>

#include <lumisniff/decoder.h>
#include <test/vsb/script.h>

#define MS INT64_C(1000000)

static lumisniff_decoder *decoder;
static void *memory;
static lumisniff_ns times[16][2]; ///< Of the records so far.
static size_t count;

static lumi_status open_decoder(lumisniff_config config) {
    config.bus = LUMISNIFF_VSB;
    config.chip = lumisniff_chip_named("is32fl3268");
    config.wants = LUMISNIFF_WANT_OPERATIONS | LUMISNIFF_WANT_FINDINGS | LUMISNIFF_WANT_STATE;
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
        put((lumisniff_symbol){.kind = LUMISNIFF_LATCH, .time = time + 1000});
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

Test(adapter, refuses_a_chain_beyond_256) {
    cr_expect_eq(open_decoder((lumisniff_config){.chain_length = 257}), LUMI_ERROR_ARGUMENT);
}

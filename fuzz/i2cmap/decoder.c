// The checker, the texts and the models behind the decoder: any split gives the same output, every
// text fits, findings are bounded, and other chips' traffic gives neither findings nor LEDs.
// An LED that was given light and ends dark has a finding.
#include <fuzz/i2cmap/traffic.h>

#include <stdlib.h>
#include <string.h>

#include <i2cmap/checker.h>
#include <test/support/i2cmap_complete.h>

static lumisniff_decoder *decoder;
static lumisniff_config config;
static uint64_t digest;
static unsigned counts[0x80][I2CMAP_FINDING_KINDS_];

static bool is_followed(unsigned device) {
    if (config.placement_count != 0 && device == config.placements->device) {
        return true;
    }
    if (config.chip != NULL) {
        return i2cmap_chip_has_device(lumisniff_i2cmap_chip(config.chip), device);
    }
    return config.placement_count == 0 &&
           (device / 16 == 5 || device / 4 == 0x30 / 4 || device / 4 == 0x74 / 4);
}

static void note(const lumisniff_record *record) {
    static char chars[LUMISNIFF_TEXT_CAPACITY];
    for (lumisniff_part part = LUMISNIFF_SUMMARY; part <= LUMISNIFF_DETAILS; part++) {
        lumi_text text;
        lumi_text_init(&text, chars, sizeof chars);
        lumisniff_describe(decoder, record, part, &text);
        REQUIRE(!text.truncated && strchr(chars, '{') == NULL);
        REQUIRE(part != LUMISNIFF_SUMMARY || (text.length != 0 && strchr(chars, '\n') == NULL));
        traffic_digest(&digest, chars, text.length);
    }
    traffic_digest(&digest, &record->time, sizeof record->time);
    REQUIRE(record->time <= record->end);
    if (record->finding_info != NULL) {
        const char *code = record->finding_info->code;
        if (strcmp(code, "no-traffic") != 0) {
            REQUIRE(is_followed(record->device) == (strcmp(code, "wrong-address") != 0));
            REQUIRE(++counts[record->device][record->finding.kind] <= I2CMAP_CHECKER_REPEATS);
        }
    } else if (!is_followed(record->device)) {
        REQUIRE(record->page == LUMISNIFF_UNKNOWN && record->chip == NULL);
    }
}

static void handle(const lumisniff_symbol *symbol) {
    lumisniff_decoder_put(decoder, symbol);
    for (const lumisniff_record *record; (record = lumisniff_decoder_take(decoder)) != NULL;) {
        note(record);
    }
}

static uint64_t run(fuzz_input input, bool bytewise) {
    static void *memory;
    static lumisniff_placement placement;
    const size_t size = lumisniff_decoder_size(LUMISNIFF_I2C);
    memory = memory != NULL ? memory : malloc(size);
    const uint8_t choice = fuzz_byte(&input);
    const uint8_t place = fuzz_byte(&input);
    const lumisniff_chip *chip = chip_on(LUMISNIFF_I2C, choice % 16);
    placement.chip = chip_on(LUMISNIFF_I2C, place / 8);
    const i2cmap_chip *placed = lumisniff_i2cmap_chip(placement.chip);
    placement.device = (uint16_t)(placed->first_device - 1U + place % 8U);
    config = (lumisniff_config){
        .bus = LUMISNIFF_I2C,
        .wants = LUMISNIFF_WANT_OPERATIONS | LUMISNIFF_WANT_FINDINGS | LUMISNIFF_WANT_STATE,
        .chip = choice % 16 != 15 ? chip : NULL,
        .placements = &placement,
        .placement_count = choice / 128,
    };
    const lumi_status status = lumisniff_decoder_init(&decoder, memory, size, &config);
    if (status != LUMI_OK) {
        REQUIRE(status == LUMI_ERROR_DEVICE && !i2cmap_chip_has_device(placed, placement.device));
        return 0;
    }
    digest = 0;
    memset(counts, 0, sizeof counts);
    const lumisniff_ns start = (choice & 64) != 0 ? LUMISNIFF_NO_TIME : -5000;
    traffic_play(
        (traffic){choice >= 0xE0 ? placed : lumisniff_i2cmap_chip(chip), handle, bytewise, start},
        input);
    for (uint16_t device = 0; device < 0x80; device++) {
        const bool present = lumisniff_device_chip(decoder, device) != NULL;
        REQUIRE(!present || is_followed(device));
        for (unsigned led = 0; present && led < 16; led++) {
            const lumi_na current = lumisniff_led_current(decoder, device, led);
            traffic_digest(&digest, &current, sizeof current);
        }
    }
    return digest;
}

static void expect_complete(fuzz_input input) {
    const uint8_t choice = fuzz_byte(&input);
    const lumisniff_chip *chip = chip_on(LUMISNIFF_I2C, choice % 16);
    fuzz_byte(&input);
    complete_begin(chip, NULL);
    traffic_play((traffic){lumisniff_i2cmap_chip(chip), complete_put, false,
                           (choice & 64) != 0 ? LUMISNIFF_NO_TIME : 0},
                 input);
    REQUIRE(complete_verdict() <= COMPLETE_EXPLAINED);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const fuzz_input input = {data, size < 300 ? size : 300};
    REQUIRE(run(input, false) == run(input, true));
    expect_complete(input);
    return 0;
}

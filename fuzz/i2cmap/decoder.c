// The checker, the texts and the models behind the decoder: any split gives the same output, every
// text fits, findings are bounded, and other chips' traffic gives neither findings nor LEDs.
#include <fuzz/i2cmap/traffic.h>

#include <string.h>

#include <i2cmap/checker.h>
#include <i2cmap/is31fl3733.h>
#include <lumisniff/decoder.h>

static lumisniff_decoder *decoder;
static uint64_t digest;
static unsigned counts[16][I2CMAP_FINDING_KINDS_];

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
        REQUIRE(record->device / 16 == 5);
        REQUIRE(++counts[record->device % 16][record->finding.kind] <= I2CMAP_CHECKER_REPEATS);
    } else if (record->device / 16 != 5) {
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
    static const char *const names[] = {"is32fl3738", "is31fl3733", "is31fl3736", "is31fl3737", ""};
    static max_align_t memory[2048];
    const uint8_t choice = fuzz_byte(&input);
    const lumisniff_placement placement = {0x4F + fuzz_byte(&input) % 8U,
                                           lumisniff_chip_named(names[0])};
    const lumisniff_config config = {
        .bus = LUMISNIFF_I2C,
        .wants = LUMISNIFF_WANT_OPERATIONS | LUMISNIFF_WANT_FINDINGS | LUMISNIFF_WANT_STATE,
        .chip = lumisniff_chip_named(names[choice % LUMI_COUNT(names)]),
        .placements = &placement,
        .placement_count = choice / 128,
    };
    const lumi_status status = lumisniff_decoder_init(&decoder, memory, sizeof memory, &config);
    if (status != LUMI_OK) {
        REQUIRE(status == LUMI_ERROR_DEVICE && placement.device % 5 != 0);
        return 0;
    }
    digest = 0;
    memset(counts, 0, sizeof counts);
    const lumisniff_ns start = (choice & 64) != 0 ? LUMISNIFF_NO_TIME : -5000;
    traffic_play((traffic){&is31fl3733_chip, handle, bytewise, start}, input);
    for (uint16_t device = 0; device < 0x80; device++) {
        const bool present = lumisniff_device_chip(decoder, device) != NULL;
        REQUIRE(!present || device / 16 == 5);
        for (unsigned led = 0; present && led < 16; led++) {
            const lumi_na current = lumisniff_led_current(decoder, device, led);
            traffic_digest(&digest, &current, sizeof current);
        }
    }
    return digest;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const fuzz_input input = {data, size < 300 ? size : 300};
    REQUIRE(run(input, false) == run(input, true));
    return 0;
}

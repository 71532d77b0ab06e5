// The bus-neutral decoder, on any bus with any chips, fed any symbols in any order. What it gives
// must not depend on how bytes are divided, on what else is wanted, or on a look at the end that is
// undone again. Its text must fit, and its times must be those of the symbols. Its census must add
// up, and an LED has a factor that is marked if and only if it is dark.
#include <fuzz/lumibus/script.h>

#include <lumisniff/why.h>

#define MOST_SYMBOLS 256
#define EVERYTHING (LUMISNIFF_WANT_OPERATIONS | LUMISNIFF_WANT_FINDINGS | LUMISNIFF_WANT_STATE)

typedef struct script {
    lumisniff_config config;
    lumisniff_placement placements[3];
    lumisniff_symbol symbols[MOST_SYMBOLS + 1];
    uint8_t bytes[MOST_SYMBOLS][64];
    size_t count;
} script;

/// A hash of each kind of result.
typedef struct results {
    uint64_t operations, findings, state;
    uint64_t operation_count;
} results;

static void mix(uint64_t *hash, uint64_t value) {
    *hash = (*hash ^ value) * UINT64_C(0x100000001B3) + 1;
}

/// Mostly one that speaks the bus.
static const lumisniff_chip *read_chip(fuzz_input *input, lumisniff_bus bus) {
    const uint8_t choice = fuzz_byte(input);
    const lumisniff_chip *chip = NULL;
    for (size_t i = choice % 16; (chip = lumisniff_chip_at(i)) != NULL; i++) {
        if (choice >= 0xF0 || lumisniff_chip_speaks(chip, bus)) {
            REQUIRE(lumisniff_chip_named(chip->alias != NULL ? chip->alias : chip->info->name) ==
                    chip);
            break;
        }
    }
    return chip;
}

static void read_config(fuzz_input *input, script *self) {
    const uint8_t choice = fuzz_byte(input);
    const uint8_t more = fuzz_byte(input);
    const lumisniff_bus bus = (lumisniff_bus)(choice == 0xFF ? LUMISNIFF_BUS_COUNT : choice % 4);
    self->config = (lumisniff_config){.bus = bus,
                                      .chip = read_chip(input, bus),
                                      .placements = self->placements,
                                      .placement_count = choice / 4 % 4,
                                      .chain_length = more == 0xFF ? 257 : more % 4,
                                      .riset_ohms = choice / 16 % 4 * 5000U,
                                      .fail_safe_mode = more == 0xFE ? 4 : more / 4 % 4,
                                      .response_timeout_us = more == 0xFD ? ~0U : more / 16 * 50U};
    for (size_t i = 0; i < self->config.placement_count; i++) {
        self->placements[i].device = fuzz_byte(input);
        self->placements[i].chip = read_chip(input, bus);
    }
}

static void read_symbols(fuzz_input *input, script *self) {
    static const lumi_finding finding = {.level = LUMI_LEVEL_ERROR, .device = LUMI_NO_DEVICE};
    static const lumi_finding_info words = {"line", "Seen {value}.", "Send {wanted:hex}."};
    lumisniff_ns now = fuzz_bool(input) ? LUMISNIFF_NO_TIME : -LUMISNIFF_TIME_LIMIT;
    for (self->count = 0; input->size != 0 && self->count < MOST_SYMBOLS; self->count++) {
        const uint8_t choice = fuzz_byte(input);
        if (now != LUMISNIFF_NO_TIME) {
            now += choice < 16 ? 0 : INT64_C(1) << (choice / 16 * 3);
        }
        lumisniff_symbol *symbol = &self->symbols[self->count];
        *symbol =
            (lumisniff_symbol){.kind = choice % 16 < LUMISNIFF_END ? choice % 16 : LUMISNIFF_BYTES,
                               .time = now,
                               .end = now};
        uint8_t *bytes = self->bytes[self->count];
        if (symbol->kind == LUMISNIFF_BYTES && self->config.bus == LUMISNIFF_LUMIBUS) {
            symbol->bytes = bytes;
            symbol->size = script_bytes(input, bytes);
            symbol->shows_breaks = now != LUMISNIFF_NO_TIME;
        } else if (symbol->kind == LUMISNIFF_BYTES || symbol->kind == LUMISNIFF_RETURNED) {
            symbol->bytes = bytes;
            symbol->size = choice % 16 > 12 ? choice % 16 - 12U : 1U + fuzz_byte(input) % 64;
            fuzz_fill(input, bytes, symbol->size);
        } else if (symbol->kind == LUMISNIFF_ADDRESS) {
            symbol->value = fuzz_byte(input) ^ 0xA0;
        } else if (symbol->kind == LUMISNIFF_LATCH) {
            const uint8_t how = fuzz_byte(input);
            symbol->value = how >= 0xE0 ? how % 8 : 0;
            symbol->maybe_cut = how % 16 == 15;
        } else if (symbol->kind == LUMISNIFF_LINE_FINDING) {
            symbol->finding = &finding;
            symbol->finding_info = &words;
        }
    }
    self->symbols[self->count++] =
        (lumisniff_symbol){.kind = LUMISNIFF_END, .time = now, .end = now};
}

static void take_record(const lumisniff_decoder *decoder, const lumisniff_record *record,
                        results *into) {
    static char chars[LUMISNIFF_TEXT_CAPACITY];
    uint64_t *hash = record->finding_info != NULL ? &into->findings : &into->operations;
    REQUIRE((record->finding_info != NULL) == (strcmp(record->type, "finding") == 0));
    REQUIRE((record->error != LUMI_OK) == (strcmp(record->type, "error") == 0));
    REQUIRE(record->device <= LUMISNIFF_LAST_DEVICE || record->device == LUMI_NO_DEVICE);
    into->operation_count += record->finding_info == NULL;
    REQUIRE(*lumi_status_name(record->error) != '\0');
    for (lumisniff_part part = LUMISNIFF_SUMMARY; part <= LUMISNIFF_DETAILS; part++) {
        lumi_text text;
        lumi_text_init(&text, chars, sizeof chars);
        lumisniff_describe(decoder, record, part, &text);
        REQUIRE(!text.truncated && strchr(chars, '{') == NULL);
        REQUIRE(part == LUMISNIFF_SUMMARY ? text.length != 0 && strchr(chars, '\n') == NULL
                                          : text.length == 0 || chars[text.length - 1] == '\n');
        for (size_t i = 0; i < text.length; i += 7) {
            mix(hash, (uint8_t)chars[i]);
        }
    }
    mix(hash, (uint64_t)record->time);
    mix(hash, (uint64_t)record->end);
    mix(hash, record->device ^ (uint64_t)record->has << 16 ^ record->offset << 32);
    for (size_t i = 0; (record->has & LUMISNIFF_HAS_DATA) != 0 && i < record->data_size; i++) {
        mix(hash, record->data[i]);
    }
}

static void put(lumisniff_decoder *decoder, const lumisniff_symbol *symbol, results *into) {
    lumisniff_decoder_put(decoder, symbol);
    for (const lumisniff_record *record; (record = lumisniff_decoder_take(decoder)) != NULL;) {
        REQUIRE(record->time <= record->end && record->end <= symbol->end);
        REQUIRE((record->time == LUMISNIFF_NO_TIME) == (symbol->time == LUMISNIFF_NO_TIME));
        take_record(decoder, record, into);
    }
    REQUIRE(lumisniff_decoder_take(decoder) == NULL);
}

static uint64_t state_of(const lumisniff_decoder *decoder) {
    uint64_t hash = 0;
    for (uint16_t device = 0; device <= LUMISNIFF_LAST_DEVICE + 1; device++) {
        const lumisniff_chip *chip = lumisniff_device_chip(decoder, device);
        const unsigned count = chip != NULL ? lumi_led_count(chip->info) : 0;
        for (unsigned led = 0; led < count; led += 1 + count / 20) {
            mix(&hash, lumisniff_led_current(decoder, device, led) + device);
        }
        REQUIRE(lumisniff_led_current(decoder, device, count) == 0);
    }
    return hash;
}

static void check_explanation(const lumisniff_explanation *explained, uint64_t operation_count) {
    bool marked = false;
    for (size_t i = 0; i < explained->factor_count; i++) {
        const lumisniff_factor *factor = &explained->factors[i];
        marked |= factor->dark;
        REQUIRE(factor->origin.record <= operation_count);
        for (lumisniff_factor_part part = 0; part <= LUMISNIFF_FACTOR_CURE; part++) {
            char chars[201];
            lumi_text text;
            lumi_text_init(&text, chars, sizeof chars);
            lumisniff_describe_factor(explained->chip, factor, part, &text);
            REQUIRE(!text.truncated);
            REQUIRE(part != LUMISNIFF_FACTOR_CURE || (text.length != 0) == factor->dark);
        }
    }
    REQUIRE(marked == (explained->current == 0));
}

/// Of the first two devices: their first LEDs.
static void check_why(const lumisniff_decoder *decoder, lumisniff_why *why, const results *seen) {
    unsigned devices = 0;
    for (uint16_t device = 0; device <= LUMISNIFF_LAST_DEVICE && devices < 2; device++) {
        const lumisniff_explanation *explained = NULL;
        for (unsigned led = 0; led < 4 && (explained = lumisniff_why_led(why, device, led)) != NULL;
             led++) {
            REQUIRE(explained->current == lumisniff_led_current(decoder, device, led));
            check_explanation(explained, seen->operation_count);
        }
        devices += explained != NULL;
    }
}

static void check_census(const lumisniff_census *census, const results *seen) {
    uint64_t addressed = census->broadcasts;
    for (size_t i = 0; i < LUMI_COUNT(census->devices); i++) {
        addressed += census->devices[i].operations;
        REQUIRE((census->devices[i].operations == 0) ==
                (census->devices[i].depth == LUMISNIFF_UNSEEN));
    }
    REQUIRE(census->operations == seen->operation_count && addressed <= census->operations);
    REQUIRE(census->first <= census->last && census->unpaged <= addressed);
}

static lumisniff_why *start_why(lumisniff_decoder *decoder) {
    static void *memory;
    static size_t capacity;
    const size_t size = lumisniff_why_size(decoder);
    if (size > capacity) {
        free(memory);
        memory = malloc(capacity = size);
    }
    lumisniff_why *why = NULL;
    REQUIRE(lumisniff_why_init(&why, memory, size - 1, decoder) == LUMI_ERROR_BUFFER);
    REQUIRE(lumisniff_why_init(&why, memory, size, decoder) == LUMI_OK);
    return why;
}

/// With `awkward`, bytes come one by one, and the end is tried half-way.
static bool play(const script *self, unsigned wants, bool awkward, results *into) {
    static void *memories[LUMISNIFF_BUS_COUNT + 1][2];
    void **memory = memories[self->config.bus];
    const size_t size = lumisniff_decoder_size(self->config.bus);
    for (size_t i = 0; i < 2 && memory[i] == NULL; i++) {
        memory[i] = malloc(size + (size == 0));
    }
    lumisniff_config config = self->config;
    config.wants = wants;
    lumisniff_decoder *decoder = NULL;
    REQUIRE(lumisniff_decoder_init(&decoder, memory[0], size / 2, &config) != LUMI_OK);
    const lumi_status status = lumisniff_decoder_init(&decoder, memory[0], size, &config);
    if (status != LUMI_OK) {
        REQUIRE(decoder == NULL && *lumi_status_message(status) != '\0');
        return false;
    }
    *into = (results){0};
    lumisniff_why *why = awkward ? NULL : start_why(decoder);
    for (size_t i = 0; i < self->count; i++) {
        lumisniff_symbol symbol = self->symbols[i];
        if (awkward && i == self->count / 2) {
            memcpy(memory[1], memory[0], size);
            put(decoder, &self->symbols[self->count - 1], &(results){0});
            memcpy(memory[0], memory[1], size);
        }
        for (size_t left = symbol.size; awkward && left > 1; left--, symbol.bytes++) {
            symbol.size = 1;
            put(decoder, &symbol, into);
        }
        put(decoder, &symbol, into);
    }
    into->state = state_of(decoder);
    if (why != NULL) {
        check_why(decoder, why, into);
        check_census(lumisniff_decoder_census(decoder), into);
    }
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static script self;
    fuzz_input input = {data, size};
    const unsigned wants = fuzz_byte(&input) & EVERYTHING;
    read_config(&input, &self);
    read_symbols(&input, &self);
    REQUIRE((lumisniff_bus_name(self.config.bus) != NULL) ==
            (lumisniff_decoder_size(self.config.bus) != 0));
    const lumi_finding_info *words = lumisniff_finding_at(size % 256);
    REQUIRE(words == NULL || (*words->code != '\0' && *words->message != '\0'));
    results some;
    results all;
    if (play(&self, wants, true, &some) && play(&self, EVERYTHING, false, &all)) {
        REQUIRE(some.operations == ((wants & LUMISNIFF_WANT_OPERATIONS) != 0 ? all.operations : 0));
        REQUIRE(some.findings == ((wants & LUMISNIFF_WANT_FINDINGS) != 0 ? all.findings : 0));
        REQUIRE(some.state == ((wants & LUMISNIFF_WANT_STATE) != 0 ? all.state : 0));
    }
    return 0;
}

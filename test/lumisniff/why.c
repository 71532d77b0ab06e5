/// Explanations, held against a plain record of what was written, and their cures tried on the bus.
#include <criterion/criterion.h>

#include <stdlib.h>

#include <lumisniff/internal/catalog.h>
#include <lumisniff/why.h>
#include <test/support/random.h>

TestSuite(why, .timeout = 120);

static test_random dice = {13};

/// One device of one chip, and what the test has written to it.
static struct bench {
    const lumisniff_chip *chip;
    uint16_t device;
    lumisniff_decoder *decoder;
    lumisniff_why *why;
    size_t decoder_size, why_size;
    uint64_t records;
    uint8_t image[0x7000];
} bench;

static uint64_t writers[sizeof bench.image]; ///< The record that last wrote each byte.

static void put(lumisniff_symbol symbol) {
    symbol.time = symbol.end = LUMISNIFF_NO_TIME;
    lumisniff_decoder_put(bench.decoder, &symbol);
    while (lumisniff_decoder_take(bench.decoder) != NULL) {
        bench.records++;
    }
}

static void put_bytes(const uint8_t *bytes, size_t size) {
    put((lumisniff_symbol){.kind = LUMISNIFF_BYTES, .bytes = bytes, .size = size});
}

static void put_frame(lumibus_frame frame) {
    uint8_t bytes[LUMIBUS_MAX_FRAME];
    size_t size = 0;
    frame.broadcast = random_one_in(&dice, 3);
    frame.device = frame.broadcast ? LUMIBUS_BROADCAST_DEVICE : (uint8_t)bench.device;
    if (lumibus_encode(&frame, bytes, sizeof bytes, &size) != LUMI_OK) {
        cr_assert_fail();
    }
    put_bytes(bytes, size);
}

static void put_i2c(uint8_t reg, uint8_t value) {
    put((lumisniff_symbol){.kind = LUMISNIFF_ADDRESS, .value = (uint8_t)(bench.device * 2)});
    put_bytes((uint8_t[]){reg, value}, 2);
    put((lumisniff_symbol){.kind = LUMISNIFF_STOP});
}

/// Sends the register that holds `address` as it stands in the image.
static void send_register(uint16_t address) {
    size_t size = 1;
    if (bench.chip->bus == LUMISNIFF_LUMIBUS) {
        put_frame((lumibus_frame){LUMIBUS_WRITE, 1, .reg = (uint8_t)address,
                                  .data = &bench.image[address]});
    } else if (bench.chip->bus == LUMISNIFF_I2C) {
        put_i2c(0xFE, 0xC5);
        put_i2c(0xFD, (uint8_t)(address >> 8));
        put_i2c((uint8_t)address, bench.image[address]);
    } else {
        address &= 0xFF00;
        size = lumi_register_at(bench.chip->info, address)->size;
        put_bytes(&(uint8_t){(uint8_t)(address >> 8)}, 1);
        put_bytes(&bench.image[address], size);
        put((lumisniff_symbol){.kind = LUMISNIFF_LATCH});
    }
    while (size-- != 0) {
        writers[address + size] = bench.records;
    }
}

static void send_update(void) {
    if (bench.chip->bus == LUMISNIFF_LUMIBUS) {
        put_frame((lumibus_frame){.type = LUMIBUS_UPDATE});
    } else if (bench.chip->bus == LUMISNIFF_VSB) {
        put_bytes(&(uint8_t){0x08}, 1);
        put((lumisniff_symbol){.kind = LUMISNIFF_LATCH});
    }
}

static unsigned low_width(const lumi_factor *setting) {
    return setting->low != 0 ? lumi_field_width(setting->low) : 0;
}

static void send_setting(const lumi_factor *setting, uint32_t value) {
    lumi_field_set(setting->field, bench.image, 0, value >> low_width(setting));
    lumi_field_set(setting->low, bench.image, 0, value);
    send_register(lumi_field_address(setting->field));
    if (setting->low != 0) {
        send_register(lumi_field_address(setting->low));
    }
}

static lumisniff_config config_for(const lumisniff_chip *chip, unsigned wants) {
    static lumisniff_placement placement;
    const bool is_i2c = chip->bus == LUMISNIFF_I2C;
    placement = (lumisniff_placement){is_i2c ? lumisniff_i2cmap_chip(chip)->first_device : 1, chip};
    return (lumisniff_config){chip->bus, wants, NULL, &placement, 1, .chain_length = 1};
}

static void power_on(const lumisniff_chip *chip) {
    const lumisniff_config config =
        config_for(chip, LUMISNIFF_WANT_OPERATIONS | LUMISNIFF_WANT_STATE);
    free(bench.decoder);
    free(bench.why);
    bench = (struct bench){chip, config.placements->device,
                           .decoder_size = lumisniff_decoder_size(chip->bus)};
    cr_assert_eq(lumisniff_decoder_init(&bench.decoder, malloc(bench.decoder_size),
                                        bench.decoder_size, &config),
                 LUMI_OK);
    bench.why_size = lumisniff_why_size(bench.decoder);
    cr_assert_eq(
        lumisniff_why_init(&bench.why, malloc(bench.why_size), bench.why_size, bench.decoder),
        LUMI_OK);
    for (size_t i = 0; i < chip->info->map->run_count; i++) {
        const lumi_registers *run = &chip->info->map->runs[i];
        if (run->address < sizeof bench.image) {
            memset(&bench.image[run->address], run->reset, run->count);
        }
    }
    memset(writers, 0, sizeof writers);
}

/// Some of the LED's settings get 0, a little, or any value.
static void meddle(unsigned led) {
    lumi_factor setting;
    for (unsigned i = 0; lumi_led_factor(bench.chip->info, led, i, &setting); i++) {
        const uint32_t count = (lumi_field_max(setting.field) + 1) << low_width(&setting);
        const uint32_t choice = random_below(&dice, 10);
        if (choice < 5) {
            send_setting(&setting, choice < 2 ? choice : random_below(&dice, count));
        }
        if (random_one_in(&dice, 5)) {
            send_update();
        }
    }
}

static void check_settings(const lumisniff_explanation *explained, unsigned led) {
    bool has_brightness = false;
    lumi_factor setting;
    for (unsigned i = 0; lumi_led_factor(bench.chip->info, led, i, &setting); i++) {
        const lumisniff_factor *factor = &explained->factors[i];
        const uint32_t value = lumi_field_get(setting.field, bench.image, 0)
                                   << low_width(&setting) |
                               lumi_field_get(setting.low, bench.image, 0);
        const uint64_t high = writers[lumi_field_address(setting.field)];
        const uint64_t low = setting.low != 0 ? writers[lumi_field_address(setting.low)] : 0;
        if (i >= explained->factor_count || factor->setting.field != setting.field ||
            factor->value != value || factor->origin.record != (high > low ? high : low)) {
            cr_assert_fail("%s: LED %u, factor %u", bench.chip->info->name, led, i);
        }
        has_brightness |= setting.is_brightness && value != 0;
    }
    cr_assert_eq(explained->has_brightness, has_brightness);
}

/// The LED's current after all cures but one were sent. The bench is left as it was.
static lumi_na current_after_cures(const lumisniff_explanation *explained, unsigned led,
                                   const lumisniff_factor *left_out) {
    static struct bench saved;
    void *decoder = memcpy(malloc(bench.decoder_size), bench.decoder, bench.decoder_size);
    void *why = memcpy(malloc(bench.why_size), bench.why, bench.why_size);
    void *written = memcpy(malloc(sizeof writers), writers, sizeof writers);
    saved = bench;
    bool needs_update = false;
    for (size_t i = 0; i < explained->factor_count; i++) {
        const lumisniff_factor *factor = &explained->factors[i];
        if (factor->dark && factor != left_out) {
            needs_update |= factor->needs_update;
            if (factor->kind == LUMISNIFF_SETTING) {
                send_setting(&factor->setting, factor->cure);
            }
        }
    }
    if (needs_update) {
        send_update();
    }
    const lumi_na current = lumisniff_led_current(bench.decoder, bench.device, led);
    bench = saved;
    memcpy(bench.decoder, decoder, bench.decoder_size);
    memcpy(bench.why, why, bench.why_size);
    memcpy(writers, written, sizeof writers);
    free(decoder), free(why), free(written);
    return current;
}

static void check_cures(const lumisniff_explanation *explained, unsigned led) {
    const char *name = bench.chip->info->name;
    const lumi_na cured = current_after_cures(explained, led, NULL);
    cr_assert_gt(cured, 0, "%s: LED %u stays dark", name, led);
    for (size_t i = 0; i < explained->factor_count; i++) {
        const lumisniff_factor *factor = &explained->factors[i];
        if (factor->dark && factor->kind == LUMISNIFF_SETTING) {
            const lumi_na rest = current_after_cures(explained, led, factor);
            // Without it, only light that is not the LED's own brightness may be left.
            const bool is_share = factor->setting.role == LUMI_FACTOR_SHARE;
            const bool is_mode = factor->setting.role == LUMI_FACTOR_MODE;
            cr_assert(rest == 0 || (is_share && rest < cured) ||
                          (is_mode && explained->has_brightness),
                      "%s: LED %u needs no cure of factor %zu", name, led, i);
        }
    }
}

Test(why, tells_what_was_written_and_what_cures_each_chip) {
    const lumisniff_chip *chip = NULL;
    for (size_t i = 0; (chip = lumisniff_chip_at(i)) != NULL; i++) {
        unsigned dark = 0;
        unsigned lit = 0;
        for (unsigned round = 0; dark < 40 || lit < 3; round++) {
            cr_assert_lt(round, 2000, "%s: %u dark, %u lit", chip->info->name, dark, lit);
            if (round % 8 == 0) {
                power_on(chip);
            }
            const unsigned led = random_below(&dice, lumi_led_count(chip->info));
            meddle(led);
            const lumisniff_explanation *explained =
                lumisniff_why_led(bench.why, bench.device, led);
            check_settings(explained, led);
            bool marked = false;
            for (size_t j = 0; j < explained->factor_count; j++) {
                marked |= explained->factors[j].dark;
            }
            cr_assert_eq(explained->current,
                         lumisniff_led_current(bench.decoder, bench.device, led));
            cr_assert_eq(marked, explained->current == 0, "%s: LED %u", chip->info->name, led);
            lit += !marked;
            if (marked && dark++ < 40) {
                check_cures(explained, led);
            }
        }
    }
}

Test(why, has_nothing_on_what_is_not_there) {
    power_on(lumisniff_chip_named("is32lt3138"));
    cr_expect_not_null(lumisniff_why_led(bench.why, 1, 17));
    cr_expect_null(lumisniff_why_led(bench.why, 1, 18));
    cr_expect_null(lumisniff_why_led(bench.why, 2, 0));
    cr_expect_null(lumisniff_why_led(bench.why, LUMI_NO_DEVICE, 0));
}

Test(why, needs_room_and_a_fresh_decoder_with_models) {
    power_on(lumisniff_chip_named("is32lt3138"));
    lumisniff_why *why = NULL;
    cr_expect_eq(lumisniff_why_init(&why, bench.why, bench.why_size - 1, bench.decoder),
                 LUMI_ERROR_BUFFER);
    send_update();
    cr_expect_eq(lumisniff_why_init(&why, bench.why, bench.why_size, bench.decoder),
                 LUMI_ERROR_ARGUMENT);
    const lumisniff_config config = config_for(bench.chip, LUMISNIFF_WANT_FINDINGS);
    cr_assert_eq(lumisniff_decoder_init(&bench.decoder, bench.decoder, bench.decoder_size, &config),
                 LUMI_OK);
    cr_expect_eq(lumisniff_why_init(&why, bench.why, bench.why_size, bench.decoder),
                 LUMI_ERROR_ARGUMENT);
    cr_expect_null(why);
}

/// The factors of an LED's current, held against the device models on random settings.
#include <criterion/criterion.h>

#include <i2cmap/internal/device.h>
#include <lumisniff/internal/catalog.h>
#include <test/support/random.h>
#include <vsb/chain.h>

#define MOST_TRIES 20000
#define ROLE(name) (1U << LUMI_FACTOR_##name)
#define PLAIN_ROLES (ROLE(GAIN) | ROLE(ENABLE) | ROLE(DISABLE) | ROLE(RANGE))
/// Below this, rounding may turn a part of a current into 0.
#define VISIBLE_NA 100U

TestSuite(factors, .timeout = 120);

static test_random dice = {12};
static uint8_t settings[UINT16_MAX + 1];

static bool is_setting(const lumi_registers *run) {
    return (run->access & (LUMI_WRITE | LUMI_ONE_TIME)) == LUMI_WRITE;
}

// ---- A new chip of each protocol, once it has taken `settings` ----

static void send(lumibus_device *device, lumibus_frame frame) {
    lumibus_reply reply;
    lumibus_device_handle(device, &(lumibus_event){.status = LUMI_OK, .frame = frame}, &reply);
}

static lumi_na lumibus_current(const lumisniff_chip *chip, unsigned led) {
    lumibus_device device;
    if (lumibus_device_init(&device, lumisniff_lumibus_model(chip), &(lumibus_device_config){0}) !=
        LUMI_OK) {
        cr_assert_fail();
    }
    send(&device, (lumibus_frame){.type = LUMIBUS_BUS_RESET});
    for (size_t i = 0; i < chip->info->map->run_count; i++) {
        const lumi_registers *run = &chip->info->map->runs[i];
        if (is_setting(run)) {
            send(&device, (lumibus_frame){LUMIBUS_WRITE, run->count, .reg = (uint8_t)run->address,
                                          .data = &settings[run->address]});
        }
    }
    send(&device, (lumibus_frame){.type = LUMIBUS_UPDATE});
    return lumibus_device_current(&device, led);
}

static void transfer(vsb_chain *chain, uint8_t command, const uint8_t *data, size_t size) {
    vsb_chain_feed(chain, &command, NULL, 1);
    vsb_chain_feed(chain, data, NULL, size);
    (void)vsb_chain_latch(chain); // Not every chip has Update.
}

static lumi_na vsb_current(const lumisniff_chip *chip, unsigned led) {
    vsb_device device;
    vsb_chain chain;
    vsb_device_init(&device, lumisniff_vsb_model(chip), NULL);
    if (vsb_chain_init(&chain, &device, 1, NULL) != LUMI_OK) {
        cr_assert_fail();
    }
    for (size_t i = 0; i < chip->info->register_count; i++) {
        const lumi_register_info *reg = &chip->info->registers[i];
        if (is_setting(lumi_regmap_at(chip->info->map, reg->address))) {
            transfer(&chain, (uint8_t)(reg->address >> 8), &settings[reg->address], reg->size);
        }
    }
    transfer(&chain, VSB_COMMAND_UPDATE, settings, 0);
    vsb_device_advance(&device, 1000000);
    return vsb_device_current(&device, led);
}

/// With whatever moves at its peak.
static lumi_na i2cmap_current(const lumisniff_chip *chip, unsigned led) {
    static uint8_t memory[2048];
    i2cmap_device device;
    const i2cmap_device_config config = {.memory = memory, .memory_size = sizeof memory};
    if (i2cmap_device_init(&device, lumisniff_i2cmap_model(chip), &config) != LUMI_OK) {
        cr_assert_fail();
    }
    uint8_t *slots = memory;
    for (size_t i = 0; i < chip->info->map->run_count; i++) {
        const lumi_registers *run = &chip->info->map->runs[i];
        if (is_setting(run)) {
            memcpy(slots, &settings[run->address], run->count);
        }
        slots += run->count;
    }
    return i2cmap_device_peak_current(&device, led);
}

static lumi_na (*const currents[LUMISNIFF_BUS_COUNT])(const lumisniff_chip *chip, unsigned led) = {
    [LUMISNIFF_LUMIBUS] = lumibus_current,
    [LUMISNIFF_VSB] = vsb_current,
    [LUMISNIFF_I2C] = i2cmap_current,
};

static void for_each_led(void (*check)(const lumisniff_chip *chip, unsigned led)) {
    const lumisniff_chip *chip = NULL;
    for (size_t i = 0; (chip = lumisniff_chip_at(i)) != NULL; i++) {
        cr_assert_not_null(chip->info->factor, "%s", chip->info->name);
        // Of a large matrix, LEDs in most rows and columns.
        const unsigned step = chip->bus == LUMISNIFF_I2C ? 17 : 1;
        for (unsigned led = 0; led < lumi_led_count(chip->info); led += step) {
            check(chip, led);
        }
    }
}

// ---- Settings ----

/// Reserved bits too. Many bytes are 0, or a mode would seldom meet a duty that it rounds to 0.
static void shuffle(const lumi_regmap *map) {
    for (size_t i = 0; i < map->run_count; i++) {
        const lumi_registers *run = &map->runs[i];
        for (size_t at = 0; is_setting(run) && at < run->count; at++) {
            const uint32_t bits = random_next(&dice);
            settings[run->address + at] = bits >> 30 == 0 ? 0 : (uint8_t)bits;
        }
    }
}

static unsigned low_width(const lumi_factor *factor) {
    return factor->low != 0 ? lumi_field_width(factor->low) : 0;
}

static uint32_t get(const lumi_factor *factor) {
    return lumi_field_get(factor->field, settings, 0) << low_width(factor) |
           lumi_field_get(factor->low, settings, 0);
}

static void set(const lumi_factor *factor, uint32_t value) {
    lumi_field_set(factor->field, settings, 0, value >> low_width(factor));
    lumi_field_set(factor->low, settings, 0, value);
}

static const char *name_of(const lumi_chip_info *chip, lumi_field field) {
    static char chars[32];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    lumi_text_add_field(&text, chip, field);
    return chars;
}

// ---- Nothing is missing ----

static void shuffle_all_but_the_factors(const lumi_chip_info *chip, unsigned led) {
    lumi_factor factors[32];
    uint32_t values[LUMI_COUNT(factors)];
    unsigned count = 0;
    for (; count < LUMI_COUNT(factors) && lumi_led_factor(chip, led, count, &factors[count]);
         count++) {
        values[count] = get(&factors[count]);
    }
    shuffle(chip->map);
    for (unsigned i = 0; i < count; i++) {
        set(&factors[i], values[i]);
    }
}

static void check_others(const lumisniff_chip *chip, unsigned led) {
    unsigned lit = 0;
    for (unsigned tries = 0; lit < 24 && tries < MOST_TRIES; tries++) {
        shuffle(chip->info->map);
        const lumi_na before = currents[chip->bus](chip, led);
        shuffle_all_but_the_factors(chip->info, led);
        if (currents[chip->bus](chip, led) != before) {
            cr_assert_fail("%s: LED %u has a factor that is not listed", chip->info->name, led);
        }
        lit += before != 0;
    }
    cr_assert_eq(lit, 24, "%s: LED %u stays dark", chip->info->name, led);
}

Test(factors, no_other_setting_changes_the_current) {
    for_each_led(check_others);
}

// ---- Each does what its role says ----

/// Tries rising values: all of a narrow field, and some of a wide one. False if all give the same
/// current. Otherwise it takes from `roles` those that the currents contradict.
static bool sweep(const lumisniff_chip *chip, unsigned led, const lumi_factor *factor,
                  unsigned *roles) {
    const uint32_t most = (lumi_field_max(factor->field) + 1) * (1U << low_width(factor)) - 1;
    const uint32_t steps = most < 16 ? most : 3;
    lumi_na at_0 = 0, last = 0, least_above = UINT32_MAX, most_above = 0;
    bool falls = false;
    for (uint32_t step = 0; step <= steps; step++) {
        set(factor, most * step / steps);
        const lumi_na current = currents[chip->bus](chip, led);
        falls |= current < last;
        last = current;
        if (step == 0) {
            at_0 = current;
        } else {
            least_above = current < least_above ? current : least_above;
            most_above = current > most_above ? current : most_above;
        }
    }
    if (least_above == at_0 && most_above == at_0) {
        return false;
    }
    const bool visible = at_0 >= VISIBLE_NA || most_above >= VISIBLE_NA;
    *roles &= (at_0 == 0 && !falls ? ROLE(GAIN) : 0) |
              (at_0 == 0 && least_above == most_above ? ROLE(ENABLE) : 0) |
              (!falls ? ROLE(SHARE) : 0) | (most_above == 0 ? ROLE(DISABLE) : 0) |
              (!visible || (at_0 != 0 && least_above != 0) ? ROLE(RANGE) : 0);
    return true;
}

/// A mode is what no plainer role describes.
static void check_role(const lumisniff_chip *chip, unsigned led, const lumi_factor *factor) {
    const bool is_mode = factor->role == LUMI_FACTOR_MODE;
    unsigned roles = factor->role == LUMI_FACTOR_SHARE ? ROLE(SHARE) : PLAIN_ROLES;
    unsigned counted = 0;
    for (unsigned tries = 0; (is_mode ? roles != 0 : counted < 3) && tries < MOST_TRIES; tries++) {
        shuffle(chip->info->map);
        // Under settings that leave the LED dark few factors count, so most of those are skipped.
        if (currents[chip->bus](chip, led) != 0 || is_mode) {
            counted += sweep(chip, led, factor, &roles);
        }
    }
    const char *name = name_of(chip->info, factor->field);
    cr_assert_gt(counted, 0, "%s: %s does not change LED %u", chip->info->name, name, led);
    cr_assert(is_mode ? roles == 0 : (roles >> factor->role & 1U) != 0,
              "%s: on LED %u, %s fits the roles 0x%X", chip->info->name, led, name, roles);
}

static void check_roles(const lumisniff_chip *chip, unsigned led) {
    lumi_factor factor;
    for (unsigned index = 0; lumi_led_factor(chip->info, led, index, &factor); index++) {
        check_role(chip, led, &factor);
    }
}

Test(factors, each_changes_the_current_as_its_role_says) {
    for_each_led(check_roles);
}

// ---- Names ----

static void expect_names(const char *part, unsigned led, const char *wanted) {
    const lumi_chip_info *chip = lumisniff_chip_named(part)->info;
    char chars[256];
    lumi_text text;
    lumi_factor factor;
    lumi_text_init(&text, chars, sizeof chars);
    for (unsigned index = 0; lumi_led_factor(chip, led, index, &factor); index++) {
        lumi_text_add(&text, index != 0 ? " " : "");
        lumi_text_add_field(&text, chip, factor.field);
    }
    cr_expect_str_eq(chars, wanted, "%s has %s", part, chars);
}

Test(factors, have_the_names_of_the_datasheets) {
    expect_names("is32lt3138", 0, "DC_PWM PFS CM GCC SCA1 PWM1");
    expect_names("is32lt3138", 18, "");
    expect_names("is32lt3132", 11, "DC_PWM PMS GCC SCA11 PWM11");
    expect_names("is31fl3737", 18, "SSD GCC B_EN LED_ON+0x03[0] MODE+0x18[1:0] PWM+0x18");
    expect_names("is32fl3268", 4, "SSD ES_PWM CB GCCG SL4 PWM4");
    expect_names("is31fl3749", vsb_led(1, 2), "SSD PSWS GPWM PWMM PSM GCCB SL1_2 PWM1_2");
    expect_names("is31fl3749", vsb_led(2, 0),
                 "SSD PSWS GPWM PWMM PSM GCCR SL2_0 PWM2_0 SL0_0 PWM0_0");
}

// Firmware that knows the registers, but leaves steps out, reorders them and gets values wrong.
#include <criterion/criterion.h>

#include <string.h>

#include <test/support/i2cmap_complete.h>
#include <test/support/i2cmap_reference.h>
#include <test/support/i2cmap_rig.h>
#include <test/support/random.h>

#define SEEDS 250U

static test_random random_;
static const i2cmap_chip *chip;
static const reference_chip *reference;
static lumisniff_ns now;
static unsigned page;
static uint8_t picture[REFERENCE_ADDRESSES]; ///< Only the frame to draw in.
static reference_led leds[REFERENCE_LEDS];
static const reference_led *chosen[2];

static bool one_in(uint32_t count) {
    return random_one_in(&random_, count);
}

static void put(lumisniff_symbol symbol) {
    symbol.time = symbol.end = now;
    complete_put(&symbol);
}

static void message(bool read, const uint8_t *bytes, size_t size) {
    put((lumisniff_symbol){.kind = LUMISNIFF_ADDRESS,
                           .value = (uint8_t)(chip->first_device * 2 + read)});
    put((lumisniff_symbol){.kind = LUMISNIFF_BYTES, .bytes = bytes, .size = size});
}

static void write_register(unsigned reg, unsigned value) {
    message(false, (const uint8_t[]){(uint8_t)reg, (uint8_t)value}, 2);
    put((lumisniff_symbol){.kind = LUMISNIFF_STOP});
    if (now != LUMISNIFF_NO_TIME) {
        now += one_in(10) ? 30000000 : 70000;
    }
}

static void reach(unsigned address) {
    if (address >> 8 != page) {
        page = address >> 8;
        if (chip->key != 0) {
            write_register(0xFE, 0xC5);
        }
        write_register(0xFD, page);
    }
}

static void set(unsigned address, unsigned value) {
    reach(address);
    write_register(address, value);
}

/// Mostly the right value.
static unsigned careless(unsigned right) {
    return one_in(10) ? 0 : right;
}

static unsigned some_level(void) {
    return careless(one_in(3) ? 1 : 1 + random_below(&random_, 255));
}

static void reset(void) {
    const unsigned address = reference->family->reset;
    if (chip->reset_key != 0) {
        set(address, 0xAE);
    } else if (address != 0) {
        reach(address);
        message(false, (const uint8_t[]){(uint8_t)address}, 1);
        message(true, (const uint8_t[]){0}, 1);
    }
}

static void wake(void) {
    const reference_family *family = reference->family;
    const unsigned rows = family->scaling != NULL && one_in(4) ? random_below(&random_, 16) : 0;
    const unsigned breathes = family->mode != NULL && one_in(2) ? 2 : 0;
    set(lumi_field_address(family->wake), careless(1) | breathes | rows << 4);
}

static void set_current_or_frames(void) {
    static const uint8_t settings[][2] = {{0x00, 0x1F}, {0x00, 0x0F}, {0x01, 0x07}, {0x01, 0x01},
                                          {0x02, 0x13}, {0x05, 0x20}, {0x06, 0x01}};
    if (reference->family->scramble == NULL) {
        set(lumi_field_address(reference->family->wake) + 1U, some_level());
        return;
    }
    for (size_t i = 0; i < LUMI_COUNT(settings); i++) {
        if (one_in(2)) {
            set(0xB00U + settings[i][0], one_in(2) ? random_byte(&random_) & settings[i][1] : 0);
        }
    }
}

static void switch_on(void) {
    const reference_family *family = reference->family;
    for (size_t i = 0; i < LUMI_COUNT(chosen); i++) {
        for (const unsigned *cell = chosen[i]->cells;
             cell != chosen[i]->cells + chosen[i]->cell_count; cell++) {
            if (family->scaling != NULL) {
                set(family->scaling(*cell), some_level());
            } else {
                set(family->on(picture, *cell), careless(0xFF));
            }
        }
    }
}

static void give_light(void) {
    const reference_family *family = reference->family;
    const reference_led *led = chosen[one_in(2)];
    const bool breathes = family->mode != NULL && one_in(3);
    const unsigned value = breathes ? random_below(&random_, 4) : some_level();
    for (unsigned i = 0; i < led->cell_count; i++) {
        if (!one_in(8)) {
            set(breathes ? family->mode(led->cells[i]) : family->duty(picture, led->cells[i]),
                value);
        }
    }
}

static void take_another_frame(void) {
    picture[0xB01] = (uint8_t)random_below(&random_, one_in(2) ? 2 : 8);
}

static completeness judge(const lumisniff_chip *row, unsigned seed, const char *ignored) {
    void (*steps[])(void) = {wake,       set_current_or_frames, switch_on, give_light,
                             give_light, take_another_frame};
    random_ = (test_random){seed};
    chip = lumisniff_i2cmap_chip(row);
    reference = reference_of(lumisniff_i2cmap_model(row));
    const unsigned count = reference_leds(reference, leds);
    for (size_t i = 0; i < LUMI_COUNT(chosen); i++) {
        chosen[i] = &leds[random_below(&random_, count)];
    }
    now = one_in(2) ? 0 : LUMISNIFF_NO_TIME;
    page = one_in(3) ? 0 : 0xFF; // Some rely on the page of power-on.
    picture[0xB01] = 0;
    complete_begin(row, ignored);
    if (one_in(2)) {
        reset();
    }
    for (unsigned rounds = 1U + one_in(3) + one_in(3); rounds-- > 0;) {
        for (size_t left = LUMI_COUNT(steps); left > 0; left--) {
            const size_t next = random_below(&random_, (uint32_t)left);
            void (*step)(void) = steps[next];
            steps[next] = steps[left - 1];
            steps[left - 1] = step;
            if (!one_in(7)) {
                (one_in(40) ? reset : step)();
            }
        }
    }
    put((lumisniff_symbol){.kind = LUMISNIFF_END});
    return complete_verdict();
}

Test(complete, an_led_that_was_given_light_and_is_dark_has_a_finding_and_a_factor) {
    for (size_t i = 0; i < rig_row_count(); i++) {
        unsigned dark = 0;
        for (unsigned seed = 0; seed < SEEDS; seed++) {
            const completeness verdict = judge(rig_row(i), seed * 8 + (unsigned)i, NULL);
            if (verdict > COMPLETE_EXPLAINED) {
                cr_assert_fail("%s, seed %u: verdict %d", rig_row(i)->info->name, seed, verdict);
            }
            dark += verdict == COMPLETE_EXPLAINED;
        }
        cr_expect(dark > SEEDS / 4 && dark < SEEDS * 7 / 8, "%s: %u", rig_row(i)->info->name, dark);
    }
}

Test(complete, the_judge_misses_each_finding_that_is_taken_away) {
    static const char *const faults[][2] = {
        {"is32fl3738", "led-off"},       {"is31fl3733", "pwm-in-shutdown"},
        {"is31fl3736", "gcc-zero"},      {"is31fl3737", "mode-dark"},
        {"is31fl3733b", "cut-start"},    {"is31fl3741", "scaling-zero"},
        {"is31fl3741", "row-unscanned"}, {"is31fl3731", "frame-hidden"},
        {"is31fl3731", "mode-dark"}};
    for (size_t i = 0; i < LUMI_COUNT(faults); i++) {
        unsigned seed = 0;
        while (seed < 500 && judge(lumisniff_chip_named(faults[i][0]), seed, faults[i][1]) !=
                                 INCOMPLETE_NO_FINDING) {
            seed++;
        }
        cr_expect_lt(seed, 500, "%s", faults[i][1]);
    }
}

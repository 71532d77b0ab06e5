// What holds for the description of every chip in the catalog.
#include <test/i2cmap/wire.h>

#include <string.h>

#include <i2cmap/internal/device.h>
#include <test/support/i2cmap_reference.h>
#include <test/support/random.h>

#define MOST_FACTORS 32

Test(descriptions, agree_with_their_names_and_fit_the_roles) {
    for (size_t i = 0; i < rig_row_count(); i++) {
        const lumi_chip_info *info = rig_row(i)->info;
        rig_init(&rig, rig_model(i), 0);
        const unsigned count = i2cmap_chip_led_count(rig.chip);
        cr_expect(info->map == &rig.chip->map && lumi_led_count(info) == count);
        cr_expect_eq(info->columns.count, i2cmap_led(rig.chip, 1, 0));
        cr_expect_geq(i2cmap_led(rig.chip, 0, info->columns.count), count);
        cr_expect_eq(rig_row(i)->riset_ohms, rig_model(i)->behaviour_->riset_ohms);
        cr_expect_leq(count, I2CMAP_MOST_LEDS_);
        cr_expect_leq(i2cmap_family_of(rig.chip)->cell_count, I2CMAP_MOST_CELLS_);
        cr_expect(i >= rig_matrix_count() || rig.register_count == I2CMAP_MATRIX_REGISTERS);
    }
}

Test(descriptions, ask_for_just_the_floors_that_they_use) {
    for (size_t i = 0; i < rig_row_count(); i++) {
        const i2cmap_chip *chip = rig_model(i)->chip;
        const i2cmap_family *family = i2cmap_family_of(chip);
        unsigned floors = 0;
        for (size_t j = 0; j < family->factor_count; j++) {
            const lumi_registers *run = lumi_regmap_at(&chip->map, family->factors[j].address);
            cr_assert_eq(run->address, family->factors[j].address);
            if (family->factors[j].kind >= FACTOR_GAIN) {
                cr_assert_eq(family->factors[j].first_floor, floors);
                floors += run->count;
            }
        }
        cr_expect_eq(floors, I2CMAP_HOST_FLOORS_ + family->more_floors);
    }
}

/// Any values in all settings, but awake. `picture` gets them too.
static void scramble(test_random *dice, const reference_chip *reference, uint8_t *picture) {
    const lumi_regmap *map = &rig.chip->map;
    for (const lumi_registers *run = map->runs; run != map->runs + map->run_count; run++) {
        for (unsigned i = 0; (run->access & ACCESS_ACTION) == LUMI_WRITE && i < run->count; i++) {
            const uint16_t address = (uint16_t)(run->address + i);
            picture[address] = random_byte(dice) & run->defined;
            if (address == lumi_field_address(reference->family->wake)) {
                picture[address] |= lumi_field_mask(reference->family->wake);
            }
            i2cmap_device_poke(&rig.device, address, picture[address]);
        }
    }
}

Test(descriptions, give_every_led_the_current_of_its_datasheet) {
    static uint8_t picture[REFERENCE_ADDRESSES];
    static reference_led leds[REFERENCE_LEDS];
    test_random dice = {1};
    for (size_t i = 0; i < rig_row_count() * 40; i++) {
        rig_init(&rig, rig_model(i / 40), 0);
        const reference_chip *reference = reference_of(rig.setup.model);
        scramble(&dice, reference, picture);
        for (unsigned led = reference_leds(reference, leds); led-- > 0;) {
            cr_assert_float_eq(i2cmap_device_peak_current(&rig.device, led),
                               reference->family->nanoamperes(picture, &leds[led]), 1, "%s, LED %u",
                               reference->name, led);
        }
    }
}

static lumi_na current_with(unsigned led, uint16_t address, unsigned value) {
    const uint8_t before = PEEK(address);
    i2cmap_device_poke(&rig.device, address, (uint8_t)value);
    const lumi_na current = i2cmap_device_peak_current(&rig.device, led);
    i2cmap_device_poke(&rig.device, address, before);
    return current;
}

/// Notes which factors change the current now, and expects that nothing else does.
static void try_factors(unsigned led, const lumi_factor *factors, unsigned count, bool *acts) {
    static uint8_t listed[REFERENCE_ADDRESSES];
    memset(listed, 0, sizeof listed);
    const lumi_na current = i2cmap_device_peak_current(&rig.device, led);
    for (unsigned i = 0; i < count; i++) {
        const uint16_t address = lumi_field_address(factors[i].field);
        const unsigned mask = lumi_field_mask(factors[i].field);
        const lumi_na cleared = current_with(led, address, PEEK(address) & ~mask);
        listed[address] |= (uint8_t)mask;
        acts[i] |= cleared != current;
        cr_assert(factors[i].role == LUMI_FACTOR_MODE || cleared <= current);
    }
    uint8_t before[RIG_REGISTERS];
    memcpy(before, rig.registers, sizeof before);
    for (uint16_t address = 0; address < REFERENCE_ADDRESSES; address++) {
        i2cmap_device_poke(&rig.device, address, PEEK(address) ^ (uint8_t)~listed[address]);
    }
    cr_assert_eq(i2cmap_device_peak_current(&rig.device, led), current, "LED %u", led);
    memcpy(rig.registers, before, sizeof before);
}

Test(descriptions, list_exactly_the_factors_of_a_current) {
    static uint8_t picture[REFERENCE_ADDRESSES];
    test_random dice = {2};
    for (size_t chip = 0; chip < rig_row_count(); chip++) {
        const lumi_chip_info *info = rig_row(chip)->info;
        rig_init(&rig, rig_model(chip), 0);
        const unsigned led = random_below(&dice, lumi_led_count(info) / 2);
        lumi_factor factors[MOST_FACTORS];
        bool acts[MOST_FACTORS] = {0};
        unsigned count = 0;
        while (lumi_led_factor(info, led, count, &factors[count])) {
            cr_assert_lt(++count, MOST_FACTORS);
        }
        for (unsigned round = 0; round < 30 || memchr(acts, false, count) != NULL; round++) {
            cr_assert_lt(round, 2000, "%s lists a factor that does nothing", info->name);
            scramble(&dice, reference_of(rig.setup.model), picture);
            i2cmap_device_inject(&rig.device,
                                 &(i2cmap_conditions){.audio_level = random_byte(&dice)});
            try_factors(led, factors, count, acts);
        }
    }
}

// What holds for the description of every chip in the catalog.
#include <test/i2cmap/wire.h>

#include <i2cmap/internal/device.h>
#include <test/support/i2cmap_reference.h>
#include <test/support/random.h>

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

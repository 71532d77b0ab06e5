/// What must hold of every chip's tables, whatever its bus.
#include <criterion/criterion.h>

#include <lumisniff/catalog.h>

static void for_each_chip(void (*check)(const lumi_chip_info *chip)) {
    size_t count = 0;
    for (const lumisniff_chip *chip; (chip = lumisniff_chip_at(count)) != NULL; count++) {
        check(chip->info);
    }
    cr_assert_geq(count, 2);
}

static void check_order(const lumi_chip_info *chip) {
    for (size_t i = 1; i < chip->map->run_count; i++) {
        const lumi_registers *run = &chip->map->runs[i];
        cr_assert_geq(run->address, run[-1].address + run[-1].count, "%s %X", chip->name,
                      run->address);
    }
    for (size_t i = 1; i < chip->register_count; i++) {
        const lumi_register_info *reg = &chip->registers[i];
        cr_assert_geq(reg->address, reg[-1].address + reg[-1].size, "%s %s", chip->name, reg->name);
    }
}

Test(catalog, tables_rise_without_overlap) {
    for_each_chip(check_order);
}

static void check_bits(const lumi_chip_info *chip) {
    static uint8_t taken[UINT16_MAX + 1];
    memset(taken, 0, sizeof taken);
    for (size_t i = 0; i < chip->register_count; i++) {
        const lumi_register_info *reg = &chip->registers[i];
        for (size_t j = 0; j < reg->field_count; j++) {
            const lumi_field field = reg->fields[j].field;
            cr_assert_eq(lumi_register_at(chip, lumi_field_address(field)), reg, "%s", reg->name);
            cr_assert_eq(lumi_field_tag(field), chip->map->tag);
            cr_assert_eq(lumi_field_get(field, taken, 0), 0, "%s overlaps", reg->fields[j].name);
            lumi_field_set(field, taken, 0, UINT32_MAX);
        }
    }
    for (uint32_t address = 0; address <= UINT16_MAX; address++) {
        const lumi_register_info *reg = lumi_register_at(chip, (uint16_t)address);
        const lumi_registers *run = lumi_regmap_at(chip->map, (uint16_t)address);
        if ((reg != NULL) != (run->count != 0) ||
            (reg != NULL && reg->field_count != 0 && taken[address] != run->defined)) {
            cr_assert_fail("%s: names and numbers differ at %X", chip->name, address);
        }
    }
}

Test(catalog, the_fields_are_exactly_the_defined_bits) {
    for_each_chip(check_bits);
}

static void check_names(const lumi_chip_info *chip) {
    for (size_t i = 0; i < chip->register_count; i++) {
        const lumi_register_info *reg = &chip->registers[i];
        cr_assert_eq(lumi_register_named(chip, reg->name), reg, "%s %s", chip->name, reg->name);
        for (size_t j = 0; j < reg->field_count; j++) {
            const lumi_field_info *field = &reg->fields[j];
            const lumi_field_info *found = lumi_field_named(chip, field->name);
            cr_assert(field->high != 0 ? found->field == field->high && found->low == field->field
                                       : found == field,
                      "%s %s", chip->name, field->name);
            cr_assert(field->meaning == NULL || field->meaning->name_count == 0 ||
                          field->meaning->name_count - 1U <= lumi_field_max(field->field),
                      "%s %s", chip->name, field->name);
        }
    }
}

Test(catalog, names_are_unique) {
    for_each_chip(check_names);
}

Test(catalog, finds_a_chip_in_any_letter_case) {
    const lumisniff_chip *chip = lumisniff_chip_named("is32Lt3138");
    cr_assert_str_eq(chip->info->name, "IS32LT3138");
    cr_assert(lumisniff_chip_speaks(chip, LUMISNIFF_LUMIBUS));
    cr_assert_not(lumisniff_chip_speaks(chip, LUMISNIFF_I2C));
    cr_assert_null(lumisniff_chip_named("is32lt313"));
}

Test(catalog, names_buses_and_pins) {
    cr_assert_str_eq(lumisniff_bus_name(LUMISNIFF_I2C), "i2c");
    cr_assert_str_eq(lumisniff_pin_name(LUMISNIFF_PIN_LAT), "lat");
    cr_assert_null(lumisniff_bus_name((lumisniff_bus)LUMISNIFF_BUS_COUNT));
    cr_assert_null(lumisniff_pin_name((lumisniff_pin)LUMISNIFF_PIN_COUNT));
}

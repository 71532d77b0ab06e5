#include <criterion/criterion.h>

#include <lumicore/regmap.h>
#include <lumicore/units.h>
#include <test/support/random.h>

Test(regmap, fields_equal_shifts_of_a_64_bit_word) {
    test_random random = {1};
    for (unsigned low = 0; low < 48; low++) {
        for (unsigned high = low; high < 48 && high < low + 32; high++) {
            uint8_t bytes[6];
            random_fill(&random, bytes, sizeof bytes);
            uint64_t word = 0;
            for (size_t i = 0; i < 6; i++) {
                word = word << 8 | bytes[i];
            }
            const lumi_field field = LUMI_WIDE_FIELD(9, 0x2000, 6, high, low);
            const uint64_t mask = ((UINT64_C(2) << (high - low)) - 1) << low;
            cr_assert_eq(lumi_field_get(field, bytes, 0x2000), (word & mask) >> low);

            const uint32_t value = random_next(&random);
            lumi_field_set(field, bytes, 0x2000, value);
            word = (word & ~mask) | ((uint64_t)value << low & mask);
            for (size_t i = 0; i < 6; i++) {
                cr_assert_eq(bytes[i], (uint8_t)(word >> (40 - 8 * i)));
            }
        }
    }
}

Test(regmap, a_field_gives_back_its_parts) {
    const lumi_field field = LUMI_FIELD(200, 0x314, 2, 3);
    cr_assert(lumi_field_tag(field) == 200 && lumi_field_address(field) == 0x314);
    cr_assert(lumi_field_max(field) == 7 && lumi_field_mask(field) == 0x1C);
}

Test(regmap, unlisted_addresses_have_no_access_and_read_0) {
    static const lumi_registers runs[] = {{2, 2, LUMI_READ, 0x11, 0xFF},
                                          {5, 1, LUMI_WRITE, 0x22, 0xFF}};
    const lumi_regmap map = {runs, 2, 200};
    uint8_t bytes[6];
    lumi_regmap_reset(&map, bytes, 1, sizeof bytes);
    cr_assert_arr_eq(bytes, "\x00\x11\x11\x00\x22\x00", 6);
    cr_assert_eq(lumi_regmap_at(&map, 4)->access, 0);
}

Test(units, time_wraps_and_current_saturates) {
    cr_assert(lumi_reached(5, 5) && lumi_reached(5, 0xFFFFFFF0) && !lumi_reached(0xFFFFFFF0, 5));
    cr_assert(lumi_saturate(7) == 7 && lumi_saturate(UINT64_C(1) << 32) == UINT32_MAX);
}

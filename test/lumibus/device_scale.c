/// The microcontroller build of the device's division, which the other tests do not run.
#include <criterion/criterion.h>

#include <test/support/lumibus_small_scale.h>
#include <test/support/random.h>

/// Of any size, and often at an end of its range.
static uint32_t any_number(test_random *random) {
    const uint32_t number = random_next(random) >> random_below(random, 32);
    return random_one_in(random, 4) ? ~number : number;
}

Test(device_scale, equals_64_bit_arithmetic) {
    test_random random = {64};
    for (int round = 0; round < 100000; round++) {
        const uint32_t value = any_number(&random);
        const uint32_t first = any_number(&random);
        const uint32_t second = any_number(&random);
        if (!small_scale_is_exact(value, first, second)) {
            cr_assert_fail("%u, %u, %u", value, first, second);
        }
    }
}

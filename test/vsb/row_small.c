// The loops that microcontrollers get, which no other test here builds.
#undef LUMI_FAST
#define LUMI_FAST 0

#include <criterion/criterion.h>

#include <test/support/random.h>
#include <test/support/vsb_reference.h>
#include <vsb/internal/row.h>

Test(frame, the_small_build_equals_the_reference) {
    uint16_t pwm[24], back[24];
    uint8_t wanted[49], data[48];
    random_fill(&(test_random){5}, (uint8_t *)pwm, sizeof pwm);
    vsb_reference_pack(0x60, pwm, 16, 24, 1, wanted);
    vsb_pack_row(data, pwm);
    cr_expect_arr_eq(data, &wanted[1], sizeof data);
    vsb_unpack_row(back, &wanted[1]);
    cr_expect_arr_eq(back, pwm, sizeof back);
}

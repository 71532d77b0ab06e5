/// A judged host, with an ear on its transfers, and short ways to drive it.
#ifndef TEST_VSB_JUDGED_H
#define TEST_VSB_JUDGED_H

#include <criterion/criterion.h>

#include <test/support/vsb_judge.h>

static vsb_judge judge;
static vsb_ear ear;
static vsb_host *const host = &judge.host;

#define OK(call) cr_assert_eq(call, LUMI_OK)
#define SET(device, field, value) OK(vsb_judge_set(&judge, device, field, value))
#define PWM(device, led, value) OK(vsb_judge_set_pwm(&judge, device, led, value))
#define SCALE(device, led, value) OK(vsb_judge_set_scaling(&judge, device, led, value))
#define INJECT(...) OK(vsb_judge_inject(&judge, (lumi_mishap){__VA_ARGS__}))
#define ENDS(operation, result) cr_assert_eq(vsb_judge_run(&judge, VSB_DO_##operation), result)
#define RUN(operation) ENDS(operation, LUMI_OK)
#define SENDS(operation, wanted)                                                                   \
    do {                                                                                           \
        RUN(operation);                                                                            \
        cr_expect_str_eq(ear.commands, wanted, "sent %s", ear.commands);                           \
    } while (0)
#define BUILD(...) vsb_judge_init(&judge, (vsb_judge_config){__VA_ARGS__, .ear = &ear})
#define START(...)                                                                                 \
    do {                                                                                           \
        BUILD(__VA_ARGS__);                                                                        \
        RUN(START);                                                                                \
    } while (0)

#endif

#include <criterion/criterion.h>

#include <lumicore/api.h>
#include <test/support/lumibus_complete.h>
#include <test/support/random.h>

enum {
    SEEDS = 6000
};

static darkness_verdict judge_seeded(uint64_t seed, const char *overlooked) {
    test_random random = {seed};
    uint8_t script[64];
    random_fill(&random, script, sizeof script);
    return judge_careless_traffic(script, 5 + seed % 60, overlooked);
}

Test(complete, a_dark_led_has_a_finding_and_a_marked_factor) {
    unsigned dark = 0;
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        const darkness_verdict verdict = judge_seeded(seed, NULL);
        if (verdict.lacks_finding || verdict.lacks_factor) {
            cr_assert_fail("seed %u has no %s", seed, verdict.lacks_finding ? "finding" : "factor");
        }
        dark += verdict.dark_devices != 0;
    }
    cr_log_info("%u of %u captures end with a dark LED", dark, SEEDS);
    cr_expect_gt(dark, SEEDS / 3);
}

Test(complete, each_code_is_the_only_explanation_of_some_capture) {
    static const char *const codes[] = {"no-update",     "scaling-zero", "gcc-zero", "fail-safe",
                                        "pwm-too-small", "cut-start",    "cut-end"};
    for (size_t i = 0; i < LUMI_COUNT(codes); i++) {
        unsigned seed = 0;
        while (seed < SEEDS && !judge_seeded(seed, codes[i]).lacks_finding) {
            seed++;
        }
        cr_expect_lt(seed, SEEDS, "%s", codes[i]);
    }
}

/// The demo's shipped files against their source. `make demo-files` writes them anew.
#include <test/support/shell.h>

#include <criterion/criterion.h>

#define CHIP " --chip is32lt3138 "

Test(demo, the_waveform_is_that_of_the_example) {
    const shell_result result =
        shell("turn_signal | lumiwire convert" CHIP "--to vcd - | cmp - examples/turn_signal.vcd");
    cr_expect(result.status == 0, "run make demo-files\n%s%s", result.out, result.err);
}

Test(demo, the_picture_is_current) {
    const shell_result result = shell("lumiwire state" CHIP "--svg - examples/turn_signal.vcd |"
                                      "cmp - docs/images/demo.svg");
    cr_expect(result.status == 0, "run make demo-files\n%s%s", result.out, result.err);
}

Test(demo, the_planted_mistake_is_the_only_finding) {
    const char *out = shell("lumiwire check" CHIP "examples/turn_signal.vcd").out;
    cr_expect(strstr(out, "[no-update] device 0x15: PWM8_H ") != NULL, "%s", out);
    cr_expect_null(strstr(out, "been cut"), "%s", out);
    cr_expect(strstr(out, "\n0 errors, 1 warning.\n") != NULL, "%s", out);
    out = shell("lumiwire state" CHIP "examples/turn_signal.vcd | grep -c -v ' 0.000 mA'").out;
    cr_expect_str_eq(out, "8\n", "the heading and seven lit LEDs");
}

Test(demo, an_update_at_the_end_mends_it) {
    const shell_result result =
        shell("(turn_signal; echo B8 BF 33 B0) | lumiwire check" CHIP "- | tail -n 1");
    cr_expect_str_eq(result.out, "No findings.\n");
}

/// `state` on a terminal.
#include <criterion/criterion.h>

#include <string.h>

#include <test/support/shell.h>

#define SET(reg, value) "w2@0x50 0x" #reg " 0x" #value "\\n"
#define PAGE(page) SET(fe, c5) SET(fd, page)
/// 840 V / 20 k * 255/256 * PWM/256 / 12.75: 3.268 mA, 1.641 mA and 0.013 mA.
#define TRAFFIC                                                                                    \
    PAGE(03)                                                                                       \
    SET(00, 01)                                                                                    \
    SET(01, ff) PAGE(00) SET(00, 07) SET(17, 80) PAGE(01) SET(00, ff) SET(02, 01) SET(bf, 80)

static const char *on_terminal(unsigned columns, const char *traffic, const char *arguments) {
    return shell("printf '%s' > $SCRATCH/traffic; NO_COLOR=1 script -qec 'stty cols %u; lumiwire "
                 "state %s $SCRATCH/traffic' /dev/null | tr -d '\\r'",
                 traffic, columns, arguments)
        .out;
}

static void expect(const char *out, const char *wanted) {
    cr_expect_not_null(strstr(out, wanted), "%s\nlacks\n%s", out, wanted);
}

Test(grid, shows_a_matrix_as_it_lies) {
    const char *out = on_terminal(80, TRAFFIC, "--chip is31fl3733");
    expect(out, "IS31FL3733, device 0x50\n"
                "     CS   1   2   3   4   5   6   7   8   9  10  11  12  13  14  15  16\n"
                "  SW1   3.3   . .01   .   .   .   .   .   .   .   .   .   .   .   .   .\n");
    expect(out, "  SW12    .   .   .   .   .   .   .   .   .   .   .   .   .   .   . 1.6\n"
                "  In mA. A dot is dark.\n");
}

Test(grid, fits_the_terminal) {
    expect(on_terminal(200, TRAFFIC, "--chip is31fl3733"), "  SW1    3.268      .  0.013      .");
    expect(on_terminal(40, TRAFFIC, "--chip is31fl3733"),
           "  SW12    .   .   .   .   .   .   .   .\n     CS   9  10  11  12  13  14  15  16\n");
    expect(on_terminal(5, TRAFFIC, "--chip is31fl3733"), "  SW12  1.6\n  In mA");
}

Test(grid, never_shows_a_lit_led_as_dark) {
    const char *out = on_terminal(80, TRAFFIC, "--chip is31fl3733 --riset 200k");
    expect(out, "  SW1   .33   .   +   .");
    expect(out, "+ is lit but faint");
    expect(on_terminal(80, TRAFFIC, "--chip is31fl3733 --riset 200"), "  SW1   327   . 1.3");
}

Test(grid, is_for_neither_json_nor_single_outputs) {
    expect(on_terminal(80, TRAFFIC, "--chip is31fl3733 --json"), "\"led\":\"SW12.CS16\"");
    expect(on_terminal(80, "82 55 26 1F 2F 3F 74 80", "--chip is32lt3138"),
           "  OUT18       0.000 mA");
}

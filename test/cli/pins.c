/// Waveforms whose pins take more than their names to find.
#include <lumicore/api.h>
#include <test/support/shell.h>

#include <criterion/criterion.h>

Test(pins, a_simulation_needs_no_options) {
    static const char *const files[] = {"vcd_system_clock", "vcd_port_copies"};
    for (size_t i = 0; i < 2 * LUMI_COUNT(files); i++) {
        const shell_result result = shell("lumiwire convert --to hex %s test/cli/waveforms/%s.vcd",
                                          i % 2 != 0 ? "--bus spi" : "", files[i / 2]);
        cr_expect(result.status == 0 && strstr(result.err, "doubt") == NULL, "%s", result.err);
        cr_expect_str_eq(result.out, "[0.000001500] 20 a5\n");
    }
}

Test(pins, the_options_that_are_told_read_the_same) {
    static const char *const traffic[][2] = {{"lumibus", "82 55 26 1f 2f 3f 74 80"},
                                             {"vsb", "20 00 3b ff ff fe 0a"},
                                             {"spi", "20 00 3b ff ff fe 0a"},
                                             {"i2c", "w2@0x50 0xfe 0xc5"}};
    for (size_t i = 0; i < LUMI_COUNT(traffic); i++) {
        const shell_result result =
            shell("cd $SCRATCH; echo '%s' | lumiwire convert --bus %s --to vcd - |"
                  "sed -e 's/wire 1 \\(.\\) [a-z]*/wire 1 \\1 Probe #\\1/' "
                  "-e 's/.scope.*/$var wire 1 z spare $end/' > in.vcd;"
                  "lumiwire convert --to hex in.vcd 2> told > found;"
                  "eval lumiwire convert --to hex $(grep -o -e '--pin .*' -e '--bus [a-z2]*' told) "
                  "in.vcd "
                  "| cmp - found && cut -d' ' -f2- found && cat told >&2",
                  traffic[i][1], traffic[i][0]);
        cr_expect(strncmp(result.out, traffic[i][1], strlen(traffic[i][1])) == 0, "%s%s",
                  result.out, result.err);
        cr_expect(strstr(result.err, traffic[i][0]) != NULL &&
                      strstr(result.err, "='Probe #") != NULL,
                  "%s", result.err);
    }
}

/// Waveforms that need a guess: the doubt names an option, and with that they are read right.
#include <lumicore/api.h>
#include <test/support/shell.h>

#include <criterion/criterion.h>

#define FRAME "82 55 26 1f 2f 3f 74 80\n"
#define FILE_OF "test/cli/waveforms/%s.vcd"

static const struct {
    const char *file, *bus, *doubt, *option, *value, *bytes;
} cases[] = {
    {"vcd_float_times", "lumibus", NULL, "", "", FRAME},
    {"vcd_no_enddefinitions", "lumibus", NULL, "", "", FRAME},
    {"uart_48k", "lumibus", NULL, "", "", "dd dd 75 55 55 55 55 5d\n"},
    {"vcd_1s_uart", "lumibus", "doubt-time", "--timescale", "10ns", FRAME},
    {"vcd_1ps_uart", "lumibus", "doubt-time", "--timescale", "'0.1 us'", FRAME},
    {"uart_full_duplex", "lumibus", "doubt-duplex", "--pin", "rx=tx", "c4 5a 0f\n"},
    {"spi_mode2", "spi", "doubt-edge", "--edge", "falling", "35\n"},
    {"spi_mode2", "spi", "doubt-edge", "--edge", "rising", "6a\n"},
    {"spi_cs_active_high", "spi", "doubt-select", "--invert", "lat", "20 a5\n"},
};

Test(waveform_doubts, the_option_that_a_doubt_names_settles_it) {
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        const char *file = cases[i].file;
        const char *bus = cases[i].bus;
        shell_result result =
            shell("lumiwire convert --to hex --bus %s %s %s " FILE_OF " | cut -d' ' -f2-", bus,
                  cases[i].option, cases[i].value, file);
        cr_expect(strcmp(result.out, cases[i].bytes) == 0 && strstr(result.err, "doubt") == NULL,
                  "%s gives %s%s", file, result.out, result.err);
        if (cases[i].doubt != NULL) {
            result = shell("lumiwire convert --to hex --bus %s " FILE_OF, bus, file);
            cr_expect(result.status == 0 && strstr(result.err, cases[i].doubt) != NULL &&
                          strstr(result.err, cases[i].option) != NULL,
                      "%s gives %s", file, result.err);
            result = shell("lumiwire check --json --bus %s " FILE_OF, bus, file);
            cr_expect_not_null(strstr(result.out, cases[i].doubt), "%s gives %s", file, result.out);
        }
    }
}

Test(waveform_doubts, a_zero_in_place_of_a_break_is_an_error) {
    const shell_result result = shell("lumiwire check --bus lumibus " FILE_OF, "break_null_byte");
    cr_expect(result.status == 1 && strstr(result.out, "error [break-timing]") != NULL);
}

Test(waveform_doubts, bad_values_are_refused) {
    static const char *const options[] = {"--timescale 10", "--timescale 0ns", "--invert sda"};
    for (size_t i = 0; i < LUMI_COUNT(options); i++) {
        const shell_result result = shell("lumiwire decode %s " FILE_OF, options[i], "uart_48k");
        cr_expect(result.status == 2 && strstr(result.err, strchr(options[i], ' ') + 1) != NULL,
                  "%s", result.err);
    }
}

Test(waveform_doubts, a_doubt_is_told_even_if_no_bus_is_found) {
    const shell_result result =
        shell("echo 'w2@0x50 0xfe 0xc5' | lumiwire convert --bus i2c --to vcd - |"
              "sed -e 's/scl/A/' -e 's/sda/B/' | lumiwire decode --timescale 1fs -");
    cr_expect(result.status == 2 && strstr(result.err, "[doubt-time] A pin has pulses") != NULL,
              "%s", result.err);
}

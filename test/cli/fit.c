/// The chips that the command names when the user has named none.
#include <lumicore/api.h>
#include <test/support/shell.h>

#include <criterion/criterion.h>
#include <string.h>

#define NO_CHIP "no operation in it shows a chip that lumiwire knows\n"
#define UNLOCK "w2@0x50 0xfe 0xc5\\n"

static void expect_said(const char *line, const char *words) {
    const shell_result result = shell("%s", line);
    cr_expect(strstr(result.err, words) != NULL, "%s\n  says %s", line, result.err);
}

#define EXPECT_SAID(text, words) expect_said("printf '" text "' | lumiwire decode -", words)

Test(fit, the_examples_name_their_chips) {
    expect_said("lumiwire decode examples/turn_signal.vcd", "fits --chip is32lt3138\n");
    expect_said("lumiwire check examples/vsb_chain.hex", "fits --chip is31fl3749\n");
    expect_said("lumiwire convert --to hex examples/i2cmap_sample.txt", "fits --chip is32fl3738, ");
}

Test(fit, the_address_and_the_page_choose) {
    EXPECT_SAID("b8 bf 33 b0", "fits --chip is32lt3138 or is32lt3132\n");
    EXPECT_SAID("w2@0x74 0xfd 0x0b\\nw2@0x74 0x0a 0x01", "fits --chip is31fl3731\n");
    EXPECT_SAID("w2@0x30 0xfe 0xc5\\nw2@0x30 0xfd 0x04", "fits --chip is31fl3741\n");
    EXPECT_SAID(UNLOCK "w2@0x50 0xfd 0x09", "fits no chip wholly, and best --chip ");
}

Test(fit, other_devices_traffic_names_no_chip) {
    // DMX, text, an EEPROM at a chip's address, a probe, and a display.
    EXPECT_SAID("BREAK 00 55 01 02 03 04 05 06 07 08", NO_CHIP);
    EXPECT_SAID("BREAK ff 0d 55 2d 42 6f 6f 74 20 31 2e 31 7f", NO_CHIP);
    EXPECT_SAID("w1@0x50 0x00\\nr2@0x50 0x12 0x34\\nw2@0x50 0x10 0x01", NO_CHIP);
    EXPECT_SAID("w0@0x50", NO_CHIP);
    EXPECT_SAID("w2@0x3c 0xfd 0x00", NO_CHIP);
}

Test(fit, state_stops_with_the_names) {
    const shell_result result = shell("lumiwire state examples/turn_signal.vcd");
    cr_expect(result.status == 2 && result.out[0] == '\0');
    cr_expect(strstr(result.err, "fits --chip is32lt3138\n") != NULL, "%s", result.err);
}

Test(fit, it_is_said_once_of_a_long_capture_and_on_a_line_of_its_own) {
    const char *out = shell("yes b8 bf 33 b0 | head -n 10000 | lumiwire decode - 2>&1 | "
                            "grep -c fits")
                          .out;
    cr_expect_str_eq(out, "1\n");
    out = shell("echo b8 bf 33 b0 | lumiwire convert --to hex - 2>&1 | grep -c '^lumiwire.*fits'")
              .out;
    cr_expect_str_eq(out, "1\n");
}

Test(fit, nothing_is_said_with_an_option_or_of_a_file_that_fails) {
    cr_expect_str_eq(shell("echo b8 bf 33 b0 | lumiwire decode --bus lumibus -").err, "");
    const shell_result result = shell("printf 'w0@0x50\\nw2@0x50 0xfe' | lumiwire decode -");
    cr_expect(result.status == 2 && strstr(result.err, "chip") == NULL, "%s", result.err);
}

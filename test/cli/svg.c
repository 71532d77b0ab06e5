/// `state --svg`. A bar is a path in tenths of a pixel and hundredths of the full height: the plot
/// runs from 1160 to 7880, and the state at the end stands behind it.
#include <lumicore/api.h>
#include <test/support/shell.h>

#include <criterion/criterion.h>
#include <stdlib.h>

/// Switches an IS31FL3733's first LEDs on, and selects the PWM page.
#define SETUP(device)                                                                              \
    "w2@" device " 0xfe 0xc5 w2 0xfd 3 w3 0 1 0xff w2 0xfe 0xc5 w2 0xfd 0 w25 0 0xff= "            \
    "w2 0xfe 0xc5 w2 0xfd 1\\n"
#define STATE "lumiwire state --chip is31fl3733 --svg $SCRATCH/a.svg"

static void expect_well_formed(void) {
    const shell_result result = shell("! command -v xmllint || xmllint --noout $SCRATCH/a.svg");
    cr_expect(result.status == 0, "%s", result.err);
}

static const char *picture_of(const char *text) {
    const shell_result result = shell("printf '%s' | " STATE " -", text);
    cr_assert(result.status == 0, "%s", result.err);
    expect_well_formed();
    return shell("cat $SCRATCH/a.svg").out;
}

static void expect_in(const char *picture, const char *part) {
    cr_expect(strstr(picture, part) != NULL, "no %s in\n%.6000s", part, picture);
}

Test(svg, a_bar_has_the_time_and_height_of_the_current) {
    // Steps of 2^20 ns fall on the edges of columns.
    const char *picture = picture_of("[0] " SETUP("0x50") "[0.001048576] w2@0x50 0 0xfe\\n"
                                                          "[0.002097152] w2@0x50 0 0x7f\\n"
                                                          "[0.003145728] w2@0x50 0 0\\n"
                                                          "[0.004194304]\\n");
    expect_in(picture, "d='M1160 0H2840V100H4520V50H6200V0H7880V0h60V0h160V0z'");
    expect_in(picture, ">SW1.CS1<");
    expect_in(picture, ">SW1.CS2 to SW12.CS16 stay dark<");
    expect_in(picture, ">4 ms<");
    expect_in(picture, ">No findings.<");
}

Test(svg, without_times_operations_are_the_axis) {
    const char *picture = picture_of(SETUP("0x50") "w2@0x50 0 0xff\\n");
    expect_in(picture, "d='M1160 0H7208V100H7880V0h60V100h160V0z'");
    expect_in(picture, ">operations<");
}

Test(svg, what_comes_before_the_first_time_is_the_starting_state) {
    const char *picture = picture_of(SETUP("0x50") "w2@0x50 0xfd 1 w2 0 0xff\\n"
                                                   "[-2.0]\\n[3.0]\\n");
    expect_in(picture, "d='M1160 0H1160V100H7880V0h60V100h160V0z'");
    expect_in(picture, "[page-locked] device 0x50, at -2.000000 s");
}

Test(svg, a_microsecond_flash_in_a_century_is_seen) {
    const char *picture = picture_of("[-1.6e9] " SETUP("0x50") "w2@0x50 1 0xff\\n"
                                                               "[0] w2@0x50 0 0xff\\n"
                                                               "[0.000001] w2@0x50 0 0\\n[1.6e9]");
    expect_in(picture, "d='M1160 0H4517V5H4526V0H7880");
}

Test(svg, an_led_that_changes_by_itself_is_followed_through_silence) {
    // One LED on the first breath pattern, started by a change of B_EN.
    picture_of("[0] " SETUP("0x50") "w2@0x50 0xfe 0xc5 w2 0xfd 2 w2 0 1 w2 0xfe 0xc5 w2 0xfd 3 "
                                    "w2 0x0e 0 w2 0 3\\n[2.0]\\n");
    cr_expect_gt(strtol(shell("grep -o 'H[0-9]*V' $SCRATCH/a.svg | wc -l").out, NULL, 10), 100);
}

Test(svg, findings_are_marked_and_the_first_of_each_code_spelled_out) {
    // Six devices each miss the key once, and the last has an LED that is not switched on.
    cr_assert(shell("for device in 0x50 0x51 0x52 0x53 0x54 0x55; do"
                    "  printf '%s' $device; echo w2@$device 0xfd 1; done > $SCRATCH/in;"
                    "echo w2@0x55 0xfe 0xc5 w2 0xfd 0 w2 0 0 w2 0xfe 0xc5 w2 0xfd 1 w2 5 9"
                    " >> $SCRATCH/in;" STATE " $SCRATCH/in",
                    SETUP("%s"))
                  .status == 0);
    cr_expect_str_eq(shell("grep -o 'l4-9' $SCRATCH/a.svg | wc -l").out, "7\n");
    const char *picture = shell("cat $SCRATCH/a.svg").out;
    expect_in(picture, ">1. error [page-locked] device 0x50, by operation 9<");
    expect_in(picture, ">5. warning [led-off] device 0x55");
    expect_in(picture, "<text class='end warning' x='108' y='362'>SW1.CS6<");
    expect_in(picture, ">And 2 more,");
}

Test(svg, the_table_is_the_same_with_a_picture) {
    const shell_result result =
        shell("state='lumiwire state --chip is31fl3749 examples/vsb_chain.hex';"
              "$state > $SCRATCH/plain && $state --svg $SCRATCH/a.svg | cmp - $SCRATCH/plain &&"
              "$state --svg - | cmp - $SCRATCH/a.svg");
    cr_expect(result.status == 0, "%s%s", result.out, result.err);
}

Test(svg, a_file_name_stays_text) {
    cr_assert(shell("name=$(printf '%%s/<a>&\\303\\251\\001\\377\\357\\277\\277]]>' $SCRATCH);"
                    ": > \"$name\";" STATE " \"$name\"")
                  .status == 0);
    expect_well_formed();
    expect_in(shell("cat $SCRATCH/a.svg").out,
              ">&#60;a&#62;&#38;&#233;&#65533;&#65533;&#65533;]]&#62;</text>");
}

Test(svg, noise_on_every_led_of_a_full_bus_has_a_bounded_size) {
    const shell_result result =
        shell("awk 'BEGIN { for (i = 0; i < 1600; i++) { device = sprintf(\"0x%%x\", 80 + i %% 16);"
              "  printf \"[%%d] \", i * 9; if (i < 16) { printf \"%s\", device; continue }"
              "  printf \"w193@%%s 0\", device;"
              "  for (j = 0; j < 192; j++) printf \" %%02x\", rand() * 255; print \"\" } }' |" STATE
              " - > /dev/null && wc -c < $SCRATCH/a.svg && grep -c \"'lit'\" $SCRATCH/a.svg",
              SETUP("%s"));
    char *rest = NULL;
    cr_expect(result.status == 0 && strtol(result.out, &rest, 10) < 2000000, "%s%s", result.out,
              result.err);
    cr_expect_str_eq(rest, "\n3072\n");
    expect_well_formed();
}

Test(svg, devices_past_the_limit_are_counted) {
    cr_assert(shell("yes 08 | head -n 40 | xargs |"
                    "lumiwire state --chip is31fl3749 --chain 40 --svg $SCRATCH/a.svg -")
                  .status == 0);
    expect_in(shell("cat $SCRATCH/a.svg").out, "Devices left out: 8.");
}

Test(svg, a_damaged_file_gives_a_picture_that_says_so_or_none) {
    cr_expect_eq(shell("printf '" SETUP("0x50") "zz' |" STATE " -").status, 2);
    expect_well_formed();
    expect_in(shell("cat $SCRATCH/a.svg").out, "The file is damaged");
    const shell_result result = shell("echo old > $SCRATCH/a.svg; echo zz |" STATE " -;" STATE
                                      " missing; cat $SCRATCH/a.svg*");
    cr_expect_str_eq(result.out, "old\n");
    cr_expect(strstr(shell("lumiwire state --chip is31fl3733 --svg no/where.svg -").err,
                     "no/where.svg: cannot write") != NULL);
}

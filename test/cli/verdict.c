/// What `check` says of its own reach, and its options for CI.
#include <criterion/criterion.h>

#include <string.h>

#include <test/support/shell.h>

#define SAMPLE " --chip is32lt3138 examples/turn_signal.vcd"
#define PWM "82 55 26 1F 2F 3F 74 80 "
#define UPDATE "B8 BF 33 B0 "
#define BAD_CRC "C1 A3 57 68 F3 "
#define PAGED(at) "w2@" at " 0xfe 0xc5\\nw2@" at " 0xfd 0x00\\nw2@" at " 0x00 0x01\\n"

static void expect(const char *traffic, const char *options, int status, const char *wanted) {
    const shell_result result = shell("printf '%s' | lumiwire check %s -", traffic, options);
    cr_expect(result.status == status && strstr(result.out, wanted) != NULL,
              "%s on %s: status %d\n%s%s\nlacks\n%s", options, traffic, result.status, result.err,
              result.out, wanted);
}

Test(verdict, a_capture_without_traffic_is_no_all_clear) {
    static const char *const options[] = {"--bus lumibus", "--chip is32lt3132", "--bus vsb",
                                          "--bus spi --chip 2=is31fl3749", "--bus i2c"};
    for (size_t i = 0; i < sizeof options / sizeof *options; i++) {
        expect("", options[i], 0, "[no-traffic]: The capture holds no operation");
        expect("", options[i], 0, "Checked 0 operations.\n0 errors, 1 warning.\n");
    }
    expect("w0@0x50", "--chip is31fl3733 --strict", 1, "[no-traffic]: Nothing in the capture");
    expect("ff ff ff", "--chip is32lt3138 --strict --allow header", 1, "[no-traffic]");
    expect("ff ff ff", "--chip is32lt3138", 1, "0 warnings.");
    expect("BREAK 55", "--chip is32lt3138", 0, "[no-traffic]: Nothing in the capture");
    expect("w1@0x3c 0\\nw1@0x68 0\\nw1@0x68 0\\n", "--chip is31fl3733", 0,
           "most of it for 0x68, so nothing was checked.");
    expect("", "--chip is32lt3138 --json", 0,
           "{\"code\":\"no-traffic\",\"level\":\"warning\",\"device\":null,");
}

Test(verdict, a_file_that_cannot_be_read_is_not_said_to_be_empty) {
    const shell_result result = shell("echo 'zz 82' | lumiwire check --bus lumibus --from hex -");
    cr_expect(result.status == 2 && *result.out == '\0', "%s", result.out);
}

Test(verdict, a_named_device_needs_traffic_of_its_own) {
    expect(PWM UPDATE, "--chip 0x15=is32lt3138 --chip 0x16=is32lt3138", 0,
           "[no-traffic] device 0x16: The device was named");
    expect(PAGED("0x50"), "--chip is31fl3733 --chip 0x53=is31fl3733", 0,
           "[no-traffic] device 0x53");
    expect("A2 BF 14 0F 1F 2F 70 86 " UPDATE, "--chip 0x16=is32lt3138", 0,
           "Checked 2 operations that name no device.\nOnly broadcasts reach device 0x16.\n"
           "Left alone: the watchdogs, which need --fsmd and a capture with times.\n");
    expect("A2 BF 14 0F 1F 2F 70 86 " PWM UPDATE, "--chip 0x16=is32lt3138", 0,
           "Only broadcasts reach device 0x16.\n");
    expect("w0@0x53\n" PAGED("0x50"), "--chip is31fl3733 --chip 0x53=is31fl3733", 0,
           "[no-traffic] device 0x53");
}

Test(verdict, says_what_it_left_alone) {
    expect("[1] " PWM "\\n[1.5] " UPDATE, "--chip is32lt3138 --fsmd 1", 0,
           "Checked 2 operations of device 0x15, from 1.000000 s to 1.500000 s.\n");
    expect(PWM UPDATE, "--chip is32lt3138 --fsmd 1", 0,
           "Left alone: the watchdogs, which need a capture with times.\n");
    expect(PWM, "--bus lumibus", 0,
           "Left alone: the registers and LEDs of device 0x15, which need --chip.\n");
    expect(UPDATE, "--bus lumibus", 0, "Left alone: registers and LEDs, which need --chip.\n");
    expect("w2@0x50 0 0\\n" PAGED("0x50") PAGED("0x51") PAGED("0x52") PAGED("0x55")
               PAGED("0x56") "w1@0x3c 0\\nw1@0x74 0\\n",
           "--chip is31fl3733", 0,
           "Checked 15 operations of devices 0x50 to 0x52, 0x55, 0x56.\n"
           "Left alone: 2 operations of devices 0x3C, 0x74; there --chip ADDRESS=NAME could name "
           "IS31FL3731.\n"
           "Left alone: 1 operation on a page that the capture does not tell.\n"
           "Left alone: waits and durations, which need a capture with times.\n");
}

Test(verdict, says_what_no_finding_would) {
    expect(PAGED("0x50") "w1@0x60 NACK\nw1@0x60 NACK\nw0@0x61 NACK\n", "--chip is31fl3733", 0,
           "Left alone: 3 operations of devices 0x60, 0x61; 0x60 refuses all 2.\n");
    expect(PAGED("0x50"), "--chip is31fl3733", 0,
           "which needs a waveform.\nFrom power-on, this traffic ends with every LED dark");
    expect(PWM UPDATE, "--chip is32lt3138", 0, "which needs a waveform.\nNo findings.");
    cr_expect_null(strstr(shell("lumiwire check" SAMPLE).out, "needs a waveform"));
}

Test(verdict, strict_and_allow_decide_the_status) {
    cr_expect_eq(shell("lumiwire check" SAMPLE).status, 0);
    cr_expect_eq(shell("lumiwire check --strict" SAMPLE).status, 1);
    cr_expect_eq(shell("lumiwire check --strict --json" SAMPLE).status, 1);
    cr_expect_eq(shell("lumiwire check --strict --allow crc" SAMPLE).status, 1);
    expect("", "--bus i2c --strict", 1, "no-traffic");
    expect(PWM UPDATE, "--chip is32lt3138 --strict", 0, "No findings.\n");
    expect(PWM BAD_CRC, "--chip is32lt3138 --allow CRC", 0,
           "0 errors, 1 warning beyond the 1 that --allow dropped.\n");
    expect(PWM BAD_CRC, "--chip is32lt3138 --strict --allow 'crc, no-update' --allow doubt-bus,crc",
           0, "No findings beyond the 2 that --allow dropped.\n");
    cr_expect_str_empty(shell("lumiwire check --json --allow no-update" SAMPLE).out);
    const shell_result slip = shell("lumiwire check --allow no-updat" SAMPLE);
    cr_expect(slip.status == 2 && strstr(slip.err, "did you mean 'no-update'") != NULL);
}

#include <criterion/criterion.h>

#include <stdio.h>
#include <string.h>

#include <test/support/shell.h>

#define FC0 "20 00 00 0b ff ff ff "
#define ZEROS "00 00 00 00 00 00 "
/// OUT0 at a half, and the rest dark.
#define HALF "60 " ZEROS ZEROS ZEROS ZEROS ZEROS ZEROS ZEROS "00 00 00 00 80 00 "

static void expect(const char *input, const char *command, int status, const char *out) {
    const shell_result result = shell("printf '%s\\n' | lumiwire %s", input, command);
    cr_expect_eq(result.status, status, "%s: status %d: %s", command, result.status, result.err);
    cr_expect_str_eq(result.out, out, "%s gives:\n%s", command, result.out);
}

static void expect_refusal(const char *command, const char *words) {
    const shell_result result = shell("lumiwire %s", command);
    cr_expect_eq(result.status, 2, "%s", command);
    cr_expect_str_empty(result.out, "%s", command);
    cr_expect_not_null(strstr(result.err, words), "%s says: %s", command, result.err);
}

Test(vsb, json_has_a_record_a_chip_in_wire_order) {
    expect(
        "[0.5] 20 01 02 03 04 05 06 21 11 12 13 14 15 16\\n[0.6] a2 a2\\n[0.7] " ZEROS ZEROS
        "/ 010203040506 0a0b0c0d0e0f\\n[0.8] 02 02",
        "decode --bus vsb --json -", 0,
        "{\"type\":\"write\",\"t\":0.5,\"device\":2,\"command\":32,\"data\":\"010203040506\"}\n"
        "{\"type\":\"write\",\"t\":0.5,\"device\":1,\"command\":33,\"data\":\"111213141516\"}\n"
        "{\"type\":\"read\",\"t\":0.6,\"device\":2,\"command\":162}\n"
        "{\"type\":\"read\",\"t\":0.6,\"device\":1,\"command\":162}\n"
        "{\"type\":\"response\",\"t\":0.7,\"device\":2,\"command\":162,\"data\":\"010203040506\"}\n"
        "{\"type\":\"response\",\"t\":0.7,\"device\":1,\"command\":162,\"data\":\"0a0b0c0d0e0f\"}\n"
        "{\"type\":\"clear\",\"t\":0.8,\"device\":2,\"command\":2}\n"
        "{\"type\":\"clear\",\"t\":0.8,\"device\":1,\"command\":2}\n");
}

Test(vsb, text_names_registers_and_fields) {
    expect(HALF "\\nb0\\n" ZEROS "/ 00 00 00 80 00 01\\nde\\n" ZEROS, "decode --chip is32fl3268 -",
           0,
           "write     chip 1  PWM\n"
           "  PWM0=0x8000  PWM1=0x0000  PWM2=0x0000  PWM3=0x0000  PWM4=0x0000  PWM5=0x0000\n"
           "  PWM6=0x0000  PWM7=0x0000  PWM8=0x0000  PWM9=0x0000  PWM10=0x0000 PWM11=0x0000\n"
           "  PWM12=0x0000 PWM13=0x0000 PWM14=0x0000 PWM15=0x0000 PWM16=0x0000 PWM17=0x0000\n"
           "  PWM18=0x0000 PWM19=0x0000 PWM20=0x0000 PWM21=0x0000 PWM22=0x0000 PWM23=0x0000\n"
           "read      chip 1  OPEN\n"
           "response  chip 1  OPEN: 00 00 00 80 00 01\n"
           "  OPEN = 00 00 00 80 00 01\n"
           "    OP = 0x800001 (OUT0 OUT23)\n"
           "read      chip 1  FLAGS\n"
           "response  chip 1  FLAGS, not captured\n");
}

Test(vsb, a_mixed_chain_gives_each_chip_its_own_commands) {
    expect("08 08", "decode --chip is32fl3268 --chip 2=is31fl3749 -", 1,
           "update    chip 2\nerror     chip 1  unknown command 0x08: 08\n");
    expect(HALF HALF "\\n08 08",
           "state --chip 1=is32fl3268 --chip 2=is31fl3749 --json - | grep -v ':0}' | cut -c-35", 0,
           "{\"device\":1,\"led\":\"OUT0\",\"ma\":11.49\n{\"device\":2,\"led\":\"PSW0.CS0\",\"ma\":"
           "6\n");
    expect_refusal("decode --chip 0=is32fl3268 -", "count from 1");
    expect_refusal("decode --chip 3=is32fl3268 --chain 2 -", "count from 1");
}

Test(vsb, the_order_of_answers_on_di_is_a_setting) {
#define READ_ON_DI "22 " ZEROS "22 " ZEROS "\\nde de\\n000000000001 000000000002"
    expect(READ_ON_DI, "decode --chip is32fl3268 - | grep response", 0,
           "response  chip 1  FLAGS on DI: 00 00 00 00 00 01\n"
           "response  chip 2  FLAGS on DI: 00 00 00 00 00 02\n");
    expect(READ_ON_DI, "decode --di-first farthest --chip is32fl3268 - | grep response", 0,
           "response  chip 2  FLAGS on DI: 00 00 00 00 00 01\n"
           "response  chip 1  FLAGS on DI: 00 00 00 00 00 02\n");
}

Test(vsb, the_line_of_answers_and_the_half_of_results_are_settings) {
    expect("de\\n000000000004", "decode --answers di --chip is32fl3268 - | grep response", 0,
           "response  chip 1  FLAGS on DI: 00 00 00 00 00 04\n");
#define RESULT "\\n" ZEROS "/ 00 00 05 00 00 02"
    expect("c0" RESULT, "decode --results high --chip is32fl3268 - | grep 'ST ='", 0,
           "    ST = 0x000005 (OUT0 OUT2)\n");
    expect("b0" RESULT, "decode --results low --chip is32fl3268 - | grep 'OP ='", 0,
           "    OP = 0x000002 (OUT1)\n");
    expect("b4" RESULT, "decode --results high --chip is31fl3749 - | grep 'OS ='", 0,
           "    OS = 0x000002 (CS1)\n");
    expect_refusal("decode --answers miso -", "miso");
}

Test(vsb, stray_transfers_do_not_settle_the_length) {
#define STRAYS "0e\\n02\\n" HALF HALF "\\n" HALF HALF
    expect(STRAYS, "decode --chip is32fl3268 - | grep -v PWM", 0,
           "error     bad length: 8 clocks, but the command takes 16 clocks in a chain of 2 chips: "
           "0e\n"
           "error     bad length: 8 clocks, but the command takes 16 clocks in a chain of 2 chips: "
           "02\n");
    expect(STRAYS, "state --chip is32fl3268 - | grep -c 11.498", 0, "2\n");
    // A pause has settled it, so it is revised, and the shutdown never reached a chip.
#define REVISED                                                                                    \
    "[0.5] 20 00 01 0b ff ff ff\\n[1.5]\\n[2.5] " HALF HALF "\\n[3.5]\\n[4.5] " HALF HALF
    expect(REVISED, "decode --chip is32fl3268 - | grep error", 0,
           "  2.500000  error     bad length: the transfers so far for 1 chip are lost in a chain "
           "of 2 chips\n");
    expect(REVISED, "check --chip is32fl3268 --json - | cut -d, -f1-2", 0,
           "{\"code\":\"bad-length\",\"level\":\"error\"\n");
    expect(REVISED, "state --chip is32fl3268 - | grep -c 11.498", 0, "2\n");
    expect(REVISED, "why --chip is32fl3268 - OUT0 | grep -c 'SSD.*never written'", 0, "2\n");
}

Test(vsb, a_waveform_gives_what_its_hex_text_gives) {
    static const char *const buses[] = {"vsb", "spi", "vsb --edge falling"};
    char wanted[4096];
    snprintf(
        wanted, sizeof wanted, "%s",
        shell("lumiwire state --chip is31fl3749 examples/vsb_chain.hex | grep -v ' 0.000'").out);
    for (size_t i = 0; i < sizeof buses / sizeof buses[0]; i++) {
        cr_expect_str_eq(shell("lumiwire convert --bus %s --to vcd examples/vsb_chain.hex | "
                               "lumiwire state --bus %s --chip is31fl3749 - | grep -v ' 0.000'",
                               buses[i], buses[i])
                             .out,
                         wanted, "%s", buses[i]);
    }
}

Test(vsb, chains_go_to_256_chips) {
    expect(
        "",
        "encode --chip is32fl3268 --chain 256 write PWM0=1 | lumiwire decode --bus vsb - | wc -l",
        0, "256\n");
    const shell_result result =
        shell("{ yes 60 | head -n 300000 | tr '\\n' ' '; printf '\\n0e\\n'; } | "
              "lumiwire decode --chip is32fl3268 - | cut -c-50");
    cr_expect_str_eq(result.out,
                     "error     bad length: 2400000 clocks, but the comm\nreset     chip 1\n");
}

Test(vsb, check_tells_errors_from_warnings) {
    expect(FC0, "check --chip is32fl3268 --chain 2 --json - | cut -d, -f1-3", 0,
           "{\"code\":\"bad-length\",\"level\":\"error\",\"device\":null\n");
    cr_expect_eq(shell("echo " FC0 "+3 | lumiwire check --chip is32fl3268 -").status, 1);
    cr_expect_eq(shell("echo " HALF "| lumiwire check --chip is31fl3749 -").status, 0);
    expect(HALF, "check --chip is31fl3749 --json - | cut -d, -f1-3", 0,
           "{\"code\":\"no-update\",\"level\":\"warning\",\"device\":1\n");
    expect("... ff ff +2\\n" FC0, "check --chip is32fl3268 - | tail -n 1", 0, "No findings.\n");
    expect("", "check --chip is31fl3749 examples/vsb_chain.hex | grep '^[ew]' | cut -d: -f1", 0,
           "warning [chip-fault] chip 2\n");
}

Test(vsb, a_read_needs_a_latch_before_its_answer) {
    static const char *const examples[][3] = {{"a0 " ZEROS, "", "1\n"},
                                              {"de de " ZEROS ZEROS, "--chain 2", "1\n"},
                                              {"de " ZEROS, "--chain 2", "0\n"}};
    for (size_t i = 0; i < sizeof examples / sizeof examples[0]; i++) {
        const shell_result result =
            shell("echo %s | lumiwire check --bus spi %s - | grep -c 'bad-length.*in one transfer'",
                  examples[i][0], examples[i][1]);
        cr_expect_str_eq(result.out, examples[i][2], "%s", examples[i][0]);
    }
}

Test(vsb, state_works_out_the_length_and_keeps_the_first_transfer) {
    // 50.98 mA x 45.8% x (0.259 + 0.741 x 63/64) x (0.096 + 0.904 x 255/256) / 2
    expect(
        HALF HALF, "state --chip is32fl3268 - | grep -v ' 0.000'", 0,
        "IS32FL3268, chip 1\n  OUT0       11.498 mA\nIS32FL3268, chip 2\n  OUT0       11.498 mA\n");
    expect("0e\\n" HALF HALF "\\n02 02", "state --chip is32fl3268 --riset 11.2k - | grep -c 5.749",
           0, "2\n");
    // What AUTO_UPD holds back has come by the end.
    expect("20 00 00 2b ff ff ff\\n" HALF, "state --chip is32fl3268 - | grep -c 11.498", 0, "1\n");
    expect(
        "", "state --chip is31fl3749 examples/vsb_chain.hex | grep -v ' 0.000'", 0,
        "IS31FL3749, chip 1\n  PSW0.CS0    1.750 mA\nIS31FL3749, chip 2\n  PSW0.CS23  13.942 mA\n");
}

Test(vsb, encode) {
    static const char *const examples[][2] = {
        {"is32fl3268 write ES-PWM=3 CB=7", "20 00 00 cf ff ff ff\n"},
        {"is32fl3268 write OSC=1 SSD=1", "20 00 01 0b ff ff ff\n22 00 00 03 b1 01 ba\n"},
        {"is32fl3268 --chain 2 write 1:GCCR=1 2:GCCR=2",
         "20 00 00 0b ff ff 02 20 00 00 0b ff ff 01\n"},
        {"is32fl3268 --chain 2 --device 2 write FC0 1 2 3 4 5 6",
         "20 01 02 03 04 05 06 20 00 00 0b ff ff ff\n"},
        {"is32fl3268 write 0x22 1 2 3 4 5 6", "22 01 02 03 04 05 06\n"},
        {"is32fl3268 write SL23=1 | cut -c-8", "40 04 fc\n"},
        {"is32fl3268 read open", "b0\n00 00 00 00 00 00\n"},
        {"is31fl3749 write GCCR=0", "20 00 3b ff fe 00 02\n"},
        {"is31fl3749 write FC1=0x800000000080", "22 80 00 00 00 00 80\n"},
        {"is31fl3749 write PWM3_23=0x1234 | cut -c-11", "66 12 34 00\n"},
        {"is31fl3749 read OSC", "a0\n00 00 00 00 00 00\n"},
        {"is31fl3749 --bus spi --chain 3 update", "08 08 08\n"},
        {"is31fl3749 clear", "02\n"},
        {"is31fl3749 reset", "0e\n"},
    };
    for (size_t i = 0; i < sizeof examples / sizeof examples[0]; i++) {
        const shell_result result = shell("lumiwire encode --chip %s", examples[i][0]);
        cr_expect_str_eq(result.out, examples[i][1], "%s: %s%s", examples[i][0], result.out,
                         result.err);
    }
}

Test(vsb, encode_refuses) {
    expect_refusal("encode --bus vsb reset", "--chip");
    expect_refusal("encode --chip is32fl3268 update", "has no update");
    expect_refusal("encode --chip is32fl3268 reset now", "no arguments");
    expect_refusal("encode --chip is32fl3268 --chip 1=is31fl3749 reset", "one kind");
    expect_refusal("encode --chip is32fl3268 --device 2 reset", "--chain");
    expect_refusal("encode --chip is32fl3268 --chain 2 --device 2 reset", "every chip");
    expect_refusal("encode --chip is32fl3268 write 0xA0 1 2 3 4 5 6", "reads FC0");
    expect_refusal("encode --chip is32fl3268 --broadcast reset", "LumiBus");
    expect_refusal("encode --chip is32fl3268 read PWM", "write-only");
    expect_refusal("encode --chip is32fl3268 read 0xB4", "no register");
    expect_refusal("encode --chip is32fl3268 read FC0 2", "one register");
    expect_refusal("encode --chip is32fl3268 write", "NAME=VALUE");
    expect_refusal("encode --chip is32fl3268 write SF=1", "read-only");
    expect_refusal("encode --chip is32fl3268 write FC0 00", "6 bytes");
    expect_refusal("encode --chip is32fl3268 write 0x26=1", "no register");
    expect_refusal("encode --chip is32fl3268 write SSD=1 2:CB=1", "chip in the chain");
    expect_refusal("encode --chip is32fl3268 write SSD=1 CB=8", "CB");
}

Test(vsb, regs) {
    expect("", "regs --chip is31fl3749 FC0 | head -n 1", 0,
           "0x2000  FC0  rw, reset 0x003BFFFFFE02: mode, current and interface\n");
    expect("", "regs --chip is32fl3268 --json | wc -l", 0, "7\n");
}

Test(vsb, example) {
    // The last picture has it at 60 mA x 128/256 x 255/256 / 4.27 x 3/4. While chip 1 is
    // away, the answer of chip 0 cannot pass through it.
    cr_expect_str_eq(shell("vsb_lamp").out, "   1 ms: chip 0 is sound\n"
                                            "   1 ms: chip 1 is sound\n"
                                            " 304 ms: chip 0 is recovering\n"
                                            " 304 ms: chip 1 is recovering\n"
                                            " 306 ms: chip 0 is silent\n"
                                            " 306 ms: chip 1 is silent\n"
                                            " 409 ms: chip 0 is sound\n"
                                            " 409 ms: chip 1 is sound\n"
                                            "The last LED carries 5.25 mA\n");
}

#include <criterion/criterion.h>

#include <jansson.h>
#include <string.h>

#include <test/support/shell.h>

#define PWM_3138 "82 55 26 1F 2F 3F 74 80 "
#define PWM_3132 "82 55 10 1F 2F 3F 7B 08 "
#define SCALE_3132 "A2 BF 04 0F 1F 2F 74 46 "
#define UPDATE "B8 BF 33 B0 "

static const char *expect(const char *input, const char *command, int status, const char *part) {
    const shell_result result = shell("printf '%s\\n' | lumiwire %s", input, command);
    cr_expect_eq(result.status, status, "%s: status %d: %s", command, result.status, result.err);
    cr_expect_not_null(strstr(status == 2 ? result.err : result.out, part), "%s on %s gives:\n%s%s",
                       command, input, result.out, result.err);
    return result.out;
}

Test(lumibus, decode_names_registers_and_fields) {
    expect(PWM_3138, "decode --chip IS32lt3138 -", 0,
           "    0  write     device 0x15  PWM1_H..PWM1_2_L: 1f 2f 3f\n"
           "         PWM1 = 0x1FF (12.5%)\n"
           "         PWM2 = 0x2F3 (18.4%)\n");
    expect("80 55 4A 19 CF 7A", "decode --chip is32lt3138 -", 0, "CMWTAP = 4 (watchdog 128 ms)");
    expect(PWM_3138 "C1 A3 38 28 DE", "decode --chip is32lt3138 --chip 0x23=is32lt3132 -", 0,
           "FAULT_TYPE_1..FAULT_TYPE_2");
    expect(PWM_3138, "decode --bus lumibus -", 0, "0x26..0x28: 1f 2f 3f\n");
    expect("01 A3 00 00 8F 7B", "decode --chip is32lt3138 -", 0, "register unknown");
}

Test(lumibus, an_ack_tells_of_a_fault) {
    expect(PWM_3132 "7E", "decode --chip is32lt3132 -", 0, "FAULTB is low");
}

Test(lumibus, a_broadcast_has_names_only_if_all_chips_are_alike) {
    expect(SCALE_3132, "decode --chip 1=is32lt3132 --chip 2=is32lt3132 -", 0, "SCA0..SCA2");
    expect(SCALE_3132, "decode --chip 1=is32lt3132 --chip 2=is32lt3138 -", 0, "0x04..0x06");
}

Test(lumibus, a_long_silence_settles_that_00_55_was_a_bus_reset) {
    expect("[0] 00 55\\n[1] 7F", "decode --bus lumibus --json -", 1,
           "{\"type\":\"bus_reset\",\"t\":0,\"offset\":0,\"size\":2}\n");
}

Test(lumibus, a_damaged_first_frame_still_shows_its_device) {
    expect("82 55 26 1F 2F 3F 74 81", "state --chip is32lt3138 --json -", 0, "\"device\":21,");
}

Test(lumibus, json_has_the_documented_keys) {
    expect("BREAK 55 " PWM_3138 "7E C1 A3 57 68 F2 01 A3 00 00 8F 7B " UPDATE
           "BE BF 30 10 B8 BF 33 B1",
           "decode --bus lumibus --json -", 1,
           "{\"type\":\"bus_reset\",\"offset\":0,\"size\":1}\n"
           "{\"type\":\"write\",\"offset\":1,\"size\":8,\"device\":21,\"broadcast\":false,\"reg\":"
           "38,\"len\":3,\"data\":\"1f2f3f\"}\n"
           "{\"type\":\"ack\",\"offset\":9,\"size\":1,\"device\":21,\"broadcast\":false,\"fault\":"
           "true}\n"
           "{\"type\":\"read\",\"offset\":10,\"size\":5,\"device\":35,\"broadcast\":false,\"reg\":"
           "87,\"len\":2}\n"
           "{\"type\":\"response\",\"offset\":15,\"size\":6,\"device\":35,\"broadcast\":false,"
           "\"reg\":87,\"len\":2,\"data\":\"0000\"}\n"
           "{\"type\":\"update\",\"offset\":21,\"size\":4,\"device\":63,\"broadcast\":true}\n"
           "{\"type\":\"reset\",\"offset\":25,\"size\":4,\"device\":63,\"broadcast\":true}\n"
           "{\"type\":\"error\",\"offset\":29,\"size\":4,\"device\":63,\"broadcast\":true,\"data\":"
           "\"b8bf33b1\",\"error\":\"crc\",\"crc\":45363,\"crc_wanted\":45107,");
}

Test(lumibus, errors_say_what_was_wrong) {
    static const char *const cases[][2] = {
        {"82 55 26 1F 2F 3F 74 81", "CRC is 0x8174, should be 0x8074"},
        {"01 A3 00 00 F1 DE", "reversal"},
        {"B8 BF CC 0D", "revers"},
        {"82 15 26 1F 2F 3F 74 80", "parity: the ID is 0x15, should be 0x55"},
        {"82 55 26", "cut short after 3 of 8 bytes"},
        {"E0", "a broadcast read"},
        {"91", "illegal header 0x91:"},
        {"BREAK " UPDATE, "sync"}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        expect(cases[i][0], "decode --bus lumibus -", 1, cases[i][1]);
    }
}

Test(lumibus, noise_gives_valid_json_that_accounts_for_every_byte) {
    const shell_result result = shell("seq 9000 | gzip -n | tail -c 6000 | lumiwire decode --chip "
                                      "is32lt3132 --json --from raw -");
    json_int_t offset = 0;
    for (const char *line = result.out; *line != '\0'; line = strchr(line, '\n') + 1) {
        json_t *record = json_loadb(line, strcspn(line, "\n"), JSON_REJECT_DUPLICATES, NULL);
        cr_assert_not_null(record, "%.200s", line);
        cr_assert_eq(json_integer_value(json_object_get(record, "offset")), offset);
        offset += json_integer_value(json_object_get(record, "size"));
        json_decref(record);
    }
    cr_expect_eq(offset, 6000);
}

Test(lumibus, a_late_response_is_not_paired) {
    const char *capture = "[0] C1 A3 57 68 F2\\n[0.06] 01 A3 00 00 8F 7B";
    expect(capture, "decode --bus lumibus -", 0, "register unknown");
    expect(capture, "decode --bus lumibus --timeout 100 -", 0, "0x57..0x58: 00 00");
}

Test(lumibus, encode_gives_the_datasheets_frames) {
    static const char *const cases[][2] = {
        {"--chip 0x15=is32lt3138 write PWM1=0x1FF pwm2=0x2F3", "82 55 26 1f 2f 3f 74 80\n"},
        {"--chip is32lt3132 --device 21 write PWM0_H 1F 2F 3F", "82 55 10 1f 2f 3f 7b 08\n"},
        {"--device 0x23 read 0x57 2", "c1 a3 57 68 f2\n"},
        {"--chip is32lt3138 --broadcast write SCA1=15 SCA2=31 SCA3=47",
         "a2 bf 14 0f 1f 2f 70 86\n"},
        {"--broadcast reset", "be bf 30 10\n"},
        {"--broadcast update", "b8 bf 33 b0\n"},
        {"--device 0x23 response 0x57 00 00", "01 a3 00 00 8f 7b\n"},
        {"bus-reset", "BREAK 55\n"},
        {"ack-fault", "7e\n"},
        {"--broadcast --to raw update | xxd -p", "b8bf33b0\n"}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const shell_result result = shell("lumiwire encode %s", cases[i][0]);
        cr_expect_str_eq(result.out, cases[i][1], "%s gives %s%s", cases[i][0], result.out,
                         result.err);
    }
}

Test(lumibus, mistakes_are_named_with_the_nearest_word) {
    static const char *const cases[][2] = {
        {"decode --chip is32lt3183 -", "did you mean 'IS32LT3138'?"},
        {"emu", "did you mean 'emulate'?"},
        {"decod -", "did you mean 'decode'?"},
        {"decode --chp x -", "did you mean '--chip'?"},
        {"decode -", "--chip NAME or --bus"},
        {"decode --bus lumibus $SCRATCH/none", "none: cannot open: No such file"},
        {"decode --chip 64=is32lt3138 -", "0 to 63"},
        {"decode --chip 256=is32lt3138 -", "0 to 63"},
        {"state --bus lumibus -", "--chip NAME"},
        {"regs --chip is32lt3138 SYSCFGG", "did you mean 'SYSCFG'?"},
        {"encode --chip 1=is32lt3138 write GCC=64", "0 to 63"},
        {"encode --chip 1=is32lt3138 write OPEN_FLT1=1", "read-only"},
        {"encode --device 0x55 update", "that device is 0x15"},
        {"encode --device 1 read 0 17", "1 to 16, or 32"},
        {"encode --broadcast read 0", "broadcast"}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        expect("", cases[i][0], 2, cases[i][1]);
    }
    const char *out = expect(UPDATE "\\nB8 zz", "decode --bus lumibus -", 2, "line 2");
    cr_expect_not_null(strstr(out, "update"));
}

Test(lumibus, every_command_has_help_with_an_example) {
    const shell_result result = shell(
        "for c in decode check state convert encode regs emulate send; do "
        "lumiwire $c --help | sed -n '/^Example/,$p' | grep -q \"lumiwire $c \" || echo $c; done");
    cr_expect_str_empty(result.out);
}

Test(lumibus, regs_shows_access_reset_values_and_meanings) {
    expect("", "regs --chip is32lt3138 cmwtap", 0, "4 = watchdog 128 ms (reset)");
    expect("", "regs --chip is32lt3132", 0, "0x30  FLT_CONFIG  rw, reset 0x63");
    expect("", "regs --chip is32lt3138 --json 0", 0, "{\"name\":\"CONFIG\",\"address\":0,");
}

Test(lumibus, check_points_at_the_frame_at_fault) {
    expect("BREAK 55 " SCALE_3132 PWM_3132 UPDATE, "check --chip is32lt3132 -", 0,
           "No findings.\n");
    expect("[1] " UPDATE "\\n[2] " PWM_3138 "\\n[3] C1 A3 57 68 F2\\n[4] 82 55 29 1F 2F 3F 77 94",
           "check --chip is32lt3138 --json - | cut -d, -f1-6", 0,
           "{\"code\":\"no-response\",\"level\":\"warning\",\"t\":3,\"offset\":12,\"size\":5,"
           "\"device\":35\n"
           "{\"code\":\"no-update\",\"level\":\"warning\",\"t\":2,\"offset\":4,\"size\":8,"
           "\"device\":21\n");
    expect("A2 BF 14 0F 1F 2F 70 86", "check --chip is32lt3138 -", 0,
           "warning [no-update]: SCA1 was written");
    expect("82 55 26 1F 2F 3F 74 81", "check --bus lumibus -", 1, "1 error, 0 warnings.");
    expect("26 1F 2F", "check --bus lumibus -", 1, "    0  error [header]");
}

Test(lumibus, check_places_a_state_where_it_began) {
    const char *check = "check --chip is32lt3138 --json - | cut -d, -f1-4";
    // GCC=0 under a lit LED, and a response with CMWF.
    expect("[1] " PWM_3138 UPDATE "\\n[2] 80 55 01 00 38 40\\n[3] " UPDATE, check, 0,
           "{\"code\":\"gcc-zero\",\"level\":\"warning\",\"t\":2,\"offset\":12\n");
    expect("[1] c0 55 57 7e 92\\n[1.001] 00 55 10 7c 39\\n[2] " PWM_3138 UPDATE, check, 0,
           "{\"code\":\"fail-safe\",\"level\":\"warning\",\"t\":1.001,\"offset\":5\n");
    // The flag is cleared, and nothing more.
    expect("[1] " PWM_3138 UPDATE "c0 55 57 7e 92 00 55 10 7c 39\\n[2] 80 55 57 00 07 E0\\n[2.5]",
           check, 0, "{\"code\":\"fail-safe\",\"level\":\"warning\",\"t\":2,\"offset\":22\n");
}

Test(lumibus, check_lists_the_last_states_by_their_places) {
    const char *check = "check --chip is32lt3138 --fsmd 1 --json - | cut -d, -f1,3";
    expect("[0] BREAK 55\\n[0.01] " PWM_3138 UPDATE "\\n[0.02] 80 55 01 00 38 40\\n[0.03] " PWM_3138
           "80 55 26 63 63 99\\n[0.1]",
           check, 0, "\"gcc-zero\",\"t\":0.02\n{\"code\":\"no-update\",\"t\":0.03\n");
    expect("[0] BREAK 55\\n[0.5] " PWM_3138 "\\n[1] " UPDATE, check, 0,
           "\"watchdog\",\"t\":1\n{\"code\":\"fail-safe\",\"t\":1\n");
}

Test(lumibus, check_gives_a_crc_four_digits) {
    expect("BREAK 55 80 55 26 09 e3 00 " UPDATE, "check --bus lumibus -", 1,
           "The CRC is 0x00E3 and should be 0xB6E3");
}

Test(lumibus, check_never_advises_the_burn_command) {
    const char *out = expect("80 55 fc a5 b8 ab 80 55 fc 69 b8 fe 80 55 ad 91 84 ec",
                             "check --chip is32lt3132 -", 0, "To read the memory, write 0xB1.");
    cr_expect_null(strstr(out, "0x11"));
}

Test(lumibus, check_says_when_the_capture_may_only_be_cut) {
    const char *check = "check --chip is32lt3138 -";
    const char *cut = "The capture may just have been cut at its end.";
    expect(PWM_3138, check, 0, cut);
    expect("[0] BREAK 55 82 55 26", check, 0, cut);
    cr_expect_null(strstr(expect("[0] " PWM_3138 "\\n[0.03]", check, 0, "[no-update]"), cut));
    cr_expect_null(strstr(expect("[0] BREAK 55 82 55 26\\n[0.03]", check, 0, "[cut-short]"), cut));
}

Test(lumibus, state_follows_the_current_formulas) {
    // 100 mA x 63/64 x 127/128 x 511/4096, and 100 mA x 15/255 x 496/4096.
    expect(PWM_3138 UPDATE, "state --chip is32lt3138 -", 0,
           "IS32LT3138, device 0x15\n  OUT1       12.185 mA\n");
    expect(PWM_3138 UPDATE, "state --chip is32lt3138 --riset 20k -", 0, "  OUT1        6.092 mA\n");
    expect(SCALE_3132 PWM_3132 UPDATE, "state --chip is32lt3132 --json -", 0,
           "{\"device\":21,\"led\":\"OUT0\",\"ma\":0.712316}\n");
    expect(PWM_3138, "state --chip is32lt3138 -", 0, "  OUT1        0.000 mA\n");
    const char *out = expect(UPDATE, "state --chip 3=is32lt3132 --chip is32lt3138 -", 0,
                             "IS32LT3132, device 0x03\n");
    cr_expect_null(strstr(out, "IS32LT3138"));
}

Test(lumibus, the_least_current_does_not_round_to_none) {
    // 10 mA x 1/63 x 1/255 x 1/4096 is 0.15 nA.
    const shell_result result = shell(
        "for w in GCC=1 SCA0=1 PWM0=1; do lumiwire encode --chip 1=is32lt3132 write $w; done |"
        "(cat; echo " UPDATE ") | lumiwire state --chip is32lt3132 --riset 100k --json -");
    cr_expect_not_null(strstr(result.out, "\"OUT0\",\"ma\":0.000001}"), "%s", result.out);
}

Test(lumibus, state_gives_a_device_the_broadcasts_from_before_it_was_addressed) {
    const char *out =
        expect("A2 BF 10 1F 2F 3F 65 BF " SCALE_3132 UPDATE "C1 A3 38 28 DE " PWM_3132,
               "state --chip is32lt3132 --chip 1=is32lt3138 -", 0,
               "device 0x23\n  OUT0        0.712 mA\n");
    cr_expect_not_null(strstr(out, "device 0x15\n  OUT0        0.712 mA\n"));
}

Test(lumibus, state_hears_what_a_chip_would) {
    const char *dark = "  OUT1        0.000 mA\n";
    const char *lit = "  OUT1       12.185 mA\n";
    const char *state = "state --chip 0x15=is32lt3138 -";
    expect("BREAK 55 " PWM_3138 "83 55 29 " UPDATE "00 00", state, 0, dark);
    expect(PWM_3138 "90 55 00 " UPDATE, state, 0, dark);
    expect(PWM_3138 "90 55 00 BREAK 55 " UPDATE, state, 0, lit);
    expect(PWM_3138 "BREAK " UPDATE, state, 0, dark);
    expect("8F 2F " PWM_3138 UPDATE, state, 0, lit);
}

Test(lumibus, fsmd_turns_the_watchdog_on_in_state_and_check) {
    const char *capture = "[0] BREAK 55 " PWM_3138 UPDATE "\\n[0.2] " UPDATE;
    expect(capture, "state --chip is32lt3138 -", 0, "  OUT1       12.185 mA\n");
    expect(capture, "state --chip is32lt3138 --fsmd 2 -", 0, "  OUT1        0.000 mA\n");
    expect(capture, "check --chip is32lt3138 -", 0, "No findings.");
    expect(capture, "check --chip is32lt3138 --fsmd 2 -", 0,
           "[watchdog] device 0x15: No frame reached the device for more than 128 ms");
    expect("BREAK 55 80 55 59 58 02 7A 80 55 59 58 02 7A", "check --chip is32lt3132 --fsmd 2 -", 0,
           "No findings.");
}

Test(lumibus, the_lamp_survives_its_brown_out) {
    const shell_result result = shell("lumibus_lamp | sed 's/.* ms: //'");
    cr_expect_eq(result.status, 0, "%s", result.err);
    // The 50th picture has it at 5/16, of 100 mA x 16/64 x 127/128.
    cr_expect_str_eq(result.out, "chip 0 is sound\nchip 1 is sound\nchip 1 is recovering\n"
                                 "chip 1 is silent\nchip 1 is recovering\nchip 1 is sound\n"
                                 "The last LED carries 7.75 mA\n");
}

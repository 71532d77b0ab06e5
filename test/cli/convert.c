#include <lumicore/api.h>
#include <test/support/shell.h>

#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>

#define UNTIMED " | sed 's/^\\[[^]]*\\] //'"
#define WORDS " | tr -s ' \\n' '\\n\\n'"

#define EXPECT_OUTPUT(wanted, ...) expect_output(wanted, shell(__VA_ARGS__))

static void expect_output(const char *wanted, shell_result result) {
    cr_expect(result.status == 0 && result.err[0] == '\0' && strcmp(result.out, wanted) == 0,
              "status %d\n%s\ngives\n%.2000s\nwanted\n%s", result.status, result.err, result.out,
              wanted);
}

static const struct {
    const char *bus, *text;
} samples[] = {
    {"lumibus", "BREAK 55 82 55 26 1f 2f 3f 74 80 00 ff\nBREAK 55 00 55\n"},
    {"vsb", "... 12 34 +3\n20 00 00 0b ff ff ff\n+7\n21 00 +1 / 80 7f\n08\n"},
    {"spi", "... 12\n20 00 / 01 02\nff +5\n"},
    {"i2c", "w1@0x50 0xf1 r2@0x50 0x00 0xff\nw0@0x55 NACK\nr0@0x55 NACK w2@0x5f 0xfe NACK 0x01\n"},
};

Test(convert, hex_survives_hex_and_vcd) {
    for (size_t i = 0; i < LUMI_COUNT(samples); i++) {
        const char *bus = samples[i].bus;
        const char *text = samples[i].text;
        EXPECT_OUTPUT(text, "printf '%s' | lumiwire convert --bus %s --to hex -", text, bus);
        EXPECT_OUTPUT(text,
                      "for edge in falling rising; do printf '%s' |"
                      "lumiwire convert --bus %s --edge $edge --to vcd - |"
                      "lumiwire convert --bus %s --edge $edge --to hex -" UNTIMED
                      "> $SCRATCH/$edge; done; cmp $SCRATCH/falling $SCRATCH/rising &&"
                      "cat $SCRATCH/rising",
                      text, bus, bus);
    }
}

Test(convert, times_are_kept_where_they_fit) {
    static const char *const buses[][3] = {{"lumibus", "82 55 26 1f", "c1 a3 57"},
                                           {"vsb", "20", "08"},
                                           {"spi", "20", "08"},
                                           {"i2c", "w0@0x50", "w0@0x55"}};
    for (size_t i = 0; i < LUMI_COUNT(buses); i++) {
        char text[128];
        snprintf(text, sizeof text, "[0.001250] %s\n[1800000000.000000100] %s\n", buses[i][1],
                 buses[i][2]);
        EXPECT_OUTPUT(text,
                      "printf '%s' | lumiwire convert --bus %s --to vcd - |"
                      "lumiwire convert --bus %s --to hex -",
                      text, buses[i][0], buses[i][0]);
    }
    EXPECT_OUTPUT("[0.000010] w0@0x50\n[1.000010] w0@0x55\n",
                  "printf '[-1.5] w0@0x50\\n[-0.5] w0@0x55\\n' |"
                  "lumiwire convert --bus i2c --to vcd - | lumiwire convert --bus i2c --to hex -");
}

Test(convert, a_reset_gets_legal_timing_at_any_legal_rate) {
    EXPECT_OUTPUT("", "for baud in 100k 115200 250k 921600 1M; do"
                      "  printf '[0] BREAK\\n[0.5] 55 82 55 26 1f 2f 3f 74 80\\n' |"
                      "  lumiwire convert --bus lumibus --baud $baud --to vcd - |"
                      "  lumiwire check --bus lumibus --json - || exit; done");
}

static void expect_of_sigrok(size_t sample, const char *options, const char *decoder,
                             const char *wanted) {
    if (shell("command -v sigrok-cli").status != 0) {
        cr_skip_test("sigrok-cli is not installed");
    }
    EXPECT_OUTPUT(wanted,
                  "printf '%s' | lumiwire convert --bus %s %s --to vcd -o $SCRATCH/a.vcd - &&"
                  "sigrok-cli -i $SCRATCH/a.vcd -I vcd -P %s | cut -d' ' -f2- | tr '\\n' ,",
                  samples[sample].text, samples[sample].bus, options, decoder);
}

Test(convert, sigrok_reads_lumibus) {
    static const char wanted[] =
        "00,Break condition,55,82,55,26,1F,2F,3F,74,80,00,FF,00,Break condition,55,00,55,";
    expect_of_sigrok(0, "", "uart:rx=rx:baudrate=1000000 -A uart=rx-data:rx-break", wanted);
    expect_of_sigrok(0, "--baud 115200", "uart:rx=rx:baudrate=115200 -A uart=rx-data:rx-break",
                     wanted);
}

Test(convert, sigrok_reads_chains) {
    expect_of_sigrok(1, "", "spi:clk=clk:mosi=di:cs=lat -A spi=mosi-transfer",
                     "12 34,20 00 00 0B FF FF FF,,21 00,08,");
    expect_of_sigrok(2, "--edge falling --baud 20M",
                     "spi:clk=clk:mosi=di:miso=do:cs=lat:cpha=1 -A spi=mosi-transfer:miso-transfer",
                     "00,12,01 02,20 00,00,FF,");
}

Test(convert, sigrok_reads_i2c) {
    expect_of_sigrok(3, "",
                     "i2c:scl=scl:sda=sda -A i2c=address-read:address-write:data-read:data-write:"
                     "nack:stop | grep -v -e ': Read' -e ': Write'",
                     "Address write: 50,Data write: F1,Address read: 50,Data read: 00,"
                     "Data read: FF,NACK,Stop,Address write: 55,NACK,Stop,Address read: 55,NACK,"
                     "Address write: 5F,Data write: FE,NACK,Data write: 01,Stop,");
}

Test(convert, a_session_file_that_sigrok_wrote_is_read) {
    if (shell("command -v sigrok-cli").status != 0) {
        cr_skip_test("sigrok-cli is not installed");
    }
    EXPECT_OUTPUT(samples[3].text,
                  "cd $SCRATCH; printf '%s' | lumiwire convert --bus i2c --to vcd -o a.vcd - &&"
                  "sigrok-cli -i a.vcd -I vcd -o a.sr &&"
                  "cat a.sr | lumiwire convert --bus i2c --to hex -" UNTIMED,
                  samples[3].text);
}

Test(convert, real_captures_match_sigrok) {
    static const char *const captures[][3] = {
        {"uart-break-sync", "lumibus --pin rx=LIN-Bus", WORDS},
        {"uart-break-sync", "lumibus --pin rx=LIN-Bus --baud 19200", WORDS},
        {"uart-921600", "lumibus", WORDS},
        {"uart-921600", "lumibus --pin rx=TX --baud 921600", WORDS},
        {"uart-250k-break", "lumibus --pin rx=DMX+", WORDS " | sed -n '/BREAK/,$p'"},
        {"uart-250k-break", "lumibus --pin rx=DMX+ --baud 250k", WORDS " | sed -n '/BREAK/,$p'"},
        {"spi-chain-of-4", "spi --pin clk=CLK --pin di=MOSI --pin lat=CS#", ""},
        {"spi-152-bits", "spi", " | sed 's| /.*||'"},
        {"i2c-version-1", "i2c", ""},
        {"i2c-100-chunks", "i2c", ""},
        {"i2c-nacks", "i2c", ""},
    };
    if (getenv("LUMIWIRE_CAPTURES") == NULL) {
        cr_skip_test("LUMIWIRE_CAPTURES is not set");
    }
    for (size_t i = 0; i < LUMI_COUNT(captures); i++) {
        const char *const *capture = captures[i];
        EXPECT_OUTPUT("",
                      "name=\"$LUMIWIRE_CAPTURES/%s\";"
                      "lumiwire convert \"$name.sr\" --to hex --bus %s -o $SCRATCH/ours &&"
                      "cat \"$name.expected\" %s > $SCRATCH/theirs && test -s $SCRATCH/theirs &&"
                      "cat $SCRATCH/ours" UNTIMED "%s | diff - $SCRATCH/theirs",
                      capture[0], capture[1], capture[2], capture[2]);
    }
}

Test(convert, bad_input_gives_what_came_before_but_leaves_no_file) {
    shell_result result = shell("printf '20 01\\nzz\\n' | lumiwire convert --bus vsb --to hex -");
    cr_expect(result.status == 2 && strstr(result.err, "line 2") != NULL);
    cr_expect_str_eq(result.out, "20 01\n");
    result =
        shell("printf '20 01\\nzz\\n' | lumiwire convert --bus vsb --to vcd -o $SCRATCH/x.vcd -;"
              "echo $?; ls $SCRATCH | grep x.vcd");
    cr_expect_str_eq(result.out, "2\n");
    result = shell("echo zz | lumiwire convert --bus vsb --to vcd -");
    cr_expect(result.status == 2 && result.out[0] == '\0');
}

Test(convert, a_transfer_has_a_limit) {
    const shell_result result = shell("(echo 08; yes 00 | head -n 1048577 | tr '\\n' ' ') |"
                                      "lumiwire convert --bus vsb --to hex -");
    cr_expect(result.status == 2 && strstr(result.err, "longer than") != NULL, "%s", result.err);
    cr_expect_str_eq(result.out, "08\n");
}

Test(convert, a_wrong_rate_is_not_passed_over_in_silence) {
    const shell_result result =
        shell("echo 82 55 26 1f 00 80 | lumiwire convert --bus lumibus --to vcd - |"
              "lumiwire convert --bus lumibus --baud 1.3M --to hex -");
    cr_expect(result.status == 0 && strstr(result.err, "no stop bit") != NULL, "%s", result.err);
}

Test(convert, bad_usage) {
    static const char *const cases[][2] = {{"", "--to hex or --to vcd"},
                                           {"--to vdc", "'vcd'"},
                                           {"--to vcd --baud 100M", "300 to 50M"}};
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        const shell_result result = shell("lumiwire convert --bus i2c %s -", cases[i][0]);
        cr_expect(result.status == 2 && strstr(result.err, cases[i][1]) != NULL, "%s", result.err);
    }
}

#define VOLTS                                                                                      \
    "(echo 'Time [us],CH1'; i=0; for v in 5 5 0 5 0 5 0 5 0 5 0 5 5 5; do "                        \
    "echo $i,$v.1; i=$((i+1)); done) | lumiwire convert --bus lumibus --to hex - "

Test(convert, a_threshold_is_told_or_given) {
    const shell_result found = shell(VOLTS);
    cr_expect_str_eq(found.out, "[0.000002] 55\n");
    cr_expect(strstr(found.err, "a threshold of 2.6 V") != NULL, "%s", found.err);
    EXPECT_OUTPUT("[0.000002] 55\n", VOLTS "--threshold 1,5V");
    cr_expect(strstr(shell(VOLTS "--threshold 6").err, "[doubt-threshold]") != NULL);
    cr_expect_eq(shell(VOLTS "--threshold high").status, 2);
}

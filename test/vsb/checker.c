#include <test/vsb/listen.h>

#include <stdio.h>

#include <vsb/checker.h>

static vsb_checker checker;
static const lumi_chip_info *words;
static lumi_us end_time;

/// "no-update 1", with a "!" for an error, and "<" or ">" if the start or end may be cut. With
/// `words`, the messages.
static void take_findings(lumi_text *text) {
    for (lumi_finding finding; vsb_checker_take(&checker, &finding);) {
        cr_assert_not(text->truncated, "the findings do not end");
        lumi_text_add(text, text->length != 0 ? ", " : "");
        if (words != NULL) {
            lumi_text_add_finding(text, &finding, vsb_finding_info(finding.kind), words);
            continue;
        }
        lumi_text_add(text, vsb_finding_info(finding.kind)->code);
        lumi_text_add(text, finding.cut == LUMI_CUT_START ? "<"
                            : finding.cut == LUMI_CUT_END ? ">"
                                                          : "");
        lumi_text_add(text, finding.level == LUMI_LEVEL_ERROR ? "!" : "");
        if (finding.device != LUMI_NO_DEVICE) {
            lumi_text_add(text, " ");
            lumi_text_add_number(text, finding.device);
        }
    }
}

static void check(lumi_text *text, const vsb_event *event, lumi_us now) {
    vsb_checker_put(&checker, event, now);
    take_findings(text);
}

static void expect_with(vsb_sniffer_config config, const char *traffic, const char *wanted) {
    static vsb_checker_chip chips[2];
    vsb_checker_init(&checker, &(vsb_checker_config){chips, 2, config.wiring});
    char chars[1024];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    vsb_sniffer sniffer;
    listen_to(&sniffer, config, traffic, check, &text);
    if (end_time != 0) {
        vsb_checker_end_at(&checker, end_time);
    } else {
        vsb_checker_end(&checker);
    }
    take_findings(&text);
    cr_expect(words != NULL ? strstr(chars, wanted) != NULL : strcmp(chars, wanted) == 0,
              "%s gives \"%s\"", traffic, chars);
}

static void on_3268(uint16_t length, const char *traffic, const char *wanted) {
    expect_with((vsb_sniffer_config){.length = length, .chip = &is32fl3268_chip}, traffic, wanted);
}

static void on_3749(uint16_t length, const char *traffic, const char *wanted) {
    expect_with((vsb_sniffer_config){.length = length, .chip = &is31fl3749_chip}, traffic, wanted);
}

#define PWM "60 80*48;"
#define FOUR(text) text text text text
/// Words of the IS31FL3749.
#define FC0(low) "20 00 3b ff ff fe " low ";"
#define RUN FC0("0a")
#define SLEEP FC0("0b")

Test(checker, transfers) {
    on_3268(2, "02; 02 02 +1; de de; 00*6; ff ff; 08 02; 02",
            "bad-length!, bad-length!, bad-length!, unknown-command! 2, mixed-commands, "
            "unknown-command! 2, no-latch>");
    on_3268(0, "a0 00*6; a0 a0 00*12; a0 00;", "bad-length!, bad-length!, unknown-command!");
    on_3268(2, "a0 a0 00*12; a0 00*6;", "bad-length!, bad-length!");
    on_3268(1, "de; 02;", "unfinished-read");
    on_3268(0, "00*6; 20;", "ambiguous-chain<, bad-length!");
    on_3268(0, "02 02; 02;", "ambiguous-chain, bad-length!");
    on_3268(0, "? 00 +1; 02; de; 00*6;", "");
    expect_with((vsb_sniffer_config){0}, PWM "20;", "bad-length!");
}

Test(checker, a_repeated_mistake_ends) {
    on_3268(1, FOUR(FOUR("20;")),
            FOUR("bad-length!, ") FOUR("bad-length!, ") "bad-length!, bad-length!");
    on_3749(1, FOUR(FOUR(PWM PWM)) "08;" PWM, "no-update 1");
    on_3749(3, "60 01*48 60 01*48 " PWM, "no-update> 1, no-update> 2");
}

Test(checker, no_update) {
    on_3749(1, PWM, "no-update> 1");
    on_3749(1, FOUR(PWM PWM PWM) "@9000000 08;", "");
    on_3749(1, FOUR(PWM PWM PWM) PWM "08;", "no-update 1");
    on_3749(1, PWM "0e; 40 00*24;", "");
    on_3749(1, SLEEP PWM "08;" RUN, "no-update> 1");
    on_3268(1, PWM, "");
}

Test(checker, shutdown) {
    on_3749(1, SLEEP PWM, "pwm-in-shutdown> 1");
    on_3749(1, SLEEP PWM "@9000000 " RUN "08;", "");
    on_3749(1, SLEEP "60 00*48;", "");
    on_3749(1, SLEEP PWM SLEEP, "pwm-in-shutdown> 1");
    on_3268(1, "20 00 01 0b ff ff ff;" FOUR("60 00*47 01;") "20 00 00 0b ff ff ff;",
            "pwm-in-shutdown 1");
    on_3749(1, SLEEP "0e;", "reset-in-shutdown 1");
    on_3749(1, "22 80 00 00 00 40 80;" SLEEP, "deghost-in-shutdown> 1");
    on_3749(1, "22 80 00 00 00 40 80;" SLEEP PWM, "pwm-in-shutdown> 1, deghost-in-shutdown> 1");
    on_3749(1, "22 80 00 01 00 00 80;" SLEEP "@999999 " RUN, "");
    on_3749(1, "22 80 00 01 00 00 80;" SLEEP "@1000000 " RUN, "deghost-in-shutdown 1");
}

Test(checker, pwm_modes_follow_the_frequency_tables) {
    // By mode, a character for each OSC: x where the table has a frequency.
    static const char *const table_7[] = {".x...x..", ".x...x..", "xxx.xxx.", "xxxxxxxx"};
    static const char *const table_12[] = {"xx..", "xx..", "xxxx", "xxxx"};
    char traffic[64];
    for (unsigned mode = 0; mode < 4; mode++) {
        for (unsigned osc = 0; osc < 8; osc++) {
            snprintf(traffic, sizeof traffic, FC0("%x"), osc << 3 | mode << 1);
            on_3749(1, traffic, table_7[mode][osc] == 'x' ? "" : "pwm-clock> 1");
            snprintf(traffic, sizeof traffic, "22 0 0 3 b1 %x ba; 20 0 0 %x ff*3;", osc % 4,
                     mode << 6 | 0x0B);
            on_3268(1, traffic, table_12[mode][osc % 4] == 'x' ? "" : "pwm-clock> 1");
        }
    }
    on_3749(1, FC0("36") "22 80 00*4 c0;", "spread-clock> 1");
    on_3749(1, FC0("16") "22 80 00*4 c0;", "");
    on_3268(1, "20 0 0 cb ff*3; 22 0 0 3 b1 0a ba;", "spread-clock> 1");
}

Test(checker, sync_masters) {
#define MASTER "22 0 0 3 b1 0 fa "
#define DEFAULT "22 0 0 3 b1 0 ba "
    on_3268(2, MASTER MASTER ";", "two-masters> 2");
    on_3268(2, DEFAULT DEFAULT ";" DEFAULT MASTER ";" MASTER DEFAULT "; @5000000 02 02;", "");
    on_3749(2, "22 80 00*4 83 22 80 00*4 83;", "two-masters> 2");
    on_3749(2, "22 80 00*4 82 22 80 00*4 83;", "");
}

Test(checker, words) {
    on_3268(1, "20 00 00 03 ff ff ff;", "reserved 1");
    on_3749(1, "22 80 00 00 0c 00 80; 22 80 00*4 88;", "reserved 1, reserved 1");
    on_3749(1, RUN "a0; 00*6 / ff 3b ff ff fe 0a; a0; 00*6; a2; 00*6 / 00*6;", "");
    on_3749(1, RUN "a0; 00*6 / 00 3b ff ff fe 02;", "read-back 1");
    expect_with((vsb_sniffer_config){.chip = &is31fl3749_chip, .wiring.spi = true}, "22 00*5 80;",
                "read-direction> 1");
}

#define BRIGHT PWM "08;"
#define DIM "20 00 3a 1e 1e 1e 0a;"
#define ARM "22 80 60 00 00 00 80;"
#define ARM_ROW_1 "22 80 68 00 00 00 80;"
#define ARM_SHORTS "22 80 40 00 00 00 80;"
#define DISARM "22 80 00*4 80;"
#define READ "b4; 00*6;"
#define TEST "02;" READ
#define READY "0e;" DIM "62 80*48;" BRIGHT

Test(checker, detection) {
    on_3749(1, READY ARM TEST TEST, "");
    on_3749(1, BRIGHT RUN ARM TEST, "detect-setup 1");
    on_3749(1, BRIGHT "20 00 3a 1e 1e 1c 0a;" ARM TEST, "detect-setup 1");
    on_3749(1, BRIGHT "20 00 3a 80 80 80 0a;" ARM TEST, "");
    on_3749(1, BRIGHT "20 00 3a 82 80 80 0a;" ARM TEST, "detect-setup 1");
    on_3749(1, BRIGHT DIM DISARM TEST, "detect-setup 1");
    on_3749(1, BRIGHT DIM "22 80 60 00 10 00 80;" TEST, "detect-setup 1");
}

Test(checker, detection_needs_clear_in_its_place) {
    on_3749(1, READY ARM TEST READ, "detect-stale 1");
    on_3749(1, READY ARM READ, "detect-setup 1");
    on_3749(1, DIM BRIGHT ARM READ, "detect-stale< 1");
    on_3749(1, READY "02;" ARM READ, "");
    on_3749(1, READY ARM TEST "02;" ARM_ROW_1 READ, "detect-stale 1");
    on_3749(1, READY ARM TEST "02;" ARM_SHORTS READ, "detect-stale 1");
    on_3749(1, READY ARM "02;" DISARM ARM_ROW_1 READ, "detect-stale 1");
    on_3749(1, READY ARM "02;" DISARM ARM READ, "");
    on_3749(1, READY ARM TEST ARM_ROW_1 TEST, "");
    on_3749(1, READY ARM TEST DISARM "02;" ARM_ROW_1 READ, "");
    on_3749(1, READY "02; 20 00 3a 1e 1e 1e 0b;" ARM ARM_ROW_1 DIM READ, "");
    words = &is31fl3749_info;
    on_3749(1, READY ARM READ, "no Clear since Reset");
    on_3749(1, READY ARM "02;" ARM_ROW_1 READ, "mixes the results of two tests");
}

Test(checker, detection_with_registers_that_the_capture_never_sets) {
    on_3749(1, TEST TEST, "detect-setup< 1");
    on_3749(1, BRIGHT ARM TEST TEST, "detect-setup< 1");
    on_3749(1, DIM ARM TEST, "detect-setup< 1");
    on_3749(1, BRIGHT ARM DIM TEST, "detect-setup< 1");
    on_3749(1, BRIGHT ARM "02;" RUN READ, "detect-setup< 1");
    on_3749(1, "02;" DISARM READ, "detect-setup< 1");
    on_3268(1, "b0; 00*6;", "detect-setup< 1");
    // An answer shows that the chip was set up earlier, unless it is as at power-on, or blank.
    on_3749(1, "a0; 00*6 / 00 3a 1e 1e 1e 0a;" ARM TEST, "");
    on_3749(1, "a0; 00*6 / 00 3b ff ff fe 02;" TEST, "detect-setup< 1");
    on_3749(1, "a0; 00*6 / ff*6; a0; 00*6 / 00*6;" TEST, "detect-setup< 1");
    words = &is31fl3749_info;
    on_3749(1, BRIGHT ARM TEST, "a GCC of 0xFF");
    on_3749(1, DIM ARM TEST, "a PWM of 40% or less");
}

Test(checker, results_stay_until_clear) {
    on_3749(1, READY ARM "02;" DISARM READ, "");
    on_3749(1, READY ARM "02;" DISARM RUN "60 00*48; 08;" READ, "");
    on_3749(1, READY ARM "02;" SLEEP READ RUN, "");
    on_3749(1, READY ARM "02;" DISARM TEST, "detect-setup 1");
    words = &is31fl3749_info;
    on_3749(1, READY RUN ARM "02;" DISARM DIM READ, "a GCC of 0xFF");
}

Test(checker, detection_names_the_condition_that_fails) {
    on_3749(1, "0e;" DIM "22 80 60 00 00 30 80;" TEST, "");
    words = &is31fl3749_info;
    on_3749(1, "0e;" READ, "OPEN_SHORT is read while OSDE is off");
    on_3749(1, "0e;" BRIGHT ARM READ, "a GCC of 0xFF");
    on_3749(1, RUN BRIGHT ARM DIM TEST, "OSDE was set before GCC");
    on_3749(1, DIM "22 80 60 00 10 00 80;" READ, "de-ghosting is on");
    on_3749(1, "20 00 3a 1e 1e 1e 0b;" ARM READ, "while the chip is shut down");
    on_3749(1, "20 00 3a 1e 1e 1f 4a;" ARM READ, "for row 0, which is not scanned");
    on_3749(1, DIM "22 80 60 00 00 20 80;" READ, "GPWM holds");
    on_3749(1, "0e;" DIM PWM ARM READ, "PSW0.CS0 shows a PWM of 40% or less");
    on_3749(1, "0e;" DIM BRIGHT ARM_ROW_1 READ, "PSW1.CS0 shows a PWM of 40%");
    on_3749(1, DIM "60 66 66 66 67 80*44; 08;" ARM READ, "PSW0.CS23 shows a PWM of 40%");
    on_3749(1, DIM BRIGHT "40 ff*22 00 ff;" ARM READ,
            "PSW0.CS1 has a scaling of 0, so it is not tested");
}

Test(checker, detection_that_runs_all_the_time) {
#define OPEN "b0; 00*6;"
#define SHORT "c0; 00*6;"
#define NO_OPENS "22 00 00 03 b1 00 b2;"
#define BOTH_ON "22 00 00 03 b1 00 ba;"
    on_3268(1, PWM OPEN OPEN SHORT, "");
    on_3268(1, "0e; 60 00*46 40 01;" OPEN SHORT, "");
    on_3268(1, PWM "60 00*48;" OPEN, "");
    on_3268(1, PWM NO_OPENS SHORT OPEN, "");
    on_3268(1, "0e;" PWM NO_OPENS OPEN OPEN, "detect-setup 1");
    on_3268(1, "0e;" NO_OPENS PWM "60 00*48;" BOTH_ON SHORT, "");
    on_3268(1, "0e;" NO_OPENS PWM "60 00*48;" BOTH_ON OPEN, "detect-setup 1");
    on_3268(1, "02; 60 00*48;" OPEN, "detect-setup< 1");
    on_3268(1, "60 00*48; 02;" OPEN, "detect-setup 1");
    on_3268(1, "0e;" NO_OPENS "a0; 00*6; de; 00*6;" OPEN SHORT, "");
    on_3268(1, "0e;" NO_OPENS "de; 00*6;" OPEN, "detect-setup 1");
    words = &is32fl3268_info;
    on_3268(1, NO_OPENS PWM OPEN, "OPEN is read while its detection is switched off");
    on_3268(1, "22 00 00 03 b1 00 aa;" PWM SHORT,
            "SHORT is read while its detection is switched off");
    on_3268(1, "0e; 60 00*46 40 00;" OPEN, "OUT0 shows a PWM of 25% or less");
    on_3268(1, PWM "60 00*48; 02;" SHORT, "25% or less");
    on_3268(1, "20 00 01 0b ff ff ff;" OPEN, "shut down");
}

#define FLAGS(byte) "de; 00*6 / 00*5 " byte ";"
#define RESULT(command, bytes) command "; 00*6 / 00*3 " bytes ";"

Test(checker, a_fault_comes_once_a_chip_and_kind) {
    on_3268(1, FLAGS("00") "de; 00*6;", "");
    on_3268(1, FLAGS("02") FLAGS("02") "02;" FLAGS("03"), "chip-fault 1, chip-fault 1");
    on_3268(2, "de de; 00*12 / 00*5 02 00*5 02;", "chip-fault 2, chip-fault 1");
    on_3268(1, PWM FLAGS("04") RESULT("b0", "0 0 6") RESULT("b0", "1 0 0"), "chip-fault 1");
    on_3268(1, PWM FLAGS("0c") RESULT("c0", "0 0 6"), "chip-fault 1, chip-fault 1");
    on_3749(1, FLAGS("10") FLAGS("f0"), "chip-fault 1");
    on_3749(1, READY ARM "02;" RESULT("b4", "0 0 1") "02;" ARM_ROW_1 RESULT("b4", "0 0 1"),
            "chip-fault 1, detect-stale 1");
}

Test(checker, a_fault_names_its_flag_or_first_led) {
    words = &is32fl3268_info;
    on_3268(1, FLAGS("01"), "ISET is shorted");
    on_3268(1, FLAGS("02"), "thermal shutdown");
    on_3268(1, FLAGS("04"), "an open LED (OF)");
    on_3268(1, FLAGS("08"), "a shorted LED (SF)");
    on_3268(1, RESULT("b0", "80 02 00"), "OUT9 as open");
    on_3268(1, RESULT("c0", "80 00 00"), "OUT23 as shorted");
    expect_with((vsb_sniffer_config){.chip = &is32fl3268_chip, .results_in_high_half = true},
                "b0; 00*6 / 00 00 08 00*3;", "OUT3 as open");
    words = &is31fl3749_info;
    on_3749(1, FLAGS("c0"), "overcurrent in row 2 (P2OC)");
    on_3749(1, READY ARM_ROW_1 "02;" DISARM RESULT("b4", "0 0 4"), "PSW1.CS2 as open");
    on_3749(1, READY ARM_SHORTS "02;" RESULT("b4", "0 1 0"), "PSW0.CS8 as shorted");
    on_3749(1, RESULT("b4", "0 0 20"), "open or shorted LED in column 5");
    on_3749(1, READY ARM "02;" ARM_ROW_1 RESULT("b4", "0 0 20"), "LED in column 5");
}

Test(checker, a_line_that_is_stuck_or_floats_shows_no_fault) {
    on_3268(1, PWM "de; 00*6 / ff*6; b0; 00*6 / ff*6; c0; 00*6 / ff*6;", "");
    on_3749(1, "de; 00*6 / ff*6; de; 00*6 / 00 00 00 10 00 02;", "");
    on_3268(1, FLAGS("12"), "");
    on_3268(1, "00*6 / 00*5 02;", "");
    // One answer that looks right is not believed after one that did not.
    on_3268(1, "de; 00*6 / 5a*6;" FLAGS("02"), "");
    on_3268(1, "a0; 00*6 / ff*6;" FLAGS("02"), "");
    on_3268(1, "0e; a0; 00*6 / 00*6;" FLAGS("02"), "read-back 1");
    on_3268(1, "de; 00*6 / 5a*6;" FLAGS("02") FLAGS("02"), "chip-fault 1");
}

Test(checker, values_after_a_reset_are_known) {
    on_3749(1, "a0; 00*6 / 00*6;", "");
    on_3749(1, "0e; a0; 00*6 / 00*6;", "read-back 1");
    on_3749(1, "0e; a0; 00*6 / 00 3b ff ff fe 02;", "");
    on_3749(1, BRIGHT, "");
    on_3749(1, "0e;" ARM, "");
    on_3749(1, "0e;" BRIGHT, "pwm-clock> 1"); // 8+8 bits at 16 MHz
    on_3268(1, "22 0 0 3 b1 2 ba;", "pwm-clock< 1");
    on_3268(1, "0e; 22 0 0 3 b1 2 ba; @1000000 02;", "pwm-clock 1");
}

Test(checker, slaves_need_a_master) {
#define SLAVE "22 0 0 3 b1 0 3a "
    on_3749(2, "22 80 00*4 82 22 80 00*4 82;", "no-master> 1");
    on_3268(2, SLAVE DEFAULT "; @1000000 02 02;", "no-master 2");
    on_3268(2, SLAVE MASTER "; @1000000 02 02;", "");
    on_3268(2, SLAVE SLAVE "; 0e 0e;", "");
    on_3268(3, MASTER SLAVE SLAVE ";", ""); // The checker has no room for chip 3.
    for (size_t named = 0; named < 2; named++) {
        const vsb_chip *chips[2] = {NULL, NULL};
        chips[named] = &is32fl3268_chip;
        expect_with((vsb_sniffer_config){.length = 2, .chips = chips}, SLAVE SLAVE ";", "");
    }
}

Test(checker, a_capture_that_ends_amid_a_picture) {
#define DARK "60 00*48; 08;"
    on_3749(1, BRIGHT BRIGHT "60 40*48;", "");
    on_3749(1, DARK DARK PWM, "cut-end>");
    on_3749(1, DARK PWM, "no-update> 1");
    on_3749(1, DARK DARK FOUR(PWM) PWM, "no-update> 1");
    end_time = 19999;
    on_3749(1, DARK DARK PWM, "cut-end>");
    on_3268(1, "60 00", "no-latch>");
    on_3268(1, "60*50", "no-latch");
    end_time = 20000;
    on_3749(1, BRIGHT BRIGHT "60 40*48;", "no-update 1");
    on_3268(1, "60 00", "no-latch");
}

Test(checker, what_hides_pwm) {
#define NO_RED "20 00 3b ff fe 00 0a;"
#define PAIRS FC0("ca")
#define ROW_2 "64 80*48; 08;"
    on_3749(1, NO_RED BRIGHT, "gcc-zero> 1");
    on_3749(1, NO_RED FOUR(FOUR(BRIGHT)), "gcc-zero 1");
    on_3749(1, NO_RED FOUR(FOUR(BRIGHT)) RUN, "");
    end_time = 20000;
    on_3749(1, NO_RED "60 00*44 80 00 00 00; 08;", "");
    on_3749(1, "40 00*24;" BRIGHT, "scaling-zero 1");
    on_3268(1, "20 00 00 0b 00*3; 40 00*24;" PWM, ""); // Neither darkens this chip.
    on_3749(1, FC0("8a") ROW_2, "row-unscanned 1");
    on_3749(1, "22 80 00 00 00 20 80;" BRIGHT, "mode-dark 1");
    on_3749(1, "0e;" PAIRS ROW_2, "mode-dark 1");
    on_3749(1, PAIRS ROW_2, "mode-dark< 1");
    on_3749(1, PAIRS PWM ROW_2, "");
    on_3749(1, FC0("0c") "60 00*47 0f; 08;", "pwm-too-small 1");
    on_3749(1, FC0("0c") "60 00*47 10; 08;", "");
    on_3749(1, BRIGHT SLEEP, "pwm-in-shutdown> 1");
    words = &is32fl3268_info;
    on_3268(1, "20 00 00 cb ff*3; 60 00*45 ff 01 00;", "OUT1 has a PWM value below 0x0100");
}

Test(checker, a_revised_length_forgets_the_strays) {
    on_3749(0, SLEEP PWM "60 00*48 60 00*48; 60 00*48 60 00*48; 08 08;",
            "bad-length!, bad-length!");
    on_3268(1, "00*5 01; 00*5 01;", "unknown-command<! 1, unknown-command! 1");
}

Test(checker, every_kind_has_words) {
    for (unsigned kind = 0; kind <= VSB_FINDING_FAULTY_COLUMN; kind++) {
        const lumi_finding_info *info = vsb_finding_info(kind);
        cr_expect(info->code != NULL && info->message != NULL && info->advice != NULL);
    }
    cr_expect_null(vsb_finding_info(VSB_FINDING_FAULTY_COLUMN + 1));
}

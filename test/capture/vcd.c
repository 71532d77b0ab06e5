/// VCD as simulators and Scopy write it, and what is doubted of its timescale.
#include <test/capture/expect.h>

#include <stdio.h>

#define RX "$var wire 1 ! rx $end\n"
#define BODY RX "$enddefinitions $end\n"
#define BYTES "82 55 26"

/// `head`, and then BYTES as changes of `!`. `stamp` spells a time, of which a bit takes `bit`.
static const char *uart(const char *head, const char *stamp, double bit) {
    static char text[8192];
    char *end = stpcpy(text, head);
    const uint64_t levels = UINT64_C(0x7FF) << 50 | UINT64_C(0x126) << 41 | UINT64_C(0x155) << 31 |
                            UINT64_C(0x182) << 21 | 0xFFFFF;
    for (int i = 0; i <= 60; i++) {
        if (i == 0 || i == 60 || (levels >> i & 1) != (levels >> (i - 1) & 1)) {
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
            end += sprintf(end, stamp, i * bit, i * bit);
#pragma GCC diagnostic pop
            end += sprintf(end, " %d!\n", (int)(levels >> i & 1));
        }
    }
    return text;
}

static void expect_start(const char *text, uint64_t timescale_fs, const char *start) {
    const capture_options options = {.timescale_fs = timescale_fs};
    expect_trace(text, reading_of(text, strlen(text), options, false, 7), BYTES);
    const char *timed = reading_of(text, strlen(text), options, true, 7);
    cr_expect(strncmp(timed, start, strlen(start)) == 0, "%.100s gives %s", text, timed);
}

static void expect_doubt(const char *text, bool is_doubted) {
    const char *trace = reading(LUMISNIFF_LUMIBUS, text);
    cr_expect_eq(strstr(trace, "doubt-time") != NULL, is_doubted, "%.100s gives %s", text, trace);
}

Test(vcd, times_may_be_floats) {
    expect_start(uart("$timescale 1 ns $end\n" BODY, "#%.1f", 1000), 0, "[20000]");
    expect_start(uart("$timescale 1 ms $end\n" BODY, "#%g", 0.0025), 0, "[50000]");
    expect_start(uart("$timescale 10 ps $end\n" BODY, "#%g", 250000), 0, "[50000]");
    expect_start(uart("$timescale 1 fs $end\n" BODY "#0 1!\n", "#5%012.0f.0", 1e9), 0, "[5020000]");
    static const example examples[] = {
        {BODY "#1.2.3\n", "! line 3, column 1: '#1.2.3' is not a time"},
        {BODY "#--1.0\n", "! line 3, column 1: '#--1.0' is not a time"},
        {BODY "#4.1e18\n", "! line 3, column 1: '#4.1e18' is not a time"},
        {BODY "#2.0\n#1.0\n", "! line 4, column 1: time runs backwards"},
    };
    EXPECT_EXAMPLES(LUMISNIFF_LUMIBUS, examples);
}

Test(vcd, migen_has_neither_a_timescale_nor_an_end_of_the_definitions) {
    expect_start(uart(RX "$var wire 4 # state $end\n$dumpvars\n1!\nb0000 #\n$end\n", "#%.1f", 2000),
                 0, "[40000]");
    expect_start(uart(RX, "#%.0f", 2000), 0, "[40000]");
    expect_start(
        uart(RX "$dumpvars 1! $end $timescale 1 us $end $enddefinitions $end\n", "#%.0f", 2), 0,
        "[40000]");
}

Test(vcd, scopy_runs_words_together) {
    expect_start(uart("$version Scopy - 1a2b3c $end\n$timescale 41.6667 ns $end\n"
                      "$scope module Scopy $end\n$var wire 1! DIO3 $end\n$upscope $end\n"
                      "$enddefinitions $end\n",
                      "#%g#%g", 48),
                 0, "[40000]");
}

Test(vcd, a_timescale_that_makes_no_sense_is_doubted_until_it_is_given) {
    static const struct {
        const char *head;
        double bit;
    } cases[] = {{"$timescale 1s $end\n" BODY, 160},
                 {"$timescale 1ps $end\n" BODY, 32},
                 {"$timescale 1ps $end\n" BODY, 4000},
                 {BODY, 160}};
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        const char *text = uart(cases[i].head, "#%.0f", cases[i].bit);
        expect_doubt(text, true);
        expect_start(text, (uint64_t)(2e9 / cases[i].bit), "[40000]");
    }
    expect_doubt(uart("$timescale 1 us $end\n" BODY, "#%.0f", 3333), false);
    expect_doubt(uart("$timescale 1 ns $end\n" BODY, "#%.0f", 250), false);
}

Test(vcd, a_pulse_that_is_lost_late_in_a_file_is_doubted_too) {
    static char text[65536];
    char *end = stpcpy(text, "$timescale 100 ps $end\n" BODY);
    for (int i = 0; i <= 3000; i++) {
        end += sprintf(end, "#%d0000 %d!\n", i, 1 - i % 2);
    }
    expect_doubt(text, false);
    (void)stpcpy(end, "#40000001 0! #40000003 1!\n");
    expect_doubt(text, true);
}

Test(vcd, only_a_lost_pulse_of_a_pin_is_doubted) {
    static const struct {
        const char *changes;
        bool is_doubted;
    } cases[] = {
        {"#0 1! #5100 0! #5400 1!\n", true},
        {"#0 1! #5100 b0 ! #5400 b1 !\n", true},
        {"#0 1! #5100 0! 1! #5100 0! #5100 1!\n", false},
        {"#0 0! #400 1!\n", false},
        {"#0 1! 1o #5100 0o #5400 1o\n", false},
    };
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        char head[256];
        (void)snprintf(head, sizeof head,
                       "$timescale 1ps $end $var wire 1 o other $end\n" BODY "%s",
                       cases[i].changes);
        expect_doubt(uart(head, "#1%09.0f", 1e6), cases[i].is_doubted);
    }
}

Test(vcd, the_timescale_is_judged_for_the_bus_that_is_found) {
    const char *trace = reading(CAPTURE_ANY_BUS, uart("$timescale 1ps $end\n" BODY, "#%.0f", 4000));
    cr_expect(strstr(trace, "doubt-time") != NULL, "%s", trace);
}

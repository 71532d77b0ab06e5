/// What the chips' tables of names share. A table defines CHIP(name) to prefix its constants.
#ifndef VSB_INTERNAL_CHIP_INFO_H
#define VSB_INTERNAL_CHIP_INFO_H

#include <vsb/chip.h>

/// Meanings that are the same on both chips.
typedef struct vsb_shared_meanings {
    lumi_meaning enabled, flagged, shutdown, pwm_mode, duty, output_delay, do_edge, di_edge, answer;
} vsb_shared_meanings;

extern const vsb_shared_meanings vsb_meanings;

#define SHARED(meaning) (&vsb_meanings.meaning)

// clang-format off
#define FIELD(name, summary, meaning) {#name, summary, meaning, CHIP(name), 0, 0}
#define WORD(name, summary, ...) {#name, summary, LUMI_FIELDS(__VA_ARGS__), VSB_WORD_SIZE, VSB_##name}

/// `each(row, column)` for all columns, in the order of the wire.
#define COLUMNS(each, row) LUMI_FIELDS( \
    each(row, 23), each(row, 22), each(row, 21), each(row, 20), each(row, 19), each(row, 18), \
    each(row, 17), each(row, 16), each(row, 15), each(row, 14), each(row, 13), each(row, 12), \
    each(row, 11), each(row, 10), each(row, 9), each(row, 8), each(row, 7), each(row, 6), \
    each(row, 5), each(row, 4), each(row, 3), each(row, 2), each(row, 1), each(row, 0))

#define EDGE_FIELDS \
    FIELD(TDO, "delay of DO", SHARED(output_delay)), \
    FIELD(DOE, "clock edge on which DO changes", SHARED(do_edge)), \
    FIELD(DIE, "clock edge on which DI is sampled", SHARED(di_edge))
#define GLOBAL_CURRENT_FIELDS(meaning) \
    FIELD(GCCB, "current of blue: channels 2, 5 ... 23", meaning), \
    FIELD(GCCG, "current of green: channels 1, 4 ... 22", meaning), \
    FIELD(GCCR, "current of red: channels 0, 3 ... 21", meaning)
#define FLAG_FIELDS(thermal) \
    FIELD(SF, "shorted LED", SHARED(flagged)), \
    FIELD(OF, "open LED", SHARED(flagged)), \
    FIELD(thermal, "thermal shutdown", SHARED(flagged)), \
    FIELD(RSF, "ISET shorted to ground", SHARED(flagged))
// clang-format on

#endif

#include <vsb/internal/chip_info.h>

const vsb_shared_meanings vsb_meanings = {
    .enabled = {LUMI_NAMES("off", "on")},
    .flagged = {LUMI_NAMES("clear", "fault")},
    .shutdown = {LUMI_NAMES("running", "shut down")},
    .pwm_mode = {LUMI_NAMES("16-bit", "8+8-bit dithered", "8+4-bit dithered", "8-bit")},
    .duty = {.unit = "%", .multiplier = 1000, .divisor = 65536, .decimals = 1},
    .output_delay = {LUMI_NAMES("0 ns", "2 ns", "1 ns", "3 ns")},
    .do_edge = {LUMI_NAMES("falling", "rising")},
    .di_edge = {LUMI_NAMES("rising", "falling")},
    .answer = {LUMI_NAMES("answers on DI", "answers on DO")},
};

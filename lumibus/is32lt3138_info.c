#include <lumibus/is32lt3138.h>

#include <lumibus/internal/chip.h>
#include <lumibus/internal/chip_info.h>
#include <lumicore/internal/factor.h>

#define CHIP(name) IS32LT3138_##name

static const lumi_meaning pwm_mode = {
    LUMI_NAMES("12-bit, 244 Hz", "7+5-bit, 24 kHz", "8-bit, 24 kHz", "8-bit, 24 kHz")};
static const lumi_meaning multiplier = {LUMI_NAMES("full current", "a third of the current")};
static const lumi_meaning global_current = {PERCENT_OF(64)};
static const lumi_meaning scaling = {PERCENT_OF(128)};
static const lumi_meaning short_threshold = {
    LUMI_NAMES("VIN - 1 V", "10 V", "6 V", "14 V", "5 V", "12 V", "8 V")};
static const lumi_meaning supply_threshold = {LUMI_NAMES("4.5 V", "5 V", "6 V", "7 V", "8 V", "9 V",
                                                         "10 V", "11 V", "12 V", "13 V", "14 V",
                                                         "15 V", "16 V", "16 V", "16 V", "16 V")};

// clang-format off
#define PWM_PAIR(a, b) \
    PWM_HIGH(a), PWM_HIGH(b), \
    REGISTER_AT(ADDRESS_OF(CHIP(PWM_L)(a)), "PWM" #a "_" #b "_L", \
                "duty of OUT" #a " and OUT" #b ", low bits", PWM_LOW_FIELD(b), PWM_LOW_FIELD(a))
#define SCA(out) SCALING(out, &scaling)

static const lumi_register_info registers[] = {
    REGISTER(CONFIG, "output mode; only DC_PWM waits for Update",
             FIELD(PFS, "PWM resolution and frequency", &pwm_mode),
             FIELD(CM, "current range", &multiplier),
             FIELD(DC_PWM, "dimming", SHARED(dc_pwm))),
    REGISTER(GC_CTRL, "global current",
             FIELD(GCC, "current of all outputs", &global_current)),
    REGISTER(TEMP_SEN, "thermal protection",
             FIELD(TRE, "thermal shutdown on FAULTB", SHARED(reported)),
             FIELD(TRRE, "thermal roll-off on FAULTB", SHARED(reported)),
             FIELD(TROF, "current just before thermal shutdown", SHARED(roll_off))),
    REGISTER(PHASE_CTRL, "phase delay",
             FIELD(PDE, "staggered start of six groups", SHARED(enabled))),

    REGISTER(DEFGCC, "current in fail-safe mode 1",
             FIELD(DEFDC_PWM, "dimming", SHARED(dc_pwm)),
             FIELD(DEF_GCC, "current of all outputs", &global_current)),
    OUTPUT_BITS(DEFLED, 1, 1, "outputs lit in fail-safe mode 1"),
    OUTPUT_BITS(DEFLED, 2, 7, "outputs lit in fail-safe mode 1"),
    OUTPUT_BITS(DEFLED, 3, 13, "outputs lit in fail-safe mode 1"),
    FAIL_SAFE_DUTIES(1, 1, 2), FAIL_SAFE_DUTIES(2, 3, 4), FAIL_SAFE_DUTIES(3, 5, 6),
    FAIL_SAFE_DUTIES(4, 7, 8), FAIL_SAFE_DUTIES(5, 9, 10), FAIL_SAFE_DUTIES(6, 11, 12),
    FAIL_SAFE_DUTIES(7, 13, 14), FAIL_SAFE_DUTIES(8, 15, 16), FAIL_SAFE_DUTIES(9, 17, 18),

    SCA(1), SCA(2), SCA(3), SCA(4), SCA(5), SCA(6), SCA(7), SCA(8), SCA(9),
    SCA(10), SCA(11), SCA(12), SCA(13), SCA(14), SCA(15), SCA(16), SCA(17), SCA(18),
    PWM_PAIR(1, 2), PWM_PAIR(3, 4), PWM_PAIR(5, 6), PWM_PAIR(7, 8), PWM_PAIR(9, 10),
    PWM_PAIR(11, 12), PWM_PAIR(13, 14), PWM_PAIR(15, 16), PWM_PAIR(17, 18),
    THRESHOLDS(1, 2), THRESHOLDS(3, 4), THRESHOLDS(5, 6), THRESHOLDS(7, 8), THRESHOLDS(9, 10),
    THRESHOLDS(11, 12), THRESHOLDS(13, 14), THRESHOLDS(15, 16), THRESHOLDS(17, 18),

    REGISTER(SYSCFG, "system configuration",
             FIELD(SSCEN, "spread spectrum; not allowed at 244 Hz", SHARED(enabled)),
             FIELD(SSC, "spread spectrum rate", SHARED(spread)),
             FIELD(ACKEN, "acknowledge", SHARED(acknowledge)),
             FIELD(CMWTAP, "longest silence before fail-safe", SHARED(watchdog)),
             FIELD(PWR, "cleared only by a power cycle", SHARED(power))),
    REGISTER(FS_FLTL, "fault thresholds",
             FIELD(SHORT_FLT, "string short threshold", &short_threshold),
             FIELD(FLT_UV, "least VIN for open and single-LED short detection", &supply_threshold)),
    LED_FAULT_SETTINGS,
    OUTPUT_BITS(SHORT_FLT, 1, 1, "shorted strings"),
    OUTPUT_BITS(SHORT_FLT, 2, 7, "shorted strings"),
    OUTPUT_BITS(SHORT_FLT, 3, 13, "shorted strings"),
    OUTPUT_BITS(OPEN_FLT, 1, 1, "open strings"),
    OUTPUT_BITS(OPEN_FLT, 2, 7, "open strings"),
    OUTPUT_BITS(OPEN_FLT, 3, 13, "open strings"),
    OUTPUT_BITS(SLS_FLT, 1, 1, "strings with a shorted LED"),
    OUTPUT_BITS(SLS_FLT, 2, 7, "strings with a shorted LED"),
    OUTPUT_BITS(SLS_FLT, 3, 13, "strings with a shorted LED"),
    REGISTER(FAULT_TYPE, "latched faults; write 0 to clear one",
             FIELD(TF, "thermal roll-off", SHARED(flagged)),
             FIELD(CRCF, "CRC error", SHARED(flagged)),
             FIELD(RSET_SH, "ISET shorted", SHARED(flagged)),
             FIELD(CMWF, "watchdog expired", SHARED(flagged)),
             FIELD(TSD, "thermal shutdown", SHARED(flagged)),
             LED_FAULT_FLAGS),
    VALUE(CERRCNT, "CRC errors, counted up to 255", NULL),
};
// clang-format on

static bool factor_of(const lumi_chip_info *chip, unsigned led, unsigned index,
                      lumi_factor *factor) {
    const unsigned out = chip->columns.first + led;
    const lumi_factor all[] = {
        {CHIP(DC_PWM), .role = LUMI_FACTOR_MODE, .is_brightness = true},
        {CHIP(PFS), .role = LUMI_FACTOR_MODE},
        {CHIP(CM), .role = LUMI_FACTOR_RANGE},
        {CHIP(GCC), .role = LUMI_FACTOR_GAIN},
        {CHIP(SCA)(out), .role = LUMI_FACTOR_GAIN},
        {CHIP(PWM_H)(out), CHIP(PWM_L)(out), LUMI_FACTOR_GAIN, .is_brightness = true},
    };
    return lumi_pick_factor(all, LUMI_COUNT(all), index, factor);
}

const lumi_chip_info is32lt3138_info = {
    .name = "IS32LT3138",
    .summary = "18 current sinks on LumiBus",
    .map = &is32lt3138_chip.map,
    .registers = registers,
    .register_count = LUMI_COUNT(registers),
    .rows = {NULL, 0, 1},
    .columns = {"OUT", 1, 18},
    .factor = factor_of,
};

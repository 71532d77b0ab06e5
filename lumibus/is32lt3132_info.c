#include <lumibus/is32lt3132.h>

#include <lumibus/internal/chip.h>
#include <lumibus/internal/chip_info.h>
#include <lumicore/internal/factor.h>

#define CHIP(name) IS32LT3132_##name

// A result counts 1024ths of the 2.5 V reference, behind the input's divider.
#define MILLIVOLTS(divider) .unit = " mV", .multiplier = 2500 * INT32_C(divider), .divisor = 1024
#define FREQUENCIES(of_12, of_7_5, of_8) "12-bit " of_12 ", 7+5-bit " of_7_5 ", 8-bit " of_8

static const lumi_meaning global_current = {PERCENT_OF(63)};
static const lumi_meaning scaling = {PERCENT_OF(255)};
static const lumi_meaning fault_action = {
    LUMI_NAMES("one fails, all fail; a single-LED short latches",
               "one fails, all fail; a single-LED short latches", "one fails, all fail",
               "one fails, others stay on")};
static const lumi_meaning pwm_mode = {LUMI_NAMES("12-bit", "7+5-bit", "8-bit", "12-bit")};
static const lumi_meaning fail_safe_pwm_mode = {
    LUMI_NAMES("1x, as 12-bit", "32x, as 7+5-bit", "16x, as 8-bit", "1x, as 12-bit")};
static const lumi_meaning frequency = {LUMI_NAMES(
    FREQUENCIES("2 kHz", "64 kHz", "32 kHz"), FREQUENCIES("1 kHz", "32 kHz", "16 kHz"),
    FREQUENCIES("700 Hz", "21.3 kHz", "10.7 kHz"), FREQUENCIES("500 Hz", "16 kHz", "8 kHz"),
    FREQUENCIES("400 Hz", "12.8 kHz", "6.4 kHz"), FREQUENCIES("333 Hz", "10.7 kHz", "5.3 kHz"),
    FREQUENCIES("285 Hz", "9.1 kHz", "4.6 kHz"), FREQUENCIES("250 Hz", "8 kHz", "4 kHz"),
    FREQUENCIES("222 Hz", "7.1 kHz", "3.6 kHz"), FREQUENCIES("200 Hz", "6.4 kHz", "3.2 kHz"),
    FREQUENCIES("182 Hz", "5.8 kHz", "2.9 kHz"), FREQUENCIES("20.8 Hz", "666 Hz", "333 Hz"),
    FREQUENCIES("9.6 Hz", "307 Hz", "154 Hz"), FREQUENCIES("7.8 Hz", "250 Hz", "125 Hz"),
    FREQUENCIES("5.9 Hz", "188 Hz", "94 Hz"), FREQUENCIES("2.95 Hz", "94 Hz", "47 Hz"))};
static const lumi_meaning supply_threshold = {
    LUMI_NAMES("4.3 V", "5 V", "5.8 V", "6.8 V", "7.8 V", "8.8 V", "9.8 V", "10.8 V", "11.8 V",
               "12.8 V", "13.8 V", "14.8 V", "15.8 V", "15.8 V", "15.8 V", "15.8 V")};
static const lumi_meaning low_inputs = {.bit_prefix = "CH", .first_bit = 0};
static const lumi_meaning high_inputs = {.bit_prefix = "CH", .first_bit = 8};
static const lumi_meaning follow = {LUMI_NAMES("DC", "OUT0", "OUT1", "OUT2", "OUT3", "OUT4", "OUT5",
                                               "OUT6", "OUT7", "OUT8", "OUT9", "OUT10", "OUT11",
                                               "DC", "DC", "DC")};
static const lumi_meaning hold = {LUMI_NAMES("4 clocks", "4 clocks", "8 clocks", "16 clocks")};
static const lumi_meaning cycles = {
    LUMI_NAMES("2 PWM cycles", "4 PWM cycles", "8 PWM cycles", "16 PWM cycles")};
static const lumi_meaning validity = {LUMI_NAMES("results not ready", "results ready")};
static const lumi_meaning repeat = {LUMI_NAMES("once", "continuously")};
static const lumi_meaning start = {LUMI_NAMES("stop", "start")};
static const lumi_meaning feed = {LUMI_NAMES("no feed", "feeds watchdog 2")};
static const lumi_meaning earliest = {
    LUMI_NAMES("8 ms", "16 ms", "32 ms", "64 ms", "128 ms", "256 ms", "512 ms", "1024 ms")};
static const lumi_meaning yes_no = {LUMI_NAMES("no", "yes")};
static const lumi_meaning otp_command = {LUMI_NAMES("none", "burn", "none", "read")};
static const lumi_meaning otp_zone = {LUMI_NAMES("none", "zone A")};
static const lumi_meaning output_voltage = {MILLIVOLTS(8)};
static const lumi_meaning vdd_voltage = {MILLIVOLTS(5)};
static const lumi_meaning plain_voltage = {MILLIVOLTS(1)};
// 982 mV at 25 °C and 3.752 mV a degree, so 888.2 mV at 0 °C; in tenths, each times 40960.
static const lumi_meaning temperature = {
    .unit = " °C", .multiplier = 1000000, .offset = -363806720, .divisor = 153682, .decimals = 1};

// clang-format off
#define SCA(out) SCALING(out, &scaling)
#define PWM_LOW(out) \
    REGISTER_AT(ADDRESS_OF(CHIP(PWM_L)(out)), "PWM" #out "_L", "duty of OUT" #out ", low bits", \
                PWM_LOW_FIELD(out))
#define ADC_HIGH(n, name, summary, meaning) \
    REGISTER_AT(ADDRESS_OF(CHIP(ADC_H)(n)), name "_H", summary ", high bits", \
                {name, summary, meaning, CHIP(ADC_H)(n), CHIP(ADC_L)(n), 0})
#define ADC_LOW_FIELD(n, name, summary, meaning) \
    {name, summary, meaning, CHIP(ADC_L)(n), 0, CHIP(ADC_H)(n)}
#define ADC_RESULT(n, name, summary, meaning) \
    ADC_HIGH(n, name, summary, meaning), \
    REGISTER_AT(ADDRESS_OF(CHIP(ADC_L)(n)), name "_L", summary ", low bits", \
                ADC_LOW_FIELD(n, name, summary, meaning))
#define OUT_HIGH(n) ADC_HIGH(n, "ADC_OUT" #n, "voltage of OUT" #n, &output_voltage)
#define OUT_LOW(n) ADC_LOW_FIELD(n, "ADC_OUT" #n, "voltage of OUT" #n, &output_voltage)
#define ADC_OUTPUTS(a, b, c, d) \
    OUT_HIGH(a), OUT_HIGH(b), OUT_HIGH(c), OUT_HIGH(d), \
    REGISTER_AT(ADDRESS_OF(CHIP(ADC_L)(a)), "ADC_OUT" #a "_" #b "_" #c "_" #d "_L", \
                "output voltages, low bits", OUT_LOW(d), OUT_LOW(c), OUT_LOW(b), OUT_LOW(a))

static const lumi_register_info registers[] = {
    REGISTER(CONFIG, "output mode; only PDE and DC_PWM wait for Update",
             FIELD(TROF, "current just before thermal shutdown", SHARED(roll_off)),
             FIELD(OFA, "reaction to an LED fault", &fault_action),
             FIELD(PDE, "staggered start of six groups", SHARED(enabled)),
             FIELD(DC_PWM, "dimming", SHARED(dc_pwm))),
    REGISTER(GC_CTRL, "global current",
             FIELD(GCC, "current of all outputs", &global_current)),
    REGISTER(PWM_CONFIG, "PWM mode",
             FIELD(PMS, "PWM resolution", &pwm_mode),
             FIELD(OFS, "PWM frequency", &frequency)),
    REGISTER(SYSCFG, "system configuration",
             FIELD(SSCEN, "spread spectrum; not allowed at 250 Hz", SHARED(enabled)),
             FIELD(SSC, "spread spectrum rate", SHARED(spread)),
             FIELD(ACKEN, "acknowledge", SHARED(acknowledge)),
             FIELD(PWR, "cleared only by a power cycle", SHARED(power))),

    SCA(0), SCA(1), SCA(2), SCA(3), SCA(4), SCA(5), SCA(6), SCA(7), SCA(8), SCA(9), SCA(10), SCA(11),
    PWM_HIGH(0), PWM_HIGH(1), PWM_HIGH(2), PWM_HIGH(3), PWM_HIGH(4), PWM_HIGH(5),
    PWM_HIGH(6), PWM_HIGH(7), PWM_HIGH(8), PWM_HIGH(9), PWM_HIGH(10), PWM_HIGH(11),
    PWM_LOW(0), PWM_LOW(1), PWM_LOW(2), PWM_LOW(3), PWM_LOW(4), PWM_LOW(5),
    PWM_LOW(6), PWM_LOW(7), PWM_LOW(8), PWM_LOW(9), PWM_LOW(10), PWM_LOW(11),
    THRESHOLDS(0, 1), THRESHOLDS(2, 3), THRESHOLDS(4, 5),
    THRESHOLDS(6, 7), THRESHOLDS(8, 9), THRESHOLDS(10, 11),

    REGISTER(FS_FLTL, "fault threshold",
             FIELD(FLT_UV, "least VIN for open and single-LED short detection", &supply_threshold)),
    LED_FAULT_SETTINGS,
    OUTPUT_BITS(SHORT_FLT, 1, 0, "shorted strings"),
    OUTPUT_BITS(SHORT_FLT, 2, 6, "shorted strings"),
    OUTPUT_BITS(OPEN_FLT, 1, 0, "open strings"),
    OUTPUT_BITS(OPEN_FLT, 2, 6, "open strings"),
    OUTPUT_BITS(SLS_FLT, 1, 0, "strings with a shorted LED"),
    OUTPUT_BITS(SLS_FLT, 2, 6, "strings with a shorted LED"),
    REGISTER(FAULT_EN, "other faults on FAULTB",
             FIELD(ECC2F_EN, "uncorrectable error in one-time memory", SHARED(reported)),
             FIELD(TFE, "thermal roll-off", SHARED(reported)),
             FIELD(CRCFE, "CRC error", SHARED(reported)),
             FIELD(RSET_OPE, "ISET open", SHARED(reported)),
             FIELD(RSET_SHE, "ISET shorted", SHARED(reported)),
             FIELD(TSDE, "thermal shutdown", SHARED(reported))),
    REGISTER(FAULT_TYPE_1, "latched chip faults; write 0 to clear one",
             FIELD(CMWF2, "watchdog 2 fed early or late", SHARED(flagged)),
             FIELD(CMWF1, "watchdog 1 expired", SHARED(flagged)),
             FIELD(TF, "thermal roll-off", SHARED(flagged)),
             FIELD(CRCF, "CRC error", SHARED(flagged)),
             FIELD(RSET_OP, "ISET open", SHARED(flagged)),
             FIELD(RSET_SH, "ISET shorted", SHARED(flagged)),
             FIELD(TSD, "thermal shutdown", SHARED(flagged))),
    REGISTER(FAULT_TYPE_2, "latched LED faults; write 0 to clear one",
             FIELD(EXF, "FAULTB pulled low from outside", SHARED(flagged)),
             LED_FAULT_FLAGS),
    VALUE(CERRCNT, "CRC errors, counted up to 255", NULL),

    VALUE(CHSEL_1, "ADC inputs: CH0 to CH7 are OUT0 to OUT7", &low_inputs),
    VALUE(CHSEL_2, "ADC inputs: CH8 to CH15 are OUT8 to OUT11, VPTAT, VDD, VIN, VBG", &high_inputs),
    REGISTER(ADCCFG, "ADC configuration",
             FIELD(VIN_FCH, "the output with which VIN is sampled", &follow),
             FIELD(ADCSH, "sample and hold time", &hold),
             FIELD(ADCEN, "ADC; set it before SADC", SHARED(enabled))),
    REGISTER(ADCCTL, "ADC control",
             FIELD(ADCCYC_F, "sampling finished; read-only", &validity),
             FIELD(ADCRST, "clear the results on start", &yes_no),
             FIELD(ADCCYC_T, "averaging time", &cycles),
             FIELD(LOOP, "convert", &repeat),
             FIELD(SADC, "measurement", &start)),
    ADC_OUTPUTS(0, 1, 2, 3), ADC_OUTPUTS(4, 5, 6, 7), ADC_OUTPUTS(8, 9, 10, 11),
    ADC_RESULT(CHIP(ADC_VPTAT), "ADC_VPTAT", "junction temperature", &temperature),
    ADC_RESULT(CHIP(ADC_VDD), "ADC_VDD", "voltage of VDD", &vdd_voltage),
    ADC_RESULT(CHIP(ADC_VIN), "ADC_VIN", "voltage of VIN", &output_voltage),
    ADC_RESULT(CHIP(ADC_VBG), "ADC_VBG", "band-gap voltage", &plain_voltage),
    ADC_RESULT(CHIP(ADC_MAX_OUT), "MAX_OUT", "highest output voltage", &output_voltage),

    REGISTER(CMWT1, "watchdog 1, fed by any frame",
             FIELD(CMWTAP, "longest silence before fail-safe", SHARED(watchdog))),
    REGISTER(CMWT2, "watchdog 2, fed by WDT2CLR inside a window",
             FIELD(WDT2CLR, "clears itself", &feed),
             FIELD(WDT2_MAX, "latest feed", SHARED(watchdog)),
             FIELD(WDT2_MIN, "earliest feed", &earliest)),

    REGISTER(OTP_CTRL, "one-time memory command: 0x11 burns, 0xB1 reads",
             FIELD(OTP_PARITY, "parity, as in a device ID", NULL),
             FIELD(OTP_CMD, "operation", &otp_command),
             FIELD(OTP_SEL, "zone", &otp_zone)),
    REGISTER(OTP_ST, "one-time memory status",
             FIELD(FAIL, "the burn failed", &yes_no),
             FIELD(FINISH, "the burn finished", &yes_no),
             FIELD(BUSY, "an operation is running", &yes_no)),
    REGISTER(ECC_ST, "errors in one-time memory",
             FIELD(IMD_2ERR_ECC_A, "two or more bits", SHARED(flagged)),
             FIELD(IMD_1ERR_ECC_A, "one bit", SHARED(flagged))),
    REGISTER(DEFCONF1, "output mode in fail-safe mode 1",
             FIELD(DEFDC_PWM, "dimming", SHARED(dc_pwm)),
             FIELD(DEFPFMS, "PWM frequency multiple", &fail_safe_pwm_mode),
             FIELD(DEFPFS, "PWM frequency", &frequency)),
    REGISTER(DEFGCC, "current in fail-safe mode 1",
             FIELD(DEF_GCC, "current of all outputs", &global_current)),
    REGISTER(DEFCONF2, "spread spectrum and roll-off in fail-safe mode 1",
             FIELD(DEFSSC, "spread spectrum rate", SHARED(spread)),
             FIELD(DEFSSCEN, "spread spectrum; not allowed at 250 Hz", SHARED(enabled)),
             FIELD(DEFTROF, "current just before thermal shutdown", SHARED(roll_off))),
    OUTPUT_BITS(DEFLED, 1, 0, "outputs lit in fail-safe mode 1"),
    OUTPUT_BITS(DEFLED, 2, 6, "outputs lit in fail-safe mode 1"),
    FAIL_SAFE_DUTIES(1, 0, 1), FAIL_SAFE_DUTIES(2, 2, 3), FAIL_SAFE_DUTIES(3, 4, 5),
    FAIL_SAFE_DUTIES(4, 6, 7), FAIL_SAFE_DUTIES(5, 8, 9), FAIL_SAFE_DUTIES(6, 10, 11),
    VALUE(ECC_A, "check byte over DEFCONF1 to DEFPWM6", NULL),
    VALUE(W_PROTECT_A, "write protection; must be 0xFF", NULL),
    VALUE(OTP_UNLOCK, "0xA5 and then 0x69 unlock one-time memory; anything else locks it", NULL),
};
// clang-format on

static bool factor_of(const lumi_chip_info *chip, unsigned led, unsigned index,
                      lumi_factor *factor) {
    const unsigned out = chip->columns.first + led;
    const lumi_factor all[] = {
        {CHIP(DC_PWM), .role = LUMI_FACTOR_MODE, .is_brightness = true},
        {CHIP(PMS), .role = LUMI_FACTOR_MODE},
        {CHIP(GCC), .role = LUMI_FACTOR_GAIN},
        {CHIP(SCA)(out), .role = LUMI_FACTOR_GAIN},
        {CHIP(PWM_H)(out), CHIP(PWM_L)(out), LUMI_FACTOR_GAIN, .is_brightness = true},
    };
    return lumi_pick_factor(all, LUMI_COUNT(all), index, factor);
}

const lumi_chip_info is32lt3132_info = {
    .name = "IS32LT3132",
    .summary = "12 current sources with ADC on LumiBus",
    .map = &is32lt3132_chip.map,
    .registers = registers,
    .register_count = LUMI_COUNT(registers),
    .rows = {NULL, 0, 1},
    .columns = {"OUT", 0, 12},
    .factor = factor_of,
};

#include <vsb/is31fl3749.h>

#include <lumicore/internal/factor.h>
#include <vsb/internal/chip.h>
#include <vsb/internal/chip_info.h>

#define CHIP(name) IS31FL3749_##name

static const lumi_meaning current = {
    .unit = "%", .multiplier = 1000, .divisor = 256, .decimals = 1};
static const lumi_meaning phase = {LUMI_NAMES("in phase", "180 degrees apart")};
static const lumi_meaning scan = {LUMI_NAMES("PSW0 to PSW3", "PSW0 to PSW2", "PSW0 and PSW1",
                                             "PSW0 with PSW2, and PSW1 with PSW3", "PSW0 only",
                                             "PSW1 only", "PSW2 only", "PSW3 only")};
static const lumi_meaning oscillator = {
    LUMI_NAMES("16 MHz", "32 MHz", "8 MHz", "0.25 MHz", "12 MHz", "24 MHz", "6 MHz", "0.19 MHz")};
static const lumi_meaning detection = {LUMI_NAMES("off", "off", "shorts", "opens")};
static const lumi_meaning row = {LUMI_NAMES("PSW0", "PSW1", "PSW2", "PSW3")};
static const lumi_meaning short_threshold = {
    LUMI_NAMES("0.925 PVCC", "0.943 PVCC", "0.962 PVCC", "0.907 PVCC")};
static const lumi_meaning open_threshold = {LUMI_NAMES("0.15 V", "0.2 V", "0.25 V", "0.1 V")};
static const lumi_meaning saving = {LUMI_NAMES("off", "on, current divided by 3.5")};
static const lumi_meaning pull_up = {LUMI_NAMES(
    "floating", "PVCC - 10.8 V", "PVCC - 10.1 V", "PVCC - 9.4 V", "PVCC - 8.7 V", "PVCC - 8.0 V",
    "PVCC - 7.3 V", "PVCC - 6.6 V", "PVCC - 5.9 V", "PVCC - 5.2 V", "PVCC - 4.5 V", "PVCC - 3.8 V",
    "PVCC - 3.1 V", "PVCC - 2.4 V", "PVCC - 1.7 V", "PVCC - 1 V")};
static const lumi_meaning gap = {LUMI_NAMES("5 PWM clocks", "12 PWM clocks", "30 PWM clocks")};
static const lumi_meaning pull_time = {LUMI_NAMES("while it is off", "in the de-ghost time")};
static const lumi_meaning pull_down = {
    LUMI_NAMES("floating", "0 V", "1.4 V", "2.1 V", "2.8 V", "3.5 V", "4.2 V", "5.6 V")};
static const lumi_meaning global_pwm = {LUMI_NAMES("off", "off", "all at 0%", "all at 100%")};
static const lumi_meaning roll_off_start = {LUMI_NAMES("140 C", "120 C", "100 C", "90 C")};
static const lumi_meaning roll_off = {LUMI_NAMES("100%", "75%", "55%", "30%")};
static const lumi_meaning cycle = {LUMI_NAMES("1980 us", "1200 us")};
static const lumi_meaning sync = {LUMI_NAMES("off", "off", "slave", "master")};
static const lumi_meaning columns = {.bit_prefix = "CS"};

// clang-format off
#define SL(psw, cs) \
    {"SL" #psw "_" #cs, "current of PSW" #psw ".CS" #cs, &current, IS31FL3749_SL(psw, cs), 0, 0}
#define PWM(psw, cs) \
    {"PWM" #psw "_" #cs, "duty of PSW" #psw ".CS" #cs, SHARED(duty), IS31FL3749_PWM(psw, cs), 0, 0}
#define SL_ROW(psw) \
    {"SL" #psw, "current of each LED on PSW" #psw, COLUMNS(SL, psw), VSB_SCALING_SIZE, VSB_SCALING(psw)}
#define PWM_ROW(psw) \
    {"PWM" #psw, "duty of each LED on PSW" #psw, COLUMNS(PWM, psw), VSB_PWM_SIZE, VSB_PWM(psw)}

static const lumi_register_info registers[] = {
    WORD(FC0, "mode, current and interface",
         FIELD(RDMEN, "random scan", SHARED(enabled)),
         EDGE_FIELDS,
         FIELD(PNR, "odd and even channels", &phase),
         GLOBAL_CURRENT_FIELDS(&current),
         FIELD(PSWS, "rows that are scanned", &scan),
         FIELD(OSC, "oscillator; below 1 MHz for 8-bit PWM only", &oscillator),
         FIELD(PWMM, "PWM resolution; 16 and 8+8 bits need 24 or 32 MHz", SHARED(pwm_mode)),
         FIELD(SSD, "software shutdown", SHARED(shutdown))),
    WORD(FC1, "fault detection, de-ghosting, temperature and clocks",
         FIELD(SIOM, "read direction", SHARED(answer)),
         FIELD(OSDE, "fault detection", &detection),
         FIELD(OSDS, "row under test", &row),
         FIELD(SDRNT, "short threshold", &short_threshold),
         FIELD(ODRNT, "open threshold", &open_threshold),
         FIELD(PSM, "power saving", &saving),
         FIELD(CSGBPU, "de-ghost pull-up of green and blue", &pull_up),
         FIELD(CSRPU, "de-ghost pull-up of red", &pull_up),
         FIELD(DTS, "de-ghost time between rows", &gap),
         FIELD(PSWTS, "when a row is pulled down", &pull_time),
         FIELD(PSWPD, "de-ghost pull-down of the rows", &pull_down),
         FIELD(GPWM, "one duty for all LEDs", &global_pwm),
         FIELD(TS, "start of thermal roll-off", &roll_off_start),
         FIELD(TROF, "current in thermal roll-off", &roll_off),
         FIELD(TSD, "thermal shutdown", SHARED(enabled)),
         FIELD(SSP, "spread spectrum; needs 8 MHz or more", SHARED(enabled)),
         FIELD(SCLT, "spread spectrum cycle", &cycle),
         FIELD(MS, "role on the SYNC line", &sync)),
    SL_ROW(0), SL_ROW(1), SL_ROW(2), SL_ROW(3),
    PWM_ROW(0), PWM_ROW(1), PWM_ROW(2), PWM_ROW(3),
    WORD(OPEN_SHORT, "result of the detection that OSDE and OSDS select",
         FIELD(OS, "faulty LEDs of that row", &columns)),
    WORD(FLAGS, "faults since the last Clear",
         FIELD(P3OC, "over-current on PSW3", SHARED(flagged)),
         FIELD(P2OC, "over-current on PSW2", SHARED(flagged)),
         FIELD(P1OC, "over-current on PSW1", SHARED(flagged)),
         FIELD(P0OC, "over-current on PSW0", SHARED(flagged)),
         FLAG_FIELDS(TSF)),
};
// clang-format on

static bool factor_of(const lumi_chip_info *chip, unsigned led, unsigned index,
                      lumi_factor *factor) {
    static const lumi_field colours[] = {CHIP(GCCR), CHIP(GCCG), CHIP(GCCB)};
    const unsigned psw = led / chip->columns.count;
    const unsigned cs = led % chip->columns.count;
    const lumi_factor all[] = {
        {CHIP(SSD), .role = LUMI_FACTOR_DISABLE},
        {CHIP(PSWS), .role = LUMI_FACTOR_MODE},
        {CHIP(GPWM), .role = LUMI_FACTOR_MODE},
        {CHIP(PWMM), .role = LUMI_FACTOR_MODE},
        {CHIP(PSM), .role = LUMI_FACTOR_RANGE},
        {colours[cs % 3], .role = LUMI_FACTOR_GAIN},
        {IS31FL3749_SL(psw, cs), .role = LUMI_FACTOR_GAIN},
        {IS31FL3749_PWM(psw, cs), .role = LUMI_FACTOR_GAIN, .is_brightness = true},
        // While PSWS pairs the rows, PSW2 and PSW3 take these in place of their own.
        {IS31FL3749_SL(psw % 2, cs), .role = LUMI_FACTOR_GAIN},
        {IS31FL3749_PWM(psw % 2, cs), .role = LUMI_FACTOR_GAIN},
    };
    return lumi_pick_factor(all, LUMI_COUNT(all) - (psw < 2 ? 2 : 0), index, factor);
}

const lumi_chip_info is31fl3749_info = {
    .name = "IS31FL3749",
    .summary = "24 by 4 matrix in a VSB or SPI chain",
    .map = &is31fl3749_chip.map,
    .registers = registers,
    .register_count = LUMI_COUNT(registers),
    .rows = {"PSW", 0, IS31FL3749_ROWS},
    .columns = {"CS", 0, VSB_COLUMNS},
    .factor = factor_of,
};

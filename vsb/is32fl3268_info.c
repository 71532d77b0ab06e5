#include <vsb/is32fl3268.h>

#include <lumicore/internal/factor.h>
#include <vsb/internal/chip.h>
#include <vsb/internal/chip_info.h>

#define CHIP(name) IS32FL3268_##name

static const lumi_meaning global_current = {
    .unit = "%", .multiplier = 904, .offset = INT32_C(96) * 256, .divisor = 256, .decimals = 1};
static const lumi_meaning scaling = {
    .unit = "%", .multiplier = 741, .offset = 259 * 64, .divisor = 64, .decimals = 1};
static const lumi_meaning band = {
    LUMI_NAMES("9.1%", "20.6%", "33.1%", "45.8%", "59.1%", "73.5%", "86.4%", "100%")};
static const lumi_meaning update = {LUMI_NAMES("at the latch", "65536 PWM clocks after the latch")};
static const lumi_meaning open_action = {LUMI_NAMES("full current", "a quarter of the current")};
static const lumi_meaning reported = {LUMI_NAMES("not on INTB", "on INTB")};
static const lumi_meaning cycle = {LUMI_NAMES("1980 us", "1200 us", "820 us", "660 us")};
static const lumi_meaning range = {LUMI_NAMES("+/-3%", "+/-9%", "+/-16%", "+/-24%")};
static const lumi_meaning oscillator = {LUMI_NAMES("16 MHz", "8 MHz", "4 MHz", "2 MHz")};
static const lumi_meaning sync = {LUMI_NAMES("slave", "master")};
static const lumi_meaning clock_output = {LUMI_NAMES("internal", "driven on SYNC")};
static const lumi_meaning open_threshold = {LUMI_NAMES("0.09 V", "0.19 V", "0.35 V", "0.49 V")};
static const lumi_meaning outputs = {.bit_prefix = "OUT"};

// clang-format off
#define SL(row, out) {"SL" #out, "current of OUT" #out, &scaling, IS32FL3268_SL(out), 0, 0}
#define PWM(row, out) {"PWM" #out, "duty of OUT" #out, SHARED(duty), IS32FL3268_PWM(out), 0, 0}

static const lumi_register_info registers[] = {
    WORD(FC0, "mode and current",
         FIELD(SSD, "software shutdown", SHARED(shutdown)),
         FIELD(ES_PWM, "PWM resolution", SHARED(pwm_mode)),
         FIELD(AUTO_UPD, "when new PWM and scaling take effect", &update),
         FIELD(DTMRST, "new PWM restarts the PWM cycle", SHARED(enabled)),
         FIELD(CB, "current band, of the most that ISET allows", &band),
         GLOBAL_CURRENT_FIELDS(&global_current)),
    WORD(FC1, "clocks, interface and fault detection",
         FIELD(OPEN_ACTION_EN, "drive of an open output", &open_action),
         EDGE_FIELDS,
         FIELD(SHORT_RE, "report of shorted LEDs", &reported),
         FIELD(OPEN_RE, "report of open LEDs", &reported),
         FIELD(TSD_RE, "report of thermal shutdown", &reported),
         FIELD(RSET_RE, "report of a shorted ISET", &reported),
         FIELD(PHASE, "phase delay", SHARED(enabled)),
         FIELD(OD_EN, "output delay", SHARED(enabled)),
         FIELD(CLT, "spread spectrum cycle", &cycle),
         FIELD(RNG, "spread spectrum range", &range),
         FIELD(SSP, "spread spectrum; needs 16 or 8 MHz", SHARED(enabled)),
         FIELD(OSC, "oscillator; 16-bit and 8+8-bit PWM need 16 or 8 MHz", &oscillator),
         FIELD(MS, "source of the PWM clock", &sync),
         FIELD(GCLK_EN, "a master's PWM clock", &clock_output),
         FIELD(SIOM, "read direction", SHARED(answer)),
         FIELD(LSD_EN, "short detection", SHARED(enabled)),
         FIELD(LOD_EN, "open detection", SHARED(enabled)),
         FIELD(LODVTH, "open threshold", &open_threshold)),
    {"SL", "current of each output", COLUMNS(SL, 0), VSB_SCALING_SIZE, VSB_SCALING(0)},
    {"PWM", "duty of each output", COLUMNS(PWM, 0), VSB_PWM_SIZE, VSB_PWM(0)},
    WORD(OPEN, "result of open detection", FIELD(OP, "open outputs", &outputs)),
    WORD(SHORT, "result of short detection", FIELD(ST, "shorted outputs", &outputs)),
    WORD(FLAGS, "faults since the last Clear", FLAG_FIELDS(TSDF)),
};
// clang-format on

static bool factor_of(const lumi_chip_info *chip, unsigned led, unsigned index,
                      lumi_factor *factor) {
    static const lumi_field colours[] = {CHIP(GCCR), CHIP(GCCG), CHIP(GCCB)};
    const unsigned out = chip->columns.first + led;
    const lumi_factor all[] = {
        {CHIP(SSD), .role = LUMI_FACTOR_DISABLE},
        {CHIP(ES_PWM), .role = LUMI_FACTOR_MODE},
        {CHIP(CB), .role = LUMI_FACTOR_RANGE},
        {colours[out % 3], .role = LUMI_FACTOR_RANGE},
        {IS32FL3268_SL(out), .role = LUMI_FACTOR_RANGE},
        {IS32FL3268_PWM(out), .role = LUMI_FACTOR_GAIN, .is_brightness = true},
    };
    return lumi_pick_factor(all, LUMI_COUNT(all), index, factor);
}

const lumi_chip_info is32fl3268_info = {
    .name = "IS32FL3268",
    .summary = "24 current sinks in a VSB or SPI chain",
    .map = &is32fl3268_chip.map,
    .registers = registers,
    .register_count = LUMI_COUNT(registers),
    .rows = {NULL, 0, IS32FL3268_ROWS},
    .columns = {"OUT", 0, VSB_COLUMNS},
    .factor = factor_of,
};

#include <i2cmap/internal/matrix_info.h>

#include <i2cmap/internal/leds_info.h>
#include <i2cmap/internal/matrix.h>

#define FADE_TIMES "0.21 s", "0.42 s", "0.84 s", "1.68 s", "3.36 s", "6.72 s", "13.44 s", "26.88 s"

static const lumi_meaning enabled = {LUMI_NAMES("off", "on")};
static const lumi_meaning auto_clear = {LUMI_NAMES("INTB stays low", "INTB clears after 8 ms")};
static const lumi_meaning finished = {LUMI_NAMES("not finished", "finished")};
static const lumi_meaning flagged = {LUMI_NAMES("clear", "fault")};
static const lumi_meaning sync = {LUMI_NAMES("off", "master", "slave", "off")};
static const lumi_meaning breathing = {LUMI_NAMES("PWM only", "breathing")};
static const lumi_meaning shutdown = {LUMI_NAMES("shutdown", "normal operation")};
static const lumi_meaning current = {
    .unit = "%", .multiplier = 1000, .divisor = 256, .decimals = 1};
static const lumi_meaning fade = {LUMI_NAMES(FADE_TIMES)};
static const lumi_meaning hold = {LUMI_NAMES("0 s", FADE_TIMES)};
static const lumi_meaning rest = {LUMI_NAMES("0 s", FADE_TIMES, "53.76 s", "107.52 s")};
static const lumi_meaning loop_end = {LUMI_NAMES("ends dark", "ends lit")};
static const lumi_meaning loop_begin = {LUMI_NAMES("from T1", "from T2", "from T3", "from T4")};
static const lumi_meaning resistor = {
    LUMI_NAMES("none", "0.5 kohm", "1 kohm", "2 kohm", "4 kohm", "8 kohm", "16 kohm", "32 kohm")};
static const lumi_meaning frequency = {LUMI_NAMES("8.4 kHz", "4.2 kHz, times x 2",
                                                  "26.7 kHz, times / 3", "2.1 kHz, times x 4",
                                                  "1.05 kHz, times x 8")};

#define REVISED_RESISTORS(fourth)                                                                  \
    LUMI_NAMES("none", "0.5 kohm in blanking", "0.5 kohm in blanking", "3 kohm always", fourth,    \
               "8 kohm always", "16 kohm always", "32 kohm in blanking")
static const lumi_meaning revised_up = {REVISED_RESISTORS("4 kohm always")};
static const lumi_meaning revised_down = {REVISED_RESISTORS("68 kohm always")};

// clang-format off
#define BLOCK(name, size, summary) {#name, summary, NULL, 0, size, I2CMAP_##name}
#define REGISTER(name, summary, ...) {#name, summary, LUMI_FIELDS(__VA_ARGS__), 1, I2CMAP_##name}
#define FIELD(name, summary, meaning) {#name, summary, meaning, I2CMAP_##name, 0, 0}
#define BYTE(name, address, summary) {name, summary, NULL, I2CMAP_FIELD(address, 0, 8), 0, 0}
#define FINISHED(mode) {"ABM" #mode, "breath mode " #mode, &finished, I2CMAP_ABM(mode), 0, 0}

#define CONTROL(mode, n, summary, ...) \
    {"ABM" #mode "_CTRL" #n, "breath mode " #mode ": " summary, LUMI_FIELDS(__VA_ARGS__), 1, \
     I2CMAP_ABM_CTRL(mode, n)}
#define TIMING(mode, name, summary, meaning) \
    {"ABM" #mode "_" #name, summary, meaning, I2CMAP_##name(mode), 0, 0}
#define LTA(mode) I2CMAP_FIELD(I2CMAP_ABM_CTRL(mode, 3), 0, 4)
#define LTB(mode) I2CMAP_FIELD(I2CMAP_ABM_CTRL(mode, 4), 0, 8)
#define BREATH(mode) \
    CONTROL(mode, 1, "rise and hold", \
            TIMING(mode, T1, "time to fade in", &fade), TIMING(mode, T2, "time lit", &hold)), \
    CONTROL(mode, 2, "fall and rest", \
            TIMING(mode, T3, "time to fade out", &fade), TIMING(mode, T4, "time dark", &rest)), \
    CONTROL(mode, 3, "loop", \
            TIMING(mode, LE, "end of the last loop", &loop_end), \
            TIMING(mode, LB, "start of the first loop", &loop_begin), \
            {"ABM" #mode "_LOOPS", "loops (LTA); 0 is endless", NULL, LTA(mode), LTB(mode), 0}), \
    CONTROL(mode, 4, "loop count", \
            {"ABM" #mode "_LOOPS", "loops (LTB); 0 is endless", NULL, LTB(mode), 0, LTA(mode)})

/// The arguments after the meanings of the resistors are CONFIG's highest fields.
#define REGISTERS(up, down, ...) \
    BLOCK(LED_ON, BIT_REGISTERS, "on or off, a bit a cell"), \
    BLOCK(LED_OPEN, BIT_REGISTERS, "LEDs that the last detection found open"), \
    BLOCK(LED_SHORT, BIT_REGISTERS, "LEDs that the last detection found shorted"), \
    REGISTER(INT_MASK, "interrupts on INTB; on every page", \
             FIELD(IAC, "auto-clear", &auto_clear), \
             FIELD(IAB, "when a breath mode finishes", &enabled), \
             FIELD(IS, "when a short is found", &enabled), \
             FIELD(IO, "when an open LED is found", &enabled)), \
    REGISTER(INT_STATUS, "interrupts; reading clears them; on every page", \
             FINISHED(3), FINISHED(2), FINISHED(1), \
             FIELD(SB, "shorted LED", &flagged), \
             FIELD(OB, "open LED", &flagged)), \
    REGISTER(PAGE, "selects the page, if unlocked; on every page", \
             BYTE("PAGE", I2CMAP_PAGE, "0 on/off and faults, 1 PWM, 2 modes, 3 functions")), \
    REGISTER(LOCK, "write lock of PAGE; on every page", \
             BYTE("LOCK", I2CMAP_LOCK, "CRWL: 0xC5 allows one write")), \
    BLOCK(PWM, I2CMAP_CELL_COUNT, "duty, a byte a cell"), \
    BLOCK(MODE, I2CMAP_CELL_COUNT, "0 for PWM or a breath mode 1 to 3 (ABMS), a byte a cell"), \
    REGISTER(CONFIG, "operating mode", __VA_ARGS__, \
             FIELD(OSD, "open/short detection, once on going from 0 to 1", &enabled), \
             FIELD(B_EN, "breath modes", &breathing), \
             FIELD(SSD, "software shutdown", &shutdown)), \
    REGISTER(CURRENT, "global current", FIELD(GCC, "current of all LEDs", &current)), \
    BREATH(1), BREATH(2), BREATH(3), \
    BLOCK(TIME_UPDATE, 1, "writing 0 puts the breath timing into effect"), \
    REGISTER(PULL_UP, "against ghosting", FIELD(PUR, "pull-up on each SW pin", &(up))), \
    REGISTER(PULL_DOWN, "against ghosting", FIELD(PDR, "pull-down on each CS pin", &(down))), \
    BLOCK(RESET, 1, "reading it resets all registers")

#define SYNC_FIELD FIELD(SYNC, "clock on the SYNC pin", &sync)

const lumi_register_info i2cmap_matrix_registers[MATRIX_NAMED_REGISTERS] = {
    REGISTERS(resistor, resistor, SYNC_FIELD)};

const lumi_register_info i2cmap_revised_registers[MATRIX_NAMED_REGISTERS] = {
    REGISTERS(revised_up, revised_down, SYNC_FIELD,
              FIELD(PFS, "PWM frequency; it scales the breath times listed", &frequency))};
// clang-format on

/// A breathing LED counts at its peak, which its timing does not change.
bool i2cmap_matrix_factor(const lumi_chip_info *chip, unsigned led, unsigned index,
                          lumi_factor *factor) {
    static const lumi_factor common[] = {
        {I2CMAP_SSD, .role = LUMI_FACTOR_ENABLE},
        {I2CMAP_GCC, .role = LUMI_FACTOR_GAIN},
        {I2CMAP_B_EN, .role = LUMI_FACTOR_MODE},
    };
    return i2cmap_led_factor(chip, common, LUMI_COUNT(common), led, index, factor);
}

#include <i2cmap/is31fl3741.h>

#include <i2cmap/internal/leds_info.h>

static const lumi_meaning enabled = {LUMI_NAMES("off", "on")};
static const lumi_meaning auto_clear = {LUMI_NAMES("INTB stays low", "INTB clears after 8 ms")};
static const lumi_meaning flagged = {LUMI_NAMES("clear", "fault")};
static const lumi_meaning rows = {LUMI_NAMES(
    "SW1 to SW9", "SW1 to SW8", "SW1 to SW7", "SW1 to SW6", "SW1 to SW5", "SW1 to SW4",
    "SW1 to SW3", "SW1 and SW2", "no scan", "all", "all", "all", "all", "all", "all", "all")};
static const lumi_meaning levels = {LUMI_NAMES("0.4 V and 1.4 V", "0.6 V and 2.4 V")};
static const lumi_meaning detection = {LUMI_NAMES("off", "open", "short", "open")};
static const lumi_meaning shutdown = {LUMI_NAMES("shutdown", "normal operation")};
static const lumi_meaning share = {.unit = "%", .multiplier = 1000, .divisor = 256, .decimals = 1};
static const lumi_meaning resistor = {
    LUMI_NAMES("none", "0.5 kohm", "1 kohm", "2 kohm", "4 kohm", "8 kohm", "16 kohm", "32 kohm")};
static const lumi_meaning frequency = {
    LUMI_NAMES([IS31FL3741_PFS_29K] = "29 kHz", [IS31FL3741_PFS_3K6] = "3.6 kHz",
               [IS31FL3741_PFS_1K8] = "1.8 kHz", [IS31FL3741_PFS_900] = "900 Hz")};

// clang-format off
#define BLOCK(name, size, summary) {#name, summary, NULL, 0, size, IS31FL3741_##name}
#define REGISTER(name, summary, ...) \
    {#name, summary, LUMI_FIELDS(__VA_ARGS__), 1, IS31FL3741_##name}
#define FIELD(name, summary, meaning) {#name, summary, meaning, IS31FL3741_##name, 0, 0}
#define BYTE(name, summary) {#name, summary, NULL, IS31FL3741_FIELD(IS31FL3741_##name, 0, 8), 0, 0}

static const lumi_register_info registers[] = {
    BLOCK(PWM1, 180, "duty of CS1 to CS30 in SW1 to SW6"),
    REGISTER(INT_MASK, "interrupts on INTB; on every page",
             FIELD(IAC, "auto-clear", &auto_clear),
             FIELD(IS, "when a short is found", &enabled),
             FIELD(IO, "when an open LED is found", &enabled)),
    REGISTER(INT_STATUS, "interrupts; reading clears them; on every page",
             FIELD(SB, "shorted LED", &flagged),
             FIELD(OB, "open LED", &flagged)),
    REGISTER(ID, "who the chip is; on every page", BYTE(ID, "its 7-bit address times 2")),
    REGISTER(PAGE, "selects the page, if unlocked; on every page",
             BYTE(PAGE, "0 and 1 PWM, 2 and 3 scaling, 4 functions")),
    REGISTER(LOCK, "write lock of PAGE; on every page", BYTE(LOCK, "CRWL: 0xC5 allows one write")),
    BLOCK(PWM2, 171, "duty of CS1 to CS30 in SW7 to SW9, and then of CS31 to CS39"),
    BLOCK(SCALING1, 180, "share of the global current (SL), laid out as PWM1"),
    BLOCK(SCALING2, 171, "share of the global current (SL), laid out as PWM2"),
    REGISTER(CONFIG, "operating mode",
             FIELD(SWS, "rows that are scanned", &rows),
             FIELD(LGC, "logic levels", &levels),
             FIELD(OSDE, "detection, once on each change", &detection),
             FIELD(SSD, "software shutdown", &shutdown)),
    REGISTER(CURRENT, "global current", FIELD(GCC, "current of all LEDs", &share)),
    REGISTER(PULL, "against ghosting",
             FIELD(PDR, "pull-down on each SW pin", &resistor),
             FIELD(PUR, "pull-up on each CS pin", &resistor)),
    BLOCK(OPEN_SHORT, 45, "LEDs that the last detection found, five registers a row"),
    REGISTER(FREQUENCY, "of the scan", FIELD(PFS, "PWM frequency", &frequency)),
    BLOCK(RESET, 1, "writing 0xAE resets all registers"),
};
// clang-format on

static bool factor_of(const lumi_chip_info *chip, unsigned led, unsigned index,
                      lumi_factor *factor) {
    // The first row is always scanned.
    const lumi_factor common[] = {
        {IS31FL3741_SSD, .role = LUMI_FACTOR_ENABLE},
        {IS31FL3741_SWS, .role = led < chip->columns.count ? LUMI_FACTOR_RANGE : LUMI_FACTOR_MODE},
        {IS31FL3741_GCC, .role = LUMI_FACTOR_GAIN},
    };
    return i2cmap_led_factor(chip, common, LUMI_COUNT(common), led, index, factor);
}

const lumi_chip_info is31fl3741_info = {
    .name = "IS31FL3741",
    .summary = "9 x 39 LED matrix on I2C",
    .map = &is31fl3741_chip.map,
    .registers = registers,
    .register_count = LUMI_COUNT(registers),
    .rows = {"SW", 1, 9},
    .columns = {"CS", 1, 39},
    .factor = factor_of,
};

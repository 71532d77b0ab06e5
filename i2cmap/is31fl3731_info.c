#include <i2cmap/is31fl3731.h>

#include <i2cmap/internal/leds_info.h>

static const lumi_meaning enabled = {LUMI_NAMES("off", "on")};
static const lumi_meaning mode = {LUMI_NAMES("picture", "auto play", "audio play", "audio play")};
static const lumi_meaning frame = {LUMI_NAMES("frame 1", "frame 2", "frame 3", "frame 4", "frame 5",
                                              "frame 6", "frame 7", "frame 8")};
static const lumi_meaning loops = {
    LUMI_NAMES("endless", "once", "twice", "3 times", "4 times", "5 times", "6 times", "7 times")};
static const lumi_meaning frames = {LUMI_NAMES("all", "1 frame", "2 frames", "3 frames", "4 frames",
                                               "5 frames", "6 frames", "7 frames")};
static const lumi_meaning intensity = {LUMI_NAMES("each frame's own", "that of frame 1")};
static const lumi_meaning blink = {.unit = " s", .multiplier = 27, .divisor = 1, .decimals = 2};
static const lumi_meaning finished = {LUMI_NAMES("not finished", "finished")};
static const lumi_meaning fade = {
    LUMI_NAMES("26 ms", "52 ms", "104 ms", "208 ms", "416 ms", "832 ms", "1664 ms", "3328 ms")};
static const lumi_meaning dark = {
    LUMI_NAMES("3.5 ms", "7 ms", "14 ms", "28 ms", "56 ms", "112 ms", "224 ms", "448 ms")};
static const lumi_meaning shutdown = {LUMI_NAMES("shutdown", "normal operation")};
static const lumi_meaning speed = {LUMI_NAMES("slow", "fast")};
static const lumi_meaning gain = {.unit = " dB", .multiplier = 3, .divisor = 1};

// clang-format off
#define REGISTER(name, summary, ...) \
    {#name, summary, LUMI_FIELDS(__VA_ARGS__), 1, IS31FL3731_##name}
#define FIELD(name, summary, meaning) {#name, summary, meaning, IS31FL3731_##name, 0, 0}
#define BLOCK(n, name, size, summary) \
    {"FRAME" #n "_" #name, "frame " #n ": " summary "; undefined at power-on", NULL, 0, size, \
     I2CMAP_ADDRESS((n) - 1, IS31FL3731_FRAME1_##name)}
#define FRAME(n) \
    BLOCK(n, ON, IS31FL3731_LED_COUNT / 8, "on or off, a bit an LED"), \
    BLOCK(n, BLINK, IS31FL3731_LED_COUNT / 8, "steady or blinking, a bit an LED"), \
    BLOCK(n, PWM, IS31FL3731_LED_COUNT, "duty, a byte an LED")

static const lumi_register_info registers[] = {
    FRAME(1),
    REGISTER(PAGE, "selects the page; on every page",
             {"PAGE", "0 to 7 frames 1 to 8, 11 functions", NULL,
              IS31FL3731_FIELD(IS31FL3731_PAGE, 0, 8), 0, 0}),
    FRAME(2), FRAME(3), FRAME(4), FRAME(5), FRAME(6), FRAME(7), FRAME(8),
    REGISTER(CONFIG, "operating mode",
             FIELD(MODE, "what is shown", &mode),
             FIELD(FS, "start of auto play", &frame)),
    REGISTER(PICTURE, "picture mode", FIELD(PFS, "what it shows", &frame)),
    REGISTER(PLAY1, "auto play",
             FIELD(CNS, "loops", &loops),
             FIELD(FNS, "frames in a loop", &frames)),
    REGISTER(PLAY2, "auto play", FIELD(FDT, "time of a frame, in 11 ms; 0 is 64", NULL)),
    REGISTER(DISPLAY, "display options",
             FIELD(IC, "PWM of the frames", &intensity),
             FIELD(BE, "blinking", &enabled),
             FIELD(BPT, "blink period", &blink)),
    REGISTER(AUDIO_SYNC, "audio input", FIELD(AE, "it modulates the brightness", &enabled)),
    REGISTER(FRAME_STATE, "reading it clears INT",
             FIELD(INT, "auto play", &finished),
             FIELD(CFD, "on show", &frame)),
    REGISTER(BREATH1, "fades between frames",
             FIELD(FOT, "time to fade out", &fade),
             FIELD(FIT, "time to fade in", &fade)),
    REGISTER(BREATH2, "fades between frames",
             FIELD(B_EN, "fading", &enabled),
             FIELD(ET, "time dark", &dark)),
    REGISTER(SHUTDOWN, "operating mode", FIELD(SSD, "software shutdown", &shutdown)),
    REGISTER(AGC_CTRL, "audio gain",
             FIELD(AGCM, "pace of the gain control", &speed),
             FIELD(AGC, "automatic gain control", &enabled),
             FIELD(AGS, "gain", &gain)),
    REGISTER(ADC_RATE, "audio play", FIELD(AAR, "time between samples, in 46 us; 0 is 256", NULL)),
};
// clang-format on

/// With silence at the audio input. An LED that is played, blinks or fades counts at its peak.
static bool factor_of(const lumi_chip_info *chip, unsigned led, unsigned index,
                      lumi_factor *factor) {
    // MODE comes last, since a movie would show any frame and so pass for the cure of each.
    static const lumi_factor common[] = {
        {IS31FL3731_SSD, .role = LUMI_FACTOR_ENABLE}, {IS31FL3731_AE, .role = LUMI_FACTOR_DISABLE},
        {IS31FL3731_PFS, .role = LUMI_FACTOR_MODE},   {IS31FL3731_IC, .role = LUMI_FACTOR_MODE},
        {IS31FL3731_FS, .role = LUMI_FACTOR_MODE},    {IS31FL3731_FNS, .role = LUMI_FACTOR_MODE},
        {IS31FL3731_CNS, .role = LUMI_FACTOR_MODE},   {IS31FL3731_MODE, .role = LUMI_FACTOR_MODE},
    };
    return i2cmap_led_factor(chip, common, LUMI_COUNT(common), led, index, factor);
}

const lumi_chip_info is31fl3731_info = {
    .name = "IS31FL3731",
    .summary = "9 x 16 LED matrix with eight frames on I2C",
    .map = &is31fl3731_chip.map,
    .registers = registers,
    .register_count = LUMI_COUNT(registers),
    .rows = {"C", 1, 9},
    .columns = {"", 1, 16},
    .factor = factor_of,
};

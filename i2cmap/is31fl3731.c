#include <i2cmap/is31fl3731.h>

#include <i2cmap/internal/host.h>

enum {
    COLUMNS = 16,
    BIT_REGISTERS = IS31FL3731_LED_COUNT / 8
};

// clang-format off
#define FRAME_RUNS(page) \
    {I2CMAP_ADDRESS(page, IS31FL3731_FRAME1_ON), BIT_REGISTERS, LUMI_READ_WRITE, 0, 0xFF}, \
    {I2CMAP_ADDRESS(page, IS31FL3731_FRAME1_BLINK), BIT_REGISTERS, LUMI_READ_WRITE, 0, 0xFF}, \
    {I2CMAP_ADDRESS(page, IS31FL3731_FRAME1_PWM), IS31FL3731_LED_COUNT, LUMI_READ_WRITE, 0, 0xFF}

#define FRAME_FACTORS(page) \
    {I2CMAP_ADDRESS(page, IS31FL3731_FRAME1_ON), (page) * BIT_REGISTERS, FACTOR_GATES}, \
    {I2CMAP_ADDRESS(page, IS31FL3731_FRAME1_PWM), 0, FACTOR_DUTY}

static const lumi_registers runs[] = {
    // address, count, access, reset, defined
    FRAME_RUNS(0),
    {IS31FL3731_PAGE, 1, ACCESS_ACTION | LUMI_READ, 0, 0xFF},
    FRAME_RUNS(1), FRAME_RUNS(2), FRAME_RUNS(3), FRAME_RUNS(4),
    FRAME_RUNS(5), FRAME_RUNS(6), FRAME_RUNS(7),
    {IS31FL3731_CONFIG, 1, LUMI_READ_WRITE, 0, 0x1F},
    {IS31FL3731_PICTURE, 1, LUMI_READ_WRITE, 0, 0x07},
    {IS31FL3731_PLAY1, 1, LUMI_READ_WRITE, 0, 0x77},
    {IS31FL3731_PLAY2, 1, LUMI_READ_WRITE, 0, 0x3F},
    {IS31FL3731_DISPLAY, 1, LUMI_READ_WRITE, 0, 0x2F},
    {IS31FL3731_AUDIO_SYNC, 1, LUMI_READ_WRITE, 0, 0x01},
    {IS31FL3731_FRAME_STATE, 1, ACCESS_STATUS | I2CMAP_READ_CLEARS, 0, 0x17},
    {IS31FL3731_BREATH1, 1, LUMI_READ_WRITE, 0, 0x77},
    {IS31FL3731_BREATH2, 1, LUMI_READ_WRITE, 0, 0x17},
    {IS31FL3731_SHUTDOWN, 1, LUMI_READ_WRITE, 0, 0x01},
    {IS31FL3731_AGC_CTRL, 1, LUMI_READ_WRITE, 0, 0x1F},
    {IS31FL3731_ADC_RATE, 1, LUMI_READ_WRITE, 0, 0xFF},
};

static const i2cmap_factor factors[] = {
    FRAME_FACTORS(0), FRAME_FACTORS(1), FRAME_FACTORS(2), FRAME_FACTORS(3),
    FRAME_FACTORS(4), FRAME_FACTORS(5), FRAME_FACTORS(6), FRAME_FACTORS(7),
    {IS31FL3731_CONFIG, 0, FACTOR_DUTY},
    {IS31FL3731_PICTURE, 0, FACTOR_DUTY},
    {IS31FL3731_PLAY1, 0, FACTOR_DUTY},
    {IS31FL3731_DISPLAY, 0, FACTOR_DUTY},
    {IS31FL3731_AUDIO_SYNC, 0, FACTOR_DUTY},
    {IS31FL3731_SHUTDOWN, IS31FL3731_FRAME_COUNT * BIT_REGISTERS, FACTOR_LAST_GATE},
};
// clang-format on

static const i2cmap_bits steering[] = {
    {IS31FL3731_CONFIG, 0x1F},     // MODE and FS
    {IS31FL3731_PICTURE, 0x07},    // PFS
    {IS31FL3731_PLAY1, 0x77},      // CNS and FNS
    {IS31FL3731_DISPLAY, 0x20},    // IC
    {IS31FL3731_AUDIO_SYNC, 0x01}, // AE
};

static const i2cmap_frames frames = {
    .shown = {IS31FL3731_PICTURE, 0x07},
    .settings = {[SHOW_MODE] = {IS31FL3731_CONFIG & 0xFF, 0x18},
                 [SHOW_FIRST] = {IS31FL3731_CONFIG & 0xFF, 0x07},
                 [SHOW_LENGTH] = {IS31FL3731_PLAY1 & 0xFF, 0x07},
                 [SHOW_LOOPS] = {IS31FL3731_PLAY1 & 0xFF, 0x70},
                 [SHOW_FIRST_DUTY] = {IS31FL3731_DISPLAY & 0xFF, 0x20},
                 [SHOW_AUDIO] = {IS31FL3731_AUDIO_SYNC & 0xFF, 0x01}},
    .read_in_shutdown = true,
};

static const i2cmap_spare spares[] = {
    {0xB04, 1},                  // It has no function, but may be written and read.
    {IS31FL3731_FRAME_STATE, 1}, // Drivers clear the whole page in one write.
    {0xBC2, 1},                  // Against ghosting. QMK has it from an application note.
};

static const i2cmap_family family = {
    .series = {[SERIES_SWITCH] = IS31FL3731_FRAME1_ON,
               [SERIES_BLINK] = IS31FL3731_FRAME1_BLINK,
               [SERIES_DUTY] = IS31FL3731_FRAME1_PWM,
               [SERIES_SCALING] = I2CMAP_NO_ADDRESS,
               [SERIES_MODE] = I2CMAP_NO_ADDRESS},
    .cell_count = IS31FL3731_FRAME_COUNT * IS31FL3731_LED_COUNT,
    .page_cells = IS31FL3731_LED_COUNT,
    .config = IS31FL3731_SHUTDOWN,
    .wake = 0x01,
    .current = I2CMAP_NO_ADDRESS,
    .status = IS31FL3731_FRAME_STATE,
    .factors = factors,
    .factor_count = LUMI_COUNT(factors),
    .more_floors = IS31FL3731_MORE_FLOORS_,
    .spares = spares,
    .spare_count = LUMI_COUNT(spares),
    .frames = &frames,
    .steering = steering,
    .steering_count = LUMI_COUNT(steering),
    .steer = i2cmap_steer,
    .guard = i2cmap_keep_gate,
    .mark = {IS31FL3731_ADC_RATE, 0xA5},
};

static unsigned cell_at(unsigned row, unsigned column) {
    return row * COLUMNS + column;
}

static const i2cmap_matrix matrix = {
    .family = &family,
    .cell_at = cell_at,
    .rows = IS31FL3731_LED_COUNT / COLUMNS,
    .columns = COLUMNS,
    .side = 1,
};

const i2cmap_chip is31fl3731_chip = {
    .map = {runs, LUMI_COUNT(runs), IS31FL3731_TAG},
    .first_device = 0x74,
    .devices = 0x000F,
    .first_global = IS31FL3731_PAGE,
    .global_count = 1,
    .page_register = IS31FL3731_PAGE,
    .matrix_ = &matrix,
};

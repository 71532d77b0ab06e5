#include <vsb/is31fl3749.h>

#include <vsb/internal/is31fl3749.h>

#define LATCHED (LUMI_WRITE | LUMI_LATCHED)
#define STATUS (LUMI_READ | LUMI_VOLATILE)

static const lumi_registers runs[] = {
    // address, count, access, reset, defined
    {VSB_FC0, 1, LUMI_READ_WRITE, 0x00, 0x00},
    {VSB_FC0 + 1, 1, LUMI_READ_WRITE, 0x3B, 0x7F},
    {VSB_FC0 + 2, 2, LUMI_READ_WRITE, 0xFF, 0xFF},
    {VSB_FC0 + 4, 1, LUMI_READ_WRITE, 0xFE, 0xFF},
    {VSB_FC0 + 5, 1, LUMI_READ_WRITE, 0x02, 0xFF},
    {VSB_FC1, 1, LUMI_READ_WRITE, 0x80, 0x80},
    {VSB_FC1 + 1, 1, LUMI_READ_WRITE, 0x00, 0x79},
    {VSB_FC1 + 2, 3, LUMI_READ_WRITE, 0x00, 0xFF},
    {VSB_FC1 + 5, 1, LUMI_READ_WRITE, 0x80, 0xCF},
    {VSB_SCALING(0), VSB_SCALING_SIZE, LUMI_WRITE, 0xFF, 0xFF},
    {VSB_SCALING(1), VSB_SCALING_SIZE, LUMI_WRITE, 0xFF, 0xFF},
    {VSB_SCALING(2), VSB_SCALING_SIZE, LUMI_WRITE, 0xFF, 0xFF},
    {VSB_SCALING(3), VSB_SCALING_SIZE, LUMI_WRITE, 0xFF, 0xFF},
    {VSB_PWM(0), VSB_PWM_SIZE, LATCHED, 0x00, 0xFF},
    {VSB_PWM(1), VSB_PWM_SIZE, LATCHED, 0x00, 0xFF},
    {VSB_PWM(2), VSB_PWM_SIZE, LATCHED, 0x00, 0xFF},
    {VSB_PWM(3), VSB_PWM_SIZE, LATCHED, 0x00, 0xFF},
    {VSB_OPEN_SHORT, 3, STATUS, 0x00, 0x00},
    {VSB_OPEN_SHORT + 3, 3, STATUS, 0x00, 0xFF},
    {VSB_FLAGS, 5, STATUS, 0x00, 0x00},
    {VSB_FLAGS + 5, 1, STATUS, 0x00, 0xFF},
};

enum {
    MHZ_16 = 1 << 0,
    MHZ_32 = 1 << 1,
    MHZ_8 = 1 << 2,
    KHZ_250 = 1 << 3,
    MHZ_12 = 1 << 4,
    MHZ_24 = 1 << 5,
    MHZ_6 = 1 << 6,
    KHZ_190 = 1 << 7,
    FROM_24_MHZ = MHZ_32 | MHZ_24,
    FROM_8_MHZ = FROM_24_MHZ | MHZ_16 | MHZ_12 | MHZ_8
};

static const vsb_factor factors[] = {
    {IS31FL3749_GCCR, VSB_BRIGHTENS}, {IS31FL3749_GCCG, VSB_BRIGHTENS},
    {IS31FL3749_GCCB, VSB_BRIGHTENS}, {IS31FL3749_PWMM, VSB_DIMS},
    {IS31FL3749_PSM, VSB_DIMS},       {IS31FL3749_TS, VSB_DIMS},
    {IS31FL3749_TROF, VSB_DIMS},      {IS31FL3749_TSD, VSB_DIMS},
    {IS31FL3749_PSWS, VSB_UNORDERED}, {IS31FL3749_GPWM, VSB_UNORDERED},
};

static const vsb_ban bans[] = {
    {.field = IS31FL3749_DTS, .values = 1 << 3},               // "Not allowed"
    {IS31FL3749_OSC, IS31FL3749_PWMM, KHZ_250 | KHZ_190, 0x7}, // "only for 8-bit PWM mode"
};

const vsb_chip is31fl3749_chip = {
    .map = {runs, LUMI_COUNT(runs), IS31FL3749_TAG},
    .rows = IS31FL3749_ROWS,
    .has_update = true,
    .dark_without_current = true,
    .tests_on_demand = true,
    .test_percent = 40,
    .factor_count = LUMI_COUNT(factors),
    .ban_count = LUMI_COUNT(bans),
    .factors = factors,
    .bans = bans,
    .unlisted = {.field = IS31FL3749_SCLT, .values = 1 << 2 | 1 << 3},
    .shutdown = IS31FL3749_SSD,
    .answer_on_do = IS31FL3749_SIOM,
    .falling_edge = IS31FL3749_DIE,
    .global_currents = IS31FL3749_FIELD(VSB_FC0, 32, 9),
    .pwm_mode = IS31FL3749_PWMM,
    .global_duty = IS31FL3749_GPWM,
    .oscillator = IS31FL3749_OSC,
    .spread = IS31FL3749_SSP,
    .sync = IS31FL3749_MS,
    .deghost = {IS31FL3749_PSWPD, IS31FL3749_FIELD(VSB_FC1, 27, 20)}, // CSGBPU and CSRPU
    .scan = IS31FL3749_PSWS,
    .scanned_rows = {0xF, 0x7, 0x3, 0xF, 0x1, 0x2, 0x4, 0x8},
    .test = {.zeroed = {IS31FL3749_PSM, IS31FL3749_GPWM},
             .kind = IS31FL3749_OSDE,
             .row = IS31FL3749_OSDS,
             .results = {VSB_OPEN_SHORT, VSB_OPEN_SHORT},
             .kinds = {IS31FL3749_DETECT_OPEN, IS31FL3749_DETECT_SHORT},
             .global_current = IS31FL3749_DETECT_LEAST_GCC,
             .most_global_current = IS31FL3749_DETECT_MOST_GCC},
    .mode_oscillators = {FROM_24_MHZ, FROM_24_MHZ, FROM_8_MHZ | MHZ_6, 0xFF},
    .spread_oscillators = FROM_8_MHZ,
    .host_oscillator = 1, // 32 MHz
    .followers = 1 << 2,
    .paired_scans = 1 << IS31FL3749_SCAN_PAIRS,
};

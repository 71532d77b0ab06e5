#include <vsb/is32fl3268.h>

#include <vsb/internal/chip.h>

#define STATUS (LUMI_READ | LUMI_VOLATILE)

static const lumi_registers runs[] = {
    // address, count, access, reset, defined
    {VSB_FC0, 1, LUMI_READ_WRITE, 0x00, 0x00},
    {VSB_FC0 + 1, 1, LUMI_READ_WRITE, 0x00, 0x01},
    {VSB_FC0 + 2, 1, LUMI_READ_WRITE, 0x0B, 0xF7},
    {VSB_FC0 + 3, 3, LUMI_READ_WRITE, 0xFF, 0xFF},
    {VSB_FC1, 2, LUMI_READ_WRITE, 0x00, 0x00},
    {VSB_FC1 + 2, 1, LUMI_READ_WRITE, 0x03, 0x07},
    {VSB_FC1 + 3, 1, LUMI_READ_WRITE, 0xB1, 0xFF},
    {VSB_FC1 + 4, 1, LUMI_READ_WRITE, 0x00, 0xFB},
    {VSB_FC1 + 5, 1, LUMI_READ_WRITE, 0xBA, 0xFE},
    {VSB_SCALING(0), VSB_SCALING_SIZE, LUMI_WRITE, 0xFC, 0xFC},
    {VSB_PWM(0), VSB_PWM_SIZE, LUMI_WRITE, 0x00, 0xFF},
    {VSB_OPEN, 3, STATUS, 0x00, 0x00},
    {VSB_OPEN + 3, 3, STATUS, 0x00, 0xFF},
    {VSB_SHORT, 3, STATUS, 0x00, 0x00},
    {VSB_SHORT + 3, 3, STATUS, 0x00, 0xFF},
    {VSB_FLAGS, 5, STATUS, 0x00, 0x00},
    {VSB_FLAGS + 5, 1, STATUS, 0x00, 0x0F},
};

static const vsb_factor factors[] = {
    {IS32FL3268_GCCR, VSB_BRIGHTENS}, {IS32FL3268_GCCG, VSB_BRIGHTENS},
    {IS32FL3268_GCCB, VSB_BRIGHTENS}, {IS32FL3268_CB, VSB_BRIGHTENS},
    {IS32FL3268_ES_PWM, VSB_DIMS},
};

static const vsb_ban bans[] = {
    {IS32FL3268_SSP, IS32FL3268_OSC, 1 << 1, 0xC}, // The clock "has to be 16MHz or 8MHz"
};

const vsb_chip is32fl3268_chip = {
    .map = {runs, LUMI_COUNT(runs), IS32FL3268_TAG},
    .rows = IS32FL3268_ROWS,
    .test_percent = 25,
    .factor_count = LUMI_COUNT(factors),
    .ban_count = LUMI_COUNT(bans),
    .factors = factors,
    .bans = bans,
    .shutdown = IS32FL3268_SSD,
    .answer_on_do = IS32FL3268_SIOM,
    .falling_edge = IS32FL3268_DIE,
    .global_currents = IS32FL3268_FIELD(VSB_FC0, 23, 0),
    .pwm_mode = IS32FL3268_ES_PWM,
    .oscillator = IS32FL3268_OSC,
    .spread = IS32FL3268_SSP,
    .sync = IS32FL3268_FIELD(VSB_FC1, 7, 6), // MS and GCLK_EN
    .delay = IS32FL3268_AUTO_UPD,
    .scanned_rows = {0x1},
    .test = {.zeroed = {IS32FL3268_CB, IS32FL3268_AUTO_UPD},
             .kind = IS32FL3268_FIELD(VSB_FC1, 4, 3), // LSD_EN and LOD_EN
             .results = {VSB_OPEN, VSB_SHORT},
             .kinds = {1, 2},
             .global_current = 0x0F, // 1.3% of the full current, where 0.1 mA is needed.
             .most_global_current = 0xFF},
    .mode_oscillators = {0x3, 0x3, 0xF, 0xF}, // 16 bits need 16 or 8 MHz,
    .spread_oscillators = 0x3,                // and so does spread spectrum.
    .followers = 0x3,                         // MS=0
};

#include <lumibus/is32lt3138.h>

#include <lumibus/internal/chip.h>

enum {
    SETTING = LUMI_READ_WRITE,
    LATCHED = LUMI_READ_WRITE | LUMI_LATCHED,
    CHANGING = LUMI_READ_WRITE | LUMI_VOLATILE,
    STATUS = LUMI_READ | LUMI_VOLATILE
};

static const lumi_registers runs[] = {
    // address, count, access, reset, defined
    {IS32LT3138_CONFIG, 1, LATCHED, 0x06, 0x39},
    {IS32LT3138_GC_CTRL, 1, SETTING, 0x3F, 0x3F},
    {IS32LT3138_TEMP_SEN, 1, SETTING, 0x00, 0xC7},
    {IS32LT3138_PHASE_CTRL, 1, LATCHED, 0x01, 0x01},
    {IS32LT3138_DEFGCC, 1, SETTING, 0x00, 0x7F},
    {IS32LT3138_DEFLED1, 3, SETTING, 0x00, 0x3F},
    {IS32LT3138_DEFPWM1, 9, SETTING, 0x00, 0xFF},
    {IS32LT3138_SCA1, 18, LATCHED, 0x7F, 0x7F},
    {IS32LT3138_PWM1_H, 27, LATCHED, 0x00, 0xFF},
    {IS32LT3138_LED1_2_SLS, 9, SETTING, 0x00, 0xFF},
    {IS32LT3138_SYSCFG, 1, CHANGING, 0x08, 0xFF}, // Rewriting PWR would hide a power cycle.
    {IS32LT3138_FS_FLTL, 1, SETTING, 0x04, 0x7F},
    {IS32LT3138_FLT_DET_EN, 1, SETTING, 0x0F, 0x3F},
    {IS32LT3138_FLT_CONFIG, 1, SETTING, 0x63, 0x7F},
    {IS32LT3138_SHORT_FLT1, 9, STATUS, 0x00, 0x3F},
    {IS32LT3138_FAULT_TYPE, 1, CHANGING, 0x00, 0xFF},
    {IS32LT3138_CERRCNT, 1, CHANGING, 0x00, 0xFF},
};

static const chip_dimmer dimmers[LUMIBUS_DIMMERS_] = {
    {IS32LT3138_GCC, 0, 0},
    {IS32LT3138_CM, 1, 1},
    {IS32LT3138_PFS, 2, 3},   // 8-bit PWM drops the low bits.
    {IS32LT3138_SSCEN, 0, 0}, // Off, it goes with every PFS.
    {IS32LT3138_TROF, 7, 7},
    {IS32LT3138_ODE, 1, 1},
    {IS32LT3138_SDE, 1, 1},
    {IS32LT3138_SLSDE, 1, 1},
    {IS32LT3138_OPENCR, 1, 1},
    {IS32LT3138_SHCR, 1, 1},
    {IS32LT3138_SLSHCR, 1, 1},
    {IS32LT3138_FLT_UV, 0, 0}, // Above the supply, it ends the detection that dims.
};

/// Not at 244 Hz.
static bool may_spread(unsigned frequency) {
    return frequency != 0;
}

const lumibus_chip is32lt3138_chip = {
    .map = {runs, LUMI_COUNT(runs), IS32LT3138_TAG},
    .dimmers = dimmers,
    .frequency = IS32LT3138_PFS,
    .may_spread = may_spread,
    .reserved = IS32LT3138_SHORT_FLT,
    .led_count = 18,
    .scaling = IS32LT3138_SCA1,
    .pwm_high = IS32LT3138_PWM1_H,
    .syscfg = IS32LT3138_SYSCFG,
    .detect = IS32LT3138_FLT_DET_EN,
    .flags = IS32LT3138_FAULT_TYPE,
    .flag_size = 1,
    .crc_errors = IS32LT3138_CERRCNT,
    .watchdog = IS32LT3138_CMWTAP,
    .latched_config = 0x01,
    .faults = {LUMIBUS_FAULT_OPEN, LUMIBUS_FAULT_SHORT, LUMIBUS_FAULT_SINGLE_SHORT,
               LUMIBUS_FAULT_THERMAL_SHUTDOWN, LUMIBUS_FAULT_WATCHDOG, LUMIBUS_FAULT_ISET_SHORT,
               LUMIBUS_FAULT_CRC, LUMIBUS_FAULT_ROLL_OFF},
};

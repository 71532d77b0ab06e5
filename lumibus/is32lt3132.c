#include <lumibus/is32lt3132.h>

#include <lumibus/internal/chip.h>
#include <lumibus/internal/is32lt3132.h>

enum {
    SETTING = LUMI_READ_WRITE,
    LATCHED = LUMI_READ_WRITE | LUMI_LATCHED,
    CHANGING = LUMI_READ_WRITE | LUMI_VOLATILE,
    STATUS = LUMI_READ | LUMI_VOLATILE,
    OTP = LUMI_READ_WRITE | LUMI_ONE_TIME
};

static const lumi_registers runs[] = {
    // address, count, access, reset, defined
    {IS32LT3132_CONFIG, 1, LATCHED, 0x0E, 0x7F},
    {IS32LT3132_GC_CTRL, 1, SETTING, 0x3F, 0x3F},
    {IS32LT3132_PWM_CONFIG, 1, SETTING, 0x03, 0x3F},
    {IS32LT3132_SYSCFG, 1, CHANGING, 0x00, 0xF1}, // Rewriting PWR would hide a power cycle.
    {IS32LT3132_SCA0, 24, LATCHED, 0x00, 0xFF},   // And PWMx_H.
    {IS32LT3132_PWM0_L, 12, LATCHED, 0x00, 0x0F},
    {IS32LT3132_LED0_1_SLS, 6, SETTING, 0x00, 0xFF},
    {IS32LT3132_FS_FLTL, 1, SETTING, 0x04, 0x0F},
    {IS32LT3132_FLT_DET_EN, 1, SETTING, 0x0F, 0x3F},
    {IS32LT3132_FLT_CONFIG, 1, SETTING, 0x63, 0x7F},
    {IS32LT3132_SHORT_FLT1, 6, STATUS, 0x00, 0x3F},
    {IS32LT3132_FAULT_EN, 1, SETTING, 0x9F, 0x9F},
    {IS32LT3132_FAULT_TYPE_1, 1, CHANGING, 0x00, 0x7F},
    {IS32LT3132_FAULT_TYPE_2, 1, CHANGING, 0x00, 0x0F},
    {IS32LT3132_CERRCNT, 1, CHANGING, 0x00, 0xFF},
    {IS32LT3132_CHSEL_1, 2, SETTING, 0x00, 0xFF},
    {IS32LT3132_ADCCFG, 1, SETTING, 0x00, 0xF7},
    {IS32LT3132_ADCCTL, 1, CHANGING, 0x02, 0x9F},
    {IS32LT3132_ADC_OUT0_H, 16, STATUS, 0x00, 0xFF},
    {IS32LT3132_ADC_VPTAT_H + 1, 1, STATUS, 0x00, 0x03},
    {IS32LT3132_ADC_VPTAT_H + 2, 1, STATUS, 0x00, 0xFF},
    {IS32LT3132_ADC_VPTAT_H + 3, 1, STATUS, 0x00, 0x03},
    {IS32LT3132_ADC_VPTAT_H + 4, 1, STATUS, 0x00, 0xFF},
    {IS32LT3132_ADC_VPTAT_H + 5, 1, STATUS, 0x00, 0x03},
    {IS32LT3132_ADC_VPTAT_H + 6, 1, STATUS, 0x00, 0xFF},
    {IS32LT3132_ADC_VPTAT_H + 7, 1, STATUS, 0x00, 0x03},
    {IS32LT3132_ADC_VPTAT_H + 8, 1, STATUS, 0x00, 0xFF},
    {IS32LT3132_ADC_VPTAT_H + 9, 1, STATUS, 0x00, 0x03},
    {IS32LT3132_CMWT1, 1, SETTING, 0x03, 0x07},
    {IS32LT3132_CMWT2, 1, SETTING, 0x18, 0x7F},
    {IS32LT3132_OTP_CTRL, 1, OTP | LUMI_VOLATILE, 0x00, 0xFF},
    {IS32LT3132_OTP_ST, 1, STATUS, 0x00, 0x07},
    {IS32LT3132_ECC_ST, 1, STATUS, 0x00, 0x50},
    {IS32LT3132_DEFCONF1, 1, OTP, 0x00, 0xBF},
    {IS32LT3132_DEFGCC, 4, OTP, 0x00, 0x3F}, // And DEFCONF2, DEFLEDx.
    {IS32LT3132_DEFPWM1, 6, OTP, 0x00, 0xFF},
    {IS32LT3132_ECC_A, 2, LUMI_WRITE | LUMI_ONE_TIME, 0x00, 0xFF},
    {IS32LT3132_OTP_UNLOCK, 1, LUMI_WRITE | LUMI_ONE_TIME | LUMI_VOLATILE, 0x00, 0xFF},
};

#define PMS_AND_OFS IS32LT3132_FIELD(IS32LT3132_PWM_CONFIG, 0, 6)

static const chip_dimmer dimmers[LUMIBUS_DIMMERS_] = {
    {IS32LT3132_GCC, 0, 0},
    // 8-bit PWM drops the low bits. OFS moves with PMS, or a frequency between could be forbidden.
    {PMS_AND_OFS, 0x20, 0x2F},
    {IS32LT3132_SSCEN, 0, 0}, // Off, it goes with every frequency.
    {IS32LT3132_TROF, 7, 7},
    {IS32LT3132_OFA, 0, 1},
    {IS32LT3132_ODE, 1, 1},
    {IS32LT3132_SDE, 1, 1},
    {IS32LT3132_SLSDE, 1, 1},
    {IS32LT3132_OPENCR, 1, 1},
    {IS32LT3132_SHCR, 1, 1},
    {IS32LT3132_SLSHCR, 1, 1},
    {IS32LT3132_FLT_UV, 0, 0}, // Above the supply, it ends the detection that dims.
};

static bool may_spread(unsigned frequency) {
    return is32lt3132_may_spread(frequency >> 4, frequency & 15U);
}

const lumibus_chip is32lt3132_chip = {
    .map = {runs, LUMI_COUNT(runs), IS32LT3132_TAG},
    .dimmers = dimmers,
    .frequency = PMS_AND_OFS,
    .may_spread = may_spread,
    .passing = {IS32LT3132_WDT2CLR, IS32LT3132_ADCCYC_F},
    .led_count = 12,
    .scaling = IS32LT3132_SCA0,
    .pwm_high = IS32LT3132_PWM0_H,
    .pwm_low = IS32LT3132_PWM0_L,
    .syscfg = IS32LT3132_SYSCFG,
    .detect = IS32LT3132_FLT_DET_EN,
    .flags = IS32LT3132_FAULT_TYPE_1,
    .flag_size = 2,
    .crc_errors = IS32LT3132_CERRCNT,
    .watchdog = IS32LT3132_CMWTAP,
    .adc_enable = IS32LT3132_ADCEN,
    .adc_start = IS32LT3132_SADC,
    .burn_command = OTP_BURN,
    .window = IS32LT3132_CMWT2,
    .latched_config = 0x03,
    .faults = {LUMIBUS_FAULT_THERMAL_SHUTDOWN, LUMIBUS_FAULT_ISET_SHORT, LUMIBUS_FAULT_ISET_OPEN,
               LUMIBUS_FAULT_CRC, LUMIBUS_FAULT_ROLL_OFF, LUMIBUS_FAULT_WATCHDOG,
               LUMIBUS_FAULT_WINDOW_WATCHDOG, 0, LUMIBUS_FAULT_OPEN, LUMIBUS_FAULT_SHORT,
               LUMIBUS_FAULT_SINGLE_SHORT, LUMIBUS_FAULT_EXTERNAL},
};

lumi_us is32lt3132_pwm_period(unsigned mode, unsigned frequency) {
    static const uint16_t dividers[16] = {1, 2,  3,  4,  5,   6,   7,   8,
                                          9, 10, 11, 96, 208, 256, 340, 680};
    return dividers[frequency % 16] * UINT32_C(500) >> is32lt3132_pwm_speed(mode);
}

lumi_us is32lt3132_conversion_time(const uint8_t *registers) {
    const lumi_us period = is32lt3132_pwm_period(chip_field(registers, IS32LT3132_PMS),
                                                 chip_field(registers, IS32LT3132_OFS));
    // 25 us for each of the 16 inputs.
    return (period << (1U + chip_field(registers, IS32LT3132_ADCCYC_T))) + 400;
}

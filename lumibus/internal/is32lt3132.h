/// Facts of the IS32LT3132 that its host and its model both need.
#ifndef LUMIBUS_INTERNAL_IS32LT3132_H
#define LUMIBUS_INTERNAL_IS32LT3132_H

#include <lumibus/internal/chip.h>
#include <lumibus/is32lt3132.h>
#include <lumicore/units.h>

enum {
    OTP_NO_OPERATION = 0x80, ///< No zone is selected.
    OTP_BURN = 0x11,
    OTP_LOAD = CHIP_LOAD_COMMAND,
    OTP_PROTECT = CHIP_PROTECTED,
    OTP_BUSY = 0x01,
    OTP_FINISHED = 0x02,
    OTP_FAILED = 0x04,
    ADC_REFERENCE_MV = 2500,
    ADC_STEPS = 1024
};

// The temperature sensor, in microvolts.
#define ADC_PTAT_AT_0_C INT32_C(888200)
#define ADC_PTAT_PER_DEGREE INT32_C(3752)

/// What an input's voltage is divided by on its way to the ADC.
static inline unsigned is32lt3132_adc_divider(unsigned input) {
    return input == IS32LT3132_ADC_VPTAT || input == IS32LT3132_ADC_VBG ? 1
           : input == IS32LT3132_ADC_VDD                                ? 5
                                                                        : 8;
}

/// How much faster than 12-bit PWM a value of PMS is, as a power of two.
static inline unsigned is32lt3132_pwm_speed(unsigned mode) {
    return mode == 1 ? 5 : mode == 2 ? 4 : 0;
}

/// For the values of PMS and OFS.
lumi_us is32lt3132_pwm_period(unsigned mode, unsigned frequency);

/// Spread spectrum is not allowed at 250 Hz.
static inline bool is32lt3132_may_spread(unsigned mode, unsigned frequency) {
    return is32lt3132_pwm_period(mode, frequency) != 4000;
}

/// How long one round of the ADC is taken to last, with these registers.
lumi_us is32lt3132_conversion_time(const uint8_t *registers);

#endif

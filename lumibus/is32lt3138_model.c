#include <lumibus/is32lt3138.h>

#include <lumibus/internal/model.h>

static void read_settings(lumibus_device *self) {
    model_settings *settings = &self->memory_.settings;
    const uint8_t *registers = self->memory_.registers;
    const unsigned mode = chip_field(registers, IS32LT3138_PFS);
    const uint16_t adjr_mv = self->conditions_.adjr_mv;
    settings->pwm_periods = mode == 0 ? 244 : 24000;
    settings->pwm_time = 1000000;
    settings->eight_bit = mode >= 2;
    settings->gain = chip_field(registers, IS32LT3138_CM) != 0 ? 165 : 500;
    settings->reference_mv = adjr_mv < MODEL_REFERENCE_MV ? adjr_mv : MODEL_REFERENCE_MV;
    settings->roll_off = (uint8_t)chip_field(registers, IS32LT3138_TROF);
    settings->fail_safe_dc = chip_field(registers, IS32LT3138_DEFDC_PWM) != 0;
    settings->reported =
        (uint16_t)(LUMIBUS_FAULT_ISET_SHORT | LUMIBUS_FAULT_CRC | LUMIBUS_FAULT_WATCHDOG |
                   chip_field(registers, IS32LT3138_TRE) * LUMIBUS_FAULT_THERMAL_SHUTDOWN |
                   chip_field(registers, IS32LT3138_TRRE) * LUMIBUS_FAULT_ROLL_OFF);
}

const lumibus_model is32lt3138_model = {
    .chip = &is32lt3138_chip,
    .gcc_steps = 64,
    .scaling_steps = 128,
    .power_on_mv = 3800,
    .least_riset_ohms = 9091, // 110 mA.
    .roll_off_celsius = 120,
    .restart_celsius = 153,
    .least_supply = {45, 50, 60, 70, 80, 90, 100, 110, 120, 130, 140, 150, 160, 160, 160, 160},
    .fail_safe_gcc = IS32LT3138_DEFGCC,
    .fail_safe_leds = IS32LT3138_DEFLED1,
    .fail_safe_duties = IS32LT3138_DEFPWM1,
    .read_settings = read_settings,
};

/// What the IS32LT3132 does beyond the shared device: window watchdog, ADC and one-time memory.
#include <lumibus/is32lt3132.h>

#include <lumibus/internal/is32lt3132.h>
#include <lumibus/internal/model.h>
#include <lumicore/internal/compiler.h>

#define VDD_MV 5000U
#define BAND_GAP_MV 1200U
#define OTP_BUSY_US 1000U

/// Where an address from OTP_CTRL on is in `memory_.otp`.
#define OTP(address) ((address)-IS32LT3132_OTP_CTRL)

/// A field's value in a byte of its register.
#define BITS(byte, field) ((unsigned)((byte)&lumi_field_mask(field)) >> lumi_field_shift(field))

static void read_settings(lumibus_device *self) {
    model_settings *settings = &self->memory_.settings;
    const uint8_t *registers = self->memory_.registers;
    const uint8_t *otp = self->memory_.otp;
    const uint8_t config = registers[IS32LT3132_CONFIG];
    const bool preset = settings->fail_safe == 1;
    // DEFCONF1 has its mode and frequency where PWM_CONFIG has them.
    const uint8_t pwm = preset ? otp[OTP(IS32LT3132_DEFCONF1)] : registers[IS32LT3132_PWM_CONFIG];
    const unsigned mode = BITS(pwm, IS32LT3132_PMS);
    settings->pwm_periods = (uint16_t)(1U << is32lt3132_pwm_speed(mode));
    settings->pwm_time = is32lt3132_pwm_period(0, BITS(pwm, IS32LT3132_OFS));
    settings->eight_bit = mode == 2;
    settings->gain = 500;
    settings->reference_mv = MODEL_REFERENCE_MV;
    settings->roll_off = (uint8_t)(preset ? BITS(otp[OTP(IS32LT3132_DEFCONF2)], IS32LT3132_DEFTROF)
                                          : BITS(config, IS32LT3132_TROF));
    settings->fail_safe_dc = BITS(otp[OTP(IS32LT3132_DEFCONF1)], IS32LT3132_DEFDC_PWM) != 0;
    settings->all_fail = BITS(config, IS32LT3132_OFA) != 3;
    settings->single_short_latches = BITS(config, IS32LT3132_OFA) < 2;
    settings->pulls_pin = self->conditions_.otp_bit_errors >= 2 &&
                          BITS(registers[IS32LT3132_FAULT_EN], IS32LT3132_ECC2F_EN) != 0;
    // FAULT_EN has the enables where FAULT_TYPE_1 has the flags.
    const uint8_t enables[2] = {registers[IS32LT3132_FAULT_EN], 0};
    settings->reported =
        (uint16_t)(lumibus_chip_faults(&is32lt3132_chip, enables) | CHIP_FAIL_SAFE_FAULTS);
}

// ---- Window watchdog ----

static void write_window(lumibus_device *self, uint8_t value) {
    uint8_t *window = &self->memory_.registers[IS32LT3132_CMWT2];
    if ((value & CHIP_FEED) != 0) {
        if (self->config_.fail_safe_mode != 0 && self->clock_runs_ &&
            self->memory_.unfed < chip_window_opens(*window)) {
            lumibus_model_flag(self, LUMIBUS_FAULT_WINDOW_WATCHDOG);
        }
        self->memory_.unfed = 0;
    }
    *window = (uint8_t)(value & ~CHIP_FEED);
}

// ---- ADC ----

static unsigned output_mv(const lumibus_device *self, unsigned led) {
    const lumibus_conditions *world = &self->conditions_;
    if (((self->memory_.dark | world->shorted) >> led & 1U) != 0 ||
        lumibus_model_duty(self, led) == 0) {
        return 0;
    }
    return (world->open >> led & 1U) != 0 ? world->supply_mv : world->string_mv[led];
}

static uint32_t input_uv(const lumibus_device *self, unsigned input) {
    const lumibus_conditions *world = &self->conditions_;
    uint32_t mv = world->supply_mv;
    if (input < IS32LT3132_ADC_VPTAT) {
        mv = output_mv(self, input);
    } else if (input == IS32LT3132_ADC_VPTAT) {
        const int32_t uv = ADC_PTAT_AT_0_C + world->celsius * ADC_PTAT_PER_DEGREE;
        return uv > 0 ? (uint32_t)uv : 0;
    } else if (input == IS32LT3132_ADC_VBG) {
        mv = BAND_GAP_MV;
    } else if (input == IS32LT3132_ADC_VDD && mv > VDD_MV) {
        mv = VDD_MV;
    }
    return mv * 1000;
}

static unsigned sample(const lumibus_device *self, unsigned input) {
    const uint32_t full_uv = ADC_REFERENCE_MV * UINT32_C(1000) * is32lt3132_adc_divider(input);
    const uint32_t code =
        (lumibus_model_scale(input_uv(self, input), 2 * ADC_STEPS, full_uv) + 1) / 2;
    return code < ADC_STEPS ? (unsigned)code : ADC_STEPS - 1;
}

/// The outputs come in fours, with one register for their low bits; the other results alone.
static void store_result(uint8_t *registers, unsigned result, unsigned code) {
    const bool shares = result < IS32LT3132_ADC_VPTAT;
    const unsigned place = shares ? result % 4 : 0;
    uint8_t *group =
        &registers[shares ? IS32LT3132_ADC_OUT0_H + result / 4 * 5
                          : IS32LT3132_ADC_VPTAT_H + (result - IS32LT3132_ADC_VPTAT) * 2];
    uint8_t *low = &group[shares ? 4 : 1];
    group[place] = (uint8_t)(code >> 2);
    *low = (uint8_t)((*low & ~(3U << 2 * place)) | (code & 3U) << 2 * place);
}

static void convert(lumibus_device *self) {
    uint8_t *registers = self->memory_.registers;
    unsigned highest = 0;
    for (unsigned input = 0; input < IS32LT3132_ADC_MAX_OUT; input++) {
        if (chip_set_has(&registers[IS32LT3132_CHSEL_1], input)) {
            const unsigned code = sample(self, input);
            store_result(registers, input, code);
            highest = input < IS32LT3132_ADC_VPTAT && code > highest ? code : highest;
        }
    }
    store_result(registers, IS32LT3132_ADC_MAX_OUT, highest);
    registers[IS32LT3132_ADCCTL] |= lumi_field_mask(IS32LT3132_ADCCYC_F);
}

static void write_adc_control(lumibus_device *self, uint8_t value) {
    uint8_t *registers = self->memory_.registers;
    const uint8_t ready = lumi_field_mask(IS32LT3132_ADCCYC_F);
    const bool was_started = BITS(registers[IS32LT3132_ADCCTL], IS32LT3132_SADC) != 0;
    registers[IS32LT3132_ADCCTL] =
        (uint8_t)((registers[IS32LT3132_ADCCTL] & ready) | (value & ~ready));
    if (BITS(value, IS32LT3132_SADC) == 0) {
        self->memory_.adc_in = 0;
    } else if (!was_started && BITS(registers[IS32LT3132_ADCCFG], IS32LT3132_ADCEN) != 0) {
        registers[IS32LT3132_ADCCTL] &= (uint8_t)~ready;
        self->memory_.adc_in = is32lt3132_conversion_time(registers);
        if (BITS(value, IS32LT3132_ADCRST) != 0) {
            memset(&registers[IS32LT3132_ADC_OUT0_H], 0, IS32LT3132_CMWT1 - IS32LT3132_ADC_OUT0_H);
        }
    }
}

// ---- One-time memory ----

static void write_otp_control(lumibus_device *self, uint8_t command) {
    uint8_t *otp = self->memory_.otp;
    uint8_t *zone = &otp[OTP(IS32LT3132_DEFCONF1)];
    otp[OTP(IS32LT3132_OTP_CTRL)] = command;
    if (command == OTP_LOAD) {
        memcpy(zone, self->fuses_, sizeof self->fuses_);
        otp[OTP(IS32LT3132_OTP_ST)] = 0;
    } else if (command == OTP_BURN) {
        const bool burns = !self->burned_ && otp[OTP(IS32LT3132_W_PROTECT_A)] == OTP_PROTECT;
        if (burns) {
            memcpy(self->fuses_, zone, sizeof self->fuses_);
            self->burned_ = true;
        }
        otp[OTP(IS32LT3132_OTP_ST)] = burns ? OTP_FINISHED : OTP_FAILED;
    } else {
        return;
    }
    self->memory_.otp_in = OTP_BUSY_US;
}

static void write_otp(lumibus_device *self, uint8_t address, uint8_t value) {
    struct lumibus_device_memory *memory = &self->memory_;
    const bool open = memory->keys == 2 && memory->otp_in == 0;
    if (address == IS32LT3132_OTP_UNLOCK) {
        memory->keys = value == CHIP_FIRST_KEY                         ? 1
                       : value == CHIP_SECOND_KEY && memory->keys == 1 ? 2
                                                                       : 0;
    } else if (open && address == IS32LT3132_OTP_CTRL) {
        write_otp_control(self, value);
    } else if (open && !self->burned_ && address <= IS32LT3132_W_PROTECT_A) {
        memory->otp[OTP(address)] = value;
    }
}

static uint8_t peek(const lumibus_device *self, uint16_t address) {
    if (address == IS32LT3132_OTP_ST && self->memory_.otp_in != 0) {
        return OTP_BUSY;
    }
    if (address == IS32LT3132_ECC_ST) {
        const unsigned errors = self->conditions_.otp_bit_errors;
        return errors == 0 ? 0
                           : lumi_field_mask(errors == 1 ? IS32LT3132_IMD_1ERR_ECC_A
                                                         : IS32LT3132_IMD_2ERR_ECC_A);
    }
    if (address < IS32LT3132_OTP_CTRL || address >= IS32LT3132_ECC_A) {
        return 0;
    }
    return self->memory_.otp[OTP(address)];
}

// ---- The seam ----

static bool write(lumibus_device *self, uint8_t address, uint8_t value) {
    if (address == IS32LT3132_CMWT2) {
        write_window(self, value);
    } else if (address == IS32LT3132_ADCCTL) {
        write_adc_control(self, value);
    } else if (address >= IS32LT3132_OTP_CTRL) {
        write_otp(self, address, value);
    } else {
        if (address == IS32LT3132_ADCCFG && (value & lumi_field_mask(IS32LT3132_ADCEN)) == 0) {
            self->memory_.adc_in = 0;
        }
        return false;
    }
    return true;
}

static void elapse(lumibus_device *self, lumi_us time) {
    (void)model_count_down(&self->memory_.otp_in, time);
    const lumi_us first_round = self->memory_.adc_in;
    if (!model_count_down(&self->memory_.adc_in, time)) {
        return;
    }
    // Nothing changes while time passes, so one round stands for all that fit.
    convert(self);
    if (BITS(self->memory_.registers[IS32LT3132_ADCCTL], IS32LT3132_LOOP) != 0) {
        const lumi_us round = is32lt3132_conversion_time(self->memory_.registers);
        const lumi_us since = time - first_round;
        self->memory_.adc_in = (lumibus_model_scale(since, 1, round) + 1) * round - since;
    }
}

const lumibus_model is32lt3132_model = {
    .chip = &is32lt3132_chip,
    .gcc_steps = 63,
    .scaling_steps = 255,
    .power_on_mv = 3890,
    .least_riset_ohms = 5883, // 170 mA.
    .roll_off_celsius = 140,
    .restart_celsius = 155,
    .least_supply = {43, 50, 58, 68, 78, 88, 98, 108, 118, 128, 138, 148, 158, 158, 158, 158},
    .acknowledges_faults = true,
    .fail_safe_gcc = IS32LT3132_DEFGCC,
    .fail_safe_leds = IS32LT3132_DEFLED1,
    .fail_safe_duties = IS32LT3132_DEFPWM1,
    .read_settings = read_settings,
    .write = write,
    .peek = peek,
    .elapse = elapse,
};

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

static unsigned otp_field(const lumibus_device *self, lumi_field field) {
    return (unsigned)lumi_field_get(field, self->memory_.otp, IS32LT3132_OTP_CTRL);
}

static void read_settings(const lumibus_device *self, bool preset, model_settings *settings) {
    const uint8_t *registers = self->memory_.registers;
    const unsigned mode =
        preset ? otp_field(self, IS32LT3132_DEFPFMS) : chip_field(registers, IS32LT3132_PMS);
    const unsigned frequency =
        preset ? otp_field(self, IS32LT3132_DEFPFS) : chip_field(registers, IS32LT3132_OFS);
    settings->deglitch_duty =
        MODEL_DEGLITCH_DUTY(1U << is32lt3132_pwm_speed(mode), is32lt3132_pwm_period(0, frequency));
    settings->eight_bit = mode == 2;
    settings->roll_off = (uint8_t)(preset ? otp_field(self, IS32LT3132_DEFTROF)
                                          : chip_field(registers, IS32LT3132_TROF));
    settings->fail_safe_dc = otp_field(self, IS32LT3132_DEFDC_PWM) != 0;
    settings->all_fail = chip_field(registers, IS32LT3132_OFA) != 3;
    settings->single_short_latches = chip_field(registers, IS32LT3132_OFA) < 2;
    settings->pulls_pin =
        self->conditions_.otp_bit_errors >= 2 && chip_field(registers, IS32LT3132_ECC2F_EN) != 0;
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

static int32_t output_mv(const lumibus_device *self, unsigned led) {
    const lumibus_conditions *world = &self->conditions_;
    if (lumibus_device_current(self, led) == 0 || (world->shorted >> led & 1U) != 0) {
        return 0;
    }
    return (world->open >> led & 1U) != 0 ? world->supply_mv : world->string_mv[led];
}

static int32_t input_uv(const lumibus_device *self, unsigned input) {
    const lumibus_conditions *world = &self->conditions_;
    switch (input) {
    case IS32LT3132_ADC_VPTAT:
        return ADC_PTAT_AT_0_C + world->celsius * ADC_PTAT_PER_DEGREE;
    case IS32LT3132_ADC_VDD:
        return (int32_t)(world->supply_mv < VDD_MV ? world->supply_mv : VDD_MV) * 1000;
    case IS32LT3132_ADC_VIN:
        return world->supply_mv * INT32_C(1000);
    case IS32LT3132_ADC_VBG:
        return BAND_GAP_MV * INT32_C(1000);
    default:
        return output_mv(self, input) * 1000;
    }
}

static unsigned sample(const lumibus_device *self, unsigned input) {
    const int32_t full_uv = ADC_REFERENCE_MV * INT32_C(1000);
    const int32_t uv = input_uv(self, input) / (int32_t)is32lt3132_adc_divider(input);
    const uint32_t clipped = (uint32_t)(uv < 0 ? 0 : uv > full_uv ? full_uv : uv);
    const uint32_t code = (clipped * ADC_STEPS + (uint32_t)full_uv / 2) / (uint32_t)full_uv;
    return code < ADC_STEPS ? (unsigned)code : ADC_STEPS - 1;
}

static void store_result(uint8_t *registers, unsigned result, unsigned code) {
    lumi_field_set(IS32LT3132_ADC_H(result), registers, 0, code >> 2);
    lumi_field_set(IS32LT3132_ADC_L(result), registers, 0, code);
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
    const bool was_started = chip_field(registers, IS32LT3132_SADC) != 0;
    registers[IS32LT3132_ADCCTL] =
        (uint8_t)((registers[IS32LT3132_ADCCTL] & ready) | (value & ~ready));
    if (chip_field(registers, IS32LT3132_SADC) == 0) {
        self->memory_.adc_in = 0;
    } else if (!was_started && chip_field(registers, IS32LT3132_ADCEN) != 0) {
        registers[IS32LT3132_ADCCTL] &= (uint8_t)~ready;
        self->memory_.adc_in = is32lt3132_conversion_time(registers);
        if (chip_field(registers, IS32LT3132_ADCRST) != 0) {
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
        memory->keys = value == OTP_FIRST_KEY                         ? 1
                       : value == OTP_SECOND_KEY && memory->keys == 1 ? 2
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
    const bool readable = address >= IS32LT3132_OTP_CTRL && address < IS32LT3132_ECC_A;
    return readable ? self->memory_.otp[OTP(address)] : 0;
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
    if (chip_field(self->memory_.registers, IS32LT3132_LOOP) != 0) {
        const lumi_us round = is32lt3132_conversion_time(self->memory_.registers);
        self->memory_.adc_in = round - (time - first_round) % round;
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
    .settings = read_settings,
    .write = write,
    .peek = peek,
    .elapse = elapse,
};

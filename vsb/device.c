#include <vsb/internal/device.h>

#include <lumicore/internal/bound.h>
#include <lumicore/internal/compiler.h>

enum {
    SHUTDOWN_CELSIUS = 165,
    RESTART_CELSIUS = 145
};

/// By SSD, or by the SDB pin. BLANK only darkens.
static bool is_shut_down(const vsb_device *self) {
    return vsb_device_setting(self, self->model_->chip->shutdown) != 0 ||
           (self->conditions_.disabled && self->model_->has_shutdown_pin);
}

static bool is_overheated(const vsb_device *self) {
    const lumi_field enable = self->model_->thermal_shutdown;
    return self->hot_ && (enable == 0 || vsb_device_setting(self, enable) != 0);
}

static bool is_running(const vsb_device *self) {
    return !is_shut_down(self) && !self->conditions_.disabled && !is_overheated(self);
}

/// To be called after every change: flags what the chip would notice now.
static void watch(vsb_device *self) {
    if (is_shut_down(self)) {
        return;
    }
    self->flags_ |= is_overheated(self) ? VSB_FAULT_THERMAL_SHUTDOWN : 0;
    self->flags_ |= self->conditions_.iset_short ? VSB_FAULT_ISET_SHORT : 0;
    if (is_running(self)) {
        self->model_->detect(self);
        self->flags_ |= self->open_ != 0 ? VSB_FAULT_OPEN : 0;
        self->flags_ |= self->shorted_ != 0 ? VSB_FAULT_SHORT : 0;
    }
}

static void clear_faults(vsb_device *self) {
    self->open_ = 0;
    self->shorted_ = 0;
    self->flags_ = 0;
}

void vsb_device_power_cycle(vsb_device *self) {
    const vsb_chip *chip = self->model_->chip;
    vsb_reset_settings(chip, self->settings_);
    memset(self->written_.pwm, 0, sizeof self->written_.pwm);
    memset(self->written_.scaling, lumi_regmap_at(&chip->map, VSB_SCALING(0))->reset,
           sizeof self->written_.scaling);
    self->shown_ = self->written_;
    self->showing_later_ = false;
    clear_faults(self);
    watch(self);
}

void vsb_device_init(vsb_device *self, const vsb_model *model, const vsb_device_config *config) {
    memset(self, 0, sizeof *self);
    self->model_ = model;
    const uint32_t ohms = config != NULL ? config->riset_ohms : 0;
    self->riset_ohms_ = ohms != 0 ? ohms : model->riset_ohms;
    vsb_device_power_cycle(self);
}

void vsb_device_advance(vsb_device *self, lumi_us now) {
    self->now_ = now;
    if (self->showing_later_ && lumi_reached(now, self->show_at_)) {
        self->showing_later_ = false;
        self->shown_ = self->written_;
        watch(self);
    }
}

void vsb_device_inject(vsb_device *self, const vsb_conditions *conditions) {
    self->conditions_ = *conditions;
    self->hot_ = conditions->celsius >= (self->hot_ ? RESTART_CELSIUS + 1 : SHUTDOWN_CELSIUS);
    watch(self);
}

static void write_register(vsb_device *self, uint16_t address, const uint8_t *data) {
    if (vsb_is_setting(address)) {
        memcpy(&self->settings_[vsb_word_offset(address)], data, VSB_WORD_SIZE);
        return;
    }
    if (vsb_is_pwm(address)) {
        memcpy(self->written_.pwm[vsb_row_of(address)], data, VSB_PWM_SIZE);
    } else {
        memcpy(self->written_.scaling[vsb_row_of(address)], data, VSB_SCALING_SIZE);
    }
    self->model_->written(self);
}

/// Update, Clear and Reset work in normal operation only.
static void obey(vsb_device *self, vsb_type type) {
    if (is_shut_down(self)) {
        return;
    }
    if (type == VSB_UPDATE) {
        self->shown_ = self->written_;
    } else if (type == VSB_CLEAR) {
        clear_faults(self);
    } else {
        vsb_device_power_cycle(self);
    }
}

vsb_type vsb_device_execute(vsb_device *self) {
    const vsb_type type = vsb_command_type(self->model_->chip, self->frame_[0]);
    const uint16_t address = vsb_command_address(self->frame_[0]);
    for (unsigned i = 0; i < VSB_WORD_SIZE; i++) {
        self->answer_[i] = type == VSB_READ ? vsb_device_peek(self, (uint16_t)(address + i)) : 0;
    }
    if (type == VSB_WRITE) {
        write_register(self, address, &self->frame_[1]);
    } else if (type >= VSB_UPDATE) {
        obey(self, type);
    }
    watch(self);
    return type;
}

uint32_t vsb_device_duty(const vsb_device *self, unsigned row, unsigned column) {
    static const uint16_t used_bits[4] = {0xFFFF, 0xFFFF, 0xFFF0, 0xFF00};
    const size_t at = (size_t)2 * (VSB_COLUMNS - 1 - column);
    const uint32_t pwm = (uint32_t)self->shown_.pwm[row][at] << 8 | self->shown_.pwm[row][at + 1];
    return pwm & used_bits[vsb_device_setting(self, self->model_->chip->pwm_mode) & 3U];
}

lumi_na vsb_device_current(const vsb_device *self, unsigned led) {
    const unsigned row = led / VSB_COLUMNS;
    const unsigned column = led % VSB_COLUMNS;
    if (row >= self->model_->chip->rows || !is_running(self) ||
        (self->conditions_.open[row] >> column & 1U) != 0) {
        return 0;
    }
    return lumi_saturate(self->model_->current(self, row, column));
}

bool vsb_device_fault_pin_low(const vsb_device *self) {
    return (self->flags_ & self->model_->reported(self)) != 0;
}

static uint32_t result_at(const vsb_device *self, uint16_t word) {
    if (word == VSB_FLAGS) {
        return self->flags_;
    }
    return (word != VSB_SHORT ? self->open_ : 0) | (word != VSB_OPEN ? self->shorted_ : 0);
}

uint8_t vsb_device_peek(const vsb_device *self, uint16_t address) {
    const uint8_t access = lumi_regmap_at(&self->model_->chip->map, address)->access;
    const unsigned index = address & 0xFFU;
    if (access == 0) {
        return 0;
    }
    if ((access & LUMI_WRITE) == 0) {
        const unsigned shift = 8 * (VSB_WORD_SIZE - 1 - index);
        return (uint8_t)(shift < VSB_COLUMNS ? result_at(self, address & 0xFF00U) >> shift : 0);
    }
    if (vsb_is_setting(address)) {
        return self->settings_[vsb_word_offset(address) + lumi_at_most(index, VSB_WORD_SIZE - 1)];
    }
    const unsigned row = vsb_row_of(address);
    return vsb_is_pwm(address)
               ? self->written_.pwm[row][lumi_at_most(index, VSB_PWM_SIZE - 1)]
               : self->written_.scaling[row][lumi_at_most(index, VSB_SCALING_SIZE - 1)];
}

#include <vsb/internal/host.h>

#include <lumicore/internal/compiler.h>

#define DEFAULT_DETECT_US UINT32_C(35000)

enum {
    READY = 0,
    PAUSING,
    SENDING,
    RECEIVING
};

/// Notes that the chips have their settings from reset.
static void assume_reset(vsb_host *self) {
    for (size_t i = 0; i < self->config_.length; i++) {
        vsb_reset_settings(self->chip_, &vsb_shadow_of(self, i)[VSB_SHADOW_SENT]);
    }
}

lumi_status vsb_host_init(vsb_host *self, const vsb_chip *chip, const vsb_host_config *config) {
    const uint16_t length = config->length != 0 ? config->length : 1;
    if (length > VSB_MAX_CHAIN) {
        return LUMI_ERROR_DEVICE;
    }
    const uint16_t stride = (uint16_t)VSB_HOST_SHADOW(1, chip->rows);
    const uint32_t shadow_size = (uint32_t)length * stride; // Too much for a 16-bit size_t.
    if (config->shadow_size < shadow_size || config->buffer_size < VSB_TRANSFER_SIZE(length)) {
        return LUMI_ERROR_BUFFER;
    }
    if (config->detect_us > LUMI_LONGEST_WAIT) {
        return LUMI_ERROR_ARGUMENT;
    }
    *self = (vsb_host){.stride_ = stride, .config_ = *config, .chip_ = chip};
    self->config_.length = length;
    self->config_.detect_us = config->detect_us != 0 ? config->detect_us : DEFAULT_DETECT_US;
    vsb_shadow_reset(self);
    assume_reset(self);
    return LUMI_OK;
}

// Making transfers

static bool is_shut_down(const vsb_host *self, const uint8_t *settings) {
    return vsb_setting(settings, self->chip_->shutdown) != 0;
}

static uint32_t sent_to_first_chip(const vsb_host *self, lumi_field field) {
    return vsb_setting(&self->config_.shadow[VSB_SHADOW_SENT], field);
}

/// True for the falling edge. A transfer that changes DIE is itself sampled on the old one.
static bool edge_in_use(const vsb_host *self) {
    return self->falling_edge_ != self->tries_other_edge_;
}

void vsb_set_drive(const vsb_chip *chip, uint8_t *settings, bool shut_down, uint32_t currents) {
    vsb_set_setting(settings, chip->shutdown, shut_down);
    vsb_set_setting(settings, chip->global_currents, currents);
}

void vsb_host_send_word(vsb_host *self, uint16_t address, size_t length, vsb_host_edit *edit) {
    const size_t offset = vsb_word_offset(address);
    self->size_ = (uint16_t)(length * (1 + VSB_WORD_SIZE));
    uint8_t *frame = self->config_.buffer;
    for (size_t i = length; i-- > 0; frame += 1 + VSB_WORD_SIZE) {
        const bool shadowed = i < self->config_.length;
        uint8_t *shadow = vsb_shadow_of(self, shadowed ? i : 0);
        uint8_t settings[VSB_SETTINGS_SIZE];
        memcpy(settings, shadow, sizeof settings);
        edit(self, i, settings);
        if (shadowed) {
            memcpy(&shadow[VSB_SHADOW_SENT + offset], &settings[offset], VSB_WORD_SIZE);
        }
        frame[0] = VSB_COMMAND_WRITE(address);
        memcpy(&frame[1], &settings[offset], VSB_WORD_SIZE);
    }
}

void vsb_host_send(vsb_host *self, uint8_t command, uint8_t fill) {
    const size_t length = self->config_.length;
    memset(self->config_.buffer, fill, VSB_TRANSFER_SIZE(length));
    self->size_ = (uint16_t)vsb_put_frames(command, NULL, 0, length, self->config_.buffer);
}

void vsb_host_send_read(vsb_host *self, uint16_t address, size_t length) {
    const bool on_do =
        self->config_.wiring.spi || sent_to_first_chip(self, self->chip_->answer_on_do) != 0;
    memset(self->config_.buffer, VSB_COMMAND_READ(address), length);
    self->size_ = (uint16_t)length;
    self->answer_size_ = (uint16_t)(length * VSB_WORD_SIZE);
    self->answer_line_ = on_do ? VSB_LINE_DO : VSB_LINE_DI;
}

const uint8_t *vsb_host_answer(const vsb_host *self, size_t index, size_t length) {
    const bool nearest_first =
        self->answer_line_ == VSB_LINE_DI && !self->config_.wiring.di_farthest_first;
    const size_t place = nearest_first ? index : length - 1 - index;
    return &self->config_.buffer[(length + place) * VSB_WORD_SIZE];
}

// Flushing

static void spare_shut_down(const vsb_host *self, size_t index, uint8_t *settings) {
    (void)index;
    if (is_shut_down(self, settings)) {
        vsb_stop_deghosting(self->chip_, settings);
    }
}

/// A chip that is shut down gets a dark row, and a chain that is shut down no PWM at all.
static void send_row(vsb_host *self, uint16_t address) {
    const size_t length = self->config_.length;
    uint8_t *buffer = self->config_.buffer;
    const size_t size = vsb_put_frames(VSB_COMMAND_WRITE(address),
                                       &self->config_.shadow[vsb_shadow_offset(address)],
                                       self->stride_, length, buffer);
    bool any_running = false;
    for (size_t i = 0; i < length; i++) {
        if (!is_shut_down(self, &vsb_shadow_of(self, i)[VSB_SHADOW_SENT])) {
            any_running = true;
        } else if (vsb_is_pwm(address)) {
            memset(&buffer[(length - 1 - i) * VSB_MAX_FRAME + 1], 0, VSB_PWM_SIZE);
        }
    }
    self->size_ = any_running || !vsb_is_pwm(address) ? (uint16_t)size : 0;
    // After scaling too, in case the chip holds that back as well.
    self->due_ |= any_running && self->chip_->has_update ? VSB_DUE_UPDATE : 0;
}

/// Sends FC0. A chip that wakes by it lacks the PWM that was held back.
static void send_fc0(vsb_host *self) {
    for (size_t i = 0; i < self->config_.length; i++) {
        const uint8_t *shadow = vsb_shadow_of(self, i);
        if (is_shut_down(self, &shadow[VSB_SHADOW_SENT]) && !is_shut_down(self, shadow)) {
            self->due_ |= (uint16_t)(vsb_all_rows(self) * VSB_DUE_PWM);
        }
    }
    vsb_host_send_word(self, VSB_FC0, self->config_.length, spare_shut_down);
}

static void send_first_due(vsb_host *self) {
    static const uint16_t addresses[] = {
        VSB_FC1,        VSB_FC0,    VSB_SCALING(0), VSB_SCALING(1), VSB_SCALING(2),
        VSB_SCALING(3), VSB_PWM(0), VSB_PWM(1),     VSB_PWM(2),     VSB_PWM(3)};
    unsigned bit = 0;
    while (bit < LUMI_COUNT(addresses) && ((unsigned)self->due_ >> bit & 1U) == 0) {
        bit++;
    }
    self->due_ &= (uint16_t) ~(1U << bit);
    self->changed_ &= (uint16_t) ~(1U << bit);
    if (bit == LUMI_COUNT(addresses)) {
        vsb_host_send(self, VSB_COMMAND_UPDATE, 0);
    } else if (addresses[bit] == VSB_FC1) {
        vsb_host_send_word(self, VSB_FC1, self->config_.length, spare_shut_down);
    } else if (addresses[bit] == VSB_FC0) {
        send_fc0(self);
    } else {
        send_row(self, addresses[bit]);
    }
}

void vsb_host_restore(vsb_host *self) {
    vsb_shadow_invalidate(self);
    self->due_ = self->changed_;
}

// The loop

lumi_status vsb_host_begin(vsb_host *self, bool (*advance)(vsb_host *self), void *result) {
    if (self->advance_ != NULL) {
        return LUMI_ERROR_BUSY;
    }
    self->advance_ = advance;
    self->result_ = result;
    self->step_ = 0;
    self->status_ = LUMI_OK;
    return LUMI_OK;
}

static void finish(vsb_host *self, lumi_status status) {
    self->advance_ = NULL;
    self->status_ = status;
    self->due_ = 0;
    self->pause_due_ = false;
    if (status != LUMI_OK) {
        vsb_shadow_invalidate(self);
    }
}

/// Does the next piece of the operation. An answer that a failure left owing is fetched first: the
/// chips might take commands for its clocks, and zeros are no command.
static void work(vsb_host *self, lumi_us now) {
    if (self->answer_size_ != 0) {
        memset(self->config_.buffer, 0, (size_t)2 * self->answer_size_);
        self->size_ = self->answer_size_;
        self->phase_ = RECEIVING;
        return;
    }
    if (self->pause_due_) {
        self->pause_due_ = false;
        self->wake_ = now + self->config_.detect_us;
        self->phase_ = PAUSING;
        return;
    }
    if (self->due_ != 0) {
        send_first_due(self);
    } else if (self->advance_(self)) {
        self->step_++;
    } else {
        finish(self, self->status_);
    }
    self->phase_ = self->size_ != 0 ? SENDING : READY;
}

lumi_status vsb_host_poll(vsb_host *self, lumi_us now, vsb_transfer *transfer) {
    *transfer = (vsb_transfer){.wake = now};
    if (self->phase_ >= SENDING) {
        return LUMI_PENDING;
    }
    if (self->phase_ == PAUSING && lumi_reached(now, self->wake_)) {
        self->phase_ = READY;
    }
    while (self->phase_ == READY && self->advance_ != NULL) {
        work(self, now);
    }
    if (self->phase_ == READY) {
        return self->status_;
    }
    if (self->phase_ == PAUSING) {
        transfer->wake = self->wake_;
    } else if (self->phase_ == RECEIVING) {
        transfer->in = &self->config_.buffer[self->size_];
        transfer->read = (vsb_line)self->answer_line_;
    }
    transfer->size = self->size_;
    transfer->out = self->config_.buffer;
    transfer->falling_edge = edge_in_use(self);
    transfer->latch = self->config_.wiring.spi ? VSB_LATCH_SELECT : VSB_LATCH_PULSE;
    return LUMI_PENDING;
}

void vsb_host_complete(vsb_host *self, lumi_status status) {
    if (self->phase_ < SENDING) {
        return;
    }
    if (status != LUMI_OK || self->tries_other_edge_) {
        vsb_set_setting(&self->config_.shadow[VSB_SHADOW_SENT], self->chip_->falling_edge,
                        self->falling_edge_);
    }
    if (status != LUMI_OK) {
        finish(self, status != LUMI_PENDING ? status : LUMI_ERROR_BUS);
    } else if (self->phase_ == RECEIVING) {
        self->answer_size_ = 0;
    } else {
        self->falling_edge_ = sent_to_first_chip(self, self->chip_->falling_edge) != 0;
    }
    self->phase_ = READY;
    self->size_ = 0;
    self->tries_other_edge_ = false;
}

// The operations that only write

static bool flush(vsb_host *self) {
    self->due_ = self->step_ == 0 ? self->changed_ : 0;
    return self->step_ == 0;
}

lumi_status vsb_host_flush(vsb_host *self) {
    return vsb_host_begin(self, flush, NULL);
}

/// Whatever picture the chips hold shows as little as it can until the reset.
static void wake_dimly(const vsb_host *self, size_t index, uint8_t *settings) {
    if (index == 0) {
        vsb_set_setting(settings, self->chip_->falling_edge, edge_in_use(self));
    }
    vsb_set_drive(self->chip_, settings, false, 0);
}

enum {
    WAKE_ON_OTHER_EDGE,
    RESET_ON_OTHER_EDGE,
    WAKE,
    RESET,
    STARTED
};

/// Where DIE is in use, either side may have restarted without the other, so the edge is in doubt.
static bool start(vsb_host *self) {
    if (self->step_ == WAKE_ON_OTHER_EDGE && !self->falling_edge_ &&
        vsb_setting(self->config_.shadow, self->chip_->falling_edge) == 0) {
        self->step_ = WAKE;
    }
    const unsigned step = self->step_;
    self->tries_other_edge_ = step < WAKE;
    if (step == WAKE_ON_OTHER_EDGE || step == WAKE) {
        vsb_host_send_word(self, VSB_FC0, self->config_.length, wake_dimly);
    } else if (step != STARTED) {
        vsb_host_send(self, VSB_COMMAND_RESET, 0);
    }
    if (step == RESET) {
        assume_reset(self);
        vsb_host_restore(self);
    }
    return step != STARTED;
}

lumi_status vsb_host_start(vsb_host *self) {
    return vsb_host_begin(self, start, NULL);
}

lumi_status vsb_host_reset(vsb_host *self) {
    const lumi_status status = vsb_host_start(self);
    if (status == LUMI_OK) {
        vsb_shadow_reset(self);
    }
    return status;
}

static bool clear_faults(vsb_host *self) {
    if (self->step_ == 0) {
        vsb_host_send(self, VSB_COMMAND_CLEAR, 0);
    }
    return self->step_ == 0;
}

lumi_status vsb_host_clear_faults(vsb_host *self) {
    return vsb_host_begin(self, clear_faults, NULL);
}

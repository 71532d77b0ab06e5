// The loop that runs every operation, and what it knows of the chips.
#include <vsb/internal/host.h>

#include <lumicore/internal/compiler.h>
#include <lumicore/internal/health.h>

#define DEFAULT_DETECT_US UINT32_C(35000)

enum {
    READY = 0,
    PAUSING,
    SENDING,
    RECEIVING
};

// What is known of the chips

void vsb_host_assume_reset(vsb_host *self) {
    for (size_t i = 0; i < self->config_.length; i++) {
        vsb_reset_settings(self->chip_, vsb_sent_to(self, i));
    }
}

void vsb_host_set_all_lost(vsb_host *self, bool lost) {
    memset(self->lost_, lost ? 0xFF : 0, sizeof self->lost_);
    self->any_lost_ = lost;
}

void vsb_host_suspect(vsb_host *self, size_t index) {
    self->changed_ |= vsb_scaling_and_pwm(self);
    self->supervision_.troubled = true;
    if (self->supervision_.health != NULL) {
        lumi_health_doubt(&self->supervision_.health[index]);
    }
}

void vsb_host_doubt(vsb_host *self, size_t index) {
    self->lost_[index / 8] |= (uint8_t)(1U << index % 8);
    self->any_lost_ = true;
    vsb_host_suspect(self, index);
}

void vsb_host_doubt_all(vsb_host *self) {
    self->unknown_ = true;
    for (size_t i = 0; i < self->config_.length; i++) {
        vsb_host_doubt(self, i);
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
    vsb_host_assume_reset(self);
    vsb_host_doubt_all(self);
    return LUMI_OK;
}

// Beginning and ending

lumi_status vsb_host_begin(vsb_host *self, vsb_host_step_ *operation) {
    if (self->operation_ != NULL) {
        return LUMI_ERROR_BUSY;
    }
    self->operation_ = operation;
    memset(&self->of_, 0, sizeof self->of_);
    return LUMI_OK;
}

static void finish(vsb_host *self, lumi_status status) {
    self->running_ = NULL;
    self->task_ = NULL;
    self->pause_due_ = false;
    if (!self->supervision_.checking) {
        self->operation_ = NULL;
        self->status_ = status;
    }
}

void vsb_host_drop_check(vsb_host *self) {
    if (self->supervision_.checking) {
        finish(self, LUMI_OK);
    }
}

lumi_status vsb_host_forget(vsb_host *self) {
    if (self->operation_ != NULL) {
        return LUMI_ERROR_BUSY;
    }
    vsb_host_drop_check(self);
    vsb_host_doubt_all(self);
    return LUMI_OK;
}

lumi_status vsb_host_result(const vsb_host *self) {
    return self->operation_ != NULL ? LUMI_PENDING : self->status_;
}

// The loop

static lumi_us next_check(vsb_host *self, lumi_us now) {
    if (self->supervision_.supervisor == NULL) {
        return now + LUMI_LONGEST_WAIT;
    }
    self->supervision_.supervisor->schedule(self, now);
    return self->supervision_.due;
}

/// A check that is due goes first. None is due just after one, so neither side starves.
static void choose(vsb_host *self, lumi_us now) {
    self->supervision_.checking = lumi_reached(now, next_check(self, now));
    self->running_ =
        self->supervision_.checking ? self->supervision_.supervisor->check : self->operation_;
}

static void take_step(vsb_host *self) {
    const bool of_task = self->task_ != NULL;
    const lumi_status status = (of_task ? self->task_ : self->running_)(self);
    if (status == LUMI_OK && of_task) {
        self->task_ = NULL;
    } else if (status != LUMI_PENDING) {
        finish(self, status);
    }
}

/// Does the next piece of what runs. An answer that a failure left owing is fetched first: the
/// chips might take commands for its clocks, and zeros are no command.
static void work(vsb_host *self, lumi_us now) {
    // Taken before the step, as a transfer that changes DIE is itself sampled on the old edge.
    self->falling_edge_ = vsb_setting(vsb_sent_to(self, 0), self->chip_->falling_edge) != 0;
    self->has_used_falling_edge_ |= self->falling_edge_;
    if (self->answer_size_ != 0) {
        memset(self->config_.buffer, 0, (size_t)2 * self->answer_size_);
        self->size_ = self->answer_size_;
        self->phase_ = RECEIVING;
    } else if (self->pause_due_) {
        self->pause_due_ = false;
        self->wake_ = now + self->config_.detect_us;
        self->phase_ = PAUSING;
    } else {
        take_step(self);
        self->phase_ = self->size_ != 0 ? SENDING : READY;
    }
}

lumi_status vsb_host_poll(vsb_host *self, lumi_us now, vsb_transfer *transfer) {
    *transfer = (vsb_transfer){.wake = now};
    if (self->phase_ >= SENDING) {
        return LUMI_PENDING;
    }
    if (self->phase_ == PAUSING && lumi_reached(now, self->wake_)) {
        self->phase_ = READY;
    }
    do {
        if (self->running_ == NULL) {
            choose(self, now);
        }
        while (self->phase_ == READY && self->running_ != NULL) {
            work(self, now);
        }
    } while (self->phase_ == READY && self->operation_ != NULL);
    if (self->phase_ == READY) {
        transfer->wake = next_check(self, now);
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
    transfer->falling_edge = self->falling_edge_;
    transfer->latch = self->config_.wiring.spi ? VSB_LATCH_SELECT : VSB_LATCH_PULSE;
    return LUMI_PENDING;
}

void vsb_host_complete(vsb_host *self, lumi_status status) {
    if (self->phase_ < SENDING || status == LUMI_PENDING) {
        return;
    }
    if (status != LUMI_OK) {
        finish(self, status);
        vsb_host_doubt_all(self);
        if (self->supervision_.checking) {
            self->supervision_.supervisor->report(self);
        }
    } else if (self->phase_ == RECEIVING) {
        self->answer_size_ = 0;
    }
    self->phase_ = READY;
    self->size_ = 0;
}

#include <lumibus/internal/link.h>

#include <lumibus/internal/chip.h>
#include <lumibus/internal/wire.h>

enum {
    IDLE,
    WAITING, ///< For the line, in order to send.
    ECHOING, ///< The transfer is out, and its echo not yet whole.
    AWAITING
};

#define LONGEST_SETTING_US UINT32_C(60000000)
#define ACK_KEY UINT32_C(1)

static const uint8_t sync[] = {LUMIBUS_SYNC};

static lumi_us or_default(lumi_us setting, lumi_us fallback) {
    return setting != 0 ? setting : fallback;
}

lumi_status lumibus_link_init(lumibus_link *self, const lumibus_link_config *config) {
    const uint32_t baud = or_default(config->baud, 1000000);
    if (baud < 100000 || baud > 1000000 || config->response_us > LONGEST_SETTING_US ||
        config->late_us > LONGEST_SETTING_US) {
        return LUMI_ERROR_ARGUMENT;
    }
    // Rounded up; at most ten rounds, and no divide routine is linked.
    unsigned bit_us = 1;
    while (bit_us * baud < 1000000) {
        bit_us++;
    }
    memset(self, 0, sizeof *self);
    self->config_.response_us = or_default(config->response_us, 500);
    self->config_.late_us = or_default(config->late_us, 500);
    self->config_.turnaround_us = (uint16_t)or_default(config->turnaround_us, 2 * bit_us);
    self->config_.attempts = (uint8_t)or_default(config->attempts, 3);
    self->config_.echo = config->echo;
    self->byte_us_ = (uint16_t)(11 * bit_us);
    self->needs_reset_ = true;
    return LUMI_OK;
}

// ---- The command ----

void lumibus_link_begin(lumibus_link *self, const lumibus_frame *command, unsigned how) {
    size_t size = 0;
    self->result_ = (uint8_t)lumibus_encode(command, self->command_, sizeof self->command_, &size);
    if (self->result_ != LUMI_OK) {
        return;
    }
    if (command->type == LUMIBUS_BUS_RESET) {
        self->needs_reset_ = true;
        size = 0;
    }
    self->size_ = (uint8_t)size;
    self->how_ =
        (uint8_t)(command->broadcast || command->type == LUMIBUS_READ ? how & ~LINK_EXPECT : how);
    self->attempts_left_ = (how & LUMIBUS_ONCE) != 0 ? 1 : self->config_.attempts;
    self->ack_ = self->stray_ = 0;
    self->phase_ = WAITING;
}

lumi_status lumibus_link_start(lumibus_link *self, const lumibus_frame *command, unsigned how) {
    if (self->phase_ != IDLE || self->sending_) {
        return LUMI_ERROR_BUSY;
    }
    if (command->type == LUMIBUS_RESPONSE || command->type == LUMIBUS_ACK) {
        return LUMI_ERROR_ARGUMENT;
    }
    if (command->type == LUMIBUS_WRITE && command->reg + command->length > CHIP_FIRST_ONE_TIME) {
        return LUMI_ERROR_PROTECTED;
    }
    const uint8_t last_result = self->result_;
    lumibus_link_begin(self, command, how);
    const lumi_status status = (lumi_status)self->result_;
    self->result_ = last_result;
    return status;
}

const uint8_t *lumibus_link_data(const lumibus_link *self) {
    return &self->parser_.bytes_[2];
}

static bool is_read(const lumibus_link *self) {
    return WIRE_KIND(self->command_[0]) == (WIRE_COMMAND | WIRE_READ);
}

bool lumibus_link_awaited_answer(const lumibus_link *self) {
    const unsigned expected = self->how_ & LINK_EXPECT;
    return is_read(self) || expected == LUMIBUS_EXPECT_ACK || expected == LUMIBUS_EXPECT_SURE_ACK;
}

/// Answers that could be taken for each other have the same bit. 0 if there is no answer.
static uint32_t answer_key(const lumibus_link *self) {
    if (self->resetting_) {
        return 0;
    }
    if (is_read(self)) {
        return UINT32_C(1) << ((self->command_[1] + 11U * self->command_[0]) & 31U);
    }
    return (self->how_ & LINK_EXPECT) != LUMIBUS_EXPECT_NOTHING ? ACK_KEY : 0;
}

// ---- Time ----

/// Whether a moment that this link set is still to come. One that is further off than the link
/// ever waits is a past one that the clock has wrapped around to.
static bool is_ahead(const lumibus_link *self, lumi_us now, lumi_us moment) {
    const lumi_us longest = self->config_.response_us + self->config_.late_us +
                            self->config_.turnaround_us +
                            (lumi_us)self->byte_us_ * LUMIBUS_MAX_FRAME;
    return moment - now - 1 < longest;
}

static void hold_line_until(lumibus_link *self, lumi_us now, lumi_us moment) {
    if (!is_ahead(self, now, self->free_at_) || lumi_reached(moment, self->free_at_)) {
        self->free_at_ = is_ahead(self, now, moment) ? moment : now;
    }
}

// ---- The end of an attempt ----

static void finish(lumibus_link *self, lumi_status result) {
    self->result_ = (uint8_t)result;
    self->phase_ = IDLE;
}

static void succeed(lumibus_link *self, lumi_us now) {
    hold_line_until(self, now, now + self->config_.turnaround_us);
    if (self->resetting_) {
        self->needs_reset_ = false;
    }
    if (self->resetting_ && self->size_ != 0) {
        self->phase_ = WAITING;
    } else {
        finish(self, LUMI_OK);
    }
}

static void fail(lumibus_link *self, lumi_us now, lumi_status cause) {
    hold_line_until(self, now, self->deadline_ + self->config_.late_us);
    hold_line_until(self, now, now + self->config_.late_us);
    if (cause == LUMI_ERROR_TIMEOUT) {
        if ((self->how_ & LINK_EXPECT) == LUMIBUS_EXPECT_MAYBE_ACK) {
            finish(self, LUMI_OK);
            return;
        }
        if ((self->how_ & LUMIBUS_PROBE) != 0) {
            finish(self, cause);
            return;
        }
    }
    struct lumibus_link_errors *errors = &self->errors;
    ++*(cause == LUMI_ERROR_TIMEOUT     ? &errors->timeouts
        : cause == LUMI_ERROR_COLLISION ? &errors->collisions
        : cause == LUMI_ERROR_BUS       ? &errors->bus
                                        : &errors->bad_answers);
    self->needs_reset_ = true;
    self->stray_ = 0;
    self->phase_ = WAITING;
    if (--self->attempts_left_ == 0) {
        finish(self, cause);
    }
}

// ---- Sending ----

static size_t transfer_size(const lumibus_link *self) {
    return self->resetting_ ? sizeof sync : self->size_;
}

static const uint8_t *transfer_bytes(const lumibus_link *self) {
    return self->resetting_ ? sync : self->command_;
}

static void send_when_free(lumibus_link *self, lumi_us now, lumibus_transfer *transfer) {
    self->resetting_ = self->needs_reset_;
    if (!is_ahead(self, now, self->horizon_)) {
        self->recent_ = 0;
    }
    const bool guarded = is_read(self) || (self->how_ & LINK_EXPECT) == LUMIBUS_EXPECT_SURE_ACK;
    if (guarded && (self->recent_ & answer_key(self)) != 0) {
        hold_line_until(self, now, self->horizon_);
    }
    if (is_ahead(self, now, self->free_at_)) {
        transfer->wake = self->free_at_;
        return;
    }
    transfer->send_break = self->resetting_;
    transfer->bytes = transfer_bytes(self);
    transfer->size = transfer_size(self);
    self->sending_ = true;
    self->spoiled_ = false;
    self->echoed_ = self->config_.echo ? 0 : (uint8_t)transfer->size;
    self->phase_ = ECHOING;
    lumibus_parser_restart(&self->parser_);
}

/// Goes on once the transfer is both completed and echoed.
static void leave_sending(lumibus_link *self, lumi_us now) {
    if (self->sending_) {
        return;
    }
    if (self->spoiled_) {
        fail(self, now, LUMI_ERROR_COLLISION);
    } else if (self->echoed_ == transfer_size(self)) {
        self->phase_ = AWAITING;
        if (answer_key(self) == 0) {
            succeed(self, now);
        }
    }
}

void lumibus_link_complete(lumibus_link *self, lumi_us now, lumi_status status) {
    if (!self->sending_ || status == LUMI_PENDING) {
        return;
    }
    self->sending_ = false;
    self->sent_at_ = now;
    const size_t answer_size = is_read(self) ? wire_size(self->command_[0] & WIRE_CODE) : 1;
    self->deadline_ = now + self->config_.response_us + (lumi_us)answer_size * self->byte_us_;
    const lumi_us horizon = self->deadline_ + self->config_.late_us;
    if (answer_key(self) != 0) {
        self->horizon_ =
            self->recent_ == 0 || lumi_reached(horizon, self->horizon_) ? horizon : self->horizon_;
        self->recent_ |= answer_key(self);
    }
    if (status != LUMI_OK) {
        fail(self, now, LUMI_ERROR_BUS);
    } else {
        leave_sending(self, now);
    }
}

lumi_status lumibus_link_poll(lumibus_link *self, lumi_us now, lumibus_transfer *transfer) {
    *transfer = (lumibus_transfer){.wake = self->sending_ ? now : now + LUMI_LONGEST_WAIT};
    if (self->phase_ >= ECHOING && !self->sending_) {
        if (is_ahead(self, now, self->deadline_)) {
            transfer->wake = self->deadline_;
        } else {
            fail(self, now,
                 self->phase_ == ECHOING                    ? LUMI_ERROR_COLLISION
                 : lumibus_parser_held(&self->parser_) != 0 ? LUMI_ERROR_CUT_SHORT
                                                            : LUMI_ERROR_TIMEOUT);
        }
    }
    if (self->phase_ == WAITING) {
        send_when_free(self, now, transfer);
    }
    return self->phase_ == IDLE ? (lumi_status)self->result_ : LUMI_PENDING;
}

// ---- Receiving ----

static void take_echo(lumibus_link *self, lumi_us now, uint8_t byte) {
    if (self->echoed_ < transfer_size(self) && byte == transfer_bytes(self)[self->echoed_]) {
        self->echoed_++;
    } else if (!self->resetting_ || self->echoed_ != 0 || byte != WIRE_BREAK) {
        self->spoiled_ = true;
    }
    leave_sending(self, now);
}

static void take_answer(lumibus_link *self, lumi_us now, uint8_t byte) {
    if (!is_read(self)) {
        if (wire_size(byte) == 1) {
            self->ack_ = byte;
            succeed(self, now);
        } else {
            fail(self, now, LUMI_ERROR_HEADER);
        }
        return;
    }
    lumibus_event event;
    if (lumibus_parser_feed(&self->parser_, &byte, 1, &event) == 0 ||
        event.status == LUMI_PENDING) {
        return;
    }
    if (event.status != LUMI_OK) {
        fail(self, now, event.status);
    } else if (event.bytes[0] == (self->command_[0] & WIRE_CODE) &&
               event.bytes[1] == self->command_[1]) {
        succeed(self, now);
    }
}

/// Somebody else is talking. A line that never falls quiet must not hold a command for ever.
static void take_stray(lumibus_link *self, lumi_us now) {
    hold_line_until(self, now, now + self->config_.late_us);
    if (self->phase_ == WAITING && ++self->stray_ == UINT8_MAX) {
        fail(self, now, LUMI_ERROR_COLLISION);
    }
}

void lumibus_link_feed(lumibus_link *self, lumi_us now, const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        if (self->phase_ == ECHOING) {
            take_echo(self, now, bytes[i]);
        } else if (self->phase_ == AWAITING) {
            take_answer(self, now, bytes[i]);
        } else {
            take_stray(self, now);
        }
    }
}

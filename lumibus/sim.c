#include <lumibus/sim.h>

#include <lumibus/internal/model.h>
#include <lumicore/internal/compiler.h>
#include <lumicore/internal/spell.h>

/// An answer is late after the first, and it and its repeat are over by the second.
#define IN_TIME_US 500U
#define LATEST_US 990U

static void advance_devices(lumibus_sim *self) {
    for (size_t i = 0; i < self->device_count_; i++) {
        lumibus_device_advance(&self->devices_[i], self->now_);
    }
}

lumi_status lumibus_sim_init(lumibus_sim *self, lumibus_device *devices, size_t count,
                             const lumibus_sim_config *config) {
    static const lumibus_sim_config defaults = {0};
    config = config != NULL ? config : &defaults;
    const uint32_t baud = config->baud != 0 ? config->baud : 1000000;
    if (count > LUMIBUS_DEVICE_COUNT) {
        return LUMI_ERROR_DEVICE;
    }
    if (baud < 100000 || baud > 1000000) {
        return LUMI_ERROR_ARGUMENT;
    }
    memset(self, 0, sizeof *self);
    self->devices_ = devices;
    self->device_count_ = (uint8_t)count;
    self->echo_ = config->echo;
    self->byte_us_ = (uint16_t)((UINT32_C(11000000) + baud / 2) / baud);
    self->now_ = config->start;
    advance_devices(self);
    return LUMI_OK;
}

lumi_na lumibus_sim_current(const lumibus_sim *self, size_t led) {
    for (size_t i = 0; i < self->device_count_; i++) {
        const size_t count = self->devices_[i].model_->chip->led_count;
        if (led < count) {
            return lumibus_device_current(&self->devices_[i], (unsigned)led);
        }
        led -= count;
    }
    return 0;
}

// ---- Towards the host ----

static void send_to_host(lumibus_sim *self, struct lumibus_sim_byte byte) {
    if (self->incoming_count_ == LUMI_COUNT(self->incoming_)) {
        return;
    }
    size_t at = self->incoming_count_++;
    for (; at > self->arrived_count_ && !lumi_reached(byte.time, self->incoming_[at - 1].time);
         at--) {
        self->incoming_[at] = self->incoming_[at - 1];
    }
    self->incoming_[at] = byte;
}

static void send_answer(lumibus_sim *self, lumi_us start, const uint8_t *bytes, size_t size) {
    self->wire_bytes += (uint32_t)size;
    for (size_t i = 0; i < size; i++) {
        const lumi_us time = start + (lumi_us)(i + 1) * self->byte_us_;
        send_to_host(self, (struct lumibus_sim_byte){time, bytes[i], true});
    }
}

static void flip_bit(uint8_t *bytes, size_t size, uint32_t detail) {
    bytes[detail / 8 % size] ^= (uint8_t)(1U << detail % 8);
}

static lumi_us delay_of(const lumi_mishap *mishap, lumi_us least, lumi_us limit) {
    return mishap->duration != 0 ? mishap->duration : least + mishap->detail % (limit - least);
}

static void answer(lumibus_sim *self, const lumibus_reply *reply, const lumi_mishap *mishap) {
    uint8_t bytes[LUMIBUS_MAX_FRAME];
    size_t size = reply->size;
    lumi_us start = self->now_ + (reply->due - self->devices_[0].now_);
    memcpy(bytes, reply->bytes, size);
    if (mishap->kind == LUMI_MISHAP_ANSWER_LOST) {
        size = 0;
    } else if (mishap->kind == LUMI_MISHAP_ANSWER_DAMAGED) {
        flip_bit(bytes, size, mishap->detail);
    } else if (mishap->kind == LUMI_MISHAP_ANSWER_CUT) {
        size = (size_t)(mishap->detail % size);
    } else if (mishap->kind == LUMI_MISHAP_ANSWER_LATE) {
        start += delay_of(mishap, IN_TIME_US, LATEST_US);
    } else if (mishap->kind == LUMI_MISHAP_ANSWER_REPEATED) {
        const lumi_us length = (lumi_us)size * self->byte_us_;
        const lumi_us gap = length < LATEST_US ? mishap->detail % (LATEST_US - length) : 0;
        send_answer(self, start + length + gap, bytes, size);
    }
    send_answer(self, start, bytes, size);
}

size_t lumibus_sim_receive(lumibus_sim *self, uint8_t *bytes, size_t capacity) {
    const size_t count = capacity < self->arrived_count_ ? capacity : self->arrived_count_;
    for (size_t i = 0; i < count; i++) {
        bytes[i] = self->incoming_[i].value;
    }
    self->arrived_count_ = (uint8_t)(self->arrived_count_ - count);
    self->incoming_count_ = (uint8_t)(self->incoming_count_ - count);
    if (count != 0) {
        memmove(self->incoming_, &self->incoming_[count],
                self->incoming_count_ * sizeof self->incoming_[0]);
    }
    return count;
}

// ---- Towards the chips ----

static bool is_plugged(const lumibus_sim *self, size_t chip) {
    return self->chips_[chip].unplugged_for == 0;
}

/// `mishap` is NULL for a byte that is no command's, and that no chip is let answer.
static void send_to_chips(lumibus_sim *self, uint8_t byte, const lumi_mishap *mishap) {
    for (size_t i = 0; i < self->device_count_; i++) {
        lumibus_reply reply;
        if (is_plugged(self, i) && lumibus_device_feed(&self->devices_[i], &byte, 1, &reply) == 1 &&
            reply.size != 0 && mishap != NULL) {
            answer(self, &reply, mishap);
        }
    }
}

static void send_break(lumibus_sim *self) {
    for (size_t i = 0; i < self->device_count_; i++) {
        if (is_plugged(self, i)) {
            lumibus_device_break(&self->devices_[i]);
        }
    }
}

// ---- Time ----

static void set_supply(lumibus_sim *self, size_t chip, uint16_t millivolts) {
    lumibus_conditions conditions = *lumibus_device_conditions(&self->devices_[chip]);
    conditions.supply_mv = millivolts;
    advance_devices(self);
    lumibus_device_inject(&self->devices_[chip], &conditions);
}

/// Lets as much of `time` pass as there is before a spell ends, and returns how much.
static lumi_us run_spells(lumibus_sim *self, lumi_us time) {
    time = lumi_spell_limit(self->stuck_for_, time);
    for (size_t i = 0; i < self->device_count_; i++) {
        time = lumi_spell_limit(self->chips_[i].off_for, time);
    }
    self->now_ += time;
    (void)lumi_spell_elapse(&self->stuck_for_, time);
    self->spells_run_ = self->stuck_for_ != 0;
    for (size_t i = 0; i < self->device_count_; i++) {
        struct lumibus_sim_chip *chip = &self->chips_[i];
        (void)lumi_spell_elapse(&chip->unplugged_for, time);
        if (lumi_spell_elapse(&chip->off_for, time)) {
            set_supply(self, i, chip->supply_mv);
        }
        self->spells_run_ = self->spells_run_ || (chip->off_for | chip->unplugged_for) != 0;
    }
    return time;
}

static void move_clock(lumibus_sim *self, lumi_us until) {
    lumi_us time = lumi_reached(until, self->now_) ? until - self->now_ : 0;
    while (self->spells_run_ && time != 0) {
        time -= run_spells(self, time);
    }
    self->now_ += time;
}

static bool arrives_by(const lumibus_sim *self, lumi_us moment) {
    return self->arrived_count_ < self->incoming_count_ &&
           lumi_reached(moment, self->incoming_[self->arrived_count_].time);
}

/// The devices' own clocks are left behind: setting them at every byte would cost too much.
static void pass_time(lumibus_sim *self, lumi_us until) {
    while (arrives_by(self, until)) {
        struct lumibus_sim_byte *byte = &self->incoming_[self->arrived_count_];
        move_clock(self, byte->time);
        if (self->stuck_for_ != 0 && byte->is_answer) {
            self->incoming_count_--;
            memmove(byte, byte + 1,
                    (size_t)(self->incoming_count_ - self->arrived_count_) * sizeof *byte);
            continue;
        }
        self->arrived_count_++;
        if (self->echo_ && byte->is_answer) {
            send_to_chips(self, byte->value, NULL);
        }
    }
    move_clock(self, until);
}

void lumibus_sim_advance(lumibus_sim *self, lumi_us until) {
    pass_time(self, until);
    advance_devices(self);
}

void lumibus_sim_wait(lumibus_sim *self, lumi_us until) {
    while (self->arrived_count_ == 0 && arrives_by(self, until)) {
        pass_time(self, self->incoming_[0].time);
    }
    lumibus_sim_advance(self, self->arrived_count_ == 0 ? until : self->now_);
}

/// A byte that reaches the host at once.
static void tell_host(lumibus_sim *self, uint8_t byte) {
    send_to_host(self, (struct lumibus_sim_byte){self->now_, byte, false});
    pass_time(self, self->now_);
}

// ---- Mishaps ----

static void cut_power(lumibus_sim *self, size_t index, lumi_us duration) {
    struct lumibus_sim_chip *chip = &self->chips_[index];
    if (chip->off_for == 0) {
        chip->supply_mv = lumibus_device_conditions(&self->devices_[index])->supply_mv;
    }
    chip->off_for = duration;
    set_supply(self, index, 0);
    if (duration == 0) {
        set_supply(self, index, chip->supply_mv);
    }
}

lumi_status lumibus_sim_inject(lumibus_sim *self, const lumi_mishap *mishap) {
    const lumi_mishap_kind kind = mishap->kind;
    const bool needs_chip = kind == LUMI_MISHAP_POWER_CYCLE || kind == LUMI_MISHAP_UNPLUGGED;
    if ((unsigned)kind >= LUMI_MISHAP_WRONG_LENGTH) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    if (needs_chip && mishap->chip >= self->device_count_) {
        return LUMI_ERROR_DEVICE;
    }
    if (lumi_mishap_is_brief(kind) ? mishap->duration > LUMI_LONGEST_WAIT
                                   : !lumi_is_duration(mishap->duration)) {
        return LUMI_ERROR_ARGUMENT;
    }
    if (lumi_mishap_is_brief(kind)) {
        self->next_ = *mishap;
        return LUMI_OK;
    }
    self->spells_run_ = true;
    if (kind == LUMI_MISHAP_POWER_CYCLE) {
        cut_power(self, mishap->chip, mishap->duration);
    } else if (kind == LUMI_MISHAP_UNPLUGGED) {
        self->chips_[mishap->chip].unplugged_for = mishap->duration;
    } else {
        self->stuck_for_ = mishap->duration;
    }
    if (kind == LUMI_MISHAP_STUCK_LOW) {
        send_break(self);
        tell_host(self, 0);
    }
    return LUMI_OK;
}

void lumibus_sim_mend(lumibus_sim *self) {
    self->next_ = (lumi_mishap){LUMI_MISHAP_NONE, 0, 0, 0};
    self->stuck_for_ = 0;
    for (size_t i = 0; i < self->device_count_; i++) {
        struct lumibus_sim_chip *chip = &self->chips_[i];
        if (chip->off_for != 0) {
            set_supply(self, i, chip->supply_mv);
        }
        chip->off_for = chip->unplugged_for = 0;
    }
}

bool lumibus_sim_take_restart(lumibus_sim *self) {
    const bool restarted = self->restarted_;
    self->restarted_ = false;
    return restarted;
}

// ---- Transfers ----

void lumibus_sim_start(lumibus_sim *self, const lumibus_transfer *transfer) {
    struct lumibus_sim_transfer *out = &self->transfer_;
    if (transfer->size > LUMIBUS_MAX_FRAME) {
        out->result = LUMI_ERROR_LENGTH;
        return;
    }
    const lumi_mishap mishap = self->next_;
    self->next_ = (lumi_mishap){LUMI_MISHAP_NONE, 0, 0, 0};
    self->transfers++;
    out->mishap = mishap;
    out->result = mishap.kind == LUMI_MISHAP_NOT_SENT ? LUMI_ERROR_BUS : LUMI_PENDING;
    out->has_break = transfer->send_break;
    out->begun = false;
    out->sent = 0;
    out->size = out->heard_size = (uint8_t)transfer->size;
    if (transfer->size == 0) {
        return;
    }
    memcpy(out->bytes, transfer->bytes, transfer->size);
    if (mishap.kind == LUMI_MISHAP_FRAME_DAMAGED) {
        flip_bit(out->bytes, out->size, mishap.detail);
    } else if (mishap.kind == LUMI_MISHAP_FRAME_CUT) {
        out->heard_size = (uint8_t)(mishap.detail % out->size);
    } else if (mishap.kind == LUMI_MISHAP_RESTART) {
        out->size = (uint8_t)(mishap.detail % (out->size + 1U));
    }
}

static bool line_carries(const lumibus_sim *self) {
    return self->stuck_for_ == 0 && self->transfer_.mishap.kind != LUMI_MISHAP_FRAME_LOST;
}

static void send_next_byte(lumibus_sim *self) {
    struct lumibus_sim_transfer *out = &self->transfer_;
    const uint8_t at = out->sent++;
    self->wire_bytes++;
    pass_time(self, self->now_ + self->byte_us_);
    if (out->sent == out->size) {
        advance_devices(self);
    }
    if (line_carries(self) && at < out->heard_size) {
        if (self->echo_) {
            tell_host(self, out->bytes[at]);
        }
        send_to_chips(self, out->bytes[at], &out->mishap);
    }
}

static void end_transfer(lumibus_sim *self) {
    struct lumibus_sim_transfer *out = &self->transfer_;
    const lumi_mishap_kind kind = out->mishap.kind;
    if (kind == LUMI_MISHAP_FRAME_REPEATED) {
        out->mishap.kind = LUMI_MISHAP_NONE;
        out->begun = false;
        out->sent = 0;
        return;
    }
    self->restarted_ = self->restarted_ || kind == LUMI_MISHAP_RESTART;
    out->result =
        kind == LUMI_MISHAP_RESTART || kind == LUMI_MISHAP_FALSE_ALARM ? LUMI_ERROR_BUS : LUMI_OK;
}

lumi_status lumibus_sim_step(lumibus_sim *self) {
    struct lumibus_sim_transfer *out = &self->transfer_;
    if (out->result != LUMI_PENDING) {
        return out->result;
    }
    if (!out->begun && out->mishap.kind == LUMI_MISHAP_FRAME_LATE) {
        lumibus_sim_advance(self, self->now_ + delay_of(&out->mishap, 1, 1001));
    }
    if (!out->begun && out->has_break) {
        lumibus_sim_advance(self, self->now_ + LUMIBUS_BREAK_US + LUMIBUS_DELIMITER_US);
        if (line_carries(self)) {
            send_break(self);
        }
    } else if (out->sent < out->size) {
        send_next_byte(self);
    }
    out->begun = true;
    if (out->sent == out->size) {
        end_transfer(self);
    }
    return out->result;
}

lumi_status lumibus_sim_transfer(lumibus_sim *self, const lumibus_transfer *transfer) {
    lumibus_sim_start(self, transfer);
    lumi_status status = LUMI_PENDING;
    while (status == LUMI_PENDING) {
        status = lumibus_sim_step(self);
    }
    return status;
}

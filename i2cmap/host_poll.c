// Runs scripts, and turns their steps into transfers.
#include <i2cmap/internal/host.h>

/// What reading the lock has shown so far. The datasheets call it readable, but do not say that it
/// keeps the key while other registers are written.
enum {
    WITNESS_UNTRIED,
    WITNESS_MISSED_ONCE,
    WITNESS_FORGETS, ///< Its misses are ignored.
    WITNESS_TELLS
};

// ---- Scripts ----

static void begin_script(i2cmap_host *self) {
    if (self->doubted_) {
        self->doubted_ = false;
        self->page_ = NO_PAGE;
        i2cmap_set_all_due(self, SETTINGS, true);
    }
    self->unheard_ = false;
    self->stage_ = 0;
    step_skip(self);
}

/// False if there is none to run.
static bool begin_next_script(i2cmap_host *self, lumi_us now) {
    if (self->supervision_.schedule != NULL) {
        self->supervision_.schedule(self, now);
    }
    self->supervising_ = self->script_ != NULL;
    if (!self->supervising_) {
        self->script_ = self->requested_;
    }
    if (self->script_ == NULL) {
        return false;
    }
    self->watches_ = self->checked_;
    self->retried_ = self->refused_ = false;
    begin_script(self);
    return true;
}

static void end_script(i2cmap_host *self, lumi_status status) {
    self->script_ = NULL;
    if (!self->supervising_) {
        self->requested_ = NULL;
        self->result_ = status == LUMI_OK && self->refused_ ? LUMI_ERROR_FORBIDDEN : status;
    } else if (status != LUMI_OK) {
        self->supervision_.health->state = LUMI_HEALTH_SILENT;
    }
}

// ---- Pages ----

/// Without data it is a read of that register.
static void send(i2cmap_host *self, unsigned reg, size_t data_size) {
    self->buffer_[0] = (uint8_t)reg;
    self->write_size_ = (uint16_t)(1 + data_size);
}

static void send_key(i2cmap_host *self, uint8_t lock) {
    self->buffer_[1] = self->chip_->key;
    self->lock_ = lock;
    self->written_since_key_ = false;
    send(self, self->chip_->lock_register, 1);
}

static void send_page(i2cmap_host *self) {
    const i2cmap_chip *chip = self->chip_;
    const bool leaves_key = self->watches_ && chip->key != 0 &&
                            (i2cmap_access(chip, chip->lock_register) & LUMI_READ) != 0;
    self->buffer_[1] = self->page_ = self->next_page_;
    self->lock_ = leaves_key ? LOCK_OWED : LOCK_SHUT;
    send(self, chip->page_register, 1);
}

/// Whether `address` can be reached now. If not, this begins a change of page: with the key,
/// or before that a read to see that the one left in the lock is still there.
static bool reach(i2cmap_host *self, uint16_t address) {
    const i2cmap_chip *chip = self->chip_;
    self->next_page_ = (uint8_t)(address >> 8);
    if (self->next_page_ == self->page_ || i2cmap_is_global(chip, (uint8_t)address)) {
        return true;
    }
    if (chip->key == 0) {
        send_page(self);
    } else if (self->lock_ == LOCK_LEFT && self->watches_) {
        self->lock_ = LOCK_ASKED;
    } else {
        send_key(self, LOCK_OPEN);
    }
    return false;
}

/// Takes what the lock has read as. False if that is a sign of a power loss. A lock that has never
/// kept the key through a write may be unable to, so it is believed only the first time. It must
/// still answer a probe, or it cannot be told from a line that is stuck low.
static bool hear_lock(i2cmap_host *self) {
    const unsigned asked = self->lock_;
    const unsigned witness = self->witness_;
    self->lock_ = LOCK_SHUT;
    if (self->received_ == self->chip_->key) {
        if (self->written_since_key_) {
            self->witness_ = WITNESS_TELLS;
            return witness != WITNESS_FORGETS; // Else the misses were real.
        }
    } else if (asked == LOCK_ASKED) {
        self->lock_ = LOCK_ASKED_AGAIN;
    } else if (asked == LOCK_PROBED) {
        // The script goes on to its end, which lights a chip that only cannot be read.
        self->unheard_ = true;
        doubt_chip(self);
    } else if (witness == WITNESS_TELLS) {
        return false;
    } else if (witness == WITNESS_UNTRIED) {
        self->witness_ = WITNESS_MISSED_ONCE;
        return false;
    } else {
        self->witness_ = WITNESS_FORGETS;
        self->lock_ = LOCK_MISSED;
    }
    return true;
}

// ---- Steps ----

static void work_on_flush(i2cmap_host *self) {
    i2cmap_burst burst;
    if (self->step_.flush.errand != 0 || !i2cmap_plan_burst(self, &burst)) {
        if (self->step_.flush.withholds) {
            family_of(self)->guard(self);
        } else {
            step_skip(self);
        }
    } else if (reach(self, burst.address)) {
        // They count as written from here on, so that a setter can make an action due again.
        for (unsigned i = 0; i < burst.size; i++) {
            set_due(self, burst.slot + i, false);
        }
        self->written_since_key_ = true;
        self->flight_slot_ = burst.slot;
        self->flight_size_ = (uint16_t)burst.size;
        self->step_.flush.cursor = (uint16_t)(burst.slot + burst.size);
        send(self, burst.address, burst.size);
    }
}

bool i2cmap_send_access(i2cmap_host *self, uint16_t address, bool writes, uint8_t value) {
    if (!reach(self, address)) {
        return false;
    }
    self->buffer_[1] = value;
    send(self, address, writes);
    return true;
}

static void work_on_address(i2cmap_host *self) {
    const uint16_t address = self->step_.access.address;
    if (self->step_kind_ == STEP_SELECT
            ? reach(self, address)
            : i2cmap_send_access(self, address, self->step_kind_ == STEP_WRITE,
                                 self->step_.access.value)) {
        step_skip(self);
    }
}

/// False if time must pass first.
static bool work(i2cmap_host *self, lumi_us now) {
    if (self->step_kind_ == STEP_WAIT) {
        const lumi_us end = now + self->step_.span;
        self->step_kind_ = STEP_WAITING;
        self->step_.end = end;
    }
    if (self->lock_ == LOCK_OPEN) {
        send_page(self);
    } else if (self->lock_ == LOCK_OWED) {
        send_key(self, LOCK_LEFT);
    } else if (self->lock_ == LOCK_MISSED) {
        send_key(self, LOCK_PROBED);
    } else if (self->lock_ >= LOCK_ASKED) {
        send(self, self->chip_->lock_register, 0);
    } else if (self->step_kind_ == STEP_FLUSH) {
        work_on_flush(self);
    } else if (self->step_kind_ >= STEP_READ && self->step_kind_ <= STEP_SELECT) {
        work_on_address(self);
    } else if (self->step_kind_ == STEP_WAITING && !lumi_reached(now, self->step_.end)) {
        return false;
    } else {
        self->step_kind_ = STEP_NONE;
        self->script_(self, self->stage_++);
        if (self->step_kind_ == STEP_NONE) {
            end_script(self, self->unheard_ ? LUMI_ERROR_VERIFY : LUMI_OK);
        }
    }
    return true;
}

lumi_status i2cmap_host_poll(i2cmap_host *self, lumi_us now, i2cmap_transfer *transfer) {
    const bool unreported = self->write_size_ != 0;
    transfer->wake = now;
    while (self->write_size_ == 0) {
        if (self->script_ == NULL && !begin_next_script(self, now)) {
            const bool supervised = self->supervision_.schedule != NULL;
            transfer->wake = supervised ? self->supervision_.next : now + LUMI_LONGEST_WAIT;
            break;
        }
        if (!work(self, now)) {
            transfer->wake = self->step_.end;
            break;
        }
    }
    transfer->device = self->device_;
    transfer->write = self->buffer_;
    transfer->write_size = unreported ? 0 : self->write_size_;
    transfer->read = &self->received_;
    transfer->read_size = transfer->write_size == 1;
    return self->script_ != NULL ? LUMI_PENDING : self->result_;
}

static void fail(i2cmap_host *self, lumi_status status) {
    for (size_t i = 0; i < self->flight_size_; i++) {
        set_due(self, self->flight_slot_ + i, true);
    }
    self->lock_ = LOCK_SHUT;
    doubt_chip(self);
    end_script(self, status);
}

void i2cmap_begin_anew(i2cmap_host *self) {
    step_skip(self); // A script that calls this has not come to its end.
    if (self->retried_) {
        fail(self, LUMI_ERROR_VERIFY);
    } else {
        self->retried_ = true;
        self->lock_ = LOCK_SHUT; // Or the same loss would count twice.
        doubt_chip(self);
        begin_script(self);
    }
}

void i2cmap_host_complete(i2cmap_host *self, lumi_status status) {
    if (self->write_size_ == 0 || status == LUMI_PENDING) {
        return;
    }
    if (status != LUMI_OK) {
        fail(self, status);
    } else if (self->lock_ >= LOCK_ASKED && self->write_size_ == 1 && !hear_lock(self)) {
        i2cmap_begin_anew(self);
    }
    self->write_size_ = 0;
    self->flight_size_ = 0;
}

// Turns the steps of an operation into transfers.
#include <i2cmap/internal/host.h>

/// Without data it is a read of that register.
static void send(i2cmap_host *self, unsigned reg, size_t data_size) {
    self->buffer_[0] = (uint8_t)reg;
    self->write_size_ = (uint16_t)(1 + data_size);
}

static void send_page(i2cmap_host *self, uint8_t page) {
    self->buffer_[1] = self->page_ = page;
    self->next_page_ = NO_PAGE;
    send(self, self->chip_->page_register, 1);
}

/// Whether `address` can be reached now. If not, this sends the start of a page switch.
static bool reach(i2cmap_host *self, uint16_t address) {
    const i2cmap_chip *chip = self->chip_;
    const uint8_t page = (uint8_t)(address >> 8);
    if (page == self->page_ || i2cmap_is_global(chip, (uint8_t)address)) {
        return true;
    }
    if (chip->key == 0) {
        send_page(self, page);
    } else {
        self->buffer_[1] = chip->key;
        self->next_page_ = page;
        send(self, chip->lock_register, 1);
    }
    return false;
}

/// The registers count as written from here on, so that a setter can make them due again.
static void send_burst(i2cmap_host *self, const i2cmap_burst *burst, const uint8_t *values) {
    for (unsigned i = 0; i < burst->size; i++) {
        self->buffer_[1 + i] = self->sent_[burst->slot + i] = values[i];
        i2cmap_set_bit(self->forced_, burst->slot + i, false);
    }
    self->flight_slot_ = burst->slot;
    self->flight_size_ = (uint16_t)burst->size;
    send(self, burst->address, burst->size);
}

static void work_on_flush(i2cmap_host *self) {
    i2cmap_burst burst;
    if (!i2cmap_plan_burst(self, &burst)) {
        step_skip(self);
    } else if (reach(self, burst.address)) {
        send_burst(self, &burst, &self->wanted_[burst.slot]);
        self->step_.cursor = burst.slot + burst.size;
    }
}

static void work_on_write(i2cmap_host *self) {
    const struct i2cmap_host_step *step = &self->step_;
    const i2cmap_burst burst = {step->address, i2cmap_host_slot(self, step->address), 1};
    if (self->sent_[burst.slot] == step->value && !i2cmap_bit(self->forced_, burst.slot)) {
        step_skip(self);
    } else if (reach(self, burst.address)) {
        send_burst(self, &burst, &step->value);
        step_skip(self);
    }
}

static void work_on_read(i2cmap_host *self) {
    if (reach(self, self->step_.address)) {
        send(self, self->step_.address, 0);
        step_skip(self);
    }
}

/// False if time must pass first.
static bool work(i2cmap_host *self, lumi_us now) {
    struct i2cmap_host_step *step = &self->step_;
    if (step->kind == STEP_WAIT) {
        step->kind = STEP_WAITING;
        step->time += now;
    }
    if (self->next_page_ != NO_PAGE) {
        send_page(self, self->next_page_);
    } else if (step->kind == STEP_FLUSH) {
        work_on_flush(self);
    } else if (step->kind == STEP_WRITE) {
        work_on_write(self);
    } else if (step->kind == STEP_READ) {
        work_on_read(self);
    } else if (step->kind == STEP_WAITING && !lumi_reached(now, step->time)) {
        return false;
    } else {
        step->kind = STEP_NONE;
        self->script_(self, self->stage_++);
        if (step->kind == STEP_NONE) {
            self->script_ = NULL;
        }
    }
    return true;
}

lumi_status i2cmap_host_poll(i2cmap_host *self, lumi_us now, i2cmap_transfer *transfer) {
    const bool unreported = self->write_size_ != 0;
    transfer->wake = now;
    while (self->script_ != NULL && self->write_size_ == 0) {
        if (!work(self, now)) {
            transfer->wake = self->step_.time;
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

void i2cmap_host_complete(i2cmap_host *self, lumi_status status) {
    if (self->write_size_ == 0 || status == LUMI_PENDING) {
        return;
    }
    if (status != LUMI_OK) {
        for (size_t i = 0; i < self->flight_size_; i++) {
            i2cmap_set_bit(self->forced_, self->flight_slot_ + i, true);
        }
        self->page_ = self->next_page_ = NO_PAGE;
        self->script_ = NULL;
        self->result_ = status;
    }
    self->write_size_ = 0;
    self->flight_size_ = 0;
}

#include <i2cmap/internal/sniffer.h>

#include <i2cmap/internal/chip.h>
#include <lumicore/internal/bound.h>
#include <lumicore/internal/compiler.h>

typedef struct i2cmap_sniffer_device tracked;

/// Of the message under way.
enum {
    IDLE,
    ACCEPTED,
    REFUSED,
    UNANSWERED,
    STRAY
};

/// 0 if the device is not watched.
static uint8_t index_of(const i2cmap_sniffer *self, uint8_t device) {
    uint8_t index = self->watched_;
    while (index != 0 && self->devices_[index].device != device) {
        index--;
    }
    return index;
}

lumi_status i2cmap_sniffer_init(i2cmap_sniffer *self, uint8_t *buffer, size_t size) {
    if (size < 2) {
        return LUMI_ERROR_BUFFER;
    }
    memset(self, 0, sizeof *self);
    self->buffer_ = buffer;
    self->capacity_ = size;
    self->devices_[0] = i2cmap_sniffer_stranger(I2CMAP_NO_DEVICE, NULL);
    return LUMI_OK;
}

lumi_status i2cmap_sniffer_watch(i2cmap_sniffer *self, uint8_t device, const i2cmap_chip *chip) {
    if (i2cmap_slot_count(chip) == 0) {
        return LUMI_ERROR_ARGUMENT;
    }
    if (!i2cmap_chip_has_device(chip, device)) {
        return LUMI_ERROR_DEVICE;
    }
    uint8_t index = index_of(self, device);
    if (index == 0) {
        if (self->watched_ == I2CMAP_SNIFFER_DEVICES) {
            return LUMI_ERROR_BUFFER;
        }
        index = ++self->watched_;
    }
    self->devices_[index] = i2cmap_sniffer_stranger(device, chip);
    return LUMI_OK;
}

void i2cmap_sniffer_exchange(i2cmap_sniffer *self, tracked *device) {
    tracked *other =
        &self->devices_[I2CMAP_SNIFFER_DEVICES - (self->current_ == I2CMAP_SNIFFER_DEVICES)];
    const tracked coming = *device;
    *device = *other;
    *other = coming;
}

static i2cmap_effect follow_write(tracked *device, const i2cmap_chip *chip, uint8_t byte) {
    if (byte == chip->reset_key && device->page != I2CMAP_UNKNOWN &&
        i2cmap_is_reset(chip, I2CMAP_ADDRESS(device->page, device->pointer))) {
        device->lock = LOCK_SHUT;
        return I2CMAP_EFFECT_RESET;
    }
    if (i2cmap_is_lock(chip, (unsigned)device->pointer)) {
        device->lock = byte == chip->key ? LOCK_OPEN : LOCK_SHUT;
    }
    if (device->pointer != chip->page_register) {
        return I2CMAP_EFFECT_NONE;
    }
    const uint8_t lock = chip->key != 0 ? device->lock : LOCK_OPEN;
    device->lock = LOCK_SHUT;
    if (lock != LOCK_OPEN) {
        return lock == LOCK_SHUT ? I2CMAP_EFFECT_LOCKED : I2CMAP_EFFECT_UNSURE;
    }
    device->page = byte;
    return I2CMAP_EFFECT_SELECTED;
}

static i2cmap_effect follow_read(tracked *device, const i2cmap_event *event, size_t index) {
    uint16_t address = 0;
    if (!i2cmap_event_address(event, index, &address) ||
        (lumi_regmap_at(&event->chip->map, address)->access & I2CMAP_READ_RESETS) == 0) {
        return I2CMAP_EFFECT_NONE;
    }
    device->lock = LOCK_SHUT;
    return I2CMAP_EFFECT_RESET;
}

/// Applies the event's bytes to a watched device, and ends the event where the page changes.
static void follow(const i2cmap_sniffer *self, tracked *device, i2cmap_event *event) {
    const uint8_t *buffer = self->buffer_;
    const size_t first = self->spent_;
    const size_t end = self->accepted_;
    unsigned pointer = (unsigned)device->pointer;
    size_t at = first;
    // Most writes end below the global registers, and then only move the pointer.
    const unsigned room =
        pointer < event->chip->first_global ? event->chip->first_global - pointer : 0;
    const bool may_reset =
        event->chip->reset_key != 0 && device->page == (int16_t)(event->chip->reset_address >> 8);
    if (!event->read && !event->chip->fixed_pointer && !may_reset && room != 0 &&
        end - first <= room) {
        device->pointer = (int16_t)(uint8_t)(pointer + (end - first));
        at = end;
    }
    for (; at < end && pointer < I2CMAP_PAST_END; at++) {
        const i2cmap_effect effect = event->read ? follow_read(device, event, at - first)
                                                 : follow_write(device, event->chip, buffer[at]);
        pointer += !event->chip->fixed_pointer;
        device->pointer = (int16_t)pointer;
        if (effect != I2CMAP_EFFECT_NONE) {
            event->effect = (uint8_t)effect;
        }
        if (effect == I2CMAP_EFFECT_SELECTED || effect == I2CMAP_EFFECT_RESET) {
            event->size = at - first + 1;
            break;
        }
    }
    // A key from before the capture would have been used at once.
    if (device->lock == LOCK_UNKNOWN) {
        device->lock = LOCK_SHUT;
    }
}

static void report_accepted(i2cmap_sniffer *self, tracked *device, i2cmap_event *event) {
    event->size = self->accepted_ - self->spent_;
    if (event->chip != NULL) {
        follow(self, device, event);
        self->errors.locked += event->effect == I2CMAP_EFFECT_LOCKED;
    } else if (event->size != 0) {
        device->pointer = I2CMAP_UNKNOWN;
    }
}

static void report_refused(i2cmap_sniffer *self, tracked *device, i2cmap_event *event) {
    event->status = self->phase_ == STRAY ? LUMI_ERROR_HEADER : LUMI_ERROR_NACK;
    event->size = self->held_ - self->spent_;
    event->unanswered = self->phase_ == UNANSWERED;
    self->errors.unanswered += self->phase_ == UNANSWERED;
    self->errors.refused += self->phase_ == REFUSED;
    self->errors.stray += self->phase_ == STRAY;
    if (self->phase_ == REFUSED) {
        device->pointer = I2CMAP_UNKNOWN;
    }
}

/// Reports the next piece of what is held, or else empties the buffer and returns false.
static bool drain(i2cmap_sniffer *self, i2cmap_event *event) {
    if (self->phase_ == IDLE || (self->reported_ && self->spent_ == self->held_)) {
        self->held_ = self->spent_ = self->accepted_ = 0;
        event->status = LUMI_PENDING;
        return false;
    }
    tracked *device = &self->devices_[self->current_];
    const bool begins_write = !self->reported_ && !self->read_;
    if (begins_write && self->accepted_ != 0) {
        device->pointer = self->buffer_[0];
        self->spent_ = 1;
    }
    const bool placed =
        self->read_ || self->accepted_ != 0 || (self->reported_ && self->phase_ == REFUSED);
    *event = (i2cmap_event){
        .device = device->device,
        .read = self->read_,
        .continued = self->reported_,
        .chip = device->chip,
        .page = device->page,
        .reg = (int16_t)(placed ? device->pointer : I2CMAP_UNKNOWN),
        .data = &self->buffer_[self->spent_],
    };
    if (self->phase_ == ACCEPTED || self->spent_ < self->accepted_) {
        report_accepted(self, device, event);
    } else {
        report_refused(self, device, event);
    }
    self->spent_ = lumi_at_most(self->spent_ + event->size, self->held_);
    self->reported_ = true;
    return true;
}

static void begin(i2cmap_sniffer *self, uint8_t device, bool read, uint8_t phase) {
    self->current_ = index_of(self, device);
    if (self->devices_[self->current_].device != device) {
        self->devices_[0] = i2cmap_sniffer_stranger(device, NULL);
    }
    self->held_ = self->spent_ = self->accepted_ = 0;
    self->phase_ = phase;
    self->read_ = read;
    self->reported_ = false;
}

static bool only_set_pointer(const i2cmap_sniffer *self) {
    return self->phase_ == ACCEPTED && !self->read_ && !self->reported_ && self->held_ == 1;
}

bool i2cmap_sniffer_address(i2cmap_sniffer *self, uint8_t byte, i2cmap_event *event) {
    tracked *last = &self->devices_[self->current_];
    if (only_set_pointer(self) && byte == last->device * 2 + 1) {
        last->pointer = self->buffer_[0];
        event->status = LUMI_PENDING;
    } else if (drain(self, event)) {
        return true;
    }
    begin(self, byte >> 1, (byte & 1U) != 0, ACCEPTED);
    return false;
}

/// Returns how many of the bytes fit.
static size_t hold(i2cmap_sniffer *self, const uint8_t *bytes, size_t size) {
    size_t count;
    //@ split self->held_;
    count = lumi_at_most(size, self->capacity_ - self->held_);
    memcpy(&self->buffer_[self->held_], bytes, count);
    self->held_ += count;
    if (self->phase_ == ACCEPTED) {
        self->accepted_ = self->held_;
    }
    return count;
}

size_t i2cmap_sniffer_feed(i2cmap_sniffer *self, const uint8_t *bytes, size_t size,
                           i2cmap_event *event) {
    event->status = LUMI_PENDING;
    // A full buffer waits for one more byte: only that shows that its last was not refused.
    if (size == 0 || (self->held_ == self->capacity_ && drain(self, event))) {
        return 0;
    }
    if (self->phase_ == IDLE) {
        begin(self, I2CMAP_NO_DEVICE, false, STRAY);
    }
    const size_t taken = hold(self, bytes, size);
    if (taken < size) {
        drain(self, event);
    }
    return taken;
}

void i2cmap_sniffer_nack(i2cmap_sniffer *self) {
    if (self->phase_ != ACCEPTED) {
        return;
    }
    if (self->held_ == 0) {
        self->phase_ = UNANSWERED;
    } else if (!self->read_) {
        self->phase_ = REFUSED;
        self->accepted_ = self->held_ - 1;
    }
}

bool i2cmap_sniffer_stop(i2cmap_sniffer *self, i2cmap_event *event) {
    if (drain(self, event)) {
        return true;
    }
    self->phase_ = IDLE;
    return false;
}

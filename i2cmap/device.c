#include <i2cmap/internal/device.h>

#include <i2cmap/internal/chip.h>
#include <lumicore/internal/compiler.h>

#define PAST_END 0x100U

enum {
    DEAF,
    AWAITS_REGISTER,
    WRITING,
    READING
};

/// The page stays: drivers go straight on writing to it.
static void reset(i2cmap_device *self) {
    i2cmap_reset_slots(self->model_->chip, self->slots_);
    memset(&self->timers_, 0, sizeof self->timers_);
    self->lock_ = 0;
}

lumi_status i2cmap_device_init(i2cmap_device *self, const i2cmap_model *model,
                               const i2cmap_device_config *config) {
    const size_t slot_count = i2cmap_slot_count(model->chip);
    const uint8_t device = config->device != 0 ? config->device : model->chip->first_device;
    if (slot_count == 0) {
        return LUMI_ERROR_ARGUMENT;
    }
    if (!i2cmap_chip_has_device(model->chip, device)) {
        return LUMI_ERROR_DEVICE;
    }
    if (config->memory_size < slot_count) {
        return LUMI_ERROR_BUFFER;
    }
    memset(self, 0, sizeof *self);
    self->model_ = model;
    self->slots_ = config->memory;
    const uint32_t usual_ohms = model->behaviour_ != NULL ? model->behaviour_->riset_ohms : 0;
    self->riset_ohms_ = config->riset_ohms != 0 ? config->riset_ohms : usual_ohms;
    self->device_ = device;
    reset(self);
    return LUMI_OK;
}

void i2cmap_device_power_cycle(i2cmap_device *self) {
    reset(self);
    self->phase_ = DEAF;
    self->page_ = 0;
    self->pointer_ = 0;
}

uint8_t i2cmap_device_peek(const i2cmap_device *self, uint16_t address) {
    const i2cmap_chip *chip = self->model_->chip;
    if (address == chip->page_register) {
        return self->page_;
    }
    if (i2cmap_is_lock(chip, address)) {
        return self->lock_;
    }
    size_t slot = 0;
    return i2cmap_find(chip, address, &slot) != NULL ? self->slots_[slot] : 0;
}

void i2cmap_device_poke(i2cmap_device *self, uint16_t address, uint8_t value) {
    const i2cmap_chip *chip = self->model_->chip;
    size_t slot = 0;
    if (address == chip->page_register) {
        self->page_ = value;
    } else if (i2cmap_is_lock(chip, address)) {
        self->lock_ = value;
    } else if (i2cmap_find(chip, address, &slot) != NULL) {
        self->slots_[slot] = value;
    }
}

void i2cmap_device_start(i2cmap_device *self) {
    self->phase_ = DEAF;
}

void i2cmap_device_stop(i2cmap_device *self) {
    self->phase_ = DEAF;
}

bool i2cmap_device_address(i2cmap_device *self, uint8_t byte) {
    const uint8_t phase = (byte & 1U) != 0 ? READING : AWAITS_REGISTER;
    const i2cmap_behaviour *behaviour = self->model_->behaviour_;
    const bool deaf = self->shutdown_pin_low_ && behaviour != NULL && behaviour->deaf_in_shutdown;
    self->phase_ = byte >> 1 == self->device_ && !deaf ? phase : DEAF;
    return self->phase_ != DEAF;
}

uint16_t i2cmap_device_next_address(const i2cmap_device *self) {
    return self->pointer_ != PAST_END && self->phase_ >= WRITING
               ? i2cmap_address(self->model_->chip, self->page_, (uint8_t)self->pointer_)
               : I2CMAP_NO_ADDRESS;
}

/// The address that the pointer leaves.
static uint16_t step(i2cmap_device *self) {
    const uint16_t address = i2cmap_device_next_address(self);
    if (self->pointer_ != PAST_END && !self->model_->chip->fixed_pointer) {
        self->pointer_++;
    }
    return address;
}

static void store(i2cmap_device *self, uint16_t address, uint8_t byte) {
    size_t slot = 0;
    const lumi_registers *run = i2cmap_find(self->model_->chip, address, &slot);
    if (run == NULL || (run->access & LUMI_WRITE) == 0) {
        return;
    }
    const uint8_t before = self->slots_[slot];
    self->slots_[slot] = byte;
    if (self->model_->behaviour_ != NULL) {
        self->model_->behaviour_->written(self, address, before, byte);
    }
}

static void write_next(i2cmap_device *self, uint8_t byte) {
    const i2cmap_chip *chip = self->model_->chip;
    const uint16_t address = step(self);
    if (i2cmap_is_lock(chip, address)) {
        self->lock_ = byte;
    } else if (i2cmap_is_reset(chip, address) && byte == chip->reset_key) {
        reset(self);
    } else if (address != chip->page_register) {
        store(self, address, byte);
    } else if (self->lock_ == chip->key) {
        self->page_ = byte;
        self->lock_ = 0;
    }
}

bool i2cmap_device_feed(i2cmap_device *self, uint8_t byte) {
    if (self->phase_ == WRITING) {
        write_next(self, byte);
    } else if (self->phase_ == AWAITS_REGISTER) {
        self->pointer_ = byte;
        self->phase_ = WRITING;
    }
    return self->phase_ == WRITING;
}

uint8_t i2cmap_device_read(i2cmap_device *self) {
    if (self->phase_ != READING) {
        return 0xFF;
    }
    const uint16_t address = step(self);
    const lumi_registers *run = lumi_regmap_at(&self->model_->chip->map, address);
    const uint8_t value = (run->access & LUMI_READ) != 0 ? i2cmap_device_peek(self, address) : 0;
    if ((run->access & I2CMAP_READ_CLEARS) != 0) {
        i2cmap_device_poke(self, address, run->reset);
    }
    if ((run->access & I2CMAP_READ_RESETS) != 0) {
        reset(self);
    }
    const i2cmap_behaviour *behaviour = self->model_->behaviour_;
    return behaviour != NULL && behaviour->read != NULL ? behaviour->read(self, address, value)
                                                        : value;
}

void i2cmap_device_advance(i2cmap_device *self, lumi_us now) {
    if (self->has_time_ && self->model_->behaviour_ != NULL) {
        self->model_->behaviour_->elapse(self, (lumi_us)(now - self->now_));
    }
    self->now_ = now;
    self->has_time_ = true;
}

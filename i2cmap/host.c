// The host's shadow, and the operations that any chip has. host_poll.c carries them out.
#include <i2cmap/internal/host.h>

#include <lumicore/internal/compiler.h>

#define LONGEST_BURST 256U
/// What is read where no chip answers.
#define RELEASED_LINE 0xFFU

_Static_assert(LUMI_COUNT(((i2cmap_host *)NULL)->series_slots_) == SERIES_COUNT, "a slot for each");

lumi_status i2cmap_host_init(i2cmap_host *self, const i2cmap_chip *chip,
                             const i2cmap_host_config *config) {
    const size_t slots = i2cmap_slot_count(chip);
    const i2cmap_family *family = i2cmap_family_of(chip);
    const size_t shadow_size =
        I2CMAP_HOST_MEMORY(slots, 0) + (family != NULL ? family->more_floors : 0);
    const uint8_t device = config->device != 0 ? config->device : chip->first_device;
    if (slots == 0 || config->max_transfer == 1) {
        return LUMI_ERROR_ARGUMENT;
    }
    if (!i2cmap_chip_has_device(chip, device)) {
        return LUMI_ERROR_DEVICE;
    }
    const size_t room = config->memory_size > shadow_size ? config->memory_size - shadow_size : 0;
    if (room < 2 || room < config->max_transfer) {
        return LUMI_ERROR_BUFFER;
    }
    const size_t burst = (config->max_transfer != 0 ? config->max_transfer : room) - 1;
    memset(self, 0, sizeof *self);
    self->chip_ = chip;
    self->wanted_ = config->memory;
    self->goal_ = &config->memory[slots];
    self->due_ = &config->memory[2 * slots];
    self->floors_ = &self->due_[(slots + 7) / 8];
    self->buffer_ = &config->memory[shadow_size];
    self->max_burst_ = (uint16_t)(burst < LONGEST_BURST ? burst : LONGEST_BURST);
    if (chip->fixed_pointer) {
        self->max_burst_ = 1;
    }
    self->device_ = device;
    self->doubted_ = self->torn_ = true;
    for (size_t i = 0; family != NULL && i < SERIES_COUNT; i++) {
        self->series_slots_[i] = (uint16_t)i2cmap_host_slot(self, family->series[i]);
    }
    i2cmap_reset_slots(chip, self->wanted_);
    i2cmap_reset_slots(chip, self->goal_);
    memset(self->due_, 0, shadow_size - 2 * slots);
    return LUMI_OK;
}

/// The number of registers that hold a field, from its address downwards.
static unsigned field_size(lumi_field field) {
    return (lumi_field_shift(field) + lumi_field_width(field) + 7) / 8;
}

lumi_status i2cmap_host_get(const i2cmap_host *self, lumi_field field, uint32_t *value) {
    const i2cmap_chip *chip = self->chip_;
    uint16_t address = (uint16_t)(lumi_field_address(field) + 1U);
    size_t slot = 0;
    for (unsigned left = field_size(field); left != 0; left--) {
        const lumi_registers *run = i2cmap_find(chip, --address, &slot);
        if (run == NULL || (run->access & (LUMI_WRITE | LUMI_ONE_TIME)) != LUMI_WRITE ||
            address == chip->page_register || i2cmap_is_lock(chip, address) ||
            i2cmap_is_reset(chip, address) || lumi_field_tag(field) != chip->map.tag) {
            return LUMI_ERROR_FIELD;
        }
    }
    *value = lumi_field_get(field, &self->wanted_[slot], address);
    return LUMI_OK;
}

static bool is_available(const i2cmap_family *family, uint16_t address, uint8_t byte) {
    return family == NULL || i2cmap_passed_limit(family, address, byte) == NULL;
}

/// Stores a value in a field that the chip has, or only tells whether its datasheet allows that.
static bool store(i2cmap_host *self, lumi_field field, uint32_t value, bool really) {
    uint16_t address = lumi_field_address(field);
    unsigned shift = lumi_field_shift(field);
    for (uint32_t left = lumi_field_max(field); left != 0; address--) {
        size_t slot = 0;
        const lumi_registers *run = i2cmap_find(self->chip_, address, &slot);
        const uint8_t byte = (uint8_t)((self->wanted_[slot] & ~(left << shift)) | value << shift);
        if (((byte ^ run->reset) & ~run->defined) != 0 ||
            !is_available(family_of(self), address, byte)) {
            return false;
        }
        if (really) {
            self->wanted_[slot] = byte;
            if (!is_setting(run)) {
                set_due(self, slot, true);
            }
        }
        left >>= 8U - shift;
        value >>= 8U - shift;
        shift = 0;
    }
    return true;
}

lumi_status i2cmap_host_set(i2cmap_host *self, lumi_field field, uint32_t value) {
    uint32_t before = 0;
    const lumi_status status = i2cmap_host_get(self, field, &before);
    if (status != LUMI_OK) {
        return status;
    }
    if (value > lumi_field_max(field) || !store(self, field, value, false)) {
        return LUMI_ERROR_ARGUMENT;
    }
    store(self, field, value, true);
    return LUMI_OK;
}

lumi_status i2cmap_host_forget(i2cmap_host *self) {
    if (self->requested_ != NULL) {
        return LUMI_ERROR_BUSY;
    }
    doubt_chip(self);
    return LUMI_OK;
}

lumi_status i2cmap_host_result(const i2cmap_host *self) {
    return self->requested_ != NULL ? LUMI_PENDING : self->result_;
}

static void flush_script(i2cmap_host *self, unsigned stage) {
    if (stage == 0) {
        const bool duties_first = i2cmap_aim_at_shadow(self);
        i2cmap_step_flush(self);
        self->step_.flush.duties_first = duties_first;
    }
}

lumi_status i2cmap_host_flush(i2cmap_host *self) {
    return request(self, flush_script);
}

/// A power loss just before the key of a reset is as good as one, but sends the key to page 0.
static void undo_stray_key(i2cmap_host *self) {
    const uint16_t address = self->chip_->reset_address & 0xFFU;
    const lumi_registers *run = lumi_regmap_at(&self->chip_->map, address);
    if (self->chip_->reset_key != 0 && is_setting(run)) {
        step_write(self, address, run->reset);
    }
}

/// The page counts as unknown afterwards, whichever a reset leaves the chip on.
static void reset_script(i2cmap_host *self, unsigned stage) {
    const uint16_t address = i2cmap_reset_address(self->chip_);
    if (stage == 0) {
        lumi_health *health = self->supervision_.health;
        if (health != NULL && health->state < LUMI_HEALTH_RECOVERING) {
            health->state = LUMI_HEALTH_UNKNOWN;
        }
        self->supervision_.is_new = true;
        self->reset_waits_ = false;
        if (self->chip_->reset_key != 0) {
            step_write(self, address, self->chip_->reset_key);
        } else if (address != I2CMAP_NO_ADDRESS) {
            step_read(self, address);
        } else {
            step_skip(self);
        }
    } else if (stage == 1) {
        self->page_ = NO_PAGE;
        self->lock_ = LOCK_SHUT;
        self->kept_faults_ = 0;
        // The chip may have left the bus before it was read.
        if (self->chip_->reset_key != 0 ||
            (address != I2CMAP_NO_ADDRESS && self->received_ != RELEASED_LINE)) {
            i2cmap_take_as_reset(self);
            undo_stray_key(self);
        } else {
            i2cmap_set_all_due(self, SETTINGS, true);
            flush_script(self, 0);
        }
    }
}

lumi_status i2cmap_host_reset(i2cmap_host *self) {
    if (family_of(self) == NULL && i2cmap_reset_address(self->chip_) == I2CMAP_NO_ADDRESS) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    const lumi_status status = request(self, reset_script);
    if (status == LUMI_OK) {
        self->reset_waits_ = true;
        i2cmap_reset_slots(self->chip_, self->wanted_);
        i2cmap_set_all_due(self, ACTIONS, false);
    }
    return status;
}

static void read_script(i2cmap_host *self, unsigned stage) {
    if (stage != 0) {
        self->operation_.read.bytes[stage - 1] = self->received_;
    }
    if (stage < self->operation_.read.count) {
        step_read(self, (uint16_t)(self->operation_.read.address + stage));
    }
}

/// Whether it lies in a frame that gives nothing, as the chip is awake or is about to be.
static bool is_hidden(const i2cmap_host *self, uint16_t address) {
    const i2cmap_family *family = family_of(self);
    if (family == NULL || family->frames == NULL || !family->frames->read_in_shutdown) {
        return false;
    }
    const size_t slot = i2cmap_host_slot(self, family->config);
    const bool awake = ((self->wanted_[slot] | self->goal_[slot]) & family->wake) != 0;
    return (awake || self->gate_opens_) && address >> 8 != family->config >> 8 &&
           address != self->chip_->page_register;
}

lumi_status i2cmap_host_read(i2cmap_host *self, uint16_t address, uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const unsigned access = i2cmap_access(self->chip_, (uint16_t)(address + i));
        if ((access & (LUMI_READ | I2CMAP_READ_RESETS)) != LUMI_READ ||
            is_hidden(self, (uint16_t)(address + i))) {
            return LUMI_ERROR_FIELD;
        }
    }
    const lumi_status status = request(self, read_script);
    if (status == LUMI_OK) {
        self->operation_.read.bytes = bytes;
        self->operation_.read.address = address;
        self->operation_.read.count = (uint16_t)count;
    }
    return status;
}

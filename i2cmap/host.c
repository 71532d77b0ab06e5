// The host's shadow and its operations. host_poll.c carries them out.
#include <i2cmap/internal/host.h>

#include <lumicore/internal/compiler.h>

#define LONGEST_BURST 256U

/// Takes the chip to hold anything, or else its reset values.
static void doubt_settings(i2cmap_host *self, bool doubt) {
    const lumi_regmap *map = &self->chip_->map;
    size_t slot = 0;
    for (const lumi_registers *run = map->runs; run != map->runs + map->run_count; run++) {
        for (size_t i = 0; is_setting(run) && i < run->count; i++) {
            i2cmap_set_bit(self->forced_, slot + i, doubt);
        }
        slot += run->count;
    }
    self->page_ = NO_PAGE;
}

static void reset_shadow(i2cmap_host *self) {
    i2cmap_reset_slots(self->chip_, self->wanted_);
    i2cmap_reset_slots(self->chip_, self->sent_);
    memset(self->forced_, 0, (self->slot_count_ + 7) / 8);
    doubt_settings(self, true);
}

lumi_status i2cmap_host_init(i2cmap_host *self, const i2cmap_chip *chip,
                             const i2cmap_host_config *config) {
    const size_t slots = i2cmap_slot_count(chip);
    const size_t shadow_size = I2CMAP_HOST_MEMORY(slots, 0);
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
    self->sent_ = &config->memory[slots];
    self->forced_ = &config->memory[2 * slots];
    self->buffer_ = &config->memory[shadow_size];
    self->slot_count_ = slots;
    self->max_burst_ = (uint16_t)(burst < LONGEST_BURST ? burst : LONGEST_BURST);
    if (chip->fixed_pointer) {
        self->max_burst_ = 1;
    }
    self->device_ = device;
    self->next_page_ = NO_PAGE;
    reset_shadow(self);
    return LUMI_OK;
}

size_t i2cmap_host_slot(const i2cmap_host *self, uint16_t address) {
    size_t slot = 0;
    i2cmap_find(self->chip_, address, &slot);
    return slot;
}

/// The registers that hold a field, which are at most five.
typedef struct field_bytes {
    uint16_t first;
    unsigned count;
    size_t slot; ///< Of the first.
    const lumi_registers *runs[5];
} field_bytes;

static bool locate(const i2cmap_host *self, lumi_field field, field_bytes *found) {
    const i2cmap_chip *chip = self->chip_;
    found->count = (lumi_field_shift(field) + lumi_field_width(field) + 7) / 8;
    found->first = (uint16_t)(lumi_field_address(field) + 1U - found->count);
    for (unsigned i = found->count; i-- > 0;) {
        const uint16_t address = (uint16_t)(found->first + i);
        found->runs[i] = i2cmap_find(chip, address, &found->slot);
        if (found->runs[i] == NULL ||
            (found->runs[i]->access & (LUMI_WRITE | LUMI_ONE_TIME)) != LUMI_WRITE ||
            address == chip->page_register || i2cmap_is_lock(chip, address)) {
            return false;
        }
    }
    return lumi_field_tag(field) == chip->map.tag;
}

lumi_status i2cmap_host_set(i2cmap_host *self, lumi_field field, uint32_t value) {
    field_bytes at = {0};
    if (!locate(self, field, &at)) {
        return LUMI_ERROR_FIELD;
    }
    uint8_t bytes[LUMI_COUNT(at.runs)];
    memcpy(bytes, &self->wanted_[at.slot], at.count);
    lumi_field_set(field, bytes, at.first, value);
    for (unsigned i = 0; i < at.count; i++) {
        if (value > lumi_field_max(field) ||
            ((bytes[i] ^ at.runs[i]->reset) & ~at.runs[i]->defined) != 0) {
            return LUMI_ERROR_ARGUMENT;
        }
    }
    for (unsigned i = 0; i < at.count; i++) {
        self->wanted_[at.slot + i] = bytes[i];
        if (!is_setting(at.runs[i])) {
            i2cmap_set_bit(self->forced_, at.slot + i, true);
        }
    }
    return LUMI_OK;
}

lumi_status i2cmap_host_get(const i2cmap_host *self, lumi_field field, uint32_t *value) {
    field_bytes at = {0};
    if (!locate(self, field, &at)) {
        return LUMI_ERROR_FIELD;
    }
    *value = lumi_field_get(field, &self->wanted_[at.slot], at.first);
    return LUMI_OK;
}

lumi_status i2cmap_host_forget(i2cmap_host *self) {
    if (self->script_ != NULL) {
        return LUMI_ERROR_BUSY;
    }
    doubt_settings(self, true);
    return LUMI_OK;
}

lumi_status i2cmap_host_run(i2cmap_host *self, i2cmap_script *script) {
    if (self->script_ != NULL) {
        return LUMI_ERROR_BUSY;
    }
    self->script_ = script;
    self->stage_ = 0;
    self->result_ = LUMI_OK;
    step_skip(self);
    return LUMI_OK;
}

void i2cmap_step_flush(i2cmap_host *self, uint16_t except, uint16_t other) {
    self->step_ = (struct i2cmap_host_step){
        .kind = STEP_FLUSH, .value = self->page_, .address = except, .other = other};
}

static void flush_script(i2cmap_host *self, unsigned stage) {
    if (stage == 0) {
        i2cmap_step_flush(self, I2CMAP_NO_ADDRESS, I2CMAP_NO_ADDRESS);
    }
}

lumi_status i2cmap_host_flush(i2cmap_host *self) {
    return i2cmap_host_run(self, flush_script);
}

/// The page counts as unknown afterwards, in case a chip does not return to page 0.
static void reset_script(i2cmap_host *self, unsigned stage) {
    if (stage == 0) {
        step_read(self, self->first_);
    } else {
        doubt_settings(self, false);
    }
}

lumi_status i2cmap_host_reset(i2cmap_host *self) {
    const lumi_regmap *map = &self->chip_->map;
    const lumi_registers *run = map->runs;
    while ((run->access & I2CMAP_READ_RESETS) == 0) {
        if (++run == map->runs + map->run_count) {
            return LUMI_ERROR_UNSUPPORTED;
        }
    }
    const lumi_status status = i2cmap_host_run(self, reset_script);
    if (status == LUMI_OK) {
        self->first_ = run->address;
        reset_shadow(self);
    }
    return status;
}

static void read_script(i2cmap_host *self, unsigned stage) {
    uint8_t *bytes = self->out_;
    if (stage != 0) {
        bytes[stage - 1] = self->received_;
    }
    if (stage < self->count_) {
        step_read(self, (uint16_t)(self->first_ + stage));
    }
}

lumi_status i2cmap_host_read(i2cmap_host *self, uint16_t address, uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const unsigned access = lumi_regmap_at(&self->chip_->map, (uint16_t)(address + i))->access;
        if ((access & (LUMI_READ | I2CMAP_READ_RESETS)) != LUMI_READ) {
            return LUMI_ERROR_FIELD;
        }
    }
    const lumi_status status = i2cmap_host_run(self, read_script);
    if (status == LUMI_OK) {
        self->out_ = bytes;
        self->first_ = address;
        self->count_ = (uint16_t)count;
    }
    return status;
}

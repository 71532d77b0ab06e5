/// Reading and clearing faults, and noticing a chip that needs to be restored.
#include <lumibus/internal/host.h>

/// Keeps in the node what to write to its flag registers so that only `faults` are cleared. The
/// others go back as they were read, which is harmless whatever writing a 1 does.
static void prepare_clearing(lumibus_node *node, const uint8_t *flags, unsigned faults) {
    const lumibus_chip *chip = node->chip;
    const unsigned bits = lumibus_chip_flag_bits(chip, faults);
    for (unsigned i = 0; i < chip->flag_size; i++) {
        node->wanted_[chip->flags + i] = (uint8_t)(flags[i] & ~(bits >> 8 * i));
    }
}

// ---- Check ----

enum {
    ASK_SYSCFG,
    GOT_SYSCFG,
    GOT_FLAGS
};

/// Judges an answer. Returns true if the node's flags are to be read as well.
static bool judge(lumibus_host *self, lumibus_node *node) {
    const lumibus_chip *chip = node->chip;
    const uint8_t *found = lumibus_link_data(&self->link);
    if (self->phase_ == GOT_FLAGS) {
        if ((lumibus_chip_faults(chip, found) & CHIP_FAIL_SAFE_FAULTS) != 0) {
            node->fail_safes++;
            prepare_clearing(node, found, CHIP_FAIL_SAFE_FAULTS);
            lumibus_node_distrust(node, true);
        }
        return false;
    }
    if ((*found & CHIP_PWR) == 0) {
        node->power_cycles++;
        prepare_clearing(node, &node->wanted_[chip->flags], LUMIBUS_FAULT_ALL);
        lumibus_node_distrust(node, true);
        return false;
    }
    if (*found != node->held_[chip->syscfg]) {
        lumibus_node_distrust(node, false);
    }
    return true;
}

static lumi_status check(lumibus_host *self, lumi_status last) {
    if (self->phase_ != ASK_SYSCFG) {
        lumibus_node *node = host_node(self);
        if (last != LUMI_OK) {
            lumibus_host_note_failure(self, last);
        } else if (judge(self, node)) {
            self->phase_ = GOT_FLAGS;
            return host_read(self, node->chip->flags, node->chip->flag_size);
        }
        self->index_++;
    }
    // A stale node is about to be restored anyway, and has been counted or has never run.
    while (self->index_ < self->end_ && (host_node(self)->state_ & NODE_STALE) != 0) {
        self->index_++;
    }
    if (self->index_ == self->end_) {
        return lumibus_host_go_on_flushing(self, 0);
    }
    self->phase_ = GOT_SYSCFG;
    return host_read(self, host_node(self)->chip->syscfg, 1);
}

lumi_status lumibus_host_check(lumibus_host *self) {
    // The datasheets advise one now and then, as the chips' clocks drift.
    self->link.needs_reset_ |= self->step_ == NULL;
    return lumibus_host_begin(self, check, 0, self->node_count_);
}

// ---- Read ----

/// Takes the registers of one kind of fault, six LEDs each.
static uint32_t take_leds(const uint8_t **registers, unsigned led_count) {
    uint32_t leds = 0;
    for (unsigned led = 0; led < led_count; led += 6) {
        leds |= (uint32_t)(*(*registers)++ & 0x3FU) << led;
    }
    return leds;
}

static lumi_status read_faults(lumibus_host *self, lumi_status last) {
    const lumibus_chip *chip = host_node(self)->chip;
    const unsigned first = chip->detect + (unsigned)CHIP_LED_FAULTS;
    if (self->phase_++ == 0) {
        return host_read(self, first, chip->crc_errors + 1U - first);
    }
    if (last == LUMI_OK) {
        const uint8_t *found = lumibus_link_data(&self->link);
        const uint8_t *next = found;
        lumibus_faults *faults = self->argument_.out;
        faults->shorted = take_leds(&next, chip->led_count);
        faults->open = take_leds(&next, chip->led_count);
        faults->single_shorted = take_leds(&next, chip->led_count);
        faults->flags = (uint16_t)lumibus_chip_faults(chip, &found[chip->flags - first]);
        faults->crc_errors = found[chip->crc_errors - first];
    }
    return last;
}

lumi_status lumibus_host_read_faults(lumibus_host *self, lumibus_node *node,
                                     lumibus_faults *faults) {
    const lumi_status status = lumibus_host_begin_on(self, read_faults, node);
    if (status == LUMI_OK) {
        self->argument_.out = faults;
    }
    return status;
}

// ---- Clear ----

enum {
    CLEAR_COUNTER,
    ASK_FLAGS,
    CLEAR_FLAGS,
    CLEARED_FLAGS
};

static lumi_status clear_faults(lumibus_host *self, lumi_status last) {
    lumibus_node *node = host_node(self);
    const lumibus_chip *chip = node->chip;
    const unsigned faults = self->argument_.bits;
    if (last != LUMI_OK || self->phase_ == CLEARED_FLAGS) {
        return last;
    }
    if (self->phase_ == CLEAR_COUNTER && (faults & LUMIBUS_FAULT_CRC) != 0) {
        self->phase_ = ASK_FLAGS;
        return host_write_byte(self, chip->crc_errors, 0);
    }
    if (self->phase_ != CLEAR_FLAGS) {
        self->phase_ = CLEAR_FLAGS;
        return host_read(self, chip->flags, chip->flag_size);
    }
    const uint8_t *found = lumibus_link_data(&self->link);
    if ((lumibus_chip_faults(chip, found) & faults & CHIP_FAIL_SAFE_FAULTS) != 0) {
        prepare_clearing(node, found, faults | CHIP_FAIL_SAFE_FAULTS);
        lumibus_node_distrust(node, true);
        return lumibus_host_go_on_flushing(self, self->index_);
    }
    const unsigned bits = lumibus_chip_flag_bits(chip, faults);
    self->scratch_[0] = (uint8_t)(found[0] & ~bits);
    self->scratch_[1] = (uint8_t)(found[1] & ~(bits >> 8));
    self->phase_ = CLEARED_FLAGS;
    return lumibus_host_send(self, LUMIBUS_WRITE, chip->flags, chip->flag_size, self->scratch_);
}

lumi_status lumibus_host_clear_faults(lumibus_host *self, lumibus_node *node, unsigned flags) {
    const lumi_status status = lumibus_host_begin_on(self, clear_faults, node);
    if (status == LUMI_OK) {
        self->argument_.bits = flags;
    }
    return status;
}

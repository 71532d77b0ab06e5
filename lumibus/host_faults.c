/// Reading and clearing faults.
#include <lumibus/internal/host.h>

// ---- Read ----

/// Takes the registers of one kind of fault, six LEDs each.
static uint32_t take_leds(const uint8_t **registers, unsigned led_count) {
    uint32_t leds = 0;
    for (unsigned led = 0; led < led_count; led += 6) {
        leds |= (uint32_t)(*(*registers)++ & 0x3FU) << led;
    }
    return leds;
}

static unsigned first_result(const lumibus_chip *chip) {
    return chip->detect + (unsigned)CHIP_LED_FAULTS;
}

static lumi_status take_faults(lumibus_host *self, lumibus_node *node) {
    const lumibus_chip *chip = node->chip;
    const uint8_t *found = lumibus_link_data(&self->link);
    lumibus_host_note_flags(self, node, &found[chip->flags - first_result(chip)], 0);
    if ((node->trouble_ & TROUBLE_BROKEN) != 0 && (node->faults_ & CHIP_FAIL_SAFE_FAULTS) == 0) {
        return LUMI_ERROR_VERIFY;
    }
    if ((node->owed_ & OWED_UPDATE) == 0) { // It shows its picture.
        host_report(self, node);
    }
    const uint8_t *next = found;
    lumibus_faults *faults = self->operation_.state.read_faults.faults;
    faults->shorted = take_leds(&next, chip->led_count);
    faults->open = take_leds(&next, chip->led_count);
    faults->single_shorted = take_leds(&next, chip->led_count);
    faults->flags = node->faults_;
    faults->crc_errors = found[chip->crc_errors - first_result(chip)];
    return LUMI_OK;
}

enum {
    BEGIN,
    EXAMINING,
    READING
};

/// A chip that has lost power flags nothing, so it is examined before its flags are believed.
static lumi_status read_faults(lumibus_host *self, lumi_status last) {
    lumibus_node *node = self->operation_.node;
    const lumibus_chip *chip = node->chip;
    uint8_t *stage = &self->operation_.state.read_faults.stage;
    if (*stage == EXAMINING && (last = lumibus_examination_step(self, last)) == LUMI_OK) {
        lumibus_examination_judge(self, node);
    }
    if (last != LUMI_OK) {
        return last;
    }
    const bool unsure = *stage == BEGIN || (node->trouble_ & TROUBLE_DOUBTED) != 0;
    if (unsure && (node->known_ & KNOWN_STARTED) != 0) {
        *stage = EXAMINING;
        return self->operation_.state.read_faults.examinations++ <= host_attempts(self)
                   ? lumibus_examination_begin(self, node, false)
                   : (lumi_status)node->cause_;
    }
    if (*stage == READING) {
        return take_faults(self, node);
    }
    *stage = READING;
    return host_read(self, node, first_result(chip), chip->crc_errors + 1U - first_result(chip));
}

lumi_status lumibus_host_read_faults(lumibus_host *self, lumibus_node *node,
                                     lumibus_faults *faults) {
    const lumi_status status = lumibus_host_begin_on(self, read_faults, node);
    if (status == LUMI_OK) {
        self->operation_.state.read_faults.faults = faults;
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

static lumi_status restore(lumibus_host *self, lumibus_node *node, unsigned options) {
    lumibus_flush_begin(self, node, options);
    return host_hand_over(self, lumibus_flush_step);
}

static lumi_status clear_flags(lumibus_host *self, lumibus_node *node, unsigned faults) {
    const lumibus_chip *chip = node->chip;
    const uint8_t *found = lumibus_link_data(&self->link);
    const uint16_t counted = node->fail_safes;
    lumibus_host_note_flags(self, node, found, faults);
    if ((node->faults_ & faults & CHIP_FAIL_SAFE_FAULTS) != 0) {
        node->fail_safes = counted; // The application knows of this one.
        return restore(self, node, FLUSH_PICTURE);
    }
    const unsigned bits = lumibus_chip_flag_bits(chip, faults);
    self->command_.data[0] = (uint8_t)(found[0] & ~bits);
    self->command_.data[1] = (uint8_t)(found[1] & ~(bits >> 8));
    self->operation_.state.clear_faults.stage = CLEARED_FLAGS;
    return lumibus_host_send(self, node, LUMIBUS_WRITE, chip->flags, chip->flag_size,
                             self->command_.data);
}

static lumi_status clear_faults(lumibus_host *self, lumi_status last) {
    lumibus_node *node = self->operation_.node;
    const unsigned faults = self->operation_.state.clear_faults.flags;
    uint8_t *stage = &self->operation_.state.clear_faults.stage;
    if (last != LUMI_OK) {
        return last;
    }
    if (*stage == CLEARED_FLAGS) {
        // Health is to show which faults have come back.
        const bool checks = (node->trouble_ & TROUBLE_DOUBTED) != 0 || self->care_.health != NULL;
        return checks && (node->known_ & KNOWN_STARTED) != 0 ? restore(self, node, FLUSH_CHECK)
                                                             : LUMI_OK;
    }
    if (*stage == CLEAR_FLAGS) {
        return clear_flags(self, node, faults);
    }
    if (*stage == CLEAR_COUNTER && (faults & LUMIBUS_FAULT_CRC) != 0) {
        *stage = ASK_FLAGS;
        return host_write_byte(self, node, node->chip->crc_errors, 0);
    }
    *stage = CLEAR_FLAGS;
    return host_read(self, node, node->chip->flags, node->chip->flag_size);
}

lumi_status lumibus_host_clear_faults(lumibus_host *self, lumibus_node *node, unsigned flags) {
    const lumi_status status = lumibus_host_begin_on(self, clear_faults, node);
    if (status == LUMI_OK) {
        self->operation_.state.clear_faults.flags = flags;
    }
    return status;
}

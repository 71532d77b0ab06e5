/// Reads a chip, and finds out whether it holds what it was given.
#include <lumibus/internal/host.h>

#include <lumicore/internal/compiler.h>

/// An audit reads all registers. No two lengths are alike, here or in the reads behind them, so the
/// link need not wait for repeats of one response before it asks for the next.
static const uint8_t audit_lengths[] = {32, 16, 15, 14, 13};

/// The reads are numbered. SYSCFG is the last, so that PWR vouches for all before it.
enum {
    READ_FLAGS = LUMI_COUNT(audit_lengths),
    READ_SYSCFG
};

static lumi_status read_next(lumibus_host *self, lumibus_node *node, unsigned next_register) {
    const lumibus_chip *chip = node->chip;
    const unsigned number = self->examination_.next_read++;
    if (number < READ_FLAGS) {
        return host_read(self, node, next_register, audit_lengths[number]);
    }
    return number == READ_FLAGS ? host_read(self, node, chip->flags - 1U, chip->flag_size + 1U)
                                : host_read(self, node, chip->syscfg, 1);
}

lumi_status lumibus_examination_begin(lumibus_host *self, lumibus_node *node, bool audit) {
    // A doubt that arises meanwhile asks for another.
    node->trouble_ &= (uint8_t)~TROUBLE_DOUBTED;
    self->examination_.audits = audit || (node->owed_ & OWED_AUDIT) != 0;
    self->examination_.next_read = self->examination_.audits ? 0 : READ_FLAGS;
    (void)read_next(self, node, 0);
    if ((node->trouble_ & TROUBLE_SILENT) != 0) {
        host_send_once(self);
    }
    return LUMI_PENDING;
}

lumi_status lumibus_examination_step(lumibus_host *self, lumi_status last) {
    lumibus_node *node = self->command_.node;
    const lumibus_frame *read = &self->command_.frame;
    if (last != LUMI_OK) {
        node->trouble_ |= TROUBLE_SILENT; // The failure has left it in doubt too.
        host_report(self, node);
        return last;
    }
    if ((node->trouble_ & TROUBLE_SILENT) != 0) {
        node->trouble_ &= (uint8_t)~TROUBLE_SILENT;
        if ((node->known_ & KNOWN_ACKS) == 0) {
            node->window_ = WINDOW_LOST; // Nothing tells which feeds it has missed meanwhile.
        }
        host_report(self, node);
    }
    memcpy(&self->cells_[read->reg], lumibus_link_data(&self->link), read->length);
    if (self->examination_.next_read <= READ_SYSCFG) {
        return read_next(self, node, (unsigned)read->reg + read->length);
    }
    const bool acks = (self->cells_[node->chip->syscfg] & CHIP_ACKEN) != 0;
    node->known_ &= (uint8_t) ~(KNOWN_ACKS | KNOWN_NO_ACKS);
    node->known_ |= acks ? KNOWN_ACKS : KNOWN_NO_ACKS;
    node->owed_ &= (uint8_t)~OWED_EXAMINATION;
    node->failed_feeds_ = 0;
    return LUMI_OK;
}

// ---- Judging ----

static void find_broken(const lumibus_host *self, lumibus_node *node) {
    node->trouble_ |= TROUBLE_SEEN | TROUBLE_BROKEN;
    node->cause_ = LUMI_ERROR_VERIFY;
    host_report(self, node);
}

void lumibus_host_note_flags(const lumibus_host *self, lumibus_node *node, const uint8_t *flags,
                             unsigned also_clear) {
    const lumibus_chip *chip = node->chip;
    node->faults_ = (uint16_t)lumibus_chip_faults(chip, flags);
    if ((node->faults_ & CHIP_FAIL_SAFE_FAULTS) != 0) {
        const bool found_before =
            (node->trouble_ & TROUBLE_BROKEN) != 0 && (node->owed_ & OWED_CLEARING) != 0;
        if ((node->known_ & KNOWN_STARTED) != 0 && !found_before) {
            node->fail_safes++;
        }
        // The other flags go back as they were read, which is harmless whatever writing a 1 does.
        const unsigned bits = lumibus_chip_flag_bits(chip, CHIP_FAIL_SAFE_FAULTS | also_clear);
        for (unsigned i = 0; i < chip->flag_size; i++) {
            node->kept_flags_[i] = (uint8_t)(flags[i] & ~(bits >> 8 * i));
        }
        lumibus_node_start_over(node);
        find_broken(self, node);
    }
}

static bool differs(const lumibus_node *node, const uint8_t *found, unsigned address) {
    const unsigned bits = node->goal_[address] ^ found[address];
    return bits != 0 && !node_is_due(node, address) &&
           (bits & lumibus_chip_setting_bits(node->chip, address)) != 0;
}

static void audit(const lumibus_host *self, lumibus_node *node) {
    const lumibus_chip *chip = node->chip;
    const uint8_t *found = self->cells_;
    bool wrong = false;
    for (unsigned at = 0; at < LUMIBUS_REGISTER_COUNT; at++) {
        // Feeds keep the window right, and a chip may change a volatile register itself.
        if (differs(node, found, at) && !(at == chip->window && host_keeps_window(self, node)) &&
            (lumi_regmap_at(&chip->map, (uint16_t)at)->access & LUMI_VOLATILE) == 0) {
            lumibus_set_mark(node->due_, at, 1, true);
            wrong = true;
        }
    }
    if (wrong) {
        lumibus_node_limit_dimmers(node, found);
        node->owed_ |= OWED_UPDATE;
        find_broken(self, node);
    }
    if (node->window_ == WINDOW_IN_STEP && differs(node, found, chip->window)) {
        node->window_ = WINDOW_LOST;
    }
    const uint8_t watchdog = (uint8_t)chip_field(found, chip->watchdog);
    node->watchdog_ = watchdog < node->watchdog_ ? watchdog : node->watchdog_;
}

void lumibus_examination_judge(lumibus_host *self, lumibus_node *node) {
    const lumibus_chip *chip = node->chip;
    const bool marked = (self->cells_[chip->syscfg] & CHIP_PWR) != 0;
    if (!marked && (node->known_ & KNOWN_MARKED) != 0) {
        node->power_cycles++;
        node->known_ &= (uint8_t)~KNOWN_MARKED;
        memset(node->kept_flags_, 0, sizeof node->kept_flags_);
        node->window_ = WINDOW_LOST;
        lumibus_node_start_over(node);
        find_broken(self, node);
    } else if (differs(node, self->cells_, chip->syscfg)) {
        lumibus_node_distrust(node);
        find_broken(self, node);
    }
    if (self->examination_.audits) {
        audit(self, node);
        node->owed_ &= (uint8_t) ~(marked ? OWED_AUDIT : 0);
    }
    node->known_ |= KNOWN_FAULTS;
    lumibus_host_note_flags(self, node, &self->cells_[chip->flags], 0);
}

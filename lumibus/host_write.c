/// The writes that a node is owed, one at a time, each with its read-back.
#include <lumibus/internal/host.h>

#include <lumicore/internal/compiler.h>

static bool acknowledges(const lumibus_node *node) {
    return (node->known_ & KNOWN_ACKS) != 0;
}

static bool will_acknowledge(const lumibus_node *node) {
    return (node->goal_[node->chip->syscfg] & CHIP_ACKEN) != 0;
}

// ---- Choosing ----

void lumibus_host_sort(lumibus_host *self, const lumibus_node *node) {
    const lumibus_chip *chip = node->chip;
    uint8_t *cells = self->cells_;
    memset(cells, PLAN_FORBIDDEN, sizeof self->cells_);
    for (size_t i = 0; i < chip->map.run_count; i++) {
        const lumi_registers *run = &chip->map.runs[i];
        if ((run->access & (LUMI_WRITE | LUMI_VOLATILE | LUMI_ONE_TIME)) == LUMI_WRITE) {
            memset(&cells[run->address], PLAN_FILLER, run->count);
        }
    }
    for (unsigned i = 0; i < sizeof node->due_; i++) {
        for (unsigned bits = node->due_[i], at = 8 * i; bits != 0; bits >>= 1, at++) {
            cells[at] = (bits & 1U) != 0 ? PLAN_NEEDED : cells[at];
        }
    }
    cells[chip->syscfg] = PLAN_FORBIDDEN;
    if (host_keeps_window(self, node)) {
        cells[chip->window] = PLAN_FORBIDDEN;
    }
}

/// SYSCFG goes first: with PWR set, a later power cycle is noticed. Only with SSCEN does it go
/// last, behind the frequency that allows it. Fail-safe ends behind the global current, which hides
/// an old picture, and before the rest, as the datasheets want the chip set up anew afterwards.
static plan_frame next_frame(lumibus_host *self, const lumibus_node *node) {
    const lumibus_chip *chip = node->chip;
    const plan_frame syscfg = {chip->syscfg, node_is_due(node, chip->syscfg)};
    if (syscfg.length != 0 && (node->goal_[chip->syscfg] & CHIP_SSCEN) == 0) {
        return syscfg;
    }
    if ((node->owed_ & OWED_CLEARING) != 0) {
        return node_is_due(node, CHIP_GC_CTRL) ? (plan_frame){CHIP_GC_CTRL, 1}
                                               : (plan_frame){chip->flags, chip->flag_size};
    }
    if (!lumibus_node_has_due(node)) {
        return (plan_frame){0, 0};
    }
    lumibus_host_sort(self, node);
    // A write is 5 bytes and its data; a read-back is 9 more and the data again.
    const plan_frame frame = lumibus_plan(
        self->cells_, (self->verify_ ? 14U : 5U) + acknowledges(node), self->verify_ ? 2 : 1);
    return frame.length != 0 ? frame : syscfg;
}

lumi_status lumibus_write_begin(lumibus_host *self, lumibus_node *node) {
    const lumibus_chip *chip = node->chip;
    if (host_keeps_window(self, node)) {
        lumibus_set_mark(node->due_, chip->window, 1, false);
    }
    const plan_frame frame = next_frame(self, node);
    if (frame.length == 0) {
        return LUMI_OK;
    }
    if (frame.reg == chip->syscfg) {
        // Whether such a write is acknowledged by the old ACKEN or by the new is not known.
        node->known_ &= (uint8_t) ~(will_acknowledge(node) ? KNOWN_NO_ACKS : KNOWN_ACKS);
    }
    const bool clears = frame.reg == chip->flags;
    (void)lumibus_host_send(self, node, LUMIBUS_WRITE, frame.reg, frame.length,
                            clears ? node->kept_flags_ : &node->goal_[frame.reg]);
    if (!clears) {
        host_accept_any_ack(self); // With `verify`, the read-back is surer.
    }
    if (acknowledges(node)) {
        host_send_once(self); // A missing ACK may mean a power cycle.
    }
    return LUMI_PENDING;
}

// ---- Confirming ----

void lumibus_write_note(lumibus_node *node, unsigned reg, unsigned length, bool held) {
    const lumi_field field = node->chip->watchdog;
    const uint8_t watchdog = (uint8_t)chip_field(node->goal_, field);
    if (lumi_field_address(field) - reg < length && (held || watchdog < node->watchdog_)) {
        node->watchdog_ = watchdog;
    }
    if (held) {
        lumibus_set_mark(node->due_, reg, length, false);
    }
}

static void note_syscfg(const lumibus_host *self, lumibus_node *node) {
    if ((node->known_ & KNOWN_STARTED) == 0) {
        node->fed_at_ = self->now_;
    }
    node->failed_feeds_ = 0;
    node->known_ |=
        KNOWN_STARTED | KNOWN_MARKED | (will_acknowledge(node) ? KNOWN_ACKS : KNOWN_NO_ACKS);
    // What was sent to the window of a chip that could not acknowledge it proves nothing.
    if ((node->owed_ & OWED_CLEARING) != 0) {
        node->window_ = WINDOW_LOST;
    }
}

/// Clearing the window watchdog's flag may or may not restart its count.
static lumi_status note_clearing(const lumibus_host *self, lumibus_node *node, lumi_status last) {
    if (node->window_ == WINDOW_WIDE) {
        node->fed_at_ = self->now_;
    } else {
        node->window_ = WINDOW_LOST;
    }
    if (last == LUMI_OK) {
        node->owed_ &= (uint8_t)~OWED_CLEARING;
        memset(node->kept_flags_, 0, sizeof node->kept_flags_);
    }
    return last;
}

static lumi_status compare(const lumibus_host *self, lumibus_node *node) {
    const lumibus_frame *read = &self->command_.frame;
    const uint8_t *found = lumibus_link_data(&self->link);
    for (unsigned i = 0; i < read->length; i++) {
        const unsigned bits = found[i] ^ node->goal_[read->reg + i];
        if (bits != 0 && (bits & lumibus_chip_setting_bits(node->chip, read->reg + i)) != 0) {
            node->owed_ |= OWED_AUDIT;
            lumibus_host_doubt(self, node, LUMI_ERROR_VERIFY);
            return LUMI_ERROR_VERIFY;
        }
    }
    return LUMI_OK;
}

lumi_status lumibus_write_step(lumibus_host *self, lumi_status last) {
    lumibus_node *node = self->command_.node;
    const unsigned reg = self->command_.frame.reg;
    const unsigned length = self->command_.frame.length;
    const bool is_syscfg = reg == node->chip->syscfg;
    if (reg == node->chip->flags) {
        return note_clearing(self, node, last);
    }
    if (self->command_.frame.type == LUMIBUS_READ) {
        last = last == LUMI_OK ? compare(self, node) : last;
    } else {
        // Setting PWR hides a power cycle just before it, from all but an audit.
        node->owed_ |= is_syscfg || !self->verify_ ? OWED_AUDIT : 0;
        if (last == LUMI_OK && (self->verify_ || (is_syscfg && will_acknowledge(node)))) {
            lumibus_write_note(node, reg, length, false);
            (void)host_read(self, node, reg, length);
            host_send_once(self);
            return LUMI_PENDING;
        }
    }
    lumibus_write_note(node, reg, length, last == LUMI_OK);
    if (is_syscfg && last == LUMI_OK) {
        note_syscfg(self, node);
    }
    return last;
}

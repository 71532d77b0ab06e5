/// Flush: for each node SYSCFG, the way out of fail-safe, and the other registers; then Update.
#include <lumibus/internal/host.h>

#include <lumicore/internal/compiler.h>

/// What the flush does next, or has just done.
enum {
    NODE,
    SYSCFG_WRITTEN,
    FEED,
    FEEDING,
    CLEAR,
    CLEARED,
    REGISTERS,
    REGISTERS_WRITTEN,
    UPDATE_ALL,
    UPDATED_ALL,
    UPDATE,
    UPDATED
};

/// Whether the window watchdog's register travels with the feeds, which keeps it in step with them.
static bool window_is_fed(const lumibus_host *self, const lumibus_node *node) {
    return self->keep_ != NULL && node->chip->window != 0;
}

static bool is_acknowledged(const lumibus_node *node) {
    return (node->held_[node->chip->syscfg] & CHIP_ACKEN) != 0;
}

// ---- Writing registers ----

void lumibus_host_sort(lumibus_host *self, const lumibus_node *node) {
    const lumibus_chip *chip = node->chip;
    uint8_t *cells = self->cells_;
    memset(cells, PLAN_FORBIDDEN, sizeof self->cells_);
    for (size_t i = 0; i < chip->map.run_count; i++) {
        const lumi_registers *run = &chip->map.runs[i];
        if ((run->access & (LUMI_WRITE | LUMI_ONE_TIME)) != LUMI_WRITE) {
            continue;
        }
        memset(&cells[run->address],
               (run->access & LUMI_VOLATILE) != 0 ? PLAN_FORBIDDEN : PLAN_FILLER, run->count);
        const unsigned end = run->address + run->count;
        for (unsigned at = run->address > self->cursor_ ? run->address : self->cursor_; at < end;
             at++) {
            if (node->wanted_[at] != node->held_[at] ||
                (node->unknown_[at / 8] != 0 && node_is_pending(node, at))) {
                cells[at] = PLAN_NEEDED;
            }
        }
    }
    memset(&cells[chip->flags], PLAN_FORBIDDEN, chip->crc_errors + 1U - chip->flags);
    cells[chip->syscfg] = PLAN_FORBIDDEN;
    if (window_is_fed(self, node)) {
        cells[chip->window] = PLAN_FORBIDDEN;
    }
}

void lumibus_node_sending(lumibus_node *node, unsigned reg, unsigned length) {
    for (unsigned at = reg; at < reg + length && (node->state_ & NODE_UNLATCHED) == 0; at++) {
        if (node_is_pending(node, at) &&
            (lumi_regmap_at(&node->chip->map, (uint16_t)at)->access & LUMI_LATCHED) != 0) {
            node->state_ |= NODE_UNLATCHED;
        }
    }
    lumibus_set_mark(node->unknown_, reg, length, true);
}

static lumi_status write_registers(lumibus_host *self, unsigned reg, unsigned length) {
    lumibus_node *node = host_node(self);
    lumibus_node_sending(node, reg, length);
    (void)lumibus_host_send(self, LUMIBUS_WRITE, reg, length, &node->wanted_[reg]);
    if (self->how_ == LUMIBUS_EXPECT_SURE_ACK) {
        self->how_ = LUMIBUS_EXPECT_ACK; // The read-back is surer.
    }
    return LUMI_PENDING;
}

/// Follows write_registers() through its read-back. LUMI_OK once the chip holds the registers.
static lumi_status confirm_write(lumibus_host *self) {
    lumibus_node *node = host_node(self);
    const unsigned reg = self->command_.reg;
    const unsigned length = self->command_.length;
    if (self->command_.type == LUMIBUS_WRITE) {
        memcpy(&node->held_[reg], link_sent_data(&self->link), length);
        // Whether a write to SYSCFG is acknowledged by the old ACKEN or the new is not known.
        if (self->verify_ || (reg == node->chip->syscfg && is_acknowledged(node))) {
            return host_read(self, reg, length);
        }
    } else {
        const uint8_t *found = lumibus_link_data(&self->link);
        for (unsigned i = 0; i < length; i++) {
            if (((found[i] ^ node->held_[reg + i]) & lumibus_node_setting_bits(node, reg + i)) !=
                0) {
                const bool again = ++self->tries_ < self->link.config_.attempts;
                return again ? write_registers(self, reg, length) : LUMI_ERROR_VERIFY;
            }
        }
    }
    self->tries_ = 0;
    lumibus_set_mark(node->unknown_, reg, length, false);
    return LUMI_OK;
}

static lumi_status write_next_frame(lumibus_host *self) {
    const lumibus_node *node = host_node(self);
    lumibus_host_sort(self, node);
    // A write is 5 bytes and its data; a read-back is 9 more and the data again.
    const plan_frame frame = lumibus_plan(
        self->cells_, (self->verify_ ? 14U : 5U) + is_acknowledged(node), self->verify_ ? 2 : 1);
    self->cursor_ = (uint8_t)(frame.reg + frame.length);
    return frame.length != 0 ? write_registers(self, frame.reg, frame.length) : LUMI_OK;
}

// ---- One node ----

/// Each of these does one phase and sets the next. LUMI_OK goes on with that at once.
static lumi_status start_node(lumibus_host *self, lumibus_node *node) {
    const uint8_t syscfg = node->chip->syscfg;
    self->phase_ = FEED;
    self->cursor_ = self->tries_ = 0;
    if (!node_is_pending(node, syscfg)) {
        return LUMI_OK;
    }
    // PWR first and all else behind it: a power cycle is then either repaired or noticed.
    lumibus_node_distrust(node, false);
    node->wanted_[syscfg] |= CHIP_PWR;
    self->phase_ = SYSCFG_WRITTEN;
    return write_registers(self, syscfg, 1);
}

/// Clearing the window watchdog's flag may or may not restart it. Right behind a feed, both come
/// to the same. The feed ends the pause.
static lumi_status await_feed(lumibus_host *self, lumibus_node *node) {
    const bool changed = window_is_fed(self, node) && node_is_pending(node, node->chip->window);
    node->state_ |= NODE_STARTED;
    if (self->phase_ == FEED &&
        (changed || (window_is_fed(self, node) && (node->state_ & NODE_STALE) != 0))) {
        node->state_ |= NODE_FEED_NOW;
    }
    if ((node->state_ & NODE_FEED_NOW) != 0) {
        self->phase_ = FEEDING;
        return host_pause(self, LUMI_LONGEST_WAIT);
    }
    self->phase_ = CLEAR;
    return window_is_fed(self, node) && chip_set_has(node->unknown_, node->chip->window)
               ? LUMI_ERROR_TIMEOUT
               : LUMI_OK;
}

static lumi_status step_node(lumibus_host *self, lumibus_node *node) {
    const lumibus_chip *chip = node->chip;
    lumi_status status = LUMI_OK;
    switch (self->phase_) {
    case NODE:
        return start_node(self, node);
    case SYSCFG_WRITTEN:
    case REGISTERS_WRITTEN:
        status = confirm_write(self);
        if (status == LUMI_OK) {
            self->phase_ = self->phase_ == SYSCFG_WRITTEN ? FEED : REGISTERS;
        }
        return status;
    case FEED:
    case FEEDING:
        return await_feed(self, node);
    case CLEAR:
        self->phase_ = (node->state_ & NODE_STALE) != 0 ? CLEARED : REGISTERS;
        return self->phase_ == REGISTERS
                   ? LUMI_OK
                   : lumibus_host_send(self, LUMIBUS_WRITE, chip->flags, chip->flag_size,
                                       &node->wanted_[chip->flags]);
    case CLEARED:
        memset(&node->wanted_[chip->flags], 0, chip->flag_size);
        node->state_ &= (uint8_t)~NODE_STALE;
        node->fed_at_ = self->now_;
        self->phase_ = REGISTERS;
        return LUMI_OK;
    default:
        status = write_next_frame(self);
        self->phase_ = status == LUMI_OK ? NODE : REGISTERS_WRITTEN;
        self->index_ = (uint8_t)(self->index_ + (status == LUMI_OK));
        return status;
    }
}

// ---- Update ----

static bool needs_update(const lumibus_node *node) {
    return (node->state_ & NODE_UNLATCHED) != 0 && node->status == LUMI_OK;
}

/// `count_` is the operation's first node.
static lumi_status update_all(lumibus_host *self) {
    unsigned waiting = 0;
    for (unsigned i = self->count_; i < self->end_; i++) {
        waiting += needs_update(&self->nodes_[i]);
    }
    self->index_ = self->count_;
    self->phase_ = waiting > 1 ? UPDATED_ALL : UPDATE;
    if (waiting > 1) {
        (void)lumibus_host_send(self, LUMIBUS_UPDATE, 0, 0, NULL);
        self->command_.broadcast = true;
        self->command_.device = LUMIBUS_BROADCAST_DEVICE;
    }
    return waiting > 1 ? LUMI_PENDING : LUMI_OK;
}

/// Behind a broadcast, only a node that acknowledges gets an Update of its own, as proof.
static lumi_status step_update(lumibus_host *self, lumibus_node *node) {
    if (self->phase_ == UPDATE && needs_update(node)) {
        self->phase_ = UPDATED;
        return lumibus_host_send(self, LUMIBUS_UPDATE, 0, 0, NULL);
    }
    if (self->phase_ == UPDATED) {
        node->state_ &= (uint8_t)~NODE_UNLATCHED;
    }
    self->phase_ = UPDATE;
    self->index_++;
    return LUMI_OK;
}

static void note_broadcast(lumibus_host *self, lumi_status result) {
    for (unsigned i = self->count_; result == LUMI_OK && i < self->end_; i++) {
        lumibus_node *node = &self->nodes_[i];
        if (needs_update(node) && !is_acknowledged(node)) {
            node->state_ &= (uint8_t)~NODE_UNLATCHED;
        }
    }
    self->phase_ = UPDATE;
}

static lumi_status flush(lumibus_host *self, lumi_status status) {
    if (self->phase_ == UPDATED_ALL) {
        note_broadcast(self, status);
        status = LUMI_OK;
    }
    while (status != LUMI_PENDING) {
        if (status != LUMI_OK) {
            // A chip that has lost power has lost ACKEN too, and would stay silent for ever.
            if (status == LUMI_ERROR_TIMEOUT) {
                lumibus_node_distrust(host_node(self), false);
            }
            lumibus_host_note_failure(self, status);
            self->phase_ = self->phase_ < UPDATE_ALL ? NODE : UPDATE;
            self->index_++;
        }
        if (self->index_ < self->end_) {
            status = (self->phase_ < UPDATE_ALL ? step_node : step_update)(self, host_node(self));
        } else if (self->phase_ < UPDATE_ALL) {
            status = update_all(self);
        } else {
            return LUMI_OK;
        }
    }
    return LUMI_PENDING;
}

lumi_status lumibus_host_go_on_flushing(lumibus_host *self, uint8_t first) {
    self->step_ = flush;
    self->phase_ = NODE;
    self->index_ = self->count_ = first;
    return LUMI_PENDING;
}

lumi_status lumibus_host_flush(lumibus_host *self) {
    return lumibus_host_begin(self, flush, 0, self->node_count_);
}

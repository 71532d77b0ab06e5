/// Finding chips, taking them over, and starting them afresh.
#include <lumibus/internal/host.h>

#include <lumicore/internal/compiler.h>

// ---- Scan ----

/// `count_` is the device to ask next.
static lumi_status scan(lumibus_host *self, lumi_status last) {
    bool *present = self->argument_.out;
    if (self->count_ != 0) {
        present[self->count_ - 1] = last == LUMI_OK;
    }
    // A garbled answer says nothing of the device, and mostly means that two share its address.
    if (last != LUMI_OK && last != LUMI_ERROR_TIMEOUT && self->outcome_ == LUMI_OK) {
        self->outcome_ = last;
    }
    if (self->count_ == LUMIBUS_DEVICE_COUNT) {
        return LUMI_OK;
    }
    // A chip that has just got power hears nothing before a bus reset.
    self->link.needs_reset_ |= self->count_ == 0;
    self->command_ = (lumibus_frame){LUMIBUS_READ, 1, .device = self->count_++, .reg = CHIP_CONFIG};
    self->how_ = LUMIBUS_PROBE;
    self->queued_ = true;
    return LUMI_PENDING;
}

lumi_status lumibus_host_scan(lumibus_host *self, bool present[LUMIBUS_DEVICE_COUNT]) {
    const lumi_status status = lumibus_host_begin(self, scan, 0, 0);
    if (status == LUMI_OK) {
        self->argument_.out = present;
    }
    return status;
}

// ---- Adopt ----

/// `cursor_` is the address to read next. The node changes only once all of them are read.
static lumi_status adopt(lumibus_host *self, lumi_status last) {
    lumibus_node *node = host_node(self);
    if (last != LUMI_OK) {
        return last;
    }
    if (self->cursor_ != 0) {
        memcpy(&node->held_[self->command_.reg], lumibus_link_data(&self->link),
               self->command_.length);
    }
    if (self->cursor_ < LUMIBUS_REGISTER_COUNT) {
        const unsigned reg = self->cursor_;
        const unsigned left = LUMIBUS_REGISTER_COUNT - reg;
        const unsigned length = left >= LUMIBUS_MAX_LENGTH ? LUMIBUS_MAX_LENGTH
                                : left > 16                ? 16
                                                           : left;
        self->cursor_ = (uint8_t)(reg + length);
        lumibus_node_distrust(node, false);
        return host_read(self, reg, length);
    }
    const uint8_t syscfg = node->chip->syscfg;
    const uint8_t needed = (uint8_t)((node->wanted_[syscfg] & CHIP_ACKEN) | CHIP_PWR);
    for (unsigned at = 0; at < LUMIBUS_REGISTER_COUNT; at++) {
        const unsigned bits = lumibus_node_setting_bits(node, at);
        node->held_[at] = (uint8_t)((node->held_[at] & bits) | (node->wanted_[at] & ~bits));
        node->wanted_[at] = node->held_[at];
    }
    node->wanted_[syscfg] |= needed;
    lumibus_set_mark(node->unknown_, 0, LUMIBUS_REGISTER_COUNT, false);
    node->state_ &= (uint8_t)~NODE_STALE;
    return LUMI_OK;
}

lumi_status lumibus_host_adopt(lumibus_host *self, lumibus_node *node) {
    return lumibus_host_begin_on(self, adopt, node);
}

// ---- Forget and reset ----

lumi_status lumibus_host_forget(lumibus_host *self) {
    if (self->step_ != NULL) {
        return LUMI_ERROR_BUSY;
    }
    for (size_t i = 0; i < self->node_count_; i++) {
        lumibus_node_distrust(&self->nodes_[i], false);
    }
    return LUMI_OK;
}

static lumi_status reset(lumibus_host *self, lumi_status last) {
    lumibus_node *node = host_node(self);
    if (self->phase_++ != 0) {
        return last == LUMI_OK ? lumibus_host_go_on_flushing(self, self->index_) : last;
    }
    lumibus_node_distrust(node, false);
    node->state_ |= NODE_STALE;
    return lumibus_host_send(self, LUMIBUS_RESET, 0, 0, NULL);
}

lumi_status lumibus_host_reset(lumibus_host *self, lumibus_node *node) {
    const lumi_status status = lumibus_host_begin_on(self, reset, node);
    if (status == LUMI_OK) {
        const uint8_t syscfg = node->chip->syscfg;
        const uint8_t acknowledge = node->wanted_[syscfg] & CHIP_ACKEN;
        lumi_regmap_reset(&node->chip->map, node->wanted_, 0, sizeof node->wanted_);
        node->wanted_[syscfg] |= acknowledge;
    }
    return status;
}

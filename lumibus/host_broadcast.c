/// The part of a flush that all nodes can share.
#include <lumibus/internal/host.h>

#include <lumicore/internal/compiler.h>

/// A cell is of the weakest kind that it has in any node, and forbidden where the nodes differ.
static plan_frame next_common_frame(lumibus_host *self) {
    const lumibus_node *first = &self->nodes_[0];
    uint8_t *cells = self->cells_;
    lumibus_host_sort(self, first);
    for (size_t i = 0; i < self->node_count_; i++) {
        const lumibus_node *node = &self->nodes_[i];
        // Such a node is about to be written whole.
        const bool starting = node_is_pending(node, node->chip->syscfg);
        for (unsigned at = 0; at < LUMIBUS_REGISTER_COUNT; at++) {
            if (starting || node->wanted_[at] != first->wanted_[at]) {
                cells[at] = PLAN_FORBIDDEN;
            } else if (cells[at] == PLAN_NEEDED && !node_is_pending(node, at)) {
                const bool acts =
                    (lumi_regmap_at(&node->chip->map, (uint16_t)at)->access & LUMI_VOLATILE) != 0;
                cells[at] = acts ? PLAN_FORBIDDEN : PLAN_FILLER;
            }
        }
    }
    return lumibus_plan(cells, 5, 1);
}

static lumi_status broadcast(lumibus_host *self, lumi_status last) {
    lumibus_frame *command = &self->command_;
    // After a failure the registers are unknown, and the flush sends them to each node.
    for (size_t i = 0; self->cursor_ != 0 && last == LUMI_OK && i < self->node_count_; i++) {
        memcpy(&self->nodes_[i].held_[command->reg], link_sent_data(&self->link), command->length);
        lumibus_set_mark(self->nodes_[i].unknown_, command->reg, command->length, false);
    }
    const plan_frame frame =
        self->verify_ || self->node_count_ < 2 ? (plan_frame){0, 0} : next_common_frame(self);
    if (frame.length == 0) {
        return lumibus_host_go_on_flushing(self, 0);
    }
    for (size_t i = 0; i < self->node_count_; i++) {
        lumibus_node_sending(&self->nodes_[i], frame.reg, frame.length);
    }
    self->cursor_ = (uint8_t)(frame.reg + frame.length);
    (void)lumibus_host_send(self, LUMIBUS_WRITE, frame.reg, frame.length,
                            &self->nodes_[0].held_[frame.reg]);
    // From `held_`, where no setter can change it for the first node alone before it is sent.
    memcpy(&self->nodes_[0].held_[frame.reg], &self->nodes_[0].wanted_[frame.reg], frame.length);
    command->broadcast = true;
    command->device = LUMIBUS_BROADCAST_DEVICE;
    return LUMI_PENDING;
}

lumi_status lumibus_host_broadcast(lumibus_host *self) {
    for (size_t i = 1; i < self->node_count_; i++) {
        if (self->nodes_[i].chip != self->nodes_[0].chip) {
            return LUMI_ERROR_UNSUPPORTED;
        }
    }
    return lumibus_host_begin(self, broadcast, 0, self->node_count_);
}

/// The part of a flush that all nodes can share.
#include <lumibus/internal/host.h>

/// A chip in trouble must not take in part of a picture, and one that starts is written whole.
static bool may_broadcast(const lumibus_host *self) {
    bool may = !self->verify_ && self->node_count_ > 1;
    for (size_t i = 0; i < self->node_count_; i++) {
        const lumibus_node *node = &self->nodes_[i];
        may = may && node->trouble_ == 0 && !node_is_due(node, node->chip->syscfg);
    }
    return may;
}

/// A cell is of the weakest kind that it has in any node, and forbidden where the nodes differ.
static plan_frame next_common_frame(lumibus_host *self) {
    const lumibus_node *first = &self->nodes_[0];
    uint8_t *cells = self->cells_;
    lumibus_host_sort(self, first);
    for (size_t i = 0; i < self->node_count_; i++) {
        const lumibus_node *node = &self->nodes_[i];
        for (unsigned at = 0; at < LUMIBUS_REGISTER_COUNT; at++) {
            if (node->goal_[at] != first->goal_[at]) {
                cells[at] = PLAN_FORBIDDEN;
            } else if (cells[at] == PLAN_NEEDED && !node_is_due(node, at)) {
                const bool acts =
                    (lumi_regmap_at(&node->chip->map, (uint16_t)at)->access & LUMI_VOLATILE) != 0;
                cells[at] = acts ? PLAN_FORBIDDEN : PLAN_FILLER;
            }
        }
        if (host_keeps_window(self, node)) {
            cells[node->chip->window] = PLAN_FORBIDDEN;
        }
    }
    return lumibus_plan(cells, 5, 1);
}

static void note_broadcast(lumibus_host *self, bool sent) {
    const lumibus_frame *frame = &self->command_.frame;
    for (size_t i = 0; i < self->node_count_; i++) {
        lumibus_node *node = &self->nodes_[i];
        lumibus_host_mind_lapse(self, node);
        lumibus_write_note(node, frame->reg, frame->length, sent);
        node->owed_ |= OWED_AUDIT;
        node->heard_at_ = sent ? self->begun_at_ : node->heard_at_;
    }
}

enum {
    BEGIN,
    CHOOSE,
    SENT
};

static lumi_status broadcast(lumibus_host *self, lumi_status last) {
    uint8_t *stage = &self->operation_.state.broadcast.stage;
    if (*stage == SENT) {
        note_broadcast(self, last == LUMI_OK);
        *stage = CHOOSE;
        // After a failure the registers are still due, and the flush sends them to each node.
        return last == LUMI_OK ? LUMI_PENDING : host_hand_over(self, lumibus_flush_step);
    }
    if (*stage == BEGIN) {
        lumibus_flush_begin(self, NULL, FLUSH_PICTURE | FLUSH_SPARING);
    }
    const plan_frame frame = may_broadcast(self) ? next_common_frame(self) : (plan_frame){0, 0};
    if (frame.length == 0) {
        return host_hand_over(self, lumibus_flush_step);
    }
    *stage = SENT;
    return lumibus_host_send(self, NULL, LUMIBUS_WRITE, frame.reg, frame.length,
                             &self->nodes_[0].goal_[frame.reg]);
}

lumi_status lumibus_host_broadcast(lumibus_host *self) {
    for (size_t i = 1; i < self->node_count_; i++) {
        if (self->nodes_[i].chip != self->nodes_[0].chip) {
            return LUMI_ERROR_UNSUPPORTED;
        }
    }
    return lumibus_host_begin(self, broadcast);
}

/// What the host's operations share.
///
/// An operation is a step function. It is called with the result of its last command (LUMI_OK the
/// first time, and after a pause), and returns its own result, or LUMI_PENDING after it has queued
/// a command or a pause, or handed over to another step. Each is reached only through its pointer,
/// so unused ones are not linked.
#ifndef LUMIBUS_INTERNAL_HOST_H
#define LUMIBUS_INTERNAL_HOST_H

#include <lumibus/host.h>
#include <lumibus/internal/chip.h>
#include <lumibus/internal/link.h>

/// The bits of a node's `state_`.
enum {
    NODE_UNLATCHED = 0x01, ///< Something written waits for Update.
    NODE_STALE = 0x02,     ///< It may be in fail-safe: its flags are to be cleared.
    NODE_STARTED = 0x04,   ///< Its watchdogs are to be fed.
    NODE_IN_STEP = 0x08,   ///< `fed_at_` is when its window watchdog last started over.
    NODE_FEED_NOW = 0x10   ///< The flush waits for the next feed.
};

typedef lumi_status host_step(lumibus_host *self, lumi_status last);

/// Starts an operation on the nodes from `first` up to `end`.
lumi_status lumibus_host_begin(lumibus_host *self, host_step *step, uint8_t first, uint8_t end);

/// Starts an operation on one node.
lumi_status lumibus_host_begin_on(lumibus_host *self, host_step *step, const lumibus_node *node);

static inline lumibus_node *host_node(const lumibus_host *self) {
    return &self->nodes_[self->index_];
}

/// Queues a command for the current node; a write gets the ACK that this node gives.
/// `data` is read when the command is sent. Returns LUMI_PENDING.
lumi_status lumibus_host_send(lumibus_host *self, lumibus_type type, unsigned reg, unsigned length,
                              const uint8_t *data);

static inline lumi_status host_read(lumibus_host *self, unsigned reg, unsigned length) {
    return lumibus_host_send(self, LUMIBUS_READ, reg, length, NULL);
}

/// A write of one byte, which the host keeps.
static inline lumi_status host_write_byte(lumibus_host *self, unsigned reg, uint8_t value) {
    self->scratch_[0] = value;
    return lumibus_host_send(self, LUMIBUS_WRITE, reg, 1, self->scratch_);
}

static inline lumi_status host_pause(lumibus_host *self, lumi_us time) {
    self->pausing_ = true;
    self->resume_at_ = self->now_ + time;
    return LUMI_PENDING;
}

/// What a command to `node` is answered with, if nothing else will confirm it.
unsigned lumibus_host_expectation(const lumibus_host *self, const lumibus_node *node);

/// Notes in the node what the link's finished command has shown.
void lumibus_host_heard(const lumibus_host *self, lumibus_node *node, lumi_status result);

/// Keeps a failure of the current node for the node and for the operation's result.
void lumibus_host_note_failure(lumibus_host *self, lumi_status status);

/// Goes on as a flush of the nodes from `first` up to `end_`. Returns LUMI_PENDING.
lumi_status lumibus_host_go_on_flushing(lumibus_host *self, uint8_t first);

// ---- Nodes ----

static inline bool node_is_pending(const lumibus_node *node, unsigned address) {
    return node->wanted_[address] != node->held_[address] || chip_set_has(node->unknown_, address);
}

/// The bits of a register that the node keeps, as opposed to status, actions and reserved bits.
unsigned lumibus_node_setting_bits(const lumibus_node *node, unsigned address);

/// Has the next flush write the whole chip, and with `stale` clear its flags first.
void lumibus_node_distrust(lumibus_node *node, bool stale);

// ---- Planning frames ----

enum {
    PLAN_FORBIDDEN = 0,
    PLAN_FILLER = 1, ///< Safe to write again.
    PLAN_NEEDED = 2
};

/// The last cell is forbidden.
typedef uint8_t plan_cells[LUMIBUS_REGISTER_COUNT + 1];

/// Sorts a node's registers into the three kinds, in `cells_`. Changes below `cursor_` wait for the
/// next flush.
void lumibus_host_sort(lumibus_host *self, const lumibus_node *node);

/// Notes that these registers are on their way to the node.
void lumibus_node_sending(lumibus_node *node, unsigned reg, unsigned length);

typedef struct plan_frame {
    uint8_t reg;
    uint8_t length; ///< 0 if nothing is needed.
} plan_frame;

/// The first frame of a cheapest set that covers all needed cells and no forbidden one, where a
/// frame costs `overhead` (at most 15) plus `weight` (1 or 2) a register. It overwrites the cells.
plan_frame lumibus_plan(plan_cells cells, unsigned overhead, unsigned weight);

#endif

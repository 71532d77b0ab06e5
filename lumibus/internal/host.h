/// What the parts of the host share. Each uses only those below it:
///
///     host_care.c     visits: the flushes that polling starts by itself, and health
///     operations      host_setup.c, host_faults.c, host_broadcast.c, is32lt3132_adc.c, _otp.c
///     host_flush.c    the order of a flush
///     host_write.c    its frames            host_examine.c   reading a chip, and judging it
///     host.c          the loop, which shares the link between one job and the watchdogs
///     host_watchdog.c                       host_command.c   commands, and what their fate shows
///
/// A job is the application's operation or a visit, and is a step function. That is called with
/// the result of its last command (LUMI_OK the first time, and after a pause). It returns its own
/// result, or LUMI_PENDING after it has queued a command or a pause, or to be called again once the
/// watchdogs have had their turn. Each is reached only through its pointer, so unused ones are not
/// linked. A flush and an examination are steps too, which others call as parts of their own.
#ifndef LUMIBUS_INTERNAL_HOST_H
#define LUMIBUS_INTERNAL_HOST_H

#include <lumibus/host.h>
#include <lumibus/internal/link.h>
#include <lumibus/internal/node.h>

typedef lumi_status host_step(lumibus_host *self, lumi_status last);

static inline unsigned host_attempts(const lumibus_host *self) {
    return self->link.config_.attempts;
}

static inline bool host_feeds(const lumibus_host *self) {
    return self->care_.visit != NULL;
}

// ---- host.c ----

/// The bits of `care_.turns`.
enum {
    TURN_REPAIR = 1,
    TURN_CHECK = 2
};

/// Starts an operation, with its state zeroed.
lumi_status lumibus_host_begin(lumibus_host *self, host_step *step);

/// Starts an operation on one node, whose `status` gets the result.
lumi_status lumibus_host_begin_on(lumibus_host *self, host_step *step, lumibus_node *node);

static inline lumi_status host_pause(lumibus_host *self, lumi_us time) {
    self->job_.resume_at = self->now_ + time;
    return LUMI_PENDING;
}

/// The rest of the operation is another step's. That gets the result of any command just queued.
static inline lumi_status host_hand_over(lumibus_host *self, host_step *step) {
    self->job_.step = self->operation_.step = step;
    return LUMI_PENDING;
}

// ---- host_command.c ----

/// Queues a command for `node`, or with NULL a broadcast. It expects the answer that this node
/// gives, and is tried as often as the link's config says. `data` is read whenever it is sent.
/// Returns LUMI_PENDING.
lumi_status lumibus_host_send(lumibus_host *self, lumibus_node *node, lumibus_type type,
                              unsigned reg, unsigned length, const uint8_t *data);

static inline lumi_status host_read(lumibus_host *self, lumibus_node *node, unsigned reg,
                                    unsigned length) {
    return lumibus_host_send(self, node, LUMIBUS_READ, reg, length, NULL);
}

/// A write of one byte, which the host keeps.
static inline lumi_status host_write_byte(lumibus_host *self, lumibus_node *node, unsigned reg,
                                          uint8_t value) {
    self->command_.data[0] = value;
    return lumibus_host_send(self, node, LUMIBUS_WRITE, reg, 1, self->command_.data);
}

/// The queued command is not tried again.
static inline void host_send_once(lumibus_host *self) {
    self->command_.attempts_left = 1;
}

/// The queued command need not wait until no repeat of an earlier ACK can come.
static inline void host_accept_any_ack(lumibus_host *self) {
    if (self->command_.how == LUMIBUS_EXPECT_SURE_ACK) {
        self->command_.how = LUMIBUS_EXPECT_ACK;
    }
}

/// What a write to `node` is answered with, if nothing else will confirm it.
unsigned lumibus_host_expectation(const lumibus_host *self, const lumibus_node *node);

/// A sign of trouble.
void lumibus_host_doubt(const lumibus_host *self, lumibus_node *node, lumi_status cause);

/// Doubts a node whose watchdogs have gone unfed for so long that one may have run out.
void lumibus_host_mind_lapse(const lumibus_host *self, lumibus_node *node);

/// Notes in the node what the link's finished command to it has shown.
void lumibus_host_heard(const lumibus_host *self, lumibus_node *node, lumi_status result);

/// To be called when a node's trouble has changed, and when a flush leaves it without any.
static inline void host_report(const lumibus_host *self, const lumibus_node *node) {
    if (self->care_.report != NULL) {
        self->care_.report(self, node);
    }
}

// ---- host_watchdog.c ----

/// Whether the node's window register travels with feeds, and so never in a plain write.
static inline bool host_keeps_window(const lumibus_host *self, const lumibus_node *node) {
    return node->chip->window != 0 && (host_feeds(self) || (node->owed_ & OWED_WINDOW) != 0);
}

/// The time until the node's window watchdog needs a command.
lumi_us lumibus_host_until_window(const lumibus_host *self, const lumibus_node *node);

/// Gives the link the next feed of this round, and returns true. Or else it ends the round, and
/// brings `*wake` forward to the next feed.
bool lumibus_host_start_feed(lumibus_host *self, lumi_us *wake);

void lumibus_host_note_feed(lumibus_host *self, lumi_status result);

// ---- host_examine.c ----

/// Reads the flags and SYSCFG, and with `audit` all registers, into `cells_`.
lumi_status lumibus_examination_begin(lumibus_host *self, lumibus_node *node, bool audit);
host_step lumibus_examination_step;

/// Compares what an examination has read with what the chip should hold, and sets up the repair.
void lumibus_examination_judge(lumibus_host *self, lumibus_node *node);

/// Takes the bytes of the flag registers. A chip in fail-safe is to start over, with the flags of
/// `also_clear` cleared too.
void lumibus_host_note_flags(const lumibus_host *self, lumibus_node *node, const uint8_t *flags,
                             unsigned also_clear);

// ---- host_write.c ----

enum {
    PLAN_FORBIDDEN = 0,
    PLAN_FILLER = 1, ///< Safe to write again.
    PLAN_NEEDED = 2
};

/// The last cell is forbidden.
typedef uint8_t plan_cells[LUMIBUS_REGISTER_COUNT + 1];

typedef struct plan_frame {
    uint8_t reg;
    uint8_t length; ///< 0 if nothing is needed.
} plan_frame;

/// The first frame of a cheapest set that covers all needed cells and no forbidden one, where a
/// frame costs `overhead` (at most 15) plus `weight` (1 or 2) a register. It overwrites the cells.
plan_frame lumibus_plan(plan_cells cells, unsigned overhead, unsigned weight);

/// Sorts a node's registers into the three kinds, in `cells_`.
void lumibus_host_sort(lumibus_host *self, const lumibus_node *node);

/// Queues the next write that is owed to the node. LUMI_OK if there is none.
lumi_status lumibus_write_begin(lumibus_host *self, lumibus_node *node);

/// Follows that write through its read-back. LUMI_OK once the chip holds it.
host_step lumibus_write_step;

/// Notes that a write of these registers has ended, and whether the chip is known to hold them.
void lumibus_write_note(lumibus_node *node, unsigned reg, unsigned length, bool held);

// ---- host_flush.c ----

/// The options of a flush.
enum {
    FLUSH_PICTURE = 1, ///< Takes the nodes' wanted settings. Without it, their last picture stays.
    FLUSH_CHECK = 2,   ///< Examines every node.
    FLUSH_SPARING = 4, ///< Under supervision it leaves out chips that are silent or broken.
    FLUSH_VISIT = 8    ///< It is not the application's: it waits for no window, and sets no status.
};

/// Of one node, or with NULL of all. It sends nothing before its first step.
void lumibus_flush_begin(lumibus_host *self, const lumibus_node *only, unsigned options);
host_step lumibus_flush_step;

/// Whether the flush can be dropped here, for a later one to go on with at little loss.
bool lumibus_flush_may_stop(const lumibus_host *self);

#endif

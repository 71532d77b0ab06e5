/// Drives up to 64 chips of either kind on one bus.
///
/// Change settings on the nodes (node.h), start an operation, and poll until it ends. Polling,
/// completing and feeding work as for the link (link.h). An operation returns LUMI_OK if it has
/// started, and LUMI_ERROR_BUSY while another runs. What it is given must stay valid until it ends,
/// and its `node` must be one of the host's (LUMI_ERROR_DEVICE).
///
/// What LUMI_OK from a flush promises:
///
///     neither   The bytes were sent. With echo, the line carried them.
///     ack       Some chip acknowledged each frame. An ACK has no address and no CRC, so noise, a
///               repeat, or a second chip at that address can stand in for it.
///     verify    Each register was read back, and each Update got an ACK that was no repeat.
#ifndef LUMIBUS_HOST_H
#define LUMIBUS_HOST_H

#include <lumibus/link.h>
#include <lumibus/node.h>

LUMI_BEGIN_API

/// Zero is the default of every member.
typedef struct lumibus_host_config {
    lumibus_link_config link;
    bool ack;    ///< Sets ACKEN on every node.
    bool verify; ///< Reads back what it writes. It implies `ack`.
} lumibus_host_config;

typedef struct lumibus_faults {
    uint32_t open; ///< Strings that are faulty just now, one bit an LED.
    uint32_t shorted;
    uint32_t single_shorted;
    uint16_t flags;     ///< The LUMIBUS_FAULT_* that have been present since they were cleared.
    uint8_t crc_errors; ///< Commands with a bad CRC that it has heard, up to 255.
} lumibus_faults;

typedef struct lumibus_host lumibus_host;

struct lumibus_host {
    /// The caller may read and reset its counters.
    lumibus_link link;

    // Private.
    uint8_t node_count_;
    uint8_t index_, end_; // The operation is at this node, and ends before that one.
    uint8_t phase_, count_, tries_;
    uint8_t cursor_;
    uint8_t owner_; // Of the link's command.
    uint8_t how_;
    uint8_t keeping_; // The node that the watchdog round has reached.
    uint8_t scratch_[2];
    bool verify_, queued_, pausing_;
    lumi_status result_, outcome_;
    lumibus_frame command_;
    lumibus_node *nodes_;
    lumi_status (*step_)(lumibus_host *self, lumi_status last);
    bool (*keep_)(lumibus_host *self, lumi_status last, lumi_us *wake);
    lumi_us now_, resume_at_;
    union {
        void *out;
        const uint8_t *in;
        unsigned bits;
    } argument_;
    uint8_t cells_[LUMIBUS_REGISTER_COUNT + 1]; // For planning frames; too large for the stack.
};

/// `nodes` are initialised, and stay the caller's. There may be none, for a scan.
/// Fails as lumibus_link_init() does, and with LUMI_ERROR_DEVICE if two nodes have one address.
LUMI_MUST_USE lumi_status lumibus_host_init(lumibus_host *self, const lumibus_host_config *config,
                                            lumibus_node *nodes, size_t node_count);

/// For boards whose FSMD strap enables the watchdogs. From now on, polling feeds them between other
/// commands, for every node that has been flushed; so poll by `wake` also while no operation runs.
/// A feed of the IS32LT3132's window watchdog stays inside its window and is never retried.
void lumibus_host_feed_watchdogs(lumibus_host *self);

/// LUMI_PENDING while an operation runs or a watchdog is being fed; otherwise the last operation's
/// result. One over several nodes goes on past a node that fails, and ends with the first error.
LUMI_MUST_USE lumi_status lumibus_host_poll(lumibus_host *self, lumi_us now,
                                            lumibus_transfer *transfer);

static inline void lumibus_host_complete(lumibus_host *self, lumi_us now, lumi_status status) {
    lumibus_link_complete(&self->link, now, status);
}

static inline void lumibus_host_feed(lumibus_host *self, lumi_us now, const uint8_t *bytes,
                                     size_t size) {
    lumibus_link_feed(&self->link, now, bytes, size);
}

/// Has the next flush write every chip whole: the cure for lost frames where nothing is verified.
/// It sends nothing itself, and fails with LUMI_ERROR_BUSY while an operation runs.
LUMI_MUST_USE lumi_status lumibus_host_forget(lumibus_host *self);

/// Sends what has changed, in the frames with the fewest bytes on the wire, and then Update: as a
/// broadcast if several nodes need it, so that they change together. A node's first flush writes
/// all of it and clears its fault flags. What fails stays pending.
LUMI_MUST_USE lumi_status lumibus_host_flush(lumibus_host *self);

/// A flush that first broadcasts the changes which all nodes have in common. Every chip on the bus
/// hears that, so all must be nodes, and of one kind (else LUMI_ERROR_UNSUPPORTED). Nothing answers
/// a broadcast: with `verify`, this is a plain flush.
LUMI_MUST_USE lumi_status lumibus_host_broadcast(lumibus_host *self);

/// Sends a bus reset, asks every node whether it has lost power or gone into fail-safe, counts that
/// in the node, and ends with a flush that restores those that have. Call it now and then.
LUMI_MUST_USE lumi_status lumibus_host_check(lumibus_host *self);

/// Sets `present[device]` for each of the 64 addresses.
LUMI_MUST_USE lumi_status lumibus_host_scan(lumibus_host *self, bool present[LUMIBUS_DEVICE_COUNT]);

/// Makes the chip's settings the node's, to take over a running chip without a flicker. The phase
/// of a window watchdog cannot be read, so its first feed may be early: call check() afterwards.
LUMI_MUST_USE lumi_status lumibus_host_adopt(lumibus_host *self, lumibus_node *node);

/// Sends Registers Reset, returns the node's settings to their defaults, and flushes it.
LUMI_MUST_USE lumi_status lumibus_host_reset(lumibus_host *self, lumibus_node *node);

/// `*faults` is written only on success.
LUMI_MUST_USE lumi_status lumibus_host_read_faults(lumibus_host *self, lumibus_node *node,
                                                   lumibus_faults *faults);

/// Clears the LUMIBUS_FAULT_* in `flags`, and with LUMIBUS_FAULT_CRC its counter. A fault that is
/// still present comes back. Clearing a watchdog's flag ends fail-safe and restores the chip.
LUMI_MUST_USE lumi_status lumibus_host_clear_faults(lumibus_host *self, lumibus_node *node,
                                                    unsigned flags);

LUMI_END_API

#endif

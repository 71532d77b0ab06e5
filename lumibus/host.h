/// Drives up to 64 chips of either kind on one bus.
///
/// Change settings on the nodes (node.h) or draw, start an operation, and poll. Polling, completing
/// and feeding work as for the link (link.h). An operation returns LUMI_OK if it has started, and
/// LUMI_ERROR_BUSY while another of yours runs. What it is given must stay valid until it ends,
/// and its `node` must be one of the host's (LUMI_ERROR_DEVICE).
///
/// The host promises four things, through any operation, failure and recovery:
///
/// 1. No flash. No LED carries more than in the brighter of the picture it had and the one asked
///    for, and no chip latches half a picture. Exempt are fail-safe light, and a chip that has lost
///    power without a sign on the bus, until its next check.
/// 2. OK is true. A chip that misses an answer or a feed, or whose ACK begins to tell of FAULTB,
///    gets no more of the picture until it has been read. Flush and check end with LUMI_OK, and its
///    health is sound, only once it has been found in order, or repaired and then found so.
/// 3. It heals. Under lumibus_host_supervise(), polling alone brings every picture back within
///    `period` + `chips` * 30 ms after the last mishap, at 1 Mbit/s and the link's default times.
///    On a slower line the 30 ms grow in proportion, at most. If you keep the bus busy, each chip's
///    check may also wait for one of your operations, and its repair for nine.
/// 4. It does no harm. No order of calls feeds a watchdog early, or once feeding has begun, late.
///    It never sends or passes through settings that the datasheets forbid. Sound chips show their
///    picture before the host turns to one in trouble, and under supervision do not wait for its
///    repair.
///
/// How far it can know what a chip has heard depends on the config. LUMI_OK from a flush means:
///
///     neither   The bytes were sent. With echo, the line carried them. A frame that is lost beyond
///               that can flash an LED or trip a watchdog, until the next check. The same holds for
///               the broadcasts of lumibus_host_broadcast() with `ack`.
///     ack       Some chip acknowledged each frame. An ACK has no address and no CRC, so noise, a
///               repeat, or a second chip at that address can stand in for that of a lost frame.
///     verify    Each register was read back, and each Update acknowledged. That ACK is no repeat,
///               or else the chip was sent Update twice.
///
/// What else the bus cannot keep:
///
/// - A feed that the line itself repeats is an early one, and so is one that reaches a chip within
///   8 ms of a power cycle that gave no sign. A repeated ACK can hide a lost feed.
/// - Feeds share the line. A watchdog needs room for a round of them, and for 3 ms of other work
///   at 1 Mbit/s; each chip that has just fallen silent takes as much again.
/// - The watchdogs run from power-up, so the first flush has 64 ms to reach an IS32LT3132 and
///   128 ms for an IS32LT3138; docs/lumibus.md says for how many chips that does. It ends the
///   fail-safe of those it reaches later. One whose window closes during that flush, a second
///   after its last feed, is found only if the chip is read.
/// - A chip that hears but cannot be heard keeps its last picture, once it has been asked for an
///   answer. Its feeds stop at the third missed ACK, but the reads that look for it feed its plain
///   watchdog too.
/// - A node on which you clear ACKEN has nothing acknowledged, whatever the config.
/// - A new threshold for detecting faults acts when it is written, and so does a faster PWM, whose
///   pulses may be too short to show one. Either can free the strings that a fault holds dark.
/// - Latched values cannot be read: lumibus_host_adopt() takes those last written.
#ifndef LUMIBUS_HOST_H
#define LUMIBUS_HOST_H

#include <lumibus/link.h>
#include <lumibus/node.h>
#include <lumicore/health.h>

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

    // Private. lumibus/internal/host.h tells how they work together.
    uint8_t node_count_;
    uint8_t link_owner_;
    bool verify_;
    bool forgetting_; // At the start of the next flush.

    struct lumibus_host_flush {
        uint8_t first, end, index; // Of the nodes.
        uint8_t stage;
        uint8_t awaited; // The kind of the command that is out.
        uint8_t options;
        uint16_t round;
        bool turn_begun; // That of the node at `index`.
        bool told_twice; // An Update has gone ahead of the one that counts.
    } flush_;

    struct lumibus_host_examination {
        uint8_t next_read;
        bool audits;
    } examination_;

    struct lumibus_host_command { // Of the job.
        lumibus_frame frame;
        lumibus_node *node; // NULL for a broadcast or a probe.
        uint8_t how;
        uint8_t attempts_left;
        uint8_t data[2];
        bool queued;
    } command_;

    lumibus_node *nodes_;
    lumi_us now_;
    lumi_us begun_at_; // The link's command.

    struct lumibus_host_job { // The application's operation, or a visit.
        lumi_status (*step)(lumibus_host *self, lumi_status last);
        lumi_us resume_at;
    } job_;

    struct lumibus_host_operation {
        lumi_status (*step)(lumibus_host *self, lumi_status last); // NULL once it has ended.
        lumibus_node *node;
        lumi_status result;
        union {
            struct {
                uint8_t stage;
            } broadcast;
            struct {
                bool *present;
                uint8_t next_device;
                lumi_status first_error;
            } scan;
            struct {
                uint8_t readings;
            } adopt;
            struct {
                uint8_t failures;
            } reset;
            struct {
                lumibus_faults *faults;
                uint8_t stage, examinations;
            } read_faults;
            struct {
                unsigned flags;
                uint8_t stage;
            } clear_faults;
            struct {
                void *readings; // Of the chip's own type.
                uint8_t stage, waits;
            } measure;
            struct lumibus_host_otp {
                const uint8_t *action; // In its script.
                const uint8_t *zone;   // To burn.
                void *found;           // Of the chip's own type.
                lumi_status failure;
                uint8_t pauses;
                bool sent;
            } otp;
        } state;
    } operation_;

    struct lumibus_host_care {                            // What polling does by itself.
        bool (*visit)(lumibus_host *self, lumi_us *wake); // NULL until watchdogs are fed.
        void (*report)(const lumibus_host *self,
                       const lumibus_node *node); // NULL unless supervised.
        lumi_health *health;
        lumi_us period;
        lumi_us round_began_at, visit_began_at, retried_at;
        uint8_t next_fed, next_checked, next_retried; // Nodes.
        uint8_t turns; // The visits that may go ahead of a waiting operation.
    } care_;

    // For planning frames and for reading a whole chip; too large for the stack.
    uint8_t cells_[LUMIBUS_REGISTER_COUNT + 1];
};

/// `nodes` are initialised, and stay the caller's. There may be none, for a scan.
/// Fails as lumibus_link_init() does, and with LUMI_ERROR_DEVICE if two nodes have one address.
LUMI_MUST_USE lumi_status lumibus_host_init(lumibus_host *self, const lumibus_host_config *config,
                                            lumibus_node *nodes, size_t node_count);

// ---- Pictures ----

/// Of all nodes together.
size_t lumibus_host_led_count(const lumibus_host *self);

/// Sets the PWM of `count` LEDs, which are numbered from 0 through the array of nodes, to levels
/// from 0 to 65535. The chips take the high 12 bits, with the next flush. Fails with
/// LUMI_ERROR_ARGUMENT if the run leaves the LEDs, and with LUMI_ERROR_BUSY while an operation of
/// yours runs.
LUMI_MUST_USE lumi_status lumibus_host_draw(lumibus_host *self, size_t first,
                                            const uint16_t *levels, size_t count);

// ---- Polling ----

/// For boards whose FSMD strap enables the watchdogs. From now on, polling feeds them between other
/// commands, for every node that has been flushed or adopted, and restores the last picture of a
/// chip that shows trouble; so poll by `wake` also while no operation runs. Until this is called
/// the watchdogs run unfed, so call it before the first flush.
///
/// To change the IS32LT3132's window, or to find its phase, the host opens it wide for 9 ms.
void lumibus_host_feed_watchdogs(lumibus_host *self);

/// The same, and polling also checks each chip once in `period` (0 is LUMI_DEFAULT_PERIOD_US),
/// between your operations. A check sends the chip's settings as they are then, flushed or not.
/// `health` has an element for each node, is kept up to date, and must outlive the host.
///
/// The board needs a wire for the chips' answers, even without `ack`. A check gives a chip its
/// first flush if it has had none, so adopt any running chips before you call this.
///
/// A silent chip is tried again every 10 ms, in turn with any others, and a broken one is repaired
/// a few frames at a time. Meanwhile flushes end with its error and spend no time on it.
/// Fails with LUMI_ERROR_ARGUMENT without `health`, or for a period above LUMI_LONGEST_WAIT.
LUMI_MUST_USE lumi_status lumibus_host_supervise(lumibus_host *self, lumi_health *health,
                                                 lumi_us period);

/// LUMI_PENDING while your operation runs, or the host has a command of its own under way.
/// Otherwise the last operation's result.
LUMI_MUST_USE lumi_status lumibus_host_poll(lumibus_host *self, lumi_us now,
                                            lumibus_transfer *transfer);

static inline void lumibus_host_complete(lumibus_host *self, lumi_us now, lumi_status status) {
    lumibus_link_complete(&self->link, now, status);
}

static inline void lumibus_host_feed(lumibus_host *self, lumi_us now, const uint8_t *bytes,
                                     size_t size) {
    lumibus_link_feed(&self->link, now, bytes, size);
}

/// LUMI_PENDING while your operation runs, and then its result; LUMI_OK before the first. One over
/// several nodes goes on past a node that fails, and ends with the error of the first such node.
LUMI_MUST_USE lumi_status lumibus_host_result(const lumibus_host *self);

/// Has the next flush send a bus reset and write every chip whole: the cure for lost frames and
/// lost power where nothing is read. If watchdogs are fed, that also clears the flags of chips that
/// give no ACK, to end fail-safe; unsupervised, such a chip is written even if it has been
/// silent, though the flush fails until it answers. It sends nothing itself, and fails with
/// LUMI_ERROR_BUSY while an operation runs.
LUMI_MUST_USE lumi_status lumibus_host_forget(lumibus_host *self);

// ---- Operations ----

/// Sends what has changed, in the frames with the fewest bytes on the wire, and then Update: as a
/// broadcast if several nodes need it, so that they change together. Settings that brighten without
/// an Update, such as a higher GCC, follow it. What fails stays pending.
///
/// A node's first flush darkens the chip, clears its fault flags and writes all of it. A node keeps
/// its last picture, and gets LUMI_ERROR_FORBIDDEN, while it has SSCEN at 244 or 250 Hz or a
/// WDT2_MIN that is not below WDT2_MAX.
LUMI_MUST_USE lumi_status lumibus_host_flush(lumibus_host *self);

/// A flush that first broadcasts the changes which all nodes have in common. Every chip on the bus
/// hears that, so all must be nodes, and of one kind (else LUMI_ERROR_UNSUPPORTED). Nothing answers
/// a broadcast: with `verify`, or while a chip is in trouble, this is a plain flush.
LUMI_MUST_USE lumi_status lumibus_host_broadcast(lumibus_host *self);

/// A flush that begins with a bus reset and examines each chip: for lost power and fail-safe, which
/// it counts in the node, and for writes that did not arrive. It repairs what it finds.
LUMI_MUST_USE lumi_status lumibus_host_check(lumibus_host *self);

/// Sets `present[device]` for each of the 64 addresses.
LUMI_MUST_USE lumi_status lumibus_host_scan(lumibus_host *self, bool present[LUMIBUS_DEVICE_COUNT]);

/// Makes the chip's settings the node's, to take over a running chip without a flicker. A setting
/// that the datasheet forbids returns to its default. It takes whatever the chip holds: defaults
/// after a power cycle, or a GCC of 0 and a wide window if a repair was cut off. So set all that
/// you rely on afterwards, which costs no traffic where the chip has it already.
LUMI_MUST_USE lumi_status lumibus_host_adopt(lumibus_host *self, lumibus_node *node);

/// Returns the node's settings to their defaults, flushes it, sends Registers Reset, and writes it
/// anew.
LUMI_MUST_USE lumi_status lumibus_host_reset(lumibus_host *self, lumibus_node *node);

/// `*faults` is written only on success. It repairs nothing: a chip that has lost its settings, and
/// so flags nothing, gives LUMI_ERROR_VERIFY until a flush has restored it.
LUMI_MUST_USE lumi_status lumibus_host_read_faults(lumibus_host *self, lumibus_node *node,
                                                   lumibus_faults *faults);

/// Clears the LUMIBUS_FAULT_* in `flags`, and with LUMIBUS_FAULT_CRC its counter. A fault that is
/// still present comes back. Clearing a watchdog's flag ends fail-safe and restores the chip.
LUMI_MUST_USE lumi_status lumibus_host_clear_faults(lumibus_host *self, lumibus_node *node,
                                                    unsigned flags);

LUMI_END_API

#endif

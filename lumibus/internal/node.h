/// What the host knows of a chip, and what it owes it.
///
/// `wanted_` is the application's. A flush takes it into `goal_`, and from then on works only to
/// make the chip hold `goal_`. Two rules keep the LEDs from flashing:
///
/// - A dimmer in `goal_` is safe with whatever the chip may have latched. Taking a picture only
///   moves it towards safety; it gets its value from `dimmers_` once an Update has come through.
/// - An Update reaches a chip only when nothing is due and nothing is in doubt.
#ifndef LUMIBUS_INTERNAL_NODE_H
#define LUMIBUS_INTERNAL_NODE_H

#include <lumibus/internal/chip.h>
#include <lumibus/node.h>

/// The bits of `known_`.
enum {
    KNOWN_STARTED = 0x01,  ///< It was flushed or adopted, so its watchdogs are the host's to feed.
    KNOWN_MARKED = 0x02,   ///< PWR was set, so a 0 there means a power cycle.
    KNOWN_ACKS = 0x04,     ///< ACKEN is set.
    KNOWN_NO_ACKS = 0x08,  ///< It is clear. With neither bit, it may be either.
    KNOWN_READABLE = 0x10, ///< An answer has been asked of it, so the board has a wire for one.
    KNOWN_FAULTS = 0x20    ///< `faults_` has been read.
};

/// The bits of `owed_`.
enum {
    OWED_UPDATE = 0x01,
    OWED_CLEARING = 0x02,    ///< It may be in fail-safe.
    OWED_WINDOW = 0x04,      ///< A new window, which only a feed can set safely.
    OWED_EXAMINATION = 0x08, ///< Without any sign of trouble.
    OWED_AUDIT = 0x10        ///< The next examination is to read all: some write went unverified.
};

/// The bits of `trouble_`, which is 0 for a sound chip.
enum {
    TROUBLE_SEEN = 0x01,     ///< From the first sign until the chip shows its picture again.
    TROUBLE_DOUBTED = 0x02,  ///< It gets no write and no Update before it has been examined.
    TROUBLE_BROKEN = 0x04,   ///< It was found wrong. Once repaired it is examined again.
    TROUBLE_SILENT = 0x08,   ///< Its last examination failed.
    TROUBLE_GIVEN_UP = 0x10, ///< By the last flush that worked on it.
    TROUBLE_SPARED = 0x20,   ///< The running flush leaves it to the visits.
    TROUBLE_LEFT_OUT = TROUBLE_GIVEN_UP | TROUBLE_SPARED
};

/// The values of `window_`.
enum {
    WINDOW_LOST = 0, ///< Nobody knows when its count began, or which window the chip has.
    WINDOW_WIDE,     ///< It has the widest, and the count began no later than `fed_at_`.
    WINDOW_IN_STEP   ///< It has that of `goal_`, and the count began at `fed_at_`.
};

static inline bool node_is_due(const lumibus_node *node, unsigned address) {
    return chip_set_has(node->due_, address);
}

/// The next flush sets the window with a feed, and waits for that.
static inline void node_owe_window(lumibus_node *node) {
    node->owed_ |= node->chip->window != 0 ? OWED_WINDOW : 0;
    node->window_ = WINDOW_LOST;
}

/// Whether any register is due.
bool lumibus_node_has_due(const lumibus_node *node);

/// Takes `wanted_` as the next picture, with the help of `scratch`, which holds all registers.
/// If the datasheet forbids it, nothing changes and the result is false.
bool lumibus_node_take_picture(lumibus_node *node, uint8_t *scratch);

/// Makes the dimmers no less safe than they are in `registers`.
void lumibus_node_limit_dimmers(lumibus_node *node, const uint8_t *registers);

/// Gives the dimmers the values that have waited for Update.
void lumibus_node_release_dimmers(lumibus_node *node);

/// Has the whole chip written again.
void lumibus_node_distrust(lumibus_node *node);

/// The same for a chip that may show anything: it is made dark first, and its flags are cleared.
void lumibus_node_start_over(lumibus_node *node);

#endif

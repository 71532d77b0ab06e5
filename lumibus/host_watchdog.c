/// Feeds the watchdogs. Each feed is sent once: the periods leave room for one that is lost.
#include <lumibus/internal/host.h>

/// A little under half the time, which a tight window does not allow.
static lumi_us window_period(uint8_t window) {
    const lumi_us closes = chip_window_closes(window);
    return closes >= 4 * chip_window_opens(window) ? closes / 8 * 3 : closes / 4 * 3;
}

static lumi_us left_of(lumi_us period, lumi_us age) {
    return age < period ? period - age : 0;
}

static lumi_us until_window_feed(const lumibus_host *self, const lumibus_node *node) {
    if (node->chip->window == 0) {
        return LUMI_LONGEST_WAIT;
    }
    if ((node->state_ & NODE_IN_STEP) == 0) {
        return 0;
    }
    // An eighth after it opens is safe from the chip's 2% of clock error.
    const uint8_t window = node->held_[node->chip->window];
    const bool hurried = (node->state_ & NODE_FEED_NOW) != 0;
    return left_of(hurried ? chip_window_opens(window) / 8 * 9 : window_period(window),
                   self->now_ - node->fed_at_);
}

static lumi_us until_any_frame(const lumibus_host *self, const lumibus_node *node) {
    const lumi_us timeout = chip_watchdog_time(chip_field(node->held_, node->chip->watchdog));
    return left_of(timeout / 8 * 3, self->now_ - node->heard_at_);
}

/// Any good frame feeds the plain watchdog. This one rewrites a register that nothing waits for.
static void send_feed(lumibus_host *self, lumibus_node *node, bool window) {
    const lumibus_chip *chip = node->chip;
    const uint8_t reg = window ? chip->window : (uint8_t)(chip->detect + CHIP_THRESHOLDS);
    const uint8_t value = window ? node->wanted_[reg] | CHIP_FEED : node->held_[reg];
    const lumibus_frame frame = {LUMIBUS_WRITE, 1, false, false, node->device, reg, &value};
    unsigned how = lumibus_host_expectation(self, node);
    // Only a flush relies on the ACK.
    if (how == LUMIBUS_EXPECT_SURE_ACK && !(window && node_is_pending(node, reg))) {
        how = LUMIBUS_EXPECT_ACK;
    }
    lumibus_link_begin(&self->link, &frame, how | LUMIBUS_ONCE);
}

static void note_feed(lumibus_host *self, lumibus_node *node, lumi_status result) {
    const uint8_t window = node->chip->window;
    const uint8_t *sent = link_sent_data(&self->link);
    lumibus_host_heard(self, node, result);
    node->heard_at_ = self->now_;
    if (sent[-1] != window) {
        return;
    }
    if ((node->state_ & NODE_FEED_NOW) != 0) {
        self->resume_at_ = self->now_;
    }
    node->fed_at_ = self->now_;
    node->state_ = (uint8_t)((node->state_ | NODE_IN_STEP) & ~NODE_FEED_NOW);
    const uint8_t setting = (uint8_t)(*sent & ~CHIP_FEED);
    if (result == LUMI_OK || setting != node->held_[window]) {
        lumibus_set_mark(node->unknown_, window, 1, result != LUMI_OK);
    }
    if (result == LUMI_OK) {
        node->held_[window] = setting;
    }
}

/// `last` is the result of the feed that has just ended, or LUMI_PENDING if none has.
static bool keep(lumibus_host *self, lumi_status last, lumi_us *wake) {
    if (last != LUMI_PENDING) {
        note_feed(self, &self->nodes_[self->keeping_], last);
        self->keeping_++;
    }
    const uint8_t round_from = self->keeping_;
    lumi_us soonest = LUMI_LONGEST_WAIT;
    for (uint8_t i = 0; i < self->node_count_; i++) {
        lumibus_node *node = &self->nodes_[i];
        if ((node->state_ & NODE_STARTED) == 0) {
            continue;
        }
        const lumi_us window = until_window_feed(self, node);
        const lumi_us plain = until_any_frame(self, node);
        const lumi_us until = window < plain ? window : plain;
        if (until == 0 && i >= round_from) {
            self->keeping_ = i;
            send_feed(self, node, window == 0);
            return true;
        }
        soonest = until < soonest ? until : soonest;
    }
    self->keeping_ = 0;
    *wake = self->now_ + soonest;
    return false;
}

void lumibus_host_feed_watchdogs(lumibus_host *self) {
    self->keep_ = keep;
}

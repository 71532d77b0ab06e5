/// Feeds the watchdogs.
///
/// The window watchdog takes an early feed for a fault, so a feed can be neither repeated nor sent
/// when the count is unknown. But the widest window can be set at any time and any number of times,
/// and 9 ms later no feed is early, whatever the count was. That feed sets the real window.
#include <lumibus/internal/host.h>

/// After so many in a row a chip goes unfed until it answers again. Each costs a timeout, so a few
/// chips that are away would leave the others no time.
#define MOST_FAILED_FEEDS 3U

/// A little under half the time, where the window is open by then; otherwise soon after it opens.
static lumi_us window_period(uint8_t window) {
    const lumi_us opens = chip_window_opens(window);
    const lumi_us closes = chip_window_closes(window);
    return closes >= 4 * opens ? closes / 8 * 3 : opens / 4 * 5;
}

static lumi_us until_any_frame(const lumibus_host *self, const lumibus_node *node) {
    return chip_time_left(chip_watchdog_time(node->watchdog_) / 8 * 3,
                          self->now_ - node->heard_at_);
}

lumi_us lumibus_host_until_window(const lumibus_host *self, const lumibus_node *node) {
    if (node->window_ == WINDOW_LOST) {
        return 0;
    }
    // An eighth after it opens is safe from the chip's 2% of clock error.
    return chip_time_left(node->window_ == WINDOW_WIDE
                              ? chip_window_opens(CHIP_WIDEST_WINDOW) / 8 * 9
                              : window_period(node->goal_[node->chip->window]),
                          self->now_ - node->fed_at_);
}

/// Any good frame feeds the plain watchdog. This one rewrites a register that nothing waits for.
static void send_feed(lumibus_host *self, lumibus_node *node, bool window) {
    const lumibus_chip *chip = node->chip;
    const uint8_t reg = window ? chip->window : (uint8_t)(chip->detect + CHIP_THRESHOLDS);
    const bool widens = window && node->window_ == WINDOW_LOST;
    const uint8_t value =
        widens ? CHIP_WIDEST_WINDOW : (uint8_t)(node->goal_[reg] | (window ? CHIP_FEED : 0));
    const lumibus_frame frame = {LUMIBUS_WRITE, 1, false, false, node->device, reg, &value};
    unsigned how = lumibus_host_expectation(self, node);
    // The next feed relies on a widening, and a flush on the feed that sets its window.
    if (widens && how == LUMIBUS_EXPECT_ACK) {
        how = LUMIBUS_EXPECT_SURE_ACK;
    } else if (how == LUMIBUS_EXPECT_SURE_ACK && !widens &&
               !(window && (node->owed_ & OWED_WINDOW) != 0)) {
        how = LUMIBUS_EXPECT_ACK;
    }
    lumibus_link_begin(&self->link, &frame, how | LUMIBUS_ONCE);
}

static void note_window(const lumibus_host *self, lumibus_node *node, lumi_status result) {
    if (result != LUMI_OK) {
        node->window_ = WINDOW_LOST;
        return;
    }
    node->fed_at_ = self->link.sent_at_;
    if (node->window_ == WINDOW_LOST) {
        node->window_ = WINDOW_WIDE;
        node->last_window_ = CHIP_WIDEST_WINDOW;
    } else {
        // Even the widest window may have closed on a count that nobody knew.
        if (node->window_ == WINDOW_WIDE && (node->known_ & KNOWN_READABLE) != 0 &&
            (node->owed_ & OWED_CLEARING) == 0) {
            node->owed_ |= OWED_EXAMINATION;
        }
        node->window_ = WINDOW_IN_STEP;
        node->last_window_ = node->goal_[node->chip->window];
        node->owed_ &= (uint8_t)~OWED_WINDOW;
    }
}

void lumibus_host_note_feed(lumibus_host *self, lumi_status result) {
    lumibus_node *node = &self->nodes_[self->care_.next_fed++];
    lumibus_host_heard(self, node, result);
    node->failed_feeds_ = result != LUMI_OK ? (uint8_t)(node->failed_feeds_ + 1) : 0;
    if (result != LUMI_OK) {
        lumibus_host_doubt(self, node, result);
    }
    if (link_sent_register(&self->link) == node->chip->window) {
        note_window(self, node, result);
    }
}

/// Before watchdogs are fed, only a flush that sets a window needs feeds.
static bool is_kept(const lumibus_host *self, const lumibus_node *node) {
    const bool awaited = self->job_.step != NULL && (node->owed_ & OWED_WINDOW) != 0 &&
                         (node->trouble_ & TROUBLE_GIVEN_UP) == 0;
    return (node->known_ & KNOWN_STARTED) != 0 && node->failed_feeds_ < MOST_FAILED_FEEDS &&
           (host_feeds(self) || awaited);
}

bool lumibus_host_start_feed(lumibus_host *self, lumi_us *wake) {
    lumi_us soonest = LUMI_LONGEST_WAIT;
    for (uint8_t i = 0; i < self->node_count_; i++) {
        lumibus_node *node = &self->nodes_[i];
        if (!is_kept(self, node)) {
            continue;
        }
        const lumi_us window =
            node->chip->window != 0 ? lumibus_host_until_window(self, node) : LUMI_LONGEST_WAIT;
        const lumi_us plain = until_any_frame(self, node);
        const lumi_us until = window < plain ? window : plain;
        if (until == 0 && i >= self->care_.next_fed) {
            self->care_.next_fed = i;
            send_feed(self, node, window == 0);
            return true;
        }
        soonest = until < soonest ? until : soonest;
    }
    self->care_.next_fed = 0;
    *wake = self->now_ + soonest;
    return false;
}

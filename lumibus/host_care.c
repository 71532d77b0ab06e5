/// What polling does by itself beyond feeding: it visits chips, and keeps their health.
///
/// A visit is a flush of one node. Between two of the application's operations there is room for
/// one visit to a chip in trouble and for one check, so neither side can starve the other.
#include <lumibus/internal/host.h>

#include <lumicore/internal/compiler.h>
#include <lumicore/internal/health.h>

/// The pause between two visits to chips that were given up.
#define RETRY_US UINT32_C(10000)

/// A repair gives way to a waiting operation after so long, but only so often: each picture adds
/// to what it has to write.
#define SLICE_US UINT32_C(3000)
#define MOST_INTERRUPTIONS 8U

static bool gives_way(const lumibus_host *self, const lumibus_node *node) {
    return self->operation_.step != NULL && self->care_.health != NULL &&
           (node->trouble_ & TROUBLE_BROKEN) != 0 && node->interruptions_ < MOST_INTERRUPTIONS &&
           self->now_ - self->care_.visit_began_at >= SLICE_US && lumibus_flush_may_stop(self);
}

static lumi_status visit(lumibus_host *self, lumi_status last) {
    lumibus_node *node = &self->nodes_[self->flush_.first];
    if (gives_way(self, node)) {
        node->interruptions_++;
        return LUMI_OK;
    }
    const lumi_status status = lumibus_flush_step(self, last);
    if (status != LUMI_PENDING && node->trouble_ != 0) {
        self->care_.retried_at = self->now_;
    }
    return status;
}

static bool has_turn(const lumibus_host *self, unsigned turn) {
    return self->operation_.step == NULL || (self->care_.turns & turn) != 0;
}

static bool begin_visit(lumibus_host *self, lumibus_node *node, unsigned turn) {
    const bool supervised = self->care_.health != NULL;
    // A picture that an operation waits to send is left to it, for all chips at once.
    const bool shows = supervised && self->operation_.step == NULL;
    self->care_.turns &= (uint8_t)~turn;
    lumibus_flush_begin(
        self, node, FLUSH_VISIT | (supervised ? FLUSH_CHECK : 0U) | (shows ? FLUSH_PICTURE : 0U));
    self->care_.visit_began_at = self->now_;
    self->job_.step = visit;
    return true;
}

/// Whether `period` has passed since `moment`. If not, it brings `*wake` forward to then.
static bool has_passed(const lumibus_host *self, lumi_us moment, lumi_us period, lumi_us *wake) {
    const lumi_us left = chip_time_left(period, self->now_ - moment);
    if (left != 0 && lumi_reached(*wake, self->now_ + left)) {
        *wake = self->now_ + left;
    }
    return left == 0;
}

static bool visit_troubled(lumibus_host *self, lumi_us *wake) {
    struct lumibus_host_care *care = &self->care_;
    for (size_t i = 0; i < self->node_count_ && has_turn(self, TURN_REPAIR); i++) {
        const size_t after_last = care->next_retried + i;
        const size_t index = after_last - (after_last < self->node_count_ ? 0 : self->node_count_);
        lumibus_node *node = &self->nodes_[index];
        // Unsupervised, a chip that was never flushed is not the host's to write to.
        const bool is_ours = (node->known_ & KNOWN_STARTED) != 0 || care->health != NULL;
        const bool given_up = (node->trouble_ & TROUBLE_GIVEN_UP) != 0;
        if (node->trouble_ != 0 && is_ours &&
            (!given_up || has_passed(self, care->retried_at, RETRY_US, wake))) {
            care->next_retried = given_up ? (uint8_t)(index + 1) : care->next_retried;
            return begin_visit(self, node, TURN_REPAIR);
        }
    }
    return false;
}

void lumibus_host_feed_watchdogs(lumibus_host *self) {
    if (!host_feeds(self)) {
        self->care_.visit = visit_troubled;
    }
}

// ---- Supervision ----

static bool visit_next(lumibus_host *self, lumi_us *wake) {
    struct lumibus_host_care *care = &self->care_;
    if (self->node_count_ == 0 || !has_turn(self, TURN_CHECK)) {
        return false;
    }
    if (care->next_checked == self->node_count_) {
        if (!has_passed(self, care->round_began_at, care->period, wake)) {
            return false;
        }
        care->next_checked = 0;
    }
    if (care->next_checked == 0) {
        care->round_began_at = self->now_;
    }
    lumibus_node *node = &self->nodes_[care->next_checked++];
    // The datasheets advise a bus reset now and then. It wakes a chip that has lost power, which
    // could then take part of a picture unnoticed, so it comes when the others have just been seen.
    self->link.needs_reset_ |= care->next_checked == self->node_count_;
    return begin_visit(self, node, TURN_CHECK);
}

static bool visit_any(lumibus_host *self, lumi_us *wake) {
    return visit_troubled(self, wake) || visit_next(self, wake);
}

static unsigned common_faults(unsigned flags) {
    static const struct {
        uint16_t flags;
        uint8_t fault;
    } meanings[] = {
        {LUMIBUS_FAULT_OPEN, LUMI_FAULT_OPEN},
        {LUMIBUS_FAULT_SHORT | LUMIBUS_FAULT_SINGLE_SHORT, LUMI_FAULT_SHORT},
        {LUMIBUS_FAULT_THERMAL_SHUTDOWN | LUMIBUS_FAULT_ROLL_OFF, LUMI_FAULT_HOT},
        {LUMIBUS_FAULT_ISET_SHORT | LUMIBUS_FAULT_ISET_OPEN, LUMI_FAULT_CURRENT},
        {LUMIBUS_FAULT_EXTERNAL, LUMI_FAULT_EXTERNAL},
    };
    unsigned faults = 0;
    for (size_t i = 0; i < LUMI_COUNT(meanings); i++) {
        faults |= (flags & meanings[i].flags) != 0 ? meanings[i].fault : 0U;
    }
    return faults;
}

static void report(const lumibus_host *self, const lumibus_node *node) {
    lumi_health *health = &self->care_.health[node - self->nodes_];
    if (node->trouble_ != 0) {
        const bool silent = (node->trouble_ & TROUBLE_SILENT) != 0;
        health->state = silent ? LUMI_HEALTH_SILENT : LUMI_HEALTH_RECOVERING;
    } else if ((node->known_ & KNOWN_FAULTS) != 0) {
        lumi_health_confirm(health, common_faults(node->faults_));
    }
}

lumi_status lumibus_host_supervise(lumibus_host *self, lumi_health *health, lumi_us period) {
    if (health == NULL || period > LUMI_LONGEST_WAIT) {
        return LUMI_ERROR_ARGUMENT;
    }
    struct lumibus_host_care *care = &self->care_;
    care->visit = visit_any;
    care->report = report;
    care->health = health;
    care->period = period != 0 ? period : LUMI_DEFAULT_PERIOD_US;
    care->next_checked = 0;
    for (size_t i = 0; i < self->node_count_; i++) {
        health[i] = (lumi_health){LUMI_HEALTH_UNKNOWN, 0, 0};
        self->nodes_[i].known_ &= (uint8_t)~KNOWN_FAULTS;
        self->nodes_[i].known_ |= KNOWN_READABLE;
    }
    return LUMI_OK;
}

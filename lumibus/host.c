/// The host's loop: it shares the link between the running job and the watchdogs.
#include <lumibus/internal/host.h>

#include <lumicore/internal/compiler.h>

/// A host that has not been polled for this long may have let the shortest watchdog run out.
#define LAPSE_US UINT32_C(4000)

/// Of the link's command.
enum {
    NOBODY,
    JOB,
    WATCHDOGS
};

lumi_status lumibus_host_init(lumibus_host *self, const lumibus_host_config *config,
                              lumibus_node *nodes, size_t node_count) {
    for (size_t i = 0; i < node_count; i++) {
        for (size_t j = 0; j < i; j++) {
            if (nodes[i].device == nodes[j].device) {
                return LUMI_ERROR_DEVICE;
            }
        }
    }
    const lumi_status status = lumibus_link_init(&self->link, &config->link);
    if (status != LUMI_OK) {
        return status;
    }
    memset((char *)self + sizeof self->link, 0, sizeof *self - sizeof self->link);
    self->nodes_ = nodes;
    self->node_count_ = (uint8_t)node_count;
    self->verify_ = config->verify;
    for (size_t i = 0; i < node_count && (config->ack || config->verify); i++) {
        const uint8_t syscfg = nodes[i].chip->syscfg;
        nodes[i].wanted_[syscfg] |= CHIP_ACKEN;
        nodes[i].goal_[syscfg] |= CHIP_ACKEN;
        lumibus_set_mark(nodes[i].due_, syscfg, 1, true);
    }
    return LUMI_OK;
}

// ---- Operations ----

lumi_status lumibus_host_begin(lumibus_host *self, host_step *step) {
    if (self->operation_.step != NULL) {
        return LUMI_ERROR_BUSY;
    }
    memset(&self->operation_.state, 0, sizeof self->operation_.state);
    self->operation_.step = step;
    self->operation_.node = NULL;
    self->operation_.result = LUMI_PENDING;
    return LUMI_OK;
}

lumi_status lumibus_host_begin_on(lumibus_host *self, host_step *step, lumibus_node *node) {
    lumi_status status = LUMI_ERROR_DEVICE;
    for (size_t i = 0; i < self->node_count_; i++) {
        status = node == &self->nodes_[i] ? lumibus_host_begin(self, step) : status;
    }
    if (status == LUMI_OK) {
        self->operation_.node = node;
    }
    return status;
}

lumi_status lumibus_host_result(const lumibus_host *self) {
    return self->operation_.result;
}

// ---- The job ----

/// Returns true if that has ended the job.
static bool take_step(lumibus_host *self, lumi_status last) {
    struct lumibus_host_operation *operation = &self->operation_;
    self->job_.resume_at = self->now_;
    host_step *step = self->job_.step;
    lumi_status status = step(self, last);
    while (self->job_.step != step && !self->command_.queued) { // It has been handed over.
        step = self->job_.step;
        status = step(self, LUMI_OK);
    }
    if (status == LUMI_PENDING) {
        return false;
    }
    if (self->job_.step == operation->step) {
        operation->step = NULL;
        operation->result = status;
        if (operation->node != NULL) {
            operation->node->status = status;
        }
        self->care_.turns = TURN_REPAIR | TURN_CHECK;
    }
    self->job_.step = NULL;
    return true;
}

/// The host retries, not the link, so that the watchdogs have their turn between the attempts.
static bool conclude_command(lumibus_host *self, lumi_status result) {
    struct lumibus_host_command *command = &self->command_;
    if (command->node != NULL) {
        lumibus_host_heard(self, command->node, result);
    }
    const bool nobody_there = command->how == LUMIBUS_PROBE && result == LUMI_ERROR_TIMEOUT;
    command->queued = result != LUMI_OK && !nobody_there && --command->attempts_left != 0;
    return !command->queued && take_step(self, result);
}

static bool advance_job(lumibus_host *self, lumi_us *wake) {
    if (self->job_.step == NULL) {
        if (!host_feeds(self) || !self->care_.visit(self, wake)) {
            self->job_.step = self->operation_.step;
        }
        self->job_.resume_at = self->now_;
    }
    if (self->job_.step == NULL) {
        return false;
    }
    if (!self->command_.queued && lumi_reached(self->now_, self->job_.resume_at) &&
        take_step(self, LUMI_OK)) {
        return true;
    }
    if (self->command_.queued) {
        self->command_.queued = false;
        self->link_owner_ = JOB;
        lumibus_link_begin(&self->link, &self->command_.frame, self->command_.how | LUMIBUS_ONCE);
    } else if (lumi_reached(*wake, self->job_.resume_at)) {
        *wake = self->job_.resume_at;
    }
    return false;
}

/// Finds the link's next command. The watchdogs get one round before each of the job's, so neither
/// can starve the other. Returns true if a job has ended.
static bool find_work(lumibus_host *self, lumi_status last, lumi_us *wake) {
    const unsigned owner = self->link_owner_;
    self->link_owner_ = NOBODY;
    if (owner == WATCHDOGS) {
        lumibus_host_note_feed(self, last);
    } else if (owner == JOB && conclude_command(self, last)) {
        return true;
    }
    self->begun_at_ = self->now_;
    if (lumibus_host_start_feed(self, wake)) {
        self->link_owner_ = WATCHDOGS;
        return false;
    }
    return advance_job(self, wake);
}

lumi_status lumibus_host_poll(lumibus_host *self, lumi_us now, lumibus_transfer *transfer) {
    const bool was_away = now - self->now_ >= LAPSE_US;
    self->now_ = now;
    for (size_t i = 0; was_away && i < self->node_count_; i++) {
        lumibus_host_mind_lapse(self, &self->nodes_[i]);
    }
    const lumi_status last = lumibus_link_poll(&self->link, now, transfer);
    if (last == LUMI_PENDING) {
        return LUMI_PENDING;
    }
    // No poll both ends a job and starts one, so a loop that waits for a result gets it.
    if (find_work(self, last, &transfer->wake) && host_feeds(self)) {
        transfer->wake = now;
    }
    return self->link_owner_ != NOBODY ? lumibus_link_poll(&self->link, now, transfer)
                                       : self->operation_.result;
}

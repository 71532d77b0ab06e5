/// The order of a flush. It goes in rounds, each of which takes the nodes through the stages below.
/// The first round is for the sound chips alone, so that none waits for another's repair. A chip
/// that gives a sign of trouble drops out of the round, and is examined in the next.
#include <lumibus/internal/host.h>

#include <lumicore/internal/compiler.h>

/// The stages of a round.
enum {
    STARTING, ///< SYSCFG alone for each new node, so that its watchdogs are fed from then on.
    WRITING,
    TELLING,  ///< A first Update for each node, where no broadcast is safe.
    UPDATING, ///< The Update that counts.
    RELEASING ///< The dimmers that have waited for it.
};

/// What the command that is out belongs to.
enum {
    NOTHING,
    EXAMINATION,
    WRITE,
    UPDATE,
    BROADCAST_UPDATE
};

/// Beyond one for each attempt: for the sound chips, for a repair, and for confirming it.
#define EXTRA_ROUNDS 3U

static bool has_turn(const lumibus_host *self, const lumibus_node *node) {
    return (node->trouble_ & (self->flush_.round == 0 ? UINT8_MAX : TROUBLE_LEFT_OUT)) == 0;
}

static bool takes_part(const lumibus_host *self, const lumibus_node *node) {
    return has_turn(self, node) && (node->trouble_ & TROUBLE_DOUBTED) == 0;
}

/// Under supervision a picture waits for no search and no repair: visits make those.
static bool spare(const lumibus_host *self, lumibus_node *node) {
    const bool spared = self->care_.health != NULL && (self->flush_.options & FLUSH_SPARING) != 0 &&
                        (node->trouble_ & (TROUBLE_SILENT | TROUBLE_BROKEN)) != 0;
    node->trouble_ |= spared ? TROUBLE_SPARED : 0;
    return spared;
}

static bool awaits_update(const lumibus_host *self, const lumibus_node *node) {
    return takes_part(self, node) && (node->owed_ & OWED_UPDATE) != 0;
}

static void give_up(const lumibus_host *self, lumibus_node *node, lumi_status cause) {
    node->trouble_ |= TROUBLE_SEEN | TROUBLE_GIVEN_UP;
    node->cause_ = (uint8_t)cause;
    host_report(self, node);
}

// ---- Beginning ----

/// For a chip that is not asked how it is.
static void assume_the_worst(const lumibus_host *self, lumibus_node *node) {
    lumibus_node_distrust(node);
    if (host_feeds(self)) {
        node->owed_ |= OWED_CLEARING;
        // Each clearing puts the next feed off, so a second in a row has to wait for it.
        if (node->window_ != WINDOW_IN_STEP) {
            node_owe_window(node);
        }
    }
}

static void forget(lumibus_host *self) {
    self->forgetting_ = false;
    self->link.needs_reset_ = true;
    for (size_t i = 0; i < self->node_count_; i++) {
        lumibus_node *node = &self->nodes_[i];
        if ((node->known_ & KNOWN_ACKS) != 0) {
            lumibus_node_distrust(node);
            node->owed_ |= OWED_EXAMINATION;
        } else {
            assume_the_worst(self, node);
        }
        // The board may have no wire for its answer, so it is written first and examined then.
        if ((node->known_ & KNOWN_NO_ACKS) != 0 && (node->trouble_ & TROUBLE_SILENT) != 0 &&
            self->care_.health == NULL) {
            node->trouble_ = TROUBLE_SEEN | TROUBLE_BROKEN;
            node->owed_ &= (uint8_t)~OWED_EXAMINATION;
        }
    }
}

void lumibus_flush_begin(lumibus_host *self, const lumibus_node *only, unsigned options) {
    struct lumibus_host_flush *flush = &self->flush_;
    const uint8_t first = only != NULL ? (uint8_t)(only - self->nodes_) : 0;
    *flush =
        (struct lumibus_host_flush){.first = first,
                                    .end = only != NULL ? (uint8_t)(first + 1) : self->node_count_,
                                    .index = first,
                                    .stage = only == NULL && host_feeds(self) ? STARTING : WRITING,
                                    .options = (uint8_t)options};
    if (self->forgetting_) {
        forget(self);
    }
    for (unsigned i = flush->first; i < flush->end; i++) {
        lumibus_node *node = &self->nodes_[i];
        const bool allowed =
            (options & FLUSH_PICTURE) == 0 || lumibus_node_take_picture(node, self->cells_);
        if ((options & FLUSH_VISIT) == 0) {
            node->status = allowed ? LUMI_OK : LUMI_ERROR_FORBIDDEN;
        }
        if (!spare(self, node)) {
            node->trouble_ &= (uint8_t)~TROUBLE_LEFT_OUT;
        }
        // No register tells whether the last Update arrived.
        node->owed_ |= (options & FLUSH_CHECK) != 0 ? OWED_EXAMINATION | OWED_UPDATE : 0;
    }
}

// ---- One node in one stage ----

static bool await(lumibus_host *self, unsigned awaited, lumi_status queued) {
    self->flush_.awaited = (uint8_t)(queued == LUMI_PENDING ? awaited : NOTHING);
    return queued == LUMI_PENDING;
}

/// Each of these returns true if it has queued a command.
static bool examine(lumibus_host *self, lumibus_node *node) {
    const bool doubted = (node->trouble_ & TROUBLE_DOUBTED) != 0;
    // A chip that has never been set up is examined once it has.
    const bool asked = (node->owed_ & OWED_EXAMINATION) != 0 && (node->known_ & KNOWN_STARTED) != 0;
    const bool turn_begins = !self->flush_.turn_begun;
    self->flush_.turn_begun = true;
    if (!turn_begins || !has_turn(self, node) || !(doubted || asked)) {
        return false;
    }
    if ((node->known_ & KNOWN_READABLE) != 0) {
        return await(self, EXAMINATION, lumibus_examination_begin(self, node, false));
    }
    node->trouble_ &= (uint8_t)~TROUBLE_DOUBTED;
    assume_the_worst(self, node);
    return false;
}

static bool update(lumibus_host *self, lumibus_node *node) {
    if (!awaits_update(self, node)) {
        return false;
    }
    (void)lumibus_host_send(self, node, LUMIBUS_UPDATE, 0, 0, NULL);
    if ((node->known_ & KNOWN_ACKS) != 0) {
        host_send_once(self);
    }
    if (self->flush_.told_twice) {
        host_accept_any_ack(self);
    }
    return await(self, UPDATE, LUMI_PENDING);
}

static bool work_on(lumibus_host *self, lumibus_node *node) {
    const unsigned stage = self->flush_.stage;
    if (stage == TELLING || stage == UPDATING) {
        return update(self, node);
    }
    if (stage == WRITING && examine(self, node)) {
        return true;
    }
    if (!takes_part(self, node) || (stage == STARTING && (node->known_ & KNOWN_STARTED) != 0)) {
        return false;
    }
    if (stage == RELEASING) {
        lumibus_node_release_dimmers(node);
    }
    return await(self, WRITE, lumibus_write_begin(self, node));
}

// ---- Results ----

static void note_broadcast(lumibus_host *self, lumi_status result) {
    self->flush_.told_twice = result == LUMI_OK;
    for (size_t i = 0; result == LUMI_OK && i < self->node_count_; i++) {
        lumibus_node *node = &self->nodes_[i];
        // A node that acknowledges gets an Update of its own, as proof.
        node->owed_ &= (uint8_t) ~((node->known_ & KNOWN_ACKS) == 0 ? OWED_UPDATE : 0);
    }
}

static void note_result(lumibus_host *self, lumi_status status) {
    struct lumibus_host_flush *flush = &self->flush_;
    lumibus_node *node = self->command_.node;
    if (flush->awaited == BROADCAST_UPDATE) {
        note_broadcast(self, status);
    } else if (status != LUMI_OK) {
        // A doubt brings another round. Without one, the command has had all its attempts.
        if (flush->awaited == EXAMINATION || (node->trouble_ & TROUBLE_DOUBTED) == 0) {
            give_up(self, node, status);
        }
    } else if (flush->awaited == EXAMINATION) {
        lumibus_examination_judge(self, node);
        (void)spare(self, node);
    } else if (flush->awaited == UPDATE && flush->stage == TELLING) {
        flush->index++;
    } else if (flush->awaited == UPDATE) {
        node->owed_ &= (uint8_t)~OWED_UPDATE;
    }
    flush->awaited = NOTHING;
}

// ---- From stage to stage ----

/// A broadcast would also latch whatever a chip in trouble has taken in so far.
static void begin_updating(lumibus_host *self) {
    struct lumibus_host_flush *flush = &self->flush_;
    unsigned waiting = 0;
    bool all_take_part = true;
    for (unsigned i = flush->first; i < flush->end; i++) {
        waiting += awaits_update(self, &self->nodes_[i]);
        all_take_part = all_take_part && takes_part(self, &self->nodes_[i]);
    }
    flush->told_twice = waiting > 1 && self->verify_;
    flush->stage = flush->told_twice && !all_take_part ? TELLING : UPDATING;
    if (waiting > 1 && all_take_part) {
        (void)await(self, BROADCAST_UPDATE,
                    lumibus_host_send(self, NULL, LUMIBUS_UPDATE, 0, 0, NULL));
    }
}

/// For a node that has been through a round. Returns true if it needs another.
static bool settle(const lumibus_host *self, lumibus_node *node) {
    const bool came_through = takes_part(self, node);
    if (came_through && (node->trouble_ & TROUBLE_BROKEN) != 0) {
        node->trouble_ &= (uint8_t)~TROUBLE_BROKEN;
        node->owed_ |= OWED_EXAMINATION;
    } else if (came_through && (node->owed_ & OWED_EXAMINATION) == 0) {
        node->trouble_ = node->interruptions_ = 0;
        host_report(self, node);
    }
    return (node->trouble_ & TROUBLE_LEFT_OUT) == 0 &&
           (node->trouble_ != 0 || (node->owed_ & OWED_EXAMINATION) != 0);
}

static bool needs_another_round(lumibus_host *self) {
    const struct lumibus_host_flush *flush = &self->flush_;
    const bool was_last = flush->round + 1U == host_attempts(self) + EXTRA_ROUNDS;
    bool needed = false;
    for (unsigned i = flush->first; i < flush->end; i++) {
        lumibus_node *node = &self->nodes_[i];
        const bool unsettled = settle(self, node);
        if (unsettled && was_last) {
            give_up(self, node,
                    node->trouble_ != 0 ? (lumi_status)node->cause_ : LUMI_ERROR_VERIFY);
        }
        needed = needed || unsettled;
    }
    return needed && !was_last;
}

/// Every picture is showing. A new window is part of what was asked for, so it is awaited.
static lumi_status finish(lumibus_host *self) {
    const struct lumibus_host_flush *flush = &self->flush_;
    lumi_status result = LUMI_OK;
    for (unsigned i = flush->end; i-- > flush->first && (flush->options & FLUSH_VISIT) == 0;) {
        lumibus_node *node = &self->nodes_[i];
        if (node->trouble_ != 0) {
            node->status = (lumi_status)node->cause_;
        } else if ((node->owed_ & OWED_WINDOW) != 0) {
            return host_pause(self, lumibus_host_until_window(self, node));
        }
        result = node->status != LUMI_OK ? node->status : result;
    }
    return result;
}

bool lumibus_flush_may_stop(const lumibus_host *self) {
    return self->flush_.stage == WRITING && self->flush_.awaited == NOTHING;
}

lumi_status lumibus_flush_step(lumibus_host *self, lumi_status last) {
    struct lumibus_host_flush *flush = &self->flush_;
    if (flush->awaited != NOTHING) {
        last = flush->awaited == EXAMINATION ? lumibus_examination_step(self, last)
               : flush->awaited == WRITE     ? lumibus_write_step(self, last)
                                             : last;
        if (last != LUMI_PENDING) {
            note_result(self, last);
        }
        // The next command is chosen behind the feeds, which may bring news of a chip.
        return LUMI_PENDING;
    }
    while (flush->awaited == NOTHING) {
        if (flush->index < flush->end) {
            if (!work_on(self, &self->nodes_[flush->index])) {
                flush->index++;
                flush->turn_begun = false;
            }
            continue;
        }
        if (flush->stage == WRITING) {
            begin_updating(self);
        } else if (flush->stage != RELEASING) {
            flush->stage++;
        } else if (needs_another_round(self)) {
            flush->round++;
            flush->stage = WRITING;
        } else {
            return finish(self);
        }
        flush->index = flush->first;
    }
    return LUMI_PENDING;
}

// ---- The operations that are nothing but a flush ----

static lumi_status flush_all(lumibus_host *self, lumi_status last) {
    (void)last;
    lumibus_flush_begin(self, NULL, FLUSH_PICTURE | FLUSH_SPARING);
    return host_hand_over(self, lumibus_flush_step);
}

lumi_status lumibus_host_flush(lumibus_host *self) {
    return lumibus_host_begin(self, flush_all);
}

static lumi_status check_all(lumibus_host *self, lumi_status last) {
    (void)last;
    lumibus_flush_begin(self, NULL, FLUSH_PICTURE | FLUSH_CHECK);
    self->link.needs_reset_ = true; // The datasheets advise one now and then, as clocks drift.
    return host_hand_over(self, lumibus_flush_step);
}

lumi_status lumibus_host_check(lumibus_host *self) {
    const lumi_status status = lumibus_host_begin(self, check_all);
    for (size_t i = 0; status == LUMI_OK && i < self->node_count_; i++) {
        self->nodes_[i].known_ |= KNOWN_READABLE;
    }
    return status;
}

lumi_status lumibus_host_forget(lumibus_host *self) {
    if (self->operation_.step != NULL) {
        return LUMI_ERROR_BUSY;
    }
    self->forgetting_ = true;
    return LUMI_OK;
}

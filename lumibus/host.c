/// The host's loop: it shares the link between the running operation and the watchdogs.
#include <lumibus/internal/host.h>

#include <lumibus/internal/wire.h>

enum {
    NOBODY,
    OPERATION,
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
        nodes[i].wanted_[nodes[i].chip->syscfg] |= CHIP_ACKEN;
    }
    return LUMI_OK;
}

lumi_status lumibus_host_begin_on(lumibus_host *self, host_step *step, const lumibus_node *node) {
    for (uint8_t i = 0; i < self->node_count_; i++) {
        if (node == &self->nodes_[i]) {
            return lumibus_host_begin(self, step, i, (uint8_t)(i + 1));
        }
    }
    return LUMI_ERROR_DEVICE;
}

lumi_status lumibus_host_begin(lumibus_host *self, host_step *step, uint8_t first, uint8_t end) {
    if (self->step_ != NULL) {
        return LUMI_ERROR_BUSY;
    }
    self->index_ = first;
    self->end_ = end;
    for (size_t i = first; i < self->end_; i++) {
        self->nodes_[i].status = LUMI_OK;
    }
    self->step_ = step;
    self->phase_ = self->count_ = self->tries_ = self->cursor_ = 0;
    self->outcome_ = LUMI_OK;
    return LUMI_OK;
}

unsigned lumibus_host_expectation(const lumibus_host *self, const lumibus_node *node) {
    if (chip_set_has(node->unknown_, node->chip->syscfg)) {
        return LUMIBUS_EXPECT_MAYBE_ACK;
    }
    if ((node->held_[node->chip->syscfg] & CHIP_ACKEN) == 0) {
        return LUMIBUS_EXPECT_NOTHING;
    }
    return self->verify_ ? LUMIBUS_EXPECT_SURE_ACK : LUMIBUS_EXPECT_ACK;
}

lumi_status lumibus_host_send(lumibus_host *self, lumibus_type type, unsigned reg, unsigned length,
                              const uint8_t *data) {
    const lumibus_node *node = host_node(self);
    self->command_ = (lumibus_frame){(uint8_t)type, (uint8_t)length, false, false,
                                     node->device,  (uint8_t)reg,    data};
    self->how_ = (uint8_t)lumibus_host_expectation(self, node);
    self->queued_ = true;
    return LUMI_PENDING;
}

void lumibus_host_heard(const lumibus_host *self, lumibus_node *node, lumi_status result) {
    if (result == LUMI_OK) {
        node->heard_at_ = self->now_;
    }
    if (lumibus_link_ack(&self->link) != 0) {
        node->fault_pin_low = lumibus_link_ack(&self->link) == WIRE_ACK_FAULT;
    }
}

void lumibus_host_note_failure(lumibus_host *self, lumi_status status) {
    host_node(self)->status = status;
    if (self->outcome_ == LUMI_OK) {
        self->outcome_ = status;
    }
}

static void take_step(lumibus_host *self, lumi_status last) {
    self->pausing_ = false;
    lumi_status status = self->step_(self, last);
    if (status == LUMI_PENDING && !self->queued_ && !self->pausing_) {
        status = self->step_(self, LUMI_OK);
    }
    if (status == LUMI_PENDING) {
        return;
    }
    if (status != LUMI_OK && self->index_ < self->end_) {
        lumibus_host_note_failure(self, status);
    }
    self->result_ = self->outcome_ != LUMI_OK ? self->outcome_ : status;
    self->step_ = NULL;
}

/// Finds the link's next command. The watchdogs get one round before each of the operation's, so
/// neither can starve the other.
static void find_work(lumibus_host *self, lumi_status last, lumi_us *wake) {
    if (self->owner_ == OPERATION) {
        if (self->index_ < self->end_ && !self->command_.broadcast) {
            lumibus_host_heard(self, host_node(self), last);
        }
        take_step(self, last);
    }
    const lumi_status fed = self->owner_ == WATCHDOGS ? last : LUMI_PENDING;
    if (self->step_ != NULL && !self->queued_ && !self->pausing_) {
        take_step(self, LUMI_OK);
    }
    self->owner_ = WATCHDOGS;
    if (self->keep_ != NULL && self->keep_(self, fed, wake)) {
        return;
    }
    if (self->step_ != NULL && self->pausing_ && lumi_reached(self->now_, self->resume_at_)) {
        take_step(self, LUMI_OK);
    }
    self->owner_ = self->queued_ ? OPERATION : NOBODY;
    if (self->queued_) {
        self->queued_ = false;
        lumibus_link_begin(&self->link, &self->command_, self->how_);
    } else if (self->pausing_ && lumi_reached(*wake, self->resume_at_)) {
        *wake = self->resume_at_;
    }
}

lumi_status lumibus_host_poll(lumibus_host *self, lumi_us now, lumibus_transfer *transfer) {
    self->now_ = now;
    const lumi_status last = lumibus_link_poll(&self->link, now, transfer);
    if (last == LUMI_PENDING) {
        return LUMI_PENDING;
    }
    find_work(self, last, &transfer->wake);
    if (self->owner_ != NOBODY) {
        return lumibus_link_poll(&self->link, now, transfer);
    }
    return self->step_ != NULL ? LUMI_PENDING : self->result_;
}

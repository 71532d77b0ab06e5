/// Commands to a node, and what their fate shows of the chip.
#include <lumibus/internal/host.h>

#include <lumibus/internal/wire.h>

unsigned lumibus_host_expectation(const lumibus_host *self, const lumibus_node *node) {
    if ((node->known_ & KNOWN_ACKS) != 0) {
        return self->verify_ ? LUMIBUS_EXPECT_SURE_ACK : LUMIBUS_EXPECT_ACK;
    }
    return (node->known_ & KNOWN_NO_ACKS) != 0 ? LUMIBUS_EXPECT_NOTHING : LUMIBUS_EXPECT_MAYBE_ACK;
}

lumi_status lumibus_host_send(lumibus_host *self, lumibus_node *node, lumibus_type type,
                              unsigned reg, unsigned length, const uint8_t *data) {
    struct lumibus_host_command *command = &self->command_;
    command->frame.type = (uint8_t)type;
    command->frame.length = (uint8_t)length;
    command->frame.broadcast = node == NULL;
    command->frame.device = LUMIBUS_BROADCAST_DEVICE;
    command->frame.reg = (uint8_t)reg;
    command->frame.data = data;
    command->node = node;
    command->how = LUMIBUS_EXPECT_NOTHING;
    command->attempts_left = (uint8_t)host_attempts(self);
    command->queued = true;
    if (node != NULL) {
        command->frame.device = node->device;
        command->how = (uint8_t)lumibus_host_expectation(self, node);
        node->known_ |= type == LUMIBUS_READ ? KNOWN_READABLE : 0;
    }
    return LUMI_PENDING;
}

void lumibus_host_doubt(const lumibus_host *self, lumibus_node *node, lumi_status cause) {
    node->trouble_ |= TROUBLE_SEEN | TROUBLE_DOUBTED;
    node->cause_ = (uint8_t)cause;
    host_report(self, node);
}

/// A sixteenth is more than the chip's clock may be fast.
static bool has_run_out(const lumibus_host *self, lumi_us since, lumi_us time) {
    return self->now_ - since >= time - time / 16;
}

void lumibus_host_mind_lapse(const lumibus_host *self, lumibus_node *node) {
    if (!host_feeds(self) || (node->known_ & KNOWN_STARTED) == 0) {
        return;
    }
    if (has_run_out(self, node->heard_at_, chip_watchdog_time(node->watchdog_)) ||
        (node->chip->window != 0 &&
         has_run_out(self, node->fed_at_, chip_window_closes(node->last_window_)))) {
        lumibus_host_doubt(self, node, LUMI_ERROR_TIMEOUT);
    }
}

void lumibus_host_heard(const lumibus_host *self, lumibus_node *node, lumi_status result) {
    lumibus_host_mind_lapse(self, node);
    if (result != LUMI_OK) {
        // Where no answer is awaited, the failure is the line's and says nothing of the chip.
        if (lumibus_link_awaited_answer(&self->link)) {
            lumibus_host_doubt(self, node, result);
        }
        return;
    }
    node->heard_at_ = self->begun_at_;
    const uint8_t ack = lumibus_link_ack(&self->link);
    // It is no news from a chip that is taken to be in fail-safe anyway.
    if (ack == WIRE_ACK_FAULT && !node->fault_pin_low && (node->owed_ & OWED_CLEARING) == 0) {
        lumibus_host_doubt(self, node, LUMI_ERROR_VERIFY);
    }
    node->fault_pin_low = ack != 0 ? ack == WIRE_ACK_FAULT : node->fault_pin_low;
}

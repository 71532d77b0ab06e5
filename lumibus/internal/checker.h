/// The seam between the checker's view of the stream (checker.c) and of one device, which has a
/// chip (checker_device.c).
#ifndef LUMIBUS_INTERNAL_CHECKER_H
#define LUMIBUS_INTERNAL_CHECKER_H

#include <lumibus/checker.h>
#include <lumibus/internal/chip.h>

typedef struct lumibus_checker_device_ checked_device;

/// What is known of the ACK for a command.
enum {
    ACK_OPTIONAL,
    ACK_DUE,
    ACK_OFF
};

/// Queues a finding of the current event, unless it has one of that kind already.
static inline void checker_queue(lumibus_checker *self, const lumi_finding *finding) {
    size_t at = 0;
    while (at < self->queued_ && self->queue_[at].kind != finding->kind) {
        at++;
    }
    if (at == self->queued_ && at < LUMI_COUNT(self->queue_)) {
        self->queue_[self->queued_++] = *finding;
    }
}

/// The device as a finding names it.
static inline uint16_t checker_name(const lumibus_checker *self, const checked_device *device) {
    return device->named ? (uint16_t)(device - self->devices_) : (uint16_t)LUMI_NO_DEVICE;
}

/// Forgets the registers. With `defaults`, they are taken to have their reset values.
void lumibus_checker_forget(checked_device *device, bool defaults);

/// Follows a command that reaches the device, and returns what is known of its ACK.
unsigned lumibus_checker_command(lumibus_checker *self, checked_device *device,
                                 const lumibus_frame *command);

void lumibus_checker_response(checked_device *device, const lumibus_frame *response);

void lumibus_checker_watch(const lumibus_checker *self, checked_device *device);

/// Judges the state that the stream ends in.
void lumibus_checker_conclude(checked_device *device);

/// Takes the first of the findings that are due.
lumi_finding lumibus_checker_next_due(const lumibus_checker *self, checked_device *device);

#endif

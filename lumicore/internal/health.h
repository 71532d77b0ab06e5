/// The changes of a chip's health, which every host makes alike.
#ifndef LUMICORE_INTERNAL_HEALTH_H
#define LUMICORE_INTERNAL_HEALTH_H

#include <lumicore/health.h>

/// A sign of trouble. A chip that is silent stays so until it answers.
static inline void lumi_health_doubt(lumi_health *self) {
    if (self->state != LUMI_HEALTH_SILENT) {
        self->state = LUMI_HEALTH_RECOVERING;
    }
}

/// A check has found the chip in order, or has put it so.
static inline void lumi_health_confirm(lumi_health *self, unsigned faults) {
    if (self->state >= LUMI_HEALTH_RECOVERING) {
        self->recoveries++;
    }
    self->faults = (uint8_t)faults;
    self->state = faults != 0 ? LUMI_HEALTH_FAULTY : LUMI_HEALTH_SOUND;
}

#endif

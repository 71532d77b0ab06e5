// Decides when to check, and keeps each chip's health.
#include <vsb/internal/host.h>

#include <lumicore/internal/health.h>

#define OF_LEDS ((unsigned)LUMI_FAULT_OPEN | LUMI_FAULT_SHORT)

/// A sign of trouble brings the next check forward, but only once until a check has passed.
static void schedule(vsb_host *self, lumi_us now) {
    struct vsb_host_supervision_ *supervision = &self->supervision_;
    const bool urgent = supervision->troubled && !supervision->retrying;
    if (supervision->checking) { // It has just ended, so the next must not be due yet.
        supervision->due = now + (urgent ? 1 : supervision->period);
        supervision->retrying = supervision->troubled;
    } else if (urgent || lumi_reached(now, supervision->due)) {
        supervision->due = now;
    }
    supervision->checking = false;
    supervision->troubled = false;
    supervision->check = (struct vsb_host_check_){0};
}

static lumi_status check(vsb_host *self) {
    return vsb_host_step_check(self, &self->supervision_.check);
}

static unsigned faults_of(unsigned flags) {
    const unsigned of_current = VSB_FAULT_ISET_SHORT | 0xFU * VSB_FAULT_OVERCURRENT;
    return ((flags & VSB_FAULT_OPEN) != 0 ? LUMI_FAULT_OPEN : 0U) |
           ((flags & VSB_FAULT_SHORT) != 0 ? LUMI_FAULT_SHORT : 0U) |
           ((flags & VSB_FAULT_THERMAL_SHUTDOWN) != 0 ? LUMI_FAULT_HOT : 0U) |
           ((flags & of_current) != 0 ? LUMI_FAULT_CURRENT : 0U);
}

static void report(vsb_host *self) {
    struct vsb_host_supervision_ *supervision = &self->supervision_;
    for (size_t i = 0; i < self->config_.length; i++) {
        lumi_health *health = &supervision->health[i];
        if (vsb_host_is_lost(self, i)) {
            health->state = LUMI_HEALTH_SILENT;
        } else {
            const unsigned found = supervision->keeps_findings ? health->faults & OF_LEDS : 0;
            lumi_health_confirm(health, found | faults_of(vsb_host_surveyed_flags(self, i)));
        }
    }
    if (!self->any_lost_) {
        supervision->troubled &= !supervision->checking; // The application's check sets no time.
        supervision->retrying = false;
    }
}

static void take_findings(vsb_host *self, const vsb_faults *faults) {
    self->supervision_.keeps_findings = true;
    for (size_t i = 0; i < self->config_.length; i++) {
        lumi_health *health = &self->supervision_.health[i];
        unsigned found = health->faults & ~OF_LEDS;
        for (unsigned row = 0; row < VSB_MAX_ROWS; row++) {
            found |= (faults[i].open[row] != 0 ? LUMI_FAULT_OPEN : 0U) |
                     (faults[i].shorted[row] != 0 ? LUMI_FAULT_SHORT : 0U);
        }
        health->faults = (uint8_t)found;
        if (health->state == LUMI_HEALTH_SOUND || health->state == LUMI_HEALTH_FAULTY) {
            lumi_health_confirm(health, found);
        }
    }
}

lumi_status vsb_host_supervise(vsb_host *self, lumi_health *health, lumi_us period) {
    static const struct vsb_supervisor_ supervisor = {schedule, check, report, take_findings};
    if (health == NULL || period > LUMI_LONGEST_WAIT) {
        return LUMI_ERROR_ARGUMENT;
    }
    for (size_t i = 0; i < self->config_.length; i++) {
        health[i] = (lumi_health){.state = LUMI_HEALTH_UNKNOWN};
    }
    vsb_host_drop_check(self);
    struct vsb_host_supervision_ *supervision = &self->supervision_;
    supervision->supervisor = &supervisor;
    supervision->health = health;
    supervision->period = period != 0 ? period : LUMI_DEFAULT_PERIOD_US;
    supervision->troubled = true; // For a first check at once.
    supervision->retrying = false;
    return LUMI_OK;
}

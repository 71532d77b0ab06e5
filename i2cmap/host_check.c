// A check, and the supervision that runs one every period.
#include <i2cmap/internal/host.h>

/// A check that fails is tried again after this part of the period.
#define RETRIES_A_PERIOD 8U

/// The stages of a check. Those of a scan of faults, if there is one, come before RETURN_TO_PWM.
enum {
    REWRITE,
    RETURN_TO_PWM,
    CONFIRM
};

/// A commit would restart an animation, and can be spared if the lock will tell of a power loss.
static void rewrite(i2cmap_host *self) {
    const i2cmap_family *family = family_of(self);
    self->checked_ = true;
    self->found_faults_ = self->kept_faults_;
    watch_lock(self);
    i2cmap_aim_at_shadow(self);
    const bool spares_commit = family != NULL &&
                               (*i2cmap_goal(self, family->config) & family->animation) != 0 &&
                               self->lock_ == LOCK_LEFT && !is_commit_due(self);
    i2cmap_set_all_due(self, SETTINGS, true);
    if (spares_commit) {
        i2cmap_set_commit_due(self, false);
    }
    i2cmap_step_flush(self);
}

static unsigned scan_stages(const i2cmap_host *self) {
    const bool scans = self->detected_ && !i2cmap_shares_results(family_of(self)->detection);
    return scans ? fault_scan_stages(self) : 0;
}

/// The next picture does not pay for the check, and this is a last look at the lock.
static void return_to_pwm(i2cmap_host *self) {
    const i2cmap_family *family = family_of(self);
    if (family != NULL) {
        step_select(self,
                    (uint16_t)(family->series[SERIES_DUTY] + I2CMAP_ADDRESS(shown_frame(self), 0)));
    } else if (self->lock_ == LOCK_LEFT) {
        // Any other chip gets that look by the same page again, named by a register of its own.
        step_select(self, (uint16_t)((unsigned)self->page_ << 8 |
                                     (uint8_t)(self->chip_->first_global - 1U)));
        watch_lock(self);
    }
}

static void check_script(i2cmap_host *self, unsigned stage) {
    lumi_health *health = self->supervision_.health;
    const unsigned scan = scan_stages(self);
    if (stage == REWRITE && self->reset_waits_) {
        return; // It would wipe what this shows, and another check follows it.
    }
    if (stage == CONFIRM + scan) {
        if (health != NULL && !self->doubted_ && !self->supervision_.is_new) {
            lumi_health_confirm(health, self->found_faults_);
        }
        return;
    }
    step_skip(self);
    if (stage == REWRITE) {
        rewrite(self);
    } else if (stage < RETURN_TO_PWM + scan && health != NULL) {
        i2cmap_step_fault_scan(self, stage - RETURN_TO_PWM);
    } else if (stage == RETURN_TO_PWM + scan) {
        return_to_pwm(self);
    }
}

lumi_status i2cmap_host_check(i2cmap_host *self) {
    return request(self, check_script);
}

/// It never starts two checks in a row. So the application has its turn, and a poll loop ends.
static void schedule(i2cmap_host *self, lumi_us now) {
    struct i2cmap_host_supervision *supervision = &self->supervision_;
    const unsigned state = supervision->health->state;
    const bool is_time = supervision->is_new || state == LUMI_HEALTH_RECOVERING ||
                         lumi_reached(now, supervision->next);
    if (!self->supervising_) {
        if (is_time) {
            supervision->next = now + supervision->period;
            supervision->is_new = false;
            self->script_ = check_script;
        }
    } else if (state == LUMI_HEALTH_SILENT) {
        supervision->next = now + supervision->period / RETRIES_A_PERIOD;
    } else if (is_time) {
        supervision->next = now;
    }
}

lumi_status i2cmap_host_supervise(i2cmap_host *self, lumi_health *health, lumi_us period) {
    if (health == NULL || period > LUMI_LONGEST_WAIT) {
        return LUMI_ERROR_ARGUMENT;
    }
    *health = (lumi_health){.state = LUMI_HEALTH_UNKNOWN};
    self->supervision_.schedule = schedule;
    self->supervision_.is_new = true;
    self->supervision_.health = health;
    self->supervision_.period = period != 0 ? period : LUMI_DEFAULT_PERIOD_US;
    return LUMI_OK;
}

// A check, and the supervision that runs one every period.
#include <i2cmap/internal/host.h>

/// A check that fails is tried again after this part of the period.
#define RETRIES_A_PERIOD 8U

/// The stages of a check. Those of a scan of faults, if there is one, come before READ_PROOF.
enum {
    READ_GATE,
    REWRITE,
    READ_PROOF,
    RETURN_TO_PWM,
    CONFIRM
};

/// The chip's FACTOR_LAST_GATE, or NULL. Such a chip has no lock to tell of it, but can be read.
static const i2cmap_factor *last_gate(const i2cmap_host *self) {
    const i2cmap_family *family = family_of(self);
    if (family == NULL) {
        return NULL;
    }
    const i2cmap_factor *gate =
        i2cmap_factor_of(self, lumi_regmap_at(&self->chip_->map, family->config));
    return gate->kind == FACTOR_LAST_GATE ? gate : NULL;
}

/// Whether it has one that is open, unless it has lost power.
static bool has_open_gate(const i2cmap_host *self) {
    const i2cmap_factor *gate = last_gate(self);
    return gate != NULL && self->floors_[gate->first_floor] != 0;
}

/// Reads something that is 0 after a power loss, or if SDA is stuck low: the open gate, or else the
/// number of the page, since a rewrite ends on one of the last.
static void step_proof(i2cmap_host *self) {
    const bool by_page = !has_open_gate(self);
    step_read(self, by_page ? self->chip_->page_register : family_of(self)->config);
}

/// A commit would restart an animation, and can be spared if the lock will tell of a power loss.
static void rewrite(i2cmap_host *self) {
    const i2cmap_family *family = family_of(self);
    if (has_open_gate(self) && (self->received_ & family->wake) == 0 && !self->doubted_) {
        // What follows is all that a doubted chip needs.
        doubt_chip(self);
        self->doubted_ = false;
    }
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

static void begin_check(i2cmap_host *self) {
    self->checked_ = true;
    self->found_faults_ = self->kept_faults_;
    watch_lock(self);
    if (has_open_gate(self)) {
        step_proof(self);
    }
}

/// The next picture does not pay for the check, and this is a last look at the lock.
static void return_to_pwm(i2cmap_host *self) {
    const i2cmap_family *family = family_of(self);
    if (last_gate(self) != NULL && self->received_ == 0) {
        i2cmap_begin_anew(self);
    } else if (family != NULL) {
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
    if (stage <= REWRITE && self->reset_waits_) {
        return; // It would wipe what this shows, and another check follows it.
    }
    if (stage == CONFIRM + scan) {
        if (health != NULL && !self->doubted_ && !self->supervision_.is_new) {
            lumi_health_confirm(health, self->found_faults_);
        }
        return;
    }
    step_skip(self);
    if (stage == READ_GATE) {
        begin_check(self);
    } else if (stage == REWRITE) {
        rewrite(self);
    } else if (stage < READ_PROOF + scan && health != NULL) {
        i2cmap_step_fault_scan(self, stage - READ_PROOF);
    } else if (stage == READ_PROOF + scan && last_gate(self) != NULL) {
        step_proof(self);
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

// Makes sure that the chips hold the shadow: verify tells, and check repairs.
#include <vsb/internal/host.h>

enum {
    VERIFY_WRITE,
    VERIFY_SURVEY,
    VERIFY_REFRESH
};

static lumi_status verify(vsb_host *self) {
    switch (self->of_.verify.stage++) {
    case VERIFY_WRITE:
        *self->of_.verify.mismatch = (vsb_mismatch){0};
        return vsb_host_write(self);
    case VERIFY_SURVEY:
        return vsb_host_survey(self, VSB_SURVEY_SETTINGS, NULL);
    case VERIFY_REFRESH:
        *self->of_.verify.mismatch = self->survey_.mismatch;
        if (!vsb_host_survey_passed(self)) {
            return LUMI_ERROR_VERIFY;
        }
        vsb_host_refresh(self);
        return vsb_host_write(self);
    default:
        return LUMI_OK;
    }
}

lumi_status vsb_host_verify(vsb_host *self, vsb_mismatch *mismatch) {
    const lumi_status status = vsb_host_begin(self, verify);
    if (status == LUMI_OK) {
        self->of_.verify.mismatch = mismatch;
    }
    return status;
}

enum {
    LOOK,
    LOAD,
    LOOK_BEFORE_UPDATE,
    WRITE,
    CONFIRM
};

/// Trouble that came or changed during the first round gets a second. Silence that stays does not.
static lumi_status conclude(vsb_host *self, struct vsb_host_check_ *check) {
    const bool passed = vsb_host_survey_passed(self);
    const bool still_unanswered = self->unanswered_ && check->was_unanswered;
    if (!passed && check->rounds == 1 && !still_unanswered) {
        check->stage = LOAD;
        return LUMI_PENDING;
    }
    // An answer that came right only when asked for again leaves open whether the rows arrived.
    if (self->supervision_.supervisor != NULL && (passed || self->any_lost_)) {
        self->supervision_.supervisor->report(self);
    }
    if (!passed) {
        return LUMI_ERROR_VERIFY;
    }
    self->unchecked_ = self->changed_;
    return LUMI_OK;
}

/// It looks before it writes, as PWM would light a chip that has lost its settings at full current.
/// Where PWM waits for Update it looks again: a supply lost any later takes the PWM with it.
lumi_status vsb_host_step_check(vsb_host *self, struct vsb_host_check_ *check) {
    switch (check->stage++) {
    case LOOK:
        return self->unknown_ ? LUMI_PENDING : vsb_host_survey(self, VSB_SURVEY_SETTINGS, NULL);
    case LOAD:
        vsb_host_refresh(self);
        if (self->any_lost_ || !self->chip_->has_update) {
            check->stage = WRITE;
            return LUMI_PENDING;
        }
        return vsb_host_load(self);
    case LOOK_BEFORE_UPDATE:
        return vsb_host_survey(self, VSB_SURVEY_SETTINGS, NULL);
    case WRITE:
        check->rounds++;
        check->was_unanswered = self->unanswered_;
        return vsb_host_write(self);
    case CONFIRM:
        vsb_host_set_all_lost(self, false);
        return vsb_host_survey(self, VSB_SURVEY_FLAGS, NULL);
    default:
        return conclude(self, check);
    }
}

static lumi_status check(vsb_host *self) {
    return vsb_host_step_check(self, &self->of_.check);
}

lumi_status vsb_host_check(vsb_host *self) {
    return vsb_host_begin(self, check);
}

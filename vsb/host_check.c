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
        return vsb_host_survey_passed(self) ? vsb_host_refresh(self) : LUMI_ERROR_VERIFY;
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
    LOOK_AGAIN,
    WRITE,
    REFRESH,
    CONFIRM
};

/// Trouble that came or changed during the first round gets a second. Silence that stays does not.
static lumi_status conclude(vsb_host *self, struct vsb_host_check_ *check) {
    const bool still_unanswered = self->unanswered_ && check->was_unanswered;
    if (self->any_lost_ && check->rounds == 1 && !still_unanswered) {
        check->stage = WRITE;
        return LUMI_PENDING;
    }
    if (self->supervision_.supervisor != NULL) {
        self->supervision_.supervisor->report(self);
    }
    return self->any_lost_ ? LUMI_ERROR_VERIFY : LUMI_OK;
}

/// It looks before it writes, as PWM would light a chip that has lost its settings at full current.
lumi_status vsb_host_step_check(vsb_host *self, struct vsb_host_check_ *check) {
    switch (check->stage++) {
    case LOOK:
        check->repairs = self->any_lost_;
        return self->unknown_ ? LUMI_PENDING : vsb_host_survey(self, VSB_SURVEY_SETTINGS, NULL);
    case LOOK_AGAIN: // A repair darkens, which a bit flipped in an answer must not bring about.
        if (check->repairs || !self->any_lost_ || self->unanswered_) {
            return LUMI_PENDING;
        }
        vsb_host_set_all_lost(self, false);
        return vsb_host_survey(self, VSB_SURVEY_SETTINGS, NULL);
    case WRITE:
        check->rounds++;
        check->repairs = self->any_lost_;
        check->was_unanswered = self->unanswered_;
        return vsb_host_write(self);
    case REFRESH: // A repair has written every row.
        return check->repairs ? LUMI_PENDING : vsb_host_refresh(self);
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

// Reads and clears what the chips have flagged.
#include <vsb/internal/host.h>

static bool may_answer_on_di(const vsb_host *self) {
    const lumi_field on_do = self->chip_->answer_on_do;
    return vsb_setting(vsb_shadow_of(self, 0), on_do) == 0 ||
           vsb_setting(vsb_sent_to(self, 0), on_do) == 0;
}

/// Puts the chips on the line that is wanted. The FC1 of a lost chip cannot be written by itself:
/// any value might brighten it.
static lumi_status choose_line(vsb_host *self) {
    if (self->any_lost_) {
        return may_answer_on_di(self) || vsb_host_uses_both_edges(self) ? vsb_host_write(self)
                                                                        : LUMI_PENDING;
    }
    if ((self->changed_ & VSB_SEND_FC1) == 0 || vsb_shadow_is_forbidden(self)) {
        return LUMI_PENDING;
    }
    return vsb_host_send_word(self, VSB_FC1, self->config_.length, vsb_host_dim);
}

enum {
    CHOOSE_LINE,
    SURVEY
};

static lumi_status read_faults(vsb_host *self) {
    switch (self->of_.read_faults.stage++) {
    case CHOOSE_LINE:
        return choose_line(self);
    case SURVEY:
        return vsb_host_survey(self, VSB_SURVEY_RESULTS, self->of_.read_faults.faults);
    default:
        return vsb_host_survey_passed(self) ? LUMI_OK : LUMI_ERROR_VERIFY;
    }
}

lumi_status vsb_host_read_faults(vsb_host *self, vsb_faults *faults) {
    const lumi_status status = vsb_host_begin(self, read_faults);
    if (status == LUMI_OK) {
        self->of_.read_faults.faults = faults;
    }
    return status;
}

static lumi_status clear_faults(vsb_host *self) {
    if (self->of_.clear_faults.begun) {
        return LUMI_OK;
    }
    self->of_.clear_faults.begun = true;
    self->supervision_.keeps_findings = false;
    return vsb_host_send(self, VSB_COMMAND_CLEAR, 0);
}

lumi_status vsb_host_clear_faults(vsb_host *self) {
    return vsb_host_begin(self, clear_faults);
}

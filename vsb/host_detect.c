// Tests every LED for an open and a short.
#include <vsb/internal/host.h>

/// In both bytes of each LED: a little over 50%, where up to 40% is needed.
#define TEST_PWM 0x80

enum {
    // The test picture is put up in the dark, and only once the chips are known to be so.
    DARKEN,
    DISARM_FIRST,
    READ_FLAGS,
    SCALE_ROW,
    LIGHT_ROW,
    NEXT_ROW,
    GLOW,
    SURVEY,
    // One test, for one kind of fault in one row. A datasheet calls detection both one-off and
    // real-time, and does not say whether arming or Clear sets it off. So each gets its turn.
    BEGIN_TEST,
    CLEAR_OLD,
    ARM,
    READ,
    TAKE,
    READ_AGAIN,
    TAKE_AGAIN,
    DISARM,
    // And the end.
    CLEAR_LAST,
    RESTORE,
    DONE
};

static void disarmed(const vsb_host *self, size_t index, uint8_t *settings) {
    (void)index;
    const vsb_chip *chip = self->chip_;
    vsb_set_drive(chip, settings, false, chip->test.global_current * UINT32_C(0x010101));
    vsb_stop_deghosting(chip, settings);
    vsb_set_setting(settings, chip->test.zeroed[0], 0);
    vsb_set_setting(settings, chip->test.zeroed[1], 0);
    vsb_set_setting(settings, chip->test.kind, 0);
}

static void armed(const vsb_host *self, size_t index, uint8_t *settings) {
    const vsb_led_test *test = &self->chip_->test;
    disarmed(self, index, settings);
    vsb_set_setting(settings, test->row, self->of_.detect_faults.row);
    vsb_set_setting(settings, test->kind, test->kinds[self->of_.detect_faults.for_shorts]);
}

static bool powers_row(const vsb_host *self, size_t index) {
    return vsb_powers_row(self->chip_, vsb_sent_to(self, index), self->of_.detect_faults.row);
}

static bool any_powers_row(const vsb_host *self) {
    for (size_t i = 0; i < self->config_.length; i++) {
        if (powers_row(self, i)) {
            return true;
        }
    }
    return false;
}

static uint16_t result_register(const vsb_host *self) {
    return self->chip_->test.results[self->of_.detect_faults.for_shorts];
}

static void take_result(vsb_host *self) {
    const size_t length = self->config_.length;
    const bool for_shorts = self->of_.detect_faults.for_shorts;
    for (size_t i = 0; i < length; i++) {
        vsb_faults *faults = &self->of_.detect_faults.faults[i];
        const uint8_t *word = &vsb_host_answer(self, length)[vsb_host_place(self, i, length)];
        const uint32_t columns = vsb_host_columns(self, result_register(self), word);
        if (vsb_word_is_all(word, 0xFF)) {
            vsb_host_doubt(self, i);
            self->of_.detect_faults.failed = true;
        } else if (columns != 0 && powers_row(self, i)) {
            (for_shorts ? faults->shorted : faults->open)[self->of_.detect_faults.row] |= columns;
            faults->flags |= for_shorts ? VSB_FAULT_SHORT : VSB_FAULT_OPEN;
        }
    }
}

static lumi_status go_to(vsb_host *self, uint8_t stage) {
    self->of_.detect_faults.stage = stage;
    return LUMI_PENDING;
}

static lumi_status put_up_picture(vsb_host *self, unsigned stage) {
    const size_t length = self->config_.length;
    uint8_t *row = &self->of_.detect_faults.row;
    switch (stage) {
    case DARKEN:
        return vsb_host_darken(self, 0);
    case DISARM_FIRST:
        return vsb_host_send_word(self, VSB_FC1, length, disarmed);
    case READ_FLAGS:
        return vsb_host_survey(self, VSB_SURVEY_FLAGS, self->of_.detect_faults.faults);
    case SCALE_ROW:
        return vsb_host_send(self, VSB_COMMAND_WRITE(VSB_SCALING(*row)), 0xFF);
    case LIGHT_ROW:
        return vsb_host_send(self, VSB_COMMAND_WRITE(VSB_PWM(*row)), TEST_PWM);
    case NEXT_ROW:
        if (++*row < self->chip_->rows) {
            return go_to(self, SCALE_ROW);
        }
        *row = 0;
        return self->chip_->has_update ? vsb_host_send(self, VSB_COMMAND_UPDATE, 0) : LUMI_PENDING;
    case GLOW:
        return vsb_host_send_word(self, VSB_FC0, length, disarmed);
    default:
        return vsb_host_survey(self, VSB_SURVEY_SETTINGS, NULL);
    }
}

static lumi_status begin_test(vsb_host *self) {
    if (self->of_.detect_faults.row == self->chip_->rows) {
        return go_to(self, CLEAR_LAST);
    }
    if (any_powers_row(self)) {
        return LUMI_PENDING;
    }
    self->of_.detect_faults.row++;
    return go_to(self, BEGIN_TEST);
}

/// A survey follows, which vouches for the results.
static lumi_status end_test(vsb_host *self) {
    self->of_.detect_faults.row += self->of_.detect_faults.for_shorts;
    self->of_.detect_faults.for_shorts = !self->of_.detect_faults.for_shorts;
    self->of_.detect_faults.stage = SURVEY;
    return vsb_host_send_word(self, VSB_FC1, self->config_.length, disarmed);
}

static lumi_status test(vsb_host *self, unsigned stage) {
    const size_t length = self->config_.length;
    self->pause_due_ = stage == ARM || stage == TAKE;
    switch (stage) {
    case BEGIN_TEST:
        return begin_test(self);
    case CLEAR_OLD:
        return vsb_host_send(self, VSB_COMMAND_CLEAR, 0);
    case ARM:
        return vsb_host_send_word(self, VSB_FC1, length, armed);
    case READ:
    case READ_AGAIN:
        return vsb_host_send_read(self, result_register(self), length);
    case TAKE:
        take_result(self);
        return vsb_host_send(self, VSB_COMMAND_CLEAR, 0);
    case TAKE_AGAIN:
        take_result(self);
        return LUMI_PENDING;
    default:
        return end_test(self);
    }
}

static lumi_status conclude(vsb_host *self) {
    if (self->of_.detect_faults.failed) {
        return LUMI_ERROR_VERIFY;
    }
    if (self->supervision_.supervisor != NULL) {
        self->supervision_.supervisor->take_findings(self, self->of_.detect_faults.faults);
    }
    return LUMI_OK;
}

static lumi_status detect_faults(vsb_host *self) {
    const unsigned stage = self->of_.detect_faults.stage++;
    if ((stage == SCALE_ROW || stage == BEGIN_TEST) && !vsb_host_survey_passed(self)) {
        self->of_.detect_faults.failed = true;
        return go_to(self, RESTORE);
    }
    if (stage < BEGIN_TEST) {
        return put_up_picture(self, stage);
    }
    if (stage < CLEAR_LAST) {
        return test(self, stage);
    }
    if (stage == DONE) {
        return conclude(self);
    }
    return stage == RESTORE ? vsb_host_write(self) : vsb_host_send(self, VSB_COMMAND_CLEAR, 0);
}

lumi_status vsb_host_detect_faults(vsb_host *self, vsb_faults *faults) {
    const lumi_status status = vsb_host_begin(self, detect_faults);
    if (status == LUMI_OK) {
        self->of_.detect_faults.faults = faults;
    }
    return status;
}

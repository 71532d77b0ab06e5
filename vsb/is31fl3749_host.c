// The open/short procedure.
#include <vsb/internal/is31fl3749.h>

#include <vsb/internal/host.h>

/// In both bytes of each LED: a little over 50%, where 40% is needed.
#define TEST_PWM 0x80

/// The steps of one test, for one kind of fault in one row. The datasheet calls detection both
/// one-off and real-time, and does not say whether OSDE or Clear sets it off. So each gets its
/// turn.
enum {
    DISARM,
    CLEAR_OLD,
    ARM,
    READ,
    TAKE,
    CLEAR_AGAIN,
    READ_AGAIN,
    TAKE_AGAIN,
    STEPS_A_TEST
};

/// The steps of the whole procedure.
enum {
    DIM,
    DISARM_FIRST,
    READ_FLAGS,
    SCALE_ROWS,
    LIGHT_ROWS = SCALE_ROWS + IS31FL3749_ROWS,
    SHOW_LIT = LIGHT_ROWS + IS31FL3749_ROWS,
    TESTS,
    DISARM_LAST = TESTS + 2 * IS31FL3749_ROWS * STEPS_A_TEST,
    DARKEN_ROWS,
    SHOW_DARK = DARKEN_ROWS + IS31FL3749_ROWS,
    CLEAR_LAST,
    DONE
};

static unsigned test_number(const vsb_host *self) {
    return ((unsigned)self->step_ - TESTS) / STEPS_A_TEST;
}

static unsigned row_on_test(const vsb_host *self) {
    return test_number(self) % IS31FL3749_ROWS;
}

static bool tests_for_open(const vsb_host *self) {
    return test_number(self) < IS31FL3749_ROWS;
}

static void disarmed(const vsb_host *self, size_t index, uint8_t *settings) {
    (void)index;
    vsb_set_drive(self->chip_, settings, false, IS31FL3749_DETECT_LEAST_GCC * UINT32_C(0x010101));
    vsb_stop_deghosting(self->chip_, settings);
    vsb_set_setting(settings, IS31FL3749_PSM, 0);
    vsb_set_setting(settings, IS31FL3749_GPWM, 0);
    vsb_set_setting(settings, IS31FL3749_OSDE, 0);
}

static void armed(const vsb_host *self, size_t index, uint8_t *settings) {
    disarmed(self, index, settings);
    vsb_set_setting(settings, IS31FL3749_OSDS, row_on_test(self));
    vsb_set_setting(settings, IS31FL3749_OSDE,
                    tests_for_open(self) ? IS31FL3749_DETECT_OPEN : IS31FL3749_DETECT_SHORT);
}

static bool powers_row(const vsb_host *self, size_t index) {
    return is31fl3749_powers(&vsb_shadow_of(self, index)[VSB_SHADOW_SENT], row_on_test(self));
}

static void take_result(vsb_host *self) {
    const size_t length = self->config_.length;
    for (size_t i = 0; i < length; i++) {
        vsb_faults *faults = (vsb_faults *)self->result_ + i;
        const uint32_t result = vsb_unpack_result(vsb_host_answer(self, i, length));
        if (result != 0 && powers_row(self, i)) {
            (tests_for_open(self) ? faults->open : faults->shorted)[row_on_test(self)] |= result;
            faults->flags |= tests_for_open(self) ? VSB_FAULT_OPEN : VSB_FAULT_SHORT;
        }
    }
}

static void test(vsb_host *self) {
    const size_t length = self->config_.length;
    bool scanned = false;
    for (size_t i = 0; i < length && !scanned; i++) {
        scanned = powers_row(self, i);
    }
    if (!scanned) {
        return;
    }
    const unsigned step = ((unsigned)self->step_ - TESTS) % STEPS_A_TEST;
    self->pause_due_ = step == ARM || step == CLEAR_AGAIN;
    if (step == DISARM || step == ARM) {
        vsb_host_send_word(self, VSB_FC1, length, step == ARM ? armed : disarmed);
    } else if (step == CLEAR_OLD || step == CLEAR_AGAIN) {
        vsb_host_send(self, VSB_COMMAND_CLEAR, 0);
    } else if (step == READ || step == READ_AGAIN) {
        vsb_host_send_read(self, VSB_OPEN_SHORT, length);
    } else {
        take_result(self);
    }
}

/// The rows go dark before the settings come back, or the test picture would flash at full current.
static bool detect_faults(vsb_host *self) {
    const unsigned step = self->step_;
    if (step == SCALE_ROWS) {
        vsb_host_take_flags(self);
    }
    if (step < READ_FLAGS || step == DISARM_LAST) {
        vsb_host_send_word(self, step == DIM ? VSB_FC0 : VSB_FC1, self->config_.length, disarmed);
    } else if (step == READ_FLAGS) {
        vsb_host_send_read(self, VSB_FLAGS, self->config_.length);
    } else if (step < LIGHT_ROWS) {
        vsb_host_send(self, VSB_COMMAND_WRITE(VSB_SCALING(step - SCALE_ROWS)), 0xFF);
    } else if (step < SHOW_LIT) {
        vsb_host_send(self, VSB_COMMAND_WRITE(VSB_PWM(step - LIGHT_ROWS)), TEST_PWM);
    } else if (step == SHOW_LIT || step == SHOW_DARK) {
        vsb_host_send(self, VSB_COMMAND_UPDATE, 0);
    } else if (step < DISARM_LAST) {
        test(self);
    } else if (step < SHOW_DARK) {
        vsb_host_send(self, VSB_COMMAND_WRITE(VSB_PWM(step - DARKEN_ROWS)), 0);
    } else if (step == CLEAR_LAST) {
        vsb_host_send(self, VSB_COMMAND_CLEAR, 0);
        vsb_host_restore(self);
    }
    return step != DONE;
}

lumi_status vsb_host_detect_faults(vsb_host *self, vsb_faults *faults) {
    if (self->chip_->map.tag != IS31FL3749_TAG) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    return vsb_host_begin(self, detect_faults, faults);
}

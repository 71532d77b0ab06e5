// Holds a read of open or short results to the conditions that the datasheets give. Results stay
// until Clear, so it is enough that the conditions were met at some time since.
#include <vsb/internal/checker.h>

typedef struct vsb_checker_test test_state;
typedef struct vsb_checker_verdict verdict;

/// What was read since the last write.
enum {
    READ_FC0 = 1,
    READ_FLAGS = 2
};

/// A chip that tests on demand has one result for both kinds of fault.
#define ONLY_RESULT 1U

/// The results that are being gathered: bit 0 for opens, and bit 1 for shorts.
static unsigned armed_results(const vsb_checker_chip *state) {
    const vsb_led_test *test = &state->chip_->test;
    const uint32_t kind = vsb_checked_setting(state, test->kind);
    if (state->chip_->tests_on_demand) {
        return kind == test->kinds[0] || kind == test->kinds[1] ? ONLY_RESULT : 0;
    }
    return ((kind & test->kinds[0]) != 0 ? 1U : 0U) | ((kind & test->kinds[1]) != 0 ? 2U : 0U);
}

// The conditions of a test on demand

static uint8_t bit_of(unsigned condition) {
    return (uint8_t)(1U << (condition - VSB_FINDING_DETECT_SHUTDOWN));
}

/// `is_known` is false if it fails only by a power-on value that the stream has not seen.
static void fail(verdict *result, vsb_finding_kind condition, bool is_known) {
    result->failed |= bit_of(condition);
    result->doubted |= (uint8_t)(is_known ? 0 : bit_of(condition));
}

/// Whether a global current does not suit the test, and the first that does not.
static bool has_wrong_current(const vsb_checker_chip *state, uint8_t *current) {
    for (unsigned colour = 0; colour < 3; colour++) {
        if (!vsb_suits_led_test(state->chip_, state->settings_, colour)) {
            *current = vsb_global_current(state->chip_, state->settings_, colour);
            return true;
        }
    }
    return false;
}

static void judge_row(const vsb_checker_chip *state, verdict *result) {
    const unsigned row = result->row;
    const unsigned source = vsb_source_row(state, row);
    const vsb_columns *shown = &state->shown_.rows[source][state->drive_.resolution];
    const bool all_on = state->drive_.global_duty == VSB_ALL_ON;
    const uint32_t testable = all_on ? VSB_ALL_COLUMNS : shown->testable;
    const uint32_t too_dim = testable != 0 ? shown->lit & ~testable : VSB_ALL_COLUMNS;
    if (!vsb_has_row(state->drive_.rows, row)) {
        fail(result, VSB_FINDING_DETECT_ROW, true);
    } else if (state->drive_.global_duty == VSB_ALL_OFF) {
        fail(result, VSB_FINDING_DETECT_ALL_OFF, true);
    } else if (too_dim != 0) {
        result->led = vsb_first_led(row, too_dim);
        fail(result, VSB_FINDING_DETECT_DUTY, vsb_has_row(state->shown_.known_rows, source));
    } else if ((testable & state->unscaled_[source]) != 0) {
        result->led = vsb_first_led(row, testable & state->unscaled_[source]);
        fail(result, VSB_FINDING_DETECT_SCALING, true);
    }
}

static verdict judge(const vsb_checker_chip *state) {
    const vsb_chip *chip = state->chip_;
    verdict result = {.row = (uint8_t)(vsb_checked_setting(state, chip->test.row) & 3U)};
    if (state->drive_.shut_down) {
        fail(&result, VSB_FINDING_DETECT_SHUTDOWN, true);
    }
    if (has_wrong_current(state, &result.current)) {
        fail(&result, VSB_FINDING_DETECT_CURRENT, vsb_knows(state, chip->global_currents));
    } else if (state->armed_early_) {
        fail(&result, VSB_FINDING_DETECT_ORDER, !state->armed_blindly_);
    }
    if (vsb_is_deghosting(chip, state->settings_)) {
        fail(&result, VSB_FINDING_DETECT_DEGHOST, true);
    }
    judge_row(state, &result);
    return result;
}

// What has been tested

static void follow_test_on_demand(vsb_checker_chip *state) {
    test_state *test = &state->test_;
    if (!vsb_knows(state, state->chip_->test.kind)) {
        test->may_have_passed = ONLY_RESULT;
    }
    if (armed_results(state) == 0) {
        return;
    }
    const uint8_t kind = (uint8_t)vsb_checked_setting(state, state->chip_->test.kind);
    const verdict now = judge(state);
    if (kind != test->kind || now.row != test->verdict.row) {
        test->mixed |= test->has_run;
        test->passed = test->may_have_passed = 0;
    }
    test->kind = kind;
    test->verdict = now;
    test->has_run |= !state->drive_.shut_down;
    test->passed |= now.failed == 0;
    test->may_have_passed |= now.failed == now.doubted;
}

static void follow_steady_test(vsb_checker_chip *state) {
    test_state *test = &state->test_;
    const uint8_t armed = (uint8_t)(state->drive_.shut_down ? 0 : armed_results(state));
    if (state->shown_.rows[0][state->drive_.resolution].testable != 0) {
        test->passed |= armed;
        test->unread |= armed;
    } else if (state->shown_.known_rows == 0) {
        test->may_have_passed |= armed;
    }
}

// The read

/// What may be due to a cut is said once a chip, and not at all of one that was set up earlier.
static void report(vsb_checker *self, vsb_finding_kind kind, lumi_finding place, bool in_doubt) {
    vsb_checker_chip *state = &self->config_.chips[place.device - 1];
    const uint32_t bit = UINT32_C(1) << (kind - VSB_FINDING_DETECT_SETUP);
    if (in_doubt && (state->set_up_earlier_ || (state->doubts_told_ & bit) != 0)) {
        return;
    }
    state->doubts_told_ |= in_doubt ? bit : 0;
    place.cut = in_doubt ? LUMI_CUT_START : LUMI_CUT_NONE;
    vsb_report(self, kind, place);
}

static bool may_hold_unseen_test(const test_state *test, unsigned result) {
    return test->emptied_by == VSB_NONE || (test->may_have_passed & result) != 0;
}

/// Every chip gets the same commands, so one that lacks a row is read along with those that have
/// it.
static bool any_scans_its_row(const vsb_checker *self) {
    for (size_t i = 0; i < self->length_; i++) {
        const test_state *test = &self->config_.chips[i].test_;
        if (test->kind != 0 && (test->verdict.failed & bit_of(VSB_FINDING_DETECT_ROW)) == 0) {
            return true;
        }
    }
    return false;
}

static void report_conditions(vsb_checker *self, const test_state *test, lumi_finding place) {
    const verdict *last = &test->verdict;
    for (unsigned kind = VSB_FINDING_DETECT_SHUTDOWN; kind <= VSB_FINDING_DETECT_SCALING; kind++) {
        if ((last->failed & bit_of(kind)) != 0 &&
            (kind != VSB_FINDING_DETECT_ROW || !any_scans_its_row(self))) {
            place.value = kind == VSB_FINDING_DETECT_CURRENT ? last->current : last->row;
            place.led = kind >= VSB_FINDING_DETECT_DUTY ? last->led : 0;
            report(self, (vsb_finding_kind)kind, place,
                   (last->doubted & bit_of(kind)) != 0 || test->may_have_passed != 0);
        }
    }
}

static void check_test_on_demand(vsb_checker *self, test_state *test, lumi_finding place) {
    if (test->kind == 0) {
        report(self, VSB_FINDING_DETECT_SETUP, place, may_hold_unseen_test(test, ONLY_RESULT));
    } else if (test->passed == 0) {
        report_conditions(self, test, place);
    }
    if (test->result_read) {
        report(self, VSB_FINDING_DETECT_STALE, place, false);
    } else if (test->mixed) {
        report(self, VSB_FINDING_DETECT_MIXED, place, false);
    } else if (test->kind != 0 && test->emptied_by == VSB_RESET) {
        report(self, VSB_FINDING_DETECT_AFTER_RESET, place, false);
    } else if (test->kind != 0 && test->emptied_by == VSB_NONE) {
        report(self, VSB_FINDING_DETECT_NO_CLEAR, place, true);
    }
    test->result_read = true;
}

static void check_steady_test(vsb_checker *self, vsb_checker_chip *state, lumi_finding place) {
    test_state *test = &state->test_;
    const unsigned result = place.address == state->chip_->test.results[0] ? 1U : 2U;
    const bool in_doubt = may_hold_unseen_test(test, result);
    if (test->reads == (READ_FC0 | READ_FLAGS)) {
        return; // A dump of all registers, which expects no test.
    }
    if ((armed_results(state) & result) == 0) {
        if ((test->unread & result) == 0) {
            report(self, VSB_FINDING_DETECT_OFF, place, in_doubt);
        }
    } else if ((test->passed & result) == 0) {
        report(self,
               state->drive_.shut_down ? VSB_FINDING_DETECT_SHUTDOWN : VSB_FINDING_DETECT_DUTY,
               place, in_doubt);
    }
    test->unread &= (uint8_t)~result;
}

static void check_read(vsb_checker *self, uint16_t device, uint16_t address) {
    vsb_checker_chip *state = &self->config_.chips[device - 1];
    const vsb_chip *chip = state->chip_;
    const lumi_finding place = {.device = device, .address = address, .wanted = chip->test_percent};
    if (address != chip->test.results[0] && address != chip->test.results[1]) {
        const unsigned read = address == VSB_FC0 ? READ_FC0 : address == VSB_FLAGS ? READ_FLAGS : 0;
        state->test_.reads = (uint8_t)(state->test_.reads | read);
    } else if (chip->tests_on_demand) {
        check_test_on_demand(self, &state->test_, place);
    } else {
        check_steady_test(self, state, place);
    }
}

void vsb_check_detection(vsb_checker *self, const vsb_event *event) {
    vsb_checker_chip *state = &self->config_.chips[event->device - 1];
    const uint16_t address = vsb_command_address(event->command);
    if (event->type == VSB_READ) {
        check_read(self, event->device, address);
    } else if (event->type == VSB_WRITE) {
        uint8_t current;
        state->test_.reads = 0;
        if (address == VSB_FC1) {
            state->armed_early_ = has_wrong_current(state, &current);
            state->armed_blindly_ = !vsb_knows(state, state->chip_->global_currents);
        }
    } else if (!state->drive_.shut_down && (event->type == VSB_CLEAR || event->type == VSB_RESET)) {
        state->test_ = (test_state){.emptied_by = event->type};
    }
    (state->chip_->tests_on_demand ? follow_test_on_demand : follow_steady_test)(state);
}

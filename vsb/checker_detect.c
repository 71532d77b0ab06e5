// Holds a read of open or short results to the conditions that the datasheets give.
#include <vsb/internal/checker.h>

/// What was read since the last write.
enum {
    READ_FC0 = 1,
    READ_FLAGS = 2
};

static bool is_armed(const vsb_checker_chip *state, uint16_t result) {
    const vsb_led_test *test = &state->chip_->test;
    const uint32_t kind = vsb_checked_setting(state, test->kind);
    if (state->chip_->tests_on_demand) {
        return kind == test->kinds[0] || kind == test->kinds[1];
    }
    return (kind & test->kinds[result == test->results[1]]) != 0;
}

/// Whether a global current is known not to suit the test, and the first that does not.
static bool has_wrong_current(const vsb_checker_chip *state, uint32_t *current) {
    const vsb_chip *chip = state->chip_;
    for (unsigned colour = 0; colour < 3 && vsb_knows(state, chip->global_currents); colour++) {
        if (!vsb_suits_led_test(chip, state->settings_, colour)) {
            *current = vsb_global_current(chip, state->settings_, colour);
            return true;
        }
    }
    return false;
}

static unsigned tested_row(const vsb_checker_chip *state) {
    return vsb_checked_setting(state, state->chip_->test.row) & 3U;
}

/// Every chip gets the same commands, so one that lacks a row is read along with those that have
/// it.
static bool any_scans_its_row(const vsb_checker *self) {
    for (size_t i = 0; i < self->length_; i++) {
        const vsb_checker_chip *state = &self->config_.chips[i];
        if (state->chip_ != NULL && vsb_has_row(state->drive_.rows, tested_row(state))) {
            return true;
        }
    }
    return false;
}

static void check_row(vsb_checker *self, const vsb_checker_chip *state, lumi_finding place) {
    const unsigned row = tested_row(state);
    const unsigned source = vsb_source_row(state, row);
    const vsb_columns *shown = &state->shown_.rows[source][state->drive_.resolution];
    const bool all_on = state->drive_.global_duty == VSB_ALL_ON;
    const uint32_t testable = all_on ? VSB_ALL_COLUMNS : shown->testable;
    const uint32_t too_dim = testable != 0 ? shown->lit & ~testable : VSB_ALL_COLUMNS;
    place.value = row;
    place.wanted = state->chip_->test_percent;
    if (!vsb_has_row(state->drive_.rows, row)) {
        if (!any_scans_its_row(self)) {
            vsb_report(self, VSB_FINDING_DETECT_ROW, place);
        }
    } else if (state->drive_.global_duty == VSB_ALL_OFF) {
        vsb_report(self, VSB_FINDING_DETECT_ALL_OFF, place);
    } else if (too_dim != 0 && vsb_has_row(state->shown_.known_rows, source)) {
        place.led = vsb_first_led(row, too_dim);
        vsb_report(self, VSB_FINDING_DETECT_DUTY, place);
    } else if ((testable & state->unscaled_[source]) != 0) {
        place.led = vsb_first_led(row, testable & state->unscaled_[source]);
        vsb_report(self, VSB_FINDING_DETECT_SCALING, place);
    }
}

static void check_test_on_demand(vsb_checker *self, const vsb_checker_chip *state,
                                 lumi_finding place) {
    if (state->drive_.shut_down) {
        vsb_report(self, VSB_FINDING_DETECT_SHUTDOWN, place);
    }
    if (has_wrong_current(state, &place.value)) {
        vsb_report(self, VSB_FINDING_DETECT_CURRENT, place);
    } else if (state->test_.armed_early) {
        vsb_report(self, VSB_FINDING_DETECT_ORDER, place);
    }
    if (vsb_is_deghosting(state->chip_, state->settings_)) {
        vsb_report(self, VSB_FINDING_DETECT_DEGHOST, place);
    }
    if (vsb_knows(state, state->chip_->test.row)) {
        check_row(self, state, place);
    }
}

/// Such a chip keeps what it has found, so it is enough that an LED was bright since Clear.
static void check_steady_test(vsb_checker *self, const vsb_checker_chip *state,
                              lumi_finding place) {
    if (state->test_.was_bright) {
        return;
    }
    place.wanted = state->chip_->test_percent;
    if (state->drive_.shut_down) {
        vsb_report(self, VSB_FINDING_DETECT_SHUTDOWN, place);
    } else if (state->shown_.known_rows != 0) {
        vsb_report(self, VSB_FINDING_DETECT_DUTY, place);
    }
}

static void check_read(vsb_checker *self, vsb_checker_chip *state, lumi_finding place) {
    const vsb_chip *chip = state->chip_;
    if (!chip->tests_on_demand && state->test_.reads == (READ_FC0 | READ_FLAGS)) {
        return; // A dump of all registers, which expects no test.
    }
    if (vsb_knows(state, chip->test.kind) && !is_armed(state, place.address)) {
        vsb_report(self, chip->tests_on_demand ? VSB_FINDING_DETECT_SETUP : VSB_FINDING_DETECT_OFF,
                   place);
    } else {
        (chip->tests_on_demand ? check_test_on_demand : check_steady_test)(self, state, place);
    }
    if (state->test_.result_read) {
        vsb_report(self, VSB_FINDING_DETECT_STALE, place);
    }
    state->test_.result_read = chip->tests_on_demand;
}

void vsb_check_detection(vsb_checker *self, const vsb_event *event) {
    vsb_checker_chip *state = &self->config_.chips[event->device - 1];
    struct vsb_checker_test *test = &state->test_;
    const uint16_t *results = state->chip_->test.results;
    const uint16_t address = vsb_command_address(event->command);
    const bool running = !state->drive_.shut_down;
    if (event->type == VSB_READ && (address == results[0] || address == results[1])) {
        check_read(self, state, (lumi_finding){.device = event->device, .address = address});
    } else if (event->type == VSB_READ) {
        const unsigned read = address == VSB_FC0 ? READ_FC0 : address == VSB_FLAGS ? READ_FLAGS : 0;
        test->reads = (uint8_t)(test->reads | read);
    } else if (event->type == VSB_WRITE) {
        uint32_t current;
        test->reads = 0;
        test->armed_early =
            address == VSB_FC1 ? has_wrong_current(state, &current) : test->armed_early;
    } else if (running && (event->type == VSB_CLEAR || event->type == VSB_RESET)) {
        *test =
            (struct vsb_checker_test){.armed_early = test->armed_early && event->type == VSB_CLEAR};
    }
    test->was_bright |= running && state->shown_.rows[0][state->drive_.resolution].testable != 0;
}

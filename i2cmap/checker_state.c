// What is wrong with the state in which the traffic leaves a chip's LEDs.
//
// What the traffic does not tell counts as at power-on, and gives a finding with LUMI_CUT_START.
#include <i2cmap/internal/checker.h>

/// What can be wrong with a single LED.
typedef enum flaw {
    FLAW_PARTIAL_ON,
    FLAW_PARTIAL_MODE,
    FLAW_PARTIAL_PWM,
    FLAW_OFF,
    FLAW_BREATH_OFF,
    FLAW_NO_SWITCH,
    FLAW_NO_BREATHING,
    FLAW_BREATH_OVER,
    FLAW_BREATH_RESTARTED,
    FLAW_UNSCANNED,
    FLAW_COUNT
} flaw;

typedef struct survey {
    const i2cmap_checker *checker;
    const i2cmap_family *family;
    bool start_up;
    bool frames_muddled;
    unsigned ended, stifled; ///< A bit for each such breath mode.
    unsigned led;            ///< The one being looked at.
    bool asks;               ///< Some LED has a brightness.
    uint16_t asking;         ///< The first of them.
    /// Each names the first LED, and counts them all in `value`.
    i2cmap_verdict flaws[FLAW_COUNT];
} survey;

/// A setting that other data has overwritten would only repeat that finding.
static void report(i2cmap_checker *self, i2cmap_finding_kind kind, i2cmap_verdict found) {
    if (!i2cmap_is_muddled(self, found.address)) {
        i2cmap_report_state(self, kind, found);
    }
}

static bool any_muddled(const survey *self, const unsigned *cells, unsigned count) {
    static const i2cmap_series settings[] = {SERIES_SWITCH, SERIES_SCALING, SERIES_MODE};
    bool muddled = false;
    for (size_t i = 0;
         self->checker->leds_.settings.any_muddled && i < count * LUMI_COUNT(settings); i++) {
        const i2cmap_series series = settings[i / count];
        muddled = muddled ||
                  (i2cmap_has_series(self->family, series) &&
                   i2cmap_is_muddled(self->checker,
                                     i2cmap_cell_address(self->family, series, cells[i % count])));
    }
    return muddled;
}

static unsigned count_cells(const uint8_t *bits, const unsigned *cells, unsigned count) {
    unsigned set = 0;
    for (unsigned i = 0; i < count; i++) {
        set += i2cmap_bit(bits, cells[i]);
    }
    return set;
}

/// One LED of which it is certain makes the finding so, and is the one that it names.
static void note(survey *self, flaw which, uint16_t address, uint8_t cut) {
    i2cmap_verdict *found = &self->flaws[which];
    if (found->value++ == 0 || (cut == LUMI_CUT_NONE && found->cut != LUMI_CUT_NONE)) {
        found->address = address;
        found->led = (uint16_t)self->led;
        found->cut = cut;
    }
}

static void note_cell(survey *self, flaw which, i2cmap_series series, unsigned cell, uint8_t cut) {
    note(self, which, i2cmap_cell_address(self->family, series, cell), cut);
}

static bool several(unsigned bits) {
    return (bits & (bits - 1)) != 0;
}

static void survey_square(survey *self, const unsigned *cells, unsigned count) {
    const i2cmap_knowledge *known = &self->checker->leds_;
    const uint8_t ending = i2cmap_ending(self->checker, WAIT_SETTING);
    const unsigned on = count_cells(known->on, cells, count);
    const unsigned off = count_cells(known->off, cells, count);
    if (on != 0 && on != count && (off != 0 || self->start_up)) {
        note_cell(self, FLAW_PARTIAL_ON, SERIES_SWITCH, cells[0],
                  off != 0 ? ending : LUMI_CUT_START);
    }
    unsigned modes = 0;
    unsigned assumed = 0;
    for (unsigned i = 0; i < count; i++) {
        modes |= known->by_led.modes[cells[i]];
        assumed |= known->by_led.modes[cells[i]] == 0 && self->start_up;
    }
    if (several(modes | assumed)) {
        note_cell(self, FLAW_PARTIAL_MODE, SERIES_MODE, cells[0],
                  several(modes) ? ending : LUMI_CUT_START);
    }
    const unsigned written = count_cells(known->written, cells, count);
    if (count_cells(known->lit, cells, count) == 1 && (written == 1 || written == count)) {
        // Any picture may be stopped between two cells, however many went before.
        const uint8_t cut = self->checker->quiet_ ? LUMI_CUT_NONE : LUMI_CUT_END;
        note_cell(self, FLAW_PARTIAL_PWM, SERIES_DUTY, cells[0],
                  written == count ? cut : LUMI_CUT_START);
    }
}

/// `cells` have a brightness, and none is known to be on. An LED that was lit first may have been
/// switched off only for a while.
static void survey_switches(survey *self, const unsigned *cells, unsigned count, bool has_pwm) {
    const i2cmap_knowledge *known = &self->checker->leds_;
    const i2cmap_series series =
        i2cmap_has_series(self->family, SERIES_SCALING) ? SERIES_SCALING : SERIES_SWITCH;
    if (count_cells(known->off, cells, count) != count) {
        note_cell(self, FLAW_NO_SWITCH, series, cells[0], LUMI_CUT_START);
    } else {
        note_cell(self, has_pwm ? FLAW_OFF : FLAW_BREATH_OFF, series, cells[0],
                  count_cells(known->unshown, cells, count) != 0
                      ? i2cmap_ending(self->checker, WAIT_SWITCH)
                      : LUMI_CUT_END);
    }
}

static void note_asking(survey *self) {
    self->asking = self->asks ? self->asking : (uint16_t)self->led;
    self->asks = true;
}

static void survey_framed_led(survey *self) {
    const i2cmap_knowledge *known = &self->checker->leds_;
    unsigned cells[MOST_FRAMES];
    const unsigned count = i2cmap_played_cells(self->checker, self->led, cells);
    for (unsigned cell = self->led; cell < self->family->cell_count;
         cell += self->family->page_cells) {
        if (i2cmap_bit(known->lit, cell)) {
            note_asking(self);
        }
    }
    if (count != 0 && count_cells(known->on, cells, count) == 0 && !self->frames_muddled &&
        !any_muddled(self, cells, count)) {
        survey_switches(self, cells, count, true);
    }
}

/// `cells` have a brightness, but those that are on have only a breath mode.
static void survey_breath(survey *self, const unsigned *cells, unsigned count) {
    const i2cmap_knowledge *known = &self->checker->leds_;
    if (known->config != I2CMAP_UNKNOWN &&
        !i2cmap_is_known_set(known->config, self->family->animation)) {
        note(self, FLAW_NO_BREATHING, self->family->config,
             count_cells(known->written, cells, count) == count
                 ? i2cmap_ending(self->checker, WAIT_SETTING)
                 : LUMI_CUT_START);
    }
}

/// `cells` have a brightness, and some are on. While a cell breathes, its PWM has no part.
static void survey_breath_time(survey *self, const unsigned *cells, unsigned count) {
    const i2cmap_knowledge *known = &self->checker->leds_;
    if ((self->ended | self->stifled) == 0) {
        return; // As on every chip that does not breathe.
    }
    unsigned modes = 0;
    for (unsigned i = 0; i < count; i++) {
        const unsigned mode = known->by_led.modes[cells[i]];
        modes |= mode != 0 ? mode : 1U;
    }
    if ((modes & ~self->ended) == 0) {
        note(self, FLAW_BREATH_OVER, self->family->config, LUMI_CUT_END);
    } else if ((modes & ~self->stifled) == 0) {
        note(self, FLAW_BREATH_RESTARTED, self->family->config, LUMI_CUT_NONE);
    }
}

static void survey_led(survey *self) {
    const i2cmap_chip *chip = self->checker->chip_;
    const i2cmap_knowledge *known = &self->checker->leds_;
    unsigned cells[4];
    const unsigned all = i2cmap_cells(chip, self->led, cells);
    if (any_muddled(self, cells, all)) {
        if (count_cells(known->lit, cells, all) != 0) {
            note_asking(self);
        }
        return;
    }
    if (all > 1) {
        survey_square(self, cells, all);
    }
    unsigned count = 0;
    bool shows_pwm = false;
    for (unsigned i = 0; i < all; i++) {
        const bool lit = i2cmap_bit(known->lit, cells[i]);
        shows_pwm = shows_pwm || (lit && i2cmap_bit(known->on, cells[i]));
        if (lit ||
            (i2cmap_has_series(self->family, SERIES_MODE) && known->by_led.modes[cells[i]] > 1)) {
            cells[count++] = cells[i];
        }
    }
    if (count == 0) {
        return;
    }
    note_asking(self);
    if (count_cells(known->on, cells, count) == 0) {
        survey_switches(self, cells, count, count_cells(known->lit, cells, count) != 0);
    } else {
        survey_breath_time(self, cells, count);
        if (!shows_pwm) {
            survey_breath(self, cells, count);
        }
    }
    if (known->config != I2CMAP_UNKNOWN &&
        self->led / chip->matrix_->columns >=
            i2cmap_scanned_rows(chip->matrix_, (unsigned)known->config)) {
        note(self, FLAW_UNSCANNED, self->family->config,
             i2cmap_ending(self->checker, WAIT_SETTING));
    }
}

static void report_flaws(i2cmap_checker *self, const survey *found) {
    const bool scales = i2cmap_has_series(found->family, SERIES_SCALING);
    // Frames hold anything at power-on.
    const i2cmap_finding_kind no_switch = found->family->frames != NULL
                                              ? I2CMAP_FINDING_RANDOM_SWITCH
                                              : I2CMAP_FINDING_NO_SWITCH_SEEN;
    const i2cmap_finding_kind kinds[FLAW_COUNT] = {
        [FLAW_PARTIAL_ON] = I2CMAP_FINDING_PARTIAL_ON,
        [FLAW_PARTIAL_MODE] = I2CMAP_FINDING_PARTIAL_MODE,
        [FLAW_PARTIAL_PWM] = I2CMAP_FINDING_PARTIAL_PWM,
        [FLAW_OFF] = scales ? I2CMAP_FINDING_ZERO_SCALING : I2CMAP_FINDING_LED_OFF,
        [FLAW_BREATH_OFF] = I2CMAP_FINDING_BREATH_OFF,
        [FLAW_NO_SWITCH] = scales ? I2CMAP_FINDING_NO_SCALING_SEEN : no_switch,
        [FLAW_NO_BREATHING] = I2CMAP_FINDING_NO_BREATHING,
        [FLAW_BREATH_OVER] = I2CMAP_FINDING_BREATH_OVER,
        [FLAW_BREATH_RESTARTED] = I2CMAP_FINDING_BREATH_RESTARTED,
        [FLAW_UNSCANNED] = I2CMAP_FINDING_ROW_UNSCANNED,
    };
    for (size_t which = 0; which < FLAW_COUNT; which++) {
        if (found->flaws[which].value != 0 && (which != FLAW_NO_SWITCH || found->start_up)) {
            report(self, kinds[which], found->flaws[which]);
        }
    }
}

static void check_ban(i2cmap_checker *self, const survey *found) {
    const i2cmap_knowledge *known = &self->leds_;
    const i2cmap_ban *ban = found->family->ban;
    if (known->config == I2CMAP_UNKNOWN || (known->config & ban->mask) != ban->value ||
        i2cmap_is_muddled(self, found->family->config)) {
        return;
    }
    for (size_t i = 0; i < LUMI_COUNT(ban->needs); i++) {
        const unsigned index = (unsigned)ban->needs[i].address - found->family->timing;
        const bool seen = ((unsigned)known->known_timing >> index & 1U) != 0;
        if ((seen || found->start_up) && (known->timing[index] & ban->needs[i].mask) == 0) {
            report(
                self, seen ? I2CMAP_FINDING_FORBIDDEN : I2CMAP_FINDING_NO_REST_SEEN,
                (i2cmap_verdict){.address = ban->needs[i].address,
                                 .cut = seen ? i2cmap_ending(self, WAIT_SETTING) : LUMI_CUT_START});
        }
    }
}

/// Whether the capture shows the chip being set up, if only with values that leave it dark.
static bool is_set_up(const i2cmap_checker *self) {
    const i2cmap_knowledge *known = &self->leds_;
    return known->was_reset || i2cmap_shows_start_up(self) ||
           (known->config != I2CMAP_UNKNOWN && known->current != I2CMAP_UNKNOWN &&
            i2cmap_any_set(known->on, sizeof known->on));
}

/// A chip that was lit first may have been darkened only for a while, however much is drawn
/// meanwhile. One that the capture does not set up may have been lit before it.
static void report_gate(i2cmap_checker *self, i2cmap_finding_kind kind, uint16_t address,
                        i2cmap_wait wait) {
    const bool never_lit = !self->leds_.blanked[wait] && is_set_up(self);
    report(self, kind,
           (i2cmap_verdict){.address = address,
                            .cut = never_lit ? i2cmap_ending(self, wait) : LUMI_CUT_END,
                            .cause = wait == WAIT_WAKE ? CAUSE_WAKE : CAUSE_CURRENT});
}

static void check_gates(i2cmap_checker *self, const i2cmap_family *family) {
    const i2cmap_knowledge *known = &self->leds_;
    if (known->config != I2CMAP_UNKNOWN && !i2cmap_is_known_set(known->config, family->wake)) {
        report_gate(self, I2CMAP_FINDING_SHUTDOWN, family->config, WAIT_WAKE);
    }
    if (known->current == 0) {
        report_gate(self, I2CMAP_FINDING_ZERO_CURRENT, family->current, WAIT_CURRENT);
    }
}

/// With a start-up, the one setting that it lacks has its own code. Without, all share a finding.
static void check_unknowns(i2cmap_checker *self, const survey *found) {
    const i2cmap_knowledge *known = &self->leds_;
    const i2cmap_verdict *switches = &found->flaws[FLAW_NO_SWITCH];
    const bool no_wake = known->config == I2CMAP_UNKNOWN;
    const bool no_current =
        known->current == I2CMAP_UNKNOWN && found->family->current != I2CMAP_NO_ADDRESS;
    i2cmap_verdict first = {.address = no_wake ? found->family->config : found->family->current,
                            .led = found->asking,
                            .cut = LUMI_CUT_START};
    if (found->start_up) {
        if (no_wake || no_current) {
            i2cmap_report_state(
                self, no_wake ? I2CMAP_FINDING_NO_WAKE_SEEN : I2CMAP_FINDING_NO_CURRENT_SEEN,
                first);
        }
        return;
    }
    first = no_wake || no_current ? first : *switches;
    first.value = (uint16_t)(no_wake + no_current + (switches->value != 0));
    if (first.value != 0 && !known->mid_run && !self->guessed_) {
        i2cmap_report_state(self, I2CMAP_FINDING_NO_START_SEEN, first);
    }
}

static void check_timing(i2cmap_checker *self) {
    const i2cmap_knowledge *known = &self->leds_;
    if (known->uncommitted != 0) {
        report(self, I2CMAP_FINDING_NO_UPDATE,
               (i2cmap_verdict){.address = known->uncommitted,
                                .value = self->chip_->commit_address >> 8,
                                .wanted = self->chip_->commit_address & 0xFFU,
                                .cut = known->timing_changed ? i2cmap_ending(self, WAIT_SETTING)
                                                             : LUMI_CUT_START,
                                .cause = CAUSE_TIMING});
    }
}

void i2cmap_check_state(i2cmap_checker *self) {
    const i2cmap_family *family = i2cmap_checked_family(self);
    survey found = {.checker = self,
                    .family = family,
                    .start_up = i2cmap_shows_start_up(self),
                    .frames_muddled = family->frames != NULL && i2cmap_are_frames_muddled(self),
                    .ended = i2cmap_ended_modes(self),
                    .stifled = i2cmap_stifled_modes(self)};
    for (; found.led < i2cmap_chip_led_count(self->chip_); found.led++) {
        if (family->frames != NULL) {
            survey_framed_led(&found);
        } else {
            survey_led(&found);
        }
    }
    if (!self->guessed_) {
        report_flaws(self, &found);
    }
    if (family->frames != NULL && !found.frames_muddled) {
        i2cmap_check_frames(self);
    }
    if (family->ban != NULL) {
        check_ban(self, &found);
    }
    if (found.asks) {
        check_gates(self, family);
        check_unknowns(self, &found);
    }
    if (self->leds_.unpaged_light && !self->leds_.mid_run &&
        !self->reports_[I2CMAP_FINDING_NO_START_SEEN].pending) {
        i2cmap_report_state(
            self, I2CMAP_FINDING_PAGE_SEEN_LATE,
            (i2cmap_verdict){.value = self->chip_->page_register, .cut = LUMI_CUT_START});
    }
    i2cmap_check_strays(self);
    i2cmap_check_bursts(self);
    check_timing(self);
}

#include <vsb/checker.h>

#include <lumicore/internal/compiler.h>
#include <vsb/internal/chip.h>

#define LASTING_US UINT32_C(1000000)
#define LASTING_PICTURES 3U

/// PWM may be put in place long before it is to show, so time alone says nothing about these.
#define PATIENT_STATES (1U << VSB_FINDING_NO_UPDATE | 1U << VSB_FINDING_PWM_IN_SHUTDOWN)

enum {
    FC0_WRITTEN = 1,
    FC1_WRITTEN = 2
};

void vsb_checker_init(vsb_checker *self, const vsb_checker_config *config) {
    *self = (vsb_checker){.config_ = *config};
    for (size_t i = 0; i < config->chip_count; i++) {
        config->chips[i] = (vsb_checker_chip){0};
    }
}

// Findings about one transfer or frame

static void report(vsb_checker *self, vsb_finding_kind kind, lumi_finding finding) {
    const bool lost = (kind >= VSB_FINDING_BAD_LENGTH && kind <= VSB_FINDING_UNLATCHED_READ) ||
                      kind == VSB_FINDING_UNKNOWN_COMMAND;
    finding.kind = (uint8_t)kind;
    finding.level = lost ? LUMI_LEVEL_ERROR : LUMI_LEVEL_WARNING;
    if (self->repeats_[kind] < VSB_CHECKER_REPEATS) {
        self->repeats_[kind]++;
        self->queue_[self->queued_++] = finding;
    }
}

static vsb_finding_kind kind_of_error(const vsb_event *event) {
    if (event->status == LUMI_ERROR_CUT_SHORT) {
        return VSB_FINDING_NO_LATCH;
    }
    if (event->status == LUMI_ERROR_AMBIGUOUS) {
        return VSB_FINDING_AMBIGUOUS_TRANSFER;
    }
    if (event->clocks % 8 != 0) {
        return VSB_FINDING_ODD_CLOCKS;
    }
    const uint32_t with_answer = 8 * (1 + VSB_WORD_SIZE);
    if (event->type == VSB_READ &&
        (event->length != 0 ? event->clocks == event->length * with_answer
                            : event->clocks % with_answer == 0)) {
        return VSB_FINDING_UNLATCHED_READ;
    }
    if (event->clocks_wanted == 0) {
        return VSB_FINDING_FITS_NO_CHAIN;
    }
    return event->type == VSB_RESPONSE ? VSB_FINDING_BAD_ANSWER_LENGTH : VSB_FINDING_BAD_LENGTH;
}

static void check_transfer(vsb_checker *self, const vsb_event *event) {
    const lumi_finding whole = {
        .device = LUMI_NO_DEVICE, .value = event->clocks, .wanted = event->clocks_wanted};
    if (event->guessed && self->repeats_[VSB_FINDING_AMBIGUOUS_LENGTH] == 0) {
        report(self, VSB_FINDING_AMBIGUOUS_LENGTH,
               (lumi_finding){.device = LUMI_NO_DEVICE, .value = event->length});
    }
    if (event->abandons_read) {
        report(self, VSB_FINDING_UNFINISHED_READ, whole);
    }
    if (event->mixed) {
        report(self, VSB_FINDING_MIXED_COMMANDS, whole);
    }
    if (event->status == LUMI_ERROR_HEADER) {
        report(self, VSB_FINDING_UNKNOWN_COMMAND,
               (lumi_finding){.device = event->device, .value = event->command});
    } else if (event->status != LUMI_OK) {
        report(self, kind_of_error(event), whole);
    }
}

static uint32_t setting(const vsb_checker_chip *state, lumi_field field) {
    return vsb_setting(state->settings_, field);
}

static bool is_shut_down(const vsb_checker_chip *state) {
    return setting(state, state->chip_->shutdown) != 0;
}

static uint8_t written_bit(uint16_t address) {
    return address >= VSB_FC1 ? FC1_WRITTEN : FC0_WRITTEN;
}

/// Whether a field of the word at `address` has a value that is wrong whatever the others are.
static bool is_broken(const vsb_checker_chip *state, const vsb_ban *ban, uint16_t address) {
    return ban->other == 0 && written_bit(lumi_field_address(ban->field)) == written_bit(address) &&
           vsb_has_value(state->settings_, ban->field, ban->values);
}

static bool holds_reserved_value(const vsb_checker_chip *state, uint16_t address) {
    const vsb_chip *chip = state->chip_;
    bool holds = is_broken(state, &chip->unlisted, address);
    for (size_t i = 0; i < chip->ban_count; i++) {
        holds |= is_broken(state, &chip->bans[i], address);
    }
    return holds;
}

static void check_reserved(vsb_checker *self, const vsb_checker_chip *state, lumi_finding place,
                           const uint8_t *data) {
    if (holds_reserved_value(state, place.address)) {
        report(self, VSB_FINDING_RESERVED_VALUE, place);
    }
    for (unsigned i = 0; i < VSB_WORD_SIZE; i++, place.address++) {
        const lumi_registers *run = lumi_regmap_at(&state->chip_->map, place.address);
        place.value = data[i];
        place.wanted = (uint8_t)((data[i] & run->defined) | (run->reset & ~run->defined));
        if (place.value != place.wanted) {
            report(self, VSB_FINDING_RESERVED_BITS, place);
            return;
        }
    }
}

static void check_detection(vsb_checker *self, vsb_checker_chip *state, lumi_finding place) {
    const vsb_led_test *test = &state->chip_->test;
    const uint32_t kind = setting(state, test->kind);
    bool sound = (state->written_ & FC1_WRITTEN) == 0 ||
                 ((kind == test->kinds[0] || kind == test->kinds[1]) &&
                  !vsb_is_deghosting(state->chip_, state->settings_));
    for (unsigned colour = 0; colour < 3 && (state->written_ & FC0_WRITTEN) != 0; colour++) {
        sound = sound && vsb_suits_led_test(state->chip_, state->settings_, colour);
    }
    if (!sound) {
        report(self, VSB_FINDING_DETECT_SETUP, place);
    }
    if (state->result_read_) {
        report(self, VSB_FINDING_DETECT_STALE, place);
    }
    state->result_read_ = true;
}

// Following a chip's state

static bool is_dark(const vsb_event *event) {
    return event->data[0] == 0 && memcmp(event->data, &event->data[1], event->size - 1) == 0;
}

/// Until a register is written it counts as reset, which alone is never a finding.
static void forget(vsb_checker_chip *state) {
    vsb_reset_settings(state->chip_, state->settings_);
    state->written_ = 0;
    state->awaits_update_ = false;
    state->result_read_ = false;
}

static void follow_write(vsb_checker *self, vsb_checker_chip *state, const vsb_event *event,
                         lumi_finding place) {
    if (vsb_is_setting(place.address)) {
        memcpy(&state->settings_[vsb_word_offset(place.address)], event->data, VSB_WORD_SIZE);
        state->written_ |= written_bit(place.address);
        state->lit_in_shutdown_ = state->lit_in_shutdown_ && is_shut_down(state);
        check_reserved(self, state, place, event->data);
    } else if (vsb_is_pwm(place.address)) {
        state->awaits_update_ = state->chip_->has_update;
        state->lit_in_shutdown_ |= is_shut_down(state) && !is_dark(event);
    }
}

static void follow(vsb_checker *self, vsb_checker_chip *state, const vsb_event *event) {
    const uint16_t address = vsb_command_address(event->command);
    const lumi_finding place = {.device = event->device, .address = address};
    if (event->type == VSB_WRITE) {
        follow_write(self, state, event, place);
    } else if (event->type == VSB_READ && address == VSB_OPEN_SHORT) {
        check_detection(self, state, place);
    } else if (event->type == VSB_RESPONSE && event->data != NULL && vsb_is_setting(address) &&
               (state->written_ & written_bit(address)) != 0 &&
               !vsb_same_word(state->chip_, address, event->data,
                              &state->settings_[vsb_word_offset(address)])) {
        report(self, VSB_FINDING_READ_BACK, place);
    } else if (event->type == VSB_RESET && is_shut_down(state)) {
        report(self, VSB_FINDING_RESET_IN_SHUTDOWN, place);
    } else if (event->type == VSB_RESET) {
        forget(state);
    } else if (!is_shut_down(state)) {
        state->awaits_update_ &= event->type != VSB_UPDATE;
        state->result_read_ &= event->type != VSB_CLEAR;
    }
}

static void follow_masters(vsb_checker *self, vsb_checker_chip *state) {
    const bool master = setting(state, state->chip_->sync) == 3;
    if (master == state->master_) {
        return;
    }
    state->master_ = master;
    self->first_master_ = 0;
    for (uint16_t device = self->length_; device != 0; device--) {
        self->first_master_ =
            self->config_.chips[device - 1].master_ ? device : self->first_master_;
    }
}

/// A bit for each state finding that is true of the chip now.
static uint8_t states_of(const vsb_checker *self, uint16_t device) {
    const vsb_checker_chip *state = &self->config_.chips[device - 1];
    const vsb_chip *chip = state->chip_;
    const bool running = !is_shut_down(state);
    const bool clock_written = (state->written_ & written_bit((uint16_t)chip->oscillator)) != 0;
    const uint32_t clock = clock_written ? UINT32_C(1) << setting(state, chip->oscillator) : 0;
    const bool holds[VSB_STATE_FINDINGS_] = {
        [VSB_FINDING_NO_UPDATE] = running && state->awaits_update_,
        [VSB_FINDING_PWM_IN_SHUTDOWN] = state->lit_in_shutdown_,
        [VSB_FINDING_PWM_CLOCK] =
            (clock & chip->mode_oscillators[setting(state, chip->pwm_mode) & 3U]) != clock,
        [VSB_FINDING_SPREAD_CLOCK] =
            setting(state, chip->spread) != 0 && (clock & chip->spread_oscillators) != clock,
        [VSB_FINDING_TWO_MASTERS] = state->master_ && self->first_master_ != device,
        [VSB_FINDING_DEGHOST_IN_SHUTDOWN] = !running && vsb_is_deghosting(chip, state->settings_),
        [VSB_FINDING_DI_ON_SPI] =
            self->config_.wiring.spi && setting(state, chip->answer_on_do) == 0,
    };
    unsigned bits = 0;
    for (unsigned kind = 0; kind < VSB_STATE_FINDINGS_; kind++) {
        bits |= (unsigned)holds[kind] << kind;
    }
    return (uint8_t)bits;
}

/// Notes when each state began, and makes those due that have lasted.
static void age(vsb_checker *self, uint16_t device, bool wrote_pwm, lumi_us now) {
    vsb_checker_chip *state = &self->config_.chips[device - 1];
    const uint8_t holding = states_of(self, device);
    for (unsigned kind = 0; kind < VSB_STATE_FINDINGS_; kind++) {
        const unsigned bit = 1U << kind;
        if ((state->holding_ & holding & bit) == 0) {
            state->since_[kind] = now;
            state->rows_[kind] = 0;
        }
        state->rows_[kind] = (uint8_t)(state->rows_[kind] + (wrote_pwm && (holding & bit) != 0));
        if (state->rows_[kind] > LASTING_PICTURES * state->chip_->rows ||
            ((bit & PATIENT_STATES) == 0 && now - state->since_[kind] >= LASTING_US)) {
            state->due_ |= (uint8_t)bit;
        }
    }
    state->holding_ = holding;
}

void vsb_checker_put(vsb_checker *self, const vsb_event *event, lumi_us now) {
    self->queued_ = 0;
    self->taken_ = 0;
    check_transfer(self, event);
    if (event->status != LUMI_OK || event->chip == NULL ||
        event->device > self->config_.chip_count) {
        return;
    }
    vsb_checker_chip *state = &self->config_.chips[event->device - 1];
    if (state->chip_ == NULL) {
        state->chip_ = event->chip;
        forget(state);
    }
    self->length_ = event->device > self->length_ ? event->device : self->length_;
    age(self, event->device, false, now);
    follow(self, state, event);
    follow_masters(self, state);
    age(self, event->device, vsb_is_pwm(vsb_command_address(event->command)), now);
    self->next_ = (uint16_t)(event->device - 1U);
    self->last_ = event->device;
}

void vsb_checker_end(vsb_checker *self) {
    for (uint16_t device = self->length_; device != 0; device--) {
        vsb_checker_chip *state = &self->config_.chips[device - 1];
        state->due_ |= state->chip_ != NULL ? states_of(self, device) : 0;
    }
    self->next_ = 0;
    self->last_ = self->length_;
}

bool vsb_checker_take(vsb_checker *self, lumi_finding *finding) {
    if (self->taken_ < self->queued_) {
        *finding = self->queue_[self->taken_++];
        return true;
    }
    for (; self->next_ < self->last_; self->next_++) {
        vsb_checker_chip *state = &self->config_.chips[self->next_];
        const unsigned fresh = state->due_ & ~(unsigned)state->reported_;
        for (uint8_t kind = 0; fresh >> kind != 0; kind++) {
            if ((fresh >> kind & 1U) != 0) {
                state->reported_ |= (uint8_t)(1U << kind);
                *finding = (lumi_finding){.kind = kind, .device = (uint16_t)(self->next_ + 1U)};
                return true;
            }
        }
    }
    return false;
}

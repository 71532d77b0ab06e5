// Takes the events, and judges each transfer and word by itself.
#include <vsb/internal/checker.h>

static void forget_chips(vsb_checker *self, size_t count) {
    for (size_t i = 0; i < count; i++) {
        self->config_.chips[i] = (vsb_checker_chip){0};
    }
    self->length_ = self->first_master_ = self->first_follower_ = 0;
}

void vsb_checker_init(vsb_checker *self, const vsb_checker_config *config) {
    *self = (vsb_checker){.config_ = *config};
    forget_chips(self, config->chip_count);
}

// Transfers

static vsb_finding_kind kind_of_error(const vsb_event *event) {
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

/// Whether it may be the answer to a read that came before the stream.
static bool may_be_first_answer(const vsb_event *event) {
    const uint32_t word = 8 * VSB_WORD_SIZE;
    return event->transfer == 0 && event->type == VSB_NONE &&
           (event->length != 0 ? event->clocks == event->length * word : event->clocks % word == 0);
}

static void check_error(vsb_checker *self, const vsb_event *event, lumi_finding finding) {
    finding.cut = may_be_first_answer(event) ? LUMI_CUT_START : LUMI_CUT_NONE;
    if (event->former_length != 0) {
        forget_chips(self, self->length_);
        vsb_report(self, VSB_FINDING_STRAYS,
                   (lumi_finding){.device = LUMI_NO_DEVICE,
                                  .value = event->former_length,
                                  .wanted = event->length});
    } else if (event->status == LUMI_ERROR_CUT_SHORT) {
        const uint32_t chips = event->length != 0 ? event->length : VSB_MAX_CHAIN;
        finding.cut = event->clocks <= chips * VSB_MAX_FRAME * 8 ? LUMI_CUT_END : LUMI_CUT_NONE;
        self->unlatched_ = finding;
    } else if (event->status == LUMI_ERROR_HEADER) {
        vsb_report(
            self, VSB_FINDING_UNKNOWN_COMMAND,
            (lumi_finding){.device = event->device, .value = event->command, .cut = finding.cut});
    } else {
        vsb_report(self, kind_of_error(event), finding);
    }
}

static void check_transfer(vsb_checker *self, const vsb_event *event) {
    const lumi_finding whole = {
        .device = LUMI_NO_DEVICE, .value = event->clocks, .wanted = event->clocks_wanted};
    if (event->guessed && self->repeats_[VSB_FINDING_AMBIGUOUS_LENGTH] == 0) {
        vsb_report(self, VSB_FINDING_AMBIGUOUS_LENGTH,
                   (lumi_finding){.device = LUMI_NO_DEVICE, .value = event->length});
    }
    if (event->abandons_read) {
        vsb_report(self, VSB_FINDING_UNFINISHED_READ, whole);
    }
    if (event->mixed) {
        vsb_report(self, VSB_FINDING_MIXED_COMMANDS, whole);
    }
    if (event->status != LUMI_OK) {
        check_error(self, event, whole);
    }
}

// Words

/// Whether a field of the word at `address` has a value that is wrong whatever the others are.
static bool is_broken(const vsb_checker_chip *state, const vsb_ban *ban, uint16_t address) {
    return ban->other == 0 &&
           vsb_word_bit(lumi_field_address(ban->field)) == vsb_word_bit(address) &&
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
        vsb_report(self, VSB_FINDING_RESERVED_VALUE, place);
    }
    for (unsigned i = 0; i < VSB_WORD_SIZE; i++, place.address++) {
        const lumi_registers *run = lumi_regmap_at(&state->chip_->map, place.address);
        place.value = data[i];
        place.wanted = lumi_keep_reserved(run, data[i]);
        if (place.value != place.wanted) {
            vsb_report(self, VSB_FINDING_RESERVED_BITS, place);
            return;
        }
    }
}

/// Before the chip follows the event.
static void check_command(vsb_checker *self, const vsb_checker_chip *state, const vsb_event *event,
                          lumi_finding place) {
    if (event->type == VSB_RESPONSE && event->data != NULL && vsb_is_setting(place.address) &&
        (state->known_ & vsb_word_bit(place.address)) != 0 &&
        !vsb_reads_back(state, place.address, event->data)) {
        vsb_report(self, VSB_FINDING_READ_BACK, place);
    } else if (event->type == VSB_RESET && state->drive_.shut_down) {
        vsb_report(self, VSB_FINDING_RESET_IN_SHUTDOWN, place);
    }
}

// The stream

static void check_frame(vsb_checker *self, vsb_checker_chip *state, const vsb_event *event) {
    const lumi_finding place = {.device = event->device,
                                .address = vsb_command_address(event->command)};
    if (state->chip_ == NULL) {
        vsb_meet_chip(state, event->chip);
    }
    vsb_age_states(self, event->device);
    check_command(self, state, event, place);
    vsb_follow_chip(state, event);
    if (event->type == VSB_WRITE && vsb_is_setting(place.address)) {
        check_reserved(self, state, place, event->data);
    }
    if (event->type == VSB_RESPONSE && event->data != NULL) {
        vsb_note_faults(state, event);
    }
    vsb_check_detection(self, event);
    vsb_note_states(self, event);
    self->next_ = (uint16_t)(event->device - 1U);
    self->last_ = event->device;
}

void vsb_checker_put(vsb_checker *self, const vsb_event *event, lumi_us now) {
    self->queued_ = self->taken_ = 0;
    self->now_ = now;
    check_transfer(self, event);
    if (event->status != LUMI_OK || event->device > self->config_.chip_count) {
        return;
    }
    vsb_checker_chip *state = &self->config_.chips[event->device - 1];
    self->length_ = event->device > self->length_ ? event->device : self->length_;
    if (event->chip != NULL) {
        check_frame(self, state, event);
    } else {
        state->unnamed_ = true;
        self->first_follower_ = 0;
    }
}

void vsb_checker_end_at(vsb_checker *self, lumi_us now) {
    if (self->taken_ == self->queued_) {
        self->queued_ = self->taken_ = 0;
    }
    if (self->unlatched_.value != 0) {
        self->unlatched_.cut =
            now - self->now_ < LUMI_MOVED_ON_US ? self->unlatched_.cut : LUMI_CUT_NONE;
        vsb_report(self, VSB_FINDING_NO_LATCH, self->unlatched_);
        self->unlatched_.value = 0;
    }
    self->now_ = now;
    vsb_end_states(self);
    for (size_t i = 0; i < self->length_; i++) {
        vsb_end_faults(&self->config_.chips[i]);
    }
    self->next_ = 0;
    self->last_ = self->length_;
}

void vsb_checker_end(vsb_checker *self) {
    vsb_checker_end_at(self, self->now_);
}

bool vsb_checker_take(vsb_checker *self, lumi_finding *finding) {
    if (self->taken_ < self->queued_) {
        *finding = self->queue_[self->taken_++];
        return true;
    }
    for (; self->next_ < self->last_; self->next_++) {
        const uint16_t device = (uint16_t)(self->next_ + 1U);
        if (vsb_take_state(self, device, finding) || vsb_take_fault(self, device, finding)) {
            return true;
        }
    }
    return false;
}

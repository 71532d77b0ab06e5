/// What the checker's parts share. checker.c takes the events, checker_chip.c follows what each
/// chip holds, and checker_states.c and checker_detect.c judge that. checker_faults.c reads the
/// faults in its answers.
#ifndef VSB_INTERNAL_CHECKER_H
#define VSB_INTERNAL_CHECKER_H

#include <vsb/checker.h>
#include <vsb/internal/chip.h>

#define VSB_ALL_COLUMNS UINT32_C(0xFFFFFF)

/// What is reported later than it arises: the states, and then the flags for an open and a short.
#define VSB_CAUSES (VSB_STATE_FINDINGS_ + 2U)

typedef struct vsb_checker_columns vsb_columns;

/// Queues a finding about a transfer or frame, unless its kind has come too often.
static inline void vsb_report(vsb_checker *self, vsb_finding_kind kind, lumi_finding finding) {
    const bool lost = (kind >= VSB_FINDING_BAD_LENGTH && kind <= VSB_FINDING_UNLATCHED_READ) ||
                      kind == VSB_FINDING_UNKNOWN_COMMAND || kind == VSB_FINDING_STRAYS;
    finding.kind = (uint8_t)kind;
    finding.level = lost ? LUMI_LEVEL_ERROR : LUMI_LEVEL_WARNING;
    if (self->repeats_[kind] < VSB_CHECKER_REPEATS && self->queued_ < LUMI_COUNT(self->queue_)) {
        self->repeats_[kind]++;
        self->queue_[self->queued_++] = finding;
    }
}

/// The bit of FC0 or FC1, in `written_` and `known_`.
static inline uint8_t vsb_word_bit(uint16_t address) {
    return address >= VSB_FC1 ? 2 : 1;
}

static inline bool vsb_knows(const vsb_checker_chip *state, lumi_field field) {
    return (state->known_ & vsb_word_bit(lumi_field_address(field))) != 0;
}

static inline uint32_t vsb_checked_setting(const vsb_checker_chip *state, lumi_field field) {
    return vsb_setting(state->settings_, field);
}

/// Whether an answer about FC0 or FC1 is what the chip is taken to hold.
static inline bool vsb_reads_back(const vsb_checker_chip *state, uint16_t address,
                                  const uint8_t *word) {
    return vsb_same_word(state->chip_, address, word, &state->settings_[vsb_word_offset(address)]);
}

static inline bool vsb_has_row(unsigned rows, unsigned row) {
    return (rows >> row & 1U) != 0;
}

/// The row whose registers drive the columns while `row` is powered.
static inline unsigned vsb_source_row(const vsb_checker_chip *state, unsigned row) {
    return state->drive_.paired ? row % 2 : row;
}

/// The LED of the lowest of some `columns`.
static inline uint16_t vsb_first_led(unsigned row, uint32_t columns) {
    unsigned column = 0;
    while (column < VSB_COLUMNS - 1 && (columns >> column & 1U) == 0) {
        column++;
    }
    return (uint16_t)vsb_led(row, column);
}

/// A bit for each cause that has arisen in `device` since the last call. An event for one chip can
/// give rise to one in another, but only within its own transfer.
static inline uint32_t vsb_take_arisen(vsb_checker *self, uint16_t device) {
    vsb_checker_chip *state = &self->config_.chips[device - 1];
    const uint32_t arisen = state->arisen_;
    state->arisen_ = 0;
    return arisen;
}

// checker_chip.c

/// Until a register is written or reset it counts as at power-on, and a finding that rests on
/// that has LUMI_CUT_START.
void vsb_meet_chip(vsb_checker_chip *state, const vsb_chip *chip);
void vsb_follow_chip(vsb_checker_chip *state, const vsb_event *event);

// checker_states.c

/// Before an event for `device`: makes the states due that have lasted.
void vsb_age_states(vsb_checker *self, uint16_t device);
/// After it: notes which hold now.
void vsb_note_states(vsb_checker *self, const vsb_event *event);
/// Makes all due that hold at the end of the stream.
void vsb_end_states(vsb_checker *self);
/// The next of a chip's states that is due.
bool vsb_take_state(vsb_checker *self, uint16_t device, lumi_finding *finding);
/// The cause of a kind of finding; VSB_CAUSES if it is of the event at hand.
unsigned vsb_cause_of(unsigned kind);

// checker_detect.c

/// Judges a read of open or short results, and notes what bears on a later one. The chip has
/// followed the event.
void vsb_check_detection(vsb_checker *self, const vsb_event *event);

// checker_faults.c

/// Notes the faults in a chip's answer.
void vsb_note_faults(vsb_checker_chip *state, const vsb_event *event);
/// At the end of the stream: makes the flags due for which no result has named an LED.
void vsb_end_faults(vsb_checker_chip *state);
bool vsb_take_fault(vsb_checker *self, uint16_t device, lumi_finding *finding);

#endif

// Works out the chain's length: each transfer of whole frames votes for their number.
#include <vsb/internal/sniffer.h>

enum {
    CUT_VOTE = 1,
    MOST_VOTES_OF_TWO = 20,
    /// A lead after which nothing is held back, and a shorter chain must overwhelm to take over.
    FIRM_LEAD = 48,
    /// It takes that lead over so many times the votes: sending too few frames is a common mistake.
    OVERWHELMING = 4
};

#define MOST_VOTES (UINT32_C(1) << 28)

/// A frame alone is the usual mistake, and two may be a missed latch. Nobody sends more by chance.
/// A write says more than a bare command, of which firmware may poll with any number.
static unsigned votes_of(const vsb_walk *walk) {
    static const uint8_t votes[2][3] = {{2, 2, 5}, {4, 6, MOST_VOTES_OF_TWO / 2}};
    const size_t repeats = walk->mixed || walk->frames == 1 ? 0 : walk->frames == 2 ? 1 : 2;
    return votes[walk->size != walk->frames][repeats];
}

/// The tally of `length`. If it has none, it takes the place of the weakest that is not in use.
static vsb_tally *tally_for(vsb_sniffer *self, uint16_t length) {
    vsb_tally *weakest = &self->tallies_[self->tallies_[0].length == self->config_.length &&
                                         self->config_.length != 0];
    for (size_t i = 0; i < VSB_SNIFFER_TALLIES_; i++) {
        vsb_tally *tally = &self->tallies_[i];
        if (tally->length == length) {
            return tally;
        }
        if (tally->votes < weakest->votes &&
            (tally->votes == 0 || tally->length != self->config_.length)) {
            weakest = tally;
        }
    }
    *weakest = (vsb_tally){.length = length};
    return weakest;
}

void vsb_cast_vote(vsb_sniffer *self, unsigned slot) {
    vsb_held *held = &self->held_[slot];
    const bool is_answer = held->size == (uint32_t)self->asked_ * VSB_WORD_SIZE;
    const vsb_walk walk = vsb_walk_frames(self, slot);
    self->asked_ = 0;
    if (is_answer || !walk.complete || walk.uneven) {
        return;
    }
    held->claim = (uint16_t)walk.frames;
    if (vsb_command_type(NULL, vsb_sent_bytes(self, slot)[0]) == VSB_READ) {
        self->asked_ = held->claim;
    }
    vsb_tally *tally = tally_for(self, held->claim);
    tally->seconded = tally->votes != 0;
    if (tally->votes < MOST_VOTES) {
        tally->votes += held->maybe_cut ? CUT_VOTE : votes_of(&walk);
    }
}

typedef struct ballot {
    vsb_tally best; ///< Of equals, the length in use, or else the first.
    uint32_t second_votes;
    bool disputed; ///< A shorter length has more votes than a firm one, but too few to take over.
} ballot;

static uint32_t votes_in_use(const vsb_sniffer *self) {
    uint32_t votes = 0;
    for (size_t i = 0; i < VSB_SNIFFER_TALLIES_; i++) {
        votes += self->tallies_[i].length == self->config_.length ? self->tallies_[i].votes : 0;
    }
    return votes;
}

static ballot count_votes(const vsb_sniffer *self) {
    const uint16_t length = self->config_.length;
    const uint32_t held_by = votes_in_use(self);
    ballot result = {{0}, 0, false};
    for (size_t i = 0; i < VSB_SNIFFER_TALLIES_; i++) {
        vsb_tally tally = self->tallies_[i];
        if (self->firm_ && tally.length < length &&
            tally.votes < OVERWHELMING * held_by + FIRM_LEAD) {
            result.disputed |= tally.votes > held_by;
            continue;
        }
        if (tally.votes + (tally.length == length ? 1U : 0U) > result.best.votes) {
            const vsb_tally beaten = result.best;
            result.best = tally;
            tally = beaten;
        }
        result.second_votes = tally.votes > result.second_votes ? tally.votes : result.second_votes;
    }
    return result;
}

static void adopt(vsb_sniffer *self, const ballot *result) {
    if (result->best.length != self->config_.length) {
        self->firm_ = self->config_.length != 0; // Or a close race would go back and forth.
        self->config_.length = result->best.length;
        self->guessed_ = result->second_votes == result->best.votes ||
                         (result->second_votes > CUT_VOTE && !result->best.seconded);
    }
}

/// Whether a transfer that is held would be blamed for its length.
static bool holds_dissent(const vsb_sniffer *self) {
    bool any = false;
    for (size_t i = 0; i < VSB_SNIFFER_HELD; i++) {
        any |= self->held_[i].claim != 0 && self->held_[i].claim != self->config_.length;
    }
    return any;
}

/// Whether the first length can be taken before it must.
static bool is_convincing(const vsb_sniffer *self, const ballot *result) {
    return self->config_.patient ? result->best.votes > result->second_votes + MOST_VOTES_OF_TWO
                                 : result->best.seconded;
}

vsb_release vsb_weigh_votes(vsb_sniffer *self, vsb_occasion occasion) {
    const ballot result = count_votes(self);
    const bool full = self->count_ == self->slots_;
    const bool must = full || occasion == VSB_AT_END;
    const bool is_first = self->config_.length == 0;
    // A cut transfer alone may be the tail of one to a longer chain.
    const bool pause_settles = occasion == VSB_AT_PAUSE && result.best.votes != CUT_VOTE;
    if (is_first && !must && !pause_settles && !is_convincing(self, &result)) {
        return VSB_RELEASE_NONE;
    }
    self->guessed_ |= result.disputed && self->count_ != 0;
    // A revision comes with the transfer that brings it about.
    if (self->count_ != 0 && (is_first || result.best.seconded || occasion == VSB_AT_END)) {
        adopt(self, &result);
    }
    const bool leads = result.best.length == self->config_.length;
    self->firm_ |= leads && result.best.votes >= result.second_votes + FIRM_LEAD;
    if (!self->config_.patient || self->firm_ || occasion == VSB_AT_END ||
        (occasion == VSB_AT_PAUSE && leads) || !holds_dissent(self)) {
        return VSB_RELEASE_ALL;
    }
    return full ? VSB_RELEASE_OLDEST : VSB_RELEASE_NONE;
}

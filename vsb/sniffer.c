#include <vsb/internal/sniffer.h>

#include <lumicore/internal/bound.h>
#include <lumicore/internal/compiler.h>

/// Where a transfer's size stops, so that its clocks can be counted.
#define MOST_BYTES (UINT32_C(1) << 28)

/// What a transfer's word on the chain's length counts for. Any two settle it.
enum {
    CUT_VOTE = 1,
    WHOLE_VOTE = 2,
    ENOUGH_VOTES = 3
};

lumi_status vsb_sniffer_init(vsb_sniffer *self, const vsb_sniffer_config *config) {
    if (config->length > VSB_MAX_CHAIN || config->longest > VSB_MAX_CHAIN) {
        return LUMI_ERROR_DEVICE;
    }
    uint16_t longest = config->length != 0 ? config->length : config->longest;
    longest = longest != 0 ? longest : VSB_MAX_CHAIN;
    if (config->memory_size < VSB_SNIFFER_MEMORY(longest, 1)) {
        return LUMI_ERROR_BUFFER;
    }
    const size_t slots = (config->memory_size / longest - 1) / (VSB_MAX_FRAME + VSB_WORD_SIZE);
    *self = (vsb_sniffer){.config_ = *config};
    self->config_.longest = longest;
    self->slots_ = (uint8_t)(slots < VSB_SNIFFER_HELD ? slots : VSB_SNIFFER_HELD);
    return LUMI_OK;
}

unsigned vsb_sniffer_length(const vsb_sniffer *self) {
    return self->config_.length;
}

static unsigned slot_at(const vsb_sniffer *self, unsigned place) {
    const unsigned slot = self->first_ + place;
    return slot < self->slots_ ? slot
                               : (unsigned)lumi_at_most(slot - self->slots_, self->slots_ - 1U);
}

/// The slot of the transfer that is being fed.
static unsigned open_slot(vsb_sniffer *self) {
    for (vsb_event dropped; self->released_ && vsb_sniffer_take(self, &dropped);) {
    }
    return slot_at(self, self->count_);
}

/// Returns how many of the bytes fit behind the `used` ones.
static size_t store(uint8_t *to, size_t capacity, uint32_t used, const uint8_t *bytes,
                    size_t size) {
    if (used >= capacity || size == 0) {
        return 0;
    }
    size_t stored;
    //@ split used;
    stored = lumi_at_most(size, capacity - (size_t)used);
    memcpy(&to[used], bytes, stored);
    return stored;
}

void vsb_sniffer_feed(vsb_sniffer *self, const uint8_t *bytes, size_t size) {
    const unsigned slot = open_slot(self);
    vsb_held *held = &self->held_[slot];
    store(vsb_sent_bytes(self, slot), vsb_sent_capacity(self), held->size, bytes, size);
    held->size = size < MOST_BYTES - held->size ? held->size + (uint32_t)size : MOST_BYTES;
}

void vsb_sniffer_feed_returned(vsb_sniffer *self, const uint8_t *bytes, size_t size) {
    const unsigned slot = open_slot(self);
    vsb_held *held = &self->held_[slot];
    const size_t capacity = (size_t)self->config_.longest * VSB_WORD_SIZE;
    held->returned +=
        (uint16_t)store(vsb_returned_bytes(self, slot), capacity, held->returned, bytes, size);
}

/// The length that the newest transfer shows; 0 if it shows none, or is the answer to a read.
static uint16_t claim_of(const vsb_sniffer *self, unsigned slot) {
    if (self->count_ != 0) {
        const unsigned before = slot_at(self, self->count_ - 1U);
        if (self->held_[before].claim != 0 &&
            self->held_[slot].size == (uint32_t)self->held_[before].claim * VSB_WORD_SIZE &&
            vsb_command_type(NULL, vsb_sent_bytes(self, before)[0]) == VSB_READ) {
            return 0;
        }
    }
    const vsb_walk walk = vsb_walk_frames(self, slot);
    return walk.complete && !walk.uneven ? (uint16_t)walk.frames : 0;
}

typedef struct ballot {
    uint16_t length; ///< The first of those with the most votes, or 0.
    unsigned votes;
    bool tied;
} ballot;

static ballot count_votes(const vsb_sniffer *self) {
    ballot best = {0};
    for (unsigned i = 0; i < self->count_; i++) {
        const uint16_t length = self->held_[slot_at(self, i)].claim;
        unsigned votes = 0;
        for (unsigned j = 0; length != 0 && j < self->count_; j++) {
            const vsb_held *other = &self->held_[slot_at(self, j)];
            votes += other->claim != length ? 0 : other->maybe_cut ? CUT_VOTE : WHOLE_VOTE;
        }
        if (votes > best.votes) {
            best = (ballot){length, votes, false};
        } else if (votes == best.votes && length != best.length) {
            best.tied = true;
        }
    }
    return best;
}

static void release(vsb_sniffer *self, ballot result) {
    if (self->config_.length == 0) {
        self->config_.length = result.length;
        self->guessed_ = result.tied;
    }
    self->released_ = self->count_ != 0;
}

void vsb_sniffer_latch(vsb_sniffer *self, unsigned odd_clocks, bool maybe_cut) {
    const unsigned slot = open_slot(self);
    vsb_held *held = &self->held_[slot];
    held->odd_clocks = odd_clocks & 7U;
    if (held->size == 0 && held->odd_clocks == 0) {
        held->returned = 0;
        return;
    }
    held->maybe_cut = maybe_cut;
    held->latched = true;
    held->claim = self->config_.length == 0 ? claim_of(self, slot) : 0;
    self->count_++;
    const ballot result = count_votes(self);
    if (self->config_.length != 0 || result.votes >= ENOUGH_VOTES || self->count_ == self->slots_) {
        release(self, result);
    }
}

void vsb_sniffer_quiet(vsb_sniffer *self) {
    open_slot(self);
    const ballot result = count_votes(self);
    if (result.votes != CUT_VOTE) { // That may be the tail of a transfer to a longer chain.
        release(self, result);
    }
}

void vsb_sniffer_end(vsb_sniffer *self) {
    if (self->held_[open_slot(self)].size != 0) {
        self->count_++;
    }
    release(self, count_votes(self));
}

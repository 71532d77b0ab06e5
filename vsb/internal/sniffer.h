/// What the sniffer's parts share: sniffer.c gathers transfers, sniffer_length.c works out the
/// chain's length from them, and sniffer_split.c reads them.
#ifndef VSB_INTERNAL_SNIFFER_H
#define VSB_INTERNAL_SNIFFER_H

#include <vsb/sniffer.h>

typedef struct vsb_sniffer_transfer vsb_held;
typedef struct vsb_sniffer_tally vsb_tally;

/// What the next transfer is, going by the last.
enum {
    VSB_EXPECT_ANYTHING = 0, ///< There was no last.
    VSB_EXPECT_COMMANDS,
    VSB_EXPECT_ANSWER,
    VSB_EXPECT_UNPAIRED ///< The answer to a read that was damaged or cut off.
};

// The memory holds each chip's last read command, and then the slots: DI bytes, and DO bytes.

static inline size_t vsb_sent_capacity(const vsb_sniffer *self) {
    return VSB_TRANSFER_SIZE(self->config_.longest);
}

static inline uint8_t *vsb_sent_bytes(const vsb_sniffer *self, unsigned slot) {
    return &self->config_.memory[VSB_SNIFFER_MEMORY(self->config_.longest, slot)];
}

static inline uint8_t *vsb_returned_bytes(const vsb_sniffer *self, unsigned slot) {
    return &vsb_sent_bytes(self, slot)[vsb_sent_capacity(self)];
}

/// The frames at the start of a transfer, up to its end or an unknown command.
typedef struct vsb_walk {
    size_t frames;
    size_t size;   ///< Of those; more than the transfer's if the last is cut short.
    bool mixed;    ///< Their commands differ.
    bool uneven;   ///< So do their sizes.
    bool complete; ///< They are the whole transfer, to the clock.
} vsb_walk;

vsb_walk vsb_walk_frames(const vsb_sniffer *self, unsigned slot);

/// Counts what the transfer that has just ended says of the length.
void vsb_cast_vote(vsb_sniffer *self, unsigned slot);

typedef enum vsb_occasion {
    VSB_AT_LATCH,
    VSB_AT_PAUSE,
    VSB_AT_END
} vsb_occasion;

typedef enum vsb_release {
    VSB_RELEASE_NONE,
    VSB_RELEASE_OLDEST,
    VSB_RELEASE_ALL
} vsb_release;

/// Settles or revises the length if the votes allow it, and says which transfers need wait no more.
/// It leaves room for the next.
vsb_release vsb_weigh_votes(vsb_sniffer *self, vsb_occasion occasion);

#endif

/// The proof of the sniffer for one size of its memory.
#ifndef TEST_PROVE_VSB_SNIFFER_H
#define TEST_PROVE_VSB_SNIFFER_H

#include <test/prove/regmap.h>

#include <vsb/internal/chip.h>
#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>
#include <vsb/sniffer.h>

typedef struct setup {
    uint16_t longest;
    uint8_t slots;
    uint8_t *memory;
    const vsb_chip **chips;
} setup;

/// Stands for both chips.
static vsb_chip either;

static void invariant(direction way, vsb_sniffer *self, const setup *given) {
    POINTER(way, self->config_.memory, given->memory);
    RANGE(way, self->config_.longest, given->longest, given->longest);
    OPTIONAL(way, self->config_.chip, &either);
    OPTIONAL(way, self->config_.chips, given->chips);
    FLAG(way, self->config_.wiring.spi);
    FLAG(way, self->config_.wiring.di_farthest_first);
    FLAG(way, self->config_.patient);
    FLAG(way, self->config_.answers_on_di);
    FLAG(way, self->config_.results_in_high_half);
    //@ loop unroll VSB_SNIFFER_TALLIES_;
    for (size_t i = 0; i < VSB_SNIFFER_TALLIES_; i++) {
        FLAG(way, self->tallies_[i].seconded);
    }
    //@ loop unroll VSB_SNIFFER_HELD;
    for (size_t i = 0; i < VSB_SNIFFER_HELD; i++) {
        FLAG(way, self->held_[i].maybe_cut);
        FLAG(way, self->held_[i].latched);
    }
    RANGE(way, self->slots_, given->slots, given->slots);
    RANGE(way, self->first_, 0, given->slots - 1);
    FLAG(way, self->released_);
    FLAG(way, self->only_oldest_);
    FLAG(way, self->infers_);
    FLAG(way, self->firm_);
    FLAG(way, self->guessed_);
    FLAG(way, self->answering_);
    FLAG(way, self->paired_);
    FLAG(way, self->on_di_);
    FLAG(way, self->shut_down_);
}

static void init(const setup *given, bool knows_length) {
    const vsb_sniffer_config config = {.memory = given->memory,
                                       .memory_size =
                                           VSB_SNIFFER_MEMORY(given->longest, given->slots),
                                       .length = knows_length ? given->longest : 0,
                                       .longest = knows_length ? 0 : given->longest,
                                       .chip = ANY_BOOL() ? &either : NULL,
                                       .chips = ANY_BOOL() ? given->chips : NULL,
                                       .wiring = {ANY_BOOL(), ANY_BOOL()},
                                       .patient = ANY_BOOL(),
                                       .answers_on_di = ANY_BOOL(),
                                       .results_in_high_half = ANY_BOOL()};
    vsb_sniffer sniffer;
    use(vsb_sniffer_init(&sniffer, &config));
    invariant(CHECK, &sniffer, given);
}

static void feed(vsb_sniffer *self, int64_t length) {
    if (ANY_BOOL()) {
        vsb_sniffer_feed(self, any_bytes(length), length_of(length));
    } else {
        vsb_sniffer_feed_returned(self, any_bytes(length), length_of(length));
    }
}

static void prove_sniffer(uint16_t longest, uint8_t slots) {
    const vsb_chip *chip = ANY_BOOL() ? &is32fl3268_chip : &is31fl3749_chip;
    either = (vsb_chip){.map = any_map(),
                        .has_update = ANY_BOOL(),
                        .shutdown = chip->shutdown,
                        .answer_on_do = chip->answer_on_do};
    const setup given = {longest, slots, any_block(VSB_SNIFFER_MEMORY(longest, slots)),
                         calloc(longest, sizeof(const vsb_chip *))};
    given.chips[any_in(0, longest - 1)] = &either;
    init(&given, true);
    init(&given, false);

    vsb_sniffer sniffer;
    vsb_event event;
    scramble(&sniffer, sizeof sniffer);
    invariant(ENTER, &sniffer, &given);
    use(vsb_sniffer_length(&sniffer));
    if (ANY_BOOL()) {
        use(vsb_sniffer_take(&sniffer, &event));
    } else if (ANY_BOOL()) {
        vsb_sniffer_latch(&sniffer, ANY(unsigned), ANY_BOOL());
    } else if (ANY_BOOL()) {
        vsb_sniffer_quiet(&sniffer);
    } else if (ANY_BOOL()) {
        vsb_sniffer_end(&sniffer);
    } else {
        const int64_t length = any_in(0, ANY_LENGTH);
        //@ split length;
        feed(&sniffer, length);
    }
    invariant(CHECK, &sniffer, &given);
}

#endif

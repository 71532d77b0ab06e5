/// What a clock and a latch make of each other: a chain's transfers, before any data.
#ifndef CAPTURE_SURVEY_FRAMING_H
#define CAPTURE_SURVEY_FRAMING_H

#include <capture/survey/pick.h>

#define SURVEY_MOST_TRANSFERS 256U

typedef struct survey_transfer {
    size_t first_clock; ///< The index of its first sampling edge. Every second one follows.
    size_t size;        ///< Bytes.
} survey_transfer;

typedef struct survey_framing {
    const survey_net *clock;
    survey_net latch;
    survey_fit fit;
    size_t count; ///< Of the transfers that are whole bytes.
    size_t ragged;
    bool has_foreign_clocks; ///< While the latch is high.
    bool runs_through;       ///< The clock does that, and never pauses: it may be a system's.
    /// The longest that the latch stays at each level with no clock to show for it.
    lumisniff_ns rest_low, rest_high;
    lumisniff_ns lag; ///< The longest from a transfer's last clock to its latch.
    survey_transfer transfers[SURVEY_MOST_TRANSFERS];
} survey_framing;

void survey_frame(survey_framing *self, const survey_scene *scene, size_t clock, size_t latch);

/// Sets the pick's bus, to VSB if the latch is a pulse and to SPI if it rests high.
void survey_choose_chain(const survey_framing *self, const survey_scene *scene, survey_pick *pick);

#endif

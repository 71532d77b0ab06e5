/// A chain is a clock and a latch that frame whole bytes, and the streams that go with them.
#include <capture/survey/judges.h>
#include <capture/survey/stream.h>

#define MOST_STREAMS 6U
/// How many latches are tried with data for one clock, and for all.
#define MOST_LATCHES 16U
#define MOST_FRAMINGS 96U

/// Grades a pick whose DI keeps time. `out` may be NULL.
static void grade(survey_pick *pick, const survey_framing *framing, const survey_scene *scene,
                  const survey_stream *in, const survey_stream *out) {
    survey_choose_chain(framing, scene, pick);
    pick->transfers = framing->count;
    pick->lag = framing->lag;
    pick->has_foreign_clocks = framing->has_foreign_clocks;
    pick->digest = in->digest;
    pick->fit = out != NULL && survey_surely_leads(out, in)    ? SURVEY_MISFIT
                : framing->fit == SURVEY_FITS && in->is_proven ? SURVEY_PROVEN
                                                               : framing->fit;
}

void survey_judge_chain(const survey_scene *scene, survey_pick *pick) {
    const size_t *channels = pick->channels;
    survey_framing framing;
    survey_stream in;
    survey_stream out;
    const bool has_out = channels[LUMISNIFF_PIN_DO] != CAPTURE_NO_CHANNEL;
    survey_frame(&framing, scene, channels[LUMISNIFF_PIN_CLK], channels[LUMISNIFF_PIN_LAT]);
    survey_read_stream(&in, &framing, scene, channels[LUMISNIFF_PIN_DI]);
    if (has_out) {
        survey_read_stream(&out, &framing, scene, channels[LUMISNIFF_PIN_DO]);
    }
    grade(pick, &framing, scene, &in, has_out ? &out : NULL);
    const survey_net *data = &scene->nets[channels[LUMISNIFF_PIN_DI]];
    if (pick->fit == SURVEY_PROVEN || framing.count == 0) {
        return;
    }
    const survey_fit timing = survey_judge_timing(&framing, data);
    pick->fit = timing < pick->fit && timing < SURVEY_WEAK ? timing : pick->fit;
}

typedef struct streams {
    size_t count;
    survey_stream at[MOST_STREAMS + 1];
} streams;

static unsigned promise_of(const survey_scene *scene, const survey_stream *self) {
    return 4 * (survey_score(scene, self->channel, LUMISNIFF_PIN_DI) +
                survey_score(scene, self->channel, LUMISNIFF_PIN_DO)) +
           2U * self->is_proven + self->is_varied;
}

/// The most promising of the channels that keep time with the clock, or are named as data.
static void find_streams(streams *self, const survey_framing *framing, const survey_scene *scene) {
    self->count = 0;
    for (size_t i = 0; i < scene->count; i++) {
        const survey_net *net = &scene->nets[i];
        if (net->original != i || net == framing->clock || i == framing->latch.original) {
            continue;
        }
        const bool is_named = survey_score(scene, i, LUMISNIFF_PIN_DI) >= CAPTURE_USUAL_NAME ||
                              survey_score(scene, i, LUMISNIFF_PIN_DO) != 0;
        const survey_fit timing = survey_judge_timing(framing, net);
        if (is_named ? timing == SURVEY_MISFIT : net->is_steady || timing < SURVEY_WEAK) {
            continue;
        }
        survey_read_stream(&self->at[self->count], framing, scene, i);
        self->at[self->count++].is_tidy = timing == SURVEY_FITS;
        if (self->count > MOST_STREAMS) {
            size_t worst = --self->count;
            for (size_t j = 0; j < MOST_STREAMS; j++) {
                worst = promise_of(scene, &self->at[j]) < promise_of(scene, &self->at[worst])
                            ? j
                            : worst;
            }
            self->at[worst] = self->at[MOST_STREAMS];
        }
    }
}

/// DO is the best named, or else the one that repeats or answers DI, or else the only other with
/// data.
static const survey_stream *find_out(const streams *self, const survey_framing *framing,
                                     const survey_scene *scene, const survey_stream *in) {
    const capture_options *options = scene->options;
    if (scene->heeds_options && options->pins[LUMISNIFF_PIN_DO] == NULL &&
        capture_gives_all_pins(options, LUMISNIFF_SPI)) {
        return NULL;
    }
    const survey_stream *best = NULL;
    unsigned best_merit = 0;
    for (const survey_stream *out = self->at; out < self->at + self->count; out++) {
        if (out == in || !survey_may_be(scene, out->channel, LUMISNIFF_PIN_DO)) {
            continue;
        }
        // A register's or a second probe's copy of DI comes a little later, with the same bytes.
        if (out->digest == in->digest && survey_score(scene, out->channel, LUMISNIFF_PIN_DO) == 0) {
            continue;
        }
        const bool has_data =
            out->is_varied && out->is_tidy && (out->is_telling || scene->active_count <= 4);
        const bool follows = survey_answers(out, in, framing) || survey_is_repeated_by(in, out) ||
                             (in->is_proven && out->is_proven);
        const unsigned merit =
            4 * survey_score(scene, out->channel, LUMISNIFF_PIN_DO) + 2U * follows + has_data;
        best = merit > best_merit ? out : merit == best_merit ? NULL : best;
        best_merit = merit > best_merit ? merit : best_merit;
    }
    return best;
}

/// Enters each stream as DI that is named so, or that no other leads. With `needs_proof` only a
/// chip's commands make it fit.
static void rank_streams(const streams *self, const survey_framing *framing, survey_scene *scene,
                         bool needs_proof, survey_pick *pick, survey_ranking *ranking) {
    for (const survey_stream *in = self->at; in < self->at + self->count; in++) {
        const bool is_named = survey_score(scene, in->channel, LUMISNIFF_PIN_DI) != 0;
        const bool is_named_out = survey_score(scene, in->channel, LUMISNIFF_PIN_DO) != 0;
        bool is_led = false;
        bool is_sure = false;
        pick->guesses_di = false;
        for (const survey_stream *other = self->at; !is_named && other < self->at + self->count;
             other++) {
            if (other == in) {
                continue;
            }
            is_sure |= survey_surely_leads(in, other);
            if (survey_score(scene, other->channel, LUMISNIFF_PIN_DO) == 0) {
                is_led |= survey_lead_of(other, in) != SURVEY_NO_LEAD;
                pick->guesses_di |= survey_lead_of(in, other) == SURVEY_LIKELY_LEAD;
            }
        }
        if (is_led || (is_named_out && !is_named && !is_sure) ||
            !survey_may_be(scene, in->channel, LUMISNIFF_PIN_DI)) {
            continue;
        }
        const survey_stream *out = find_out(self, framing, scene, in);
        const bool is_given =
            scene->heeds_options && scene->options->pins[LUMISNIFF_PIN_DI] != NULL;
        pick->channels[LUMISNIFF_PIN_DI] = in->channel;
        pick->channels[LUMISNIFF_PIN_DO] = out != NULL ? out->channel : CAPTURE_NO_CHANNEL;
        grade(pick, framing, scene, in, is_given ? NULL : out);
        if (pick->fit == SURVEY_FITS && (needs_proof || !(in->is_varied || is_named))) {
            pick->fit = SURVEY_WEAK;
        }
        const bool lacks_out =
            out == NULL && scene->heeds_options && scene->options->pins[LUMISNIFF_PIN_DO] != NULL;
        if (pick->fit >= SURVEY_WEAK && !lacks_out) {
            survey_rank(ranking, scene, pick);
        }
    }
}

void survey_search_chain(survey_scene *scene, size_t clock, survey_ranking *ranking) {
    if (!survey_may_be(scene, clock, LUMISNIFF_PIN_CLK)) {
        return;
    }
    survey_pick pick = survey_empty_pick(LUMISNIFF_SPI);
    pick.channels[LUMISNIFF_PIN_CLK] = clock;
    const bool is_taken = scene->nets[clock].is_clocked; // As by I2C, whose grammar says more.
    size_t tried[2] = {0, 0};
    for (size_t latch = 0; latch < scene->count; latch++) {
        if (latch == clock || !survey_is_active(scene, latch) ||
            !survey_may_be(scene, latch, LUMISNIFF_PIN_LAT)) {
            continue;
        }
        survey_framing framing;
        survey_frame(&framing, scene, clock, latch);
        // Chance makes many latches with a transfer or two, which must not use up the tries.
        const bool is_likely = (framing.fit == SURVEY_FITS && !framing.has_foreign_clocks) ||
                               survey_score(scene, latch, LUMISNIFF_PIN_LAT) != 0;
        if (framing.fit >= SURVEY_WEAK && tried[is_likely]++ < MOST_LATCHES &&
            ranking->framings[is_likely]++ < MOST_FRAMINGS) {
            streams found;
            find_streams(&found, &framing, scene);
            pick.channels[LUMISNIFF_PIN_LAT] = latch;
            const bool needs_proof = is_taken || (!is_likely && framing.count < 4);
            rank_streams(&found, &framing, scene, needs_proof, &pick, ranking);
        }
    }
}

/// The history as the judges see it: the edges of each channel, with copies of one net joined.
#ifndef CAPTURE_SURVEY_SCENE_H
#define CAPTURE_SURVEY_SCENE_H

#include <capture/survey/history.h>

typedef struct survey_net {
    lumisniff_ns *edges; ///< Each turns the level over.
    size_t count;
    lumisniff_ns since; ///< When its level was first known.
    bool starts_high;

    bool is_clock;       ///< Most of its cycles take about `period`.
    bool is_steady;      ///< All do, from the start or to the end, as if it never paused.
    lumisniff_ns period; ///< The median; 0 without a whole cycle.

    uint64_t digest;
    size_t original;  ///< The first channel with the same edges, which stands for them all.
    size_t next_copy; ///< From the original on, up to CAPTURE_NO_CHANNEL.
    bool is_clocked;  ///< A bus with a clock explains it, so it is no serial line.
} survey_net;

typedef struct survey_scene {
    const capture_options *options;
    const survey_channels *channels;
    lumisniff_ns end;
    bool has_ended;     ///< The whole capture is here.
    bool heeds_options; ///< A pin that they name can be no other channel.
    unsigned inverted;  ///< As in the options, unless the opposite is being tried.
    size_t count;
    size_t active_count; ///< Of the originals that have edges.
    survey_net nets[SURVEY_MOST_CHANNELS];
} survey_scene;

/// Valid until the history changes. `options` and `channels` must be set.
void survey_scene_build(survey_scene *self, survey_history *history, bool has_ended);

/// Whether `channel` is an original and has edges.
static inline bool survey_is_active(const survey_scene *self, size_t channel) {
    return self->nets[channel].original == channel && self->nets[channel].count > 0;
}

/// Of a channel and its copies, the one whose name fits `pin` best; and that name's score.
size_t survey_best_copy(const survey_scene *self, size_t channel, lumisniff_pin pin);
unsigned survey_score(const survey_scene *self, size_t channel, lumisniff_pin pin);

/// Whether the options leave `channel` open for `pin`.
bool survey_may_be(const survey_scene *self, size_t channel, lumisniff_pin pin);

/// The net as RX, TX or LAT, which may be inverted.
survey_net survey_net_as(const survey_scene *self, size_t channel, lumisniff_pin pin);

/// How many edges lie before `time`.
size_t survey_edges_before(const survey_net *net, lumisniff_ns time);

/// The time from `time` to the nearest edge; INT64_MAX if there is none.
lumisniff_ns survey_distance(const survey_net *net, lumisniff_ns time);

static inline bool survey_is_high_after(const survey_net *net, size_t edges) {
    return net->starts_high != (edges % 2 != 0);
}

void survey_sort(lumisniff_ns *times, size_t count);

/// Adds to a digest, by which to tell whether two things are the same.
static inline uint64_t survey_digest(uint64_t digest, uint64_t value) {
    digest = (digest + value + 1) * UINT64_C(0x9E3779B97F4A7C15);
    return digest ^ digest >> 32;
}

#endif

/// The look-ahead: every change of every channel so far, to be judged and then read again.
#ifndef CAPTURE_SURVEY_HISTORY_H
#define CAPTURE_SURVEY_HISTORY_H

#include <capture/survey/channels.h>

typedef struct survey_track {
    uint32_t changes; ///< How many the history holds.
    uint8_t level;    ///< The capture_level that was set last.
    uint8_t recorded; ///< The one that was committed last.
    bool is_set;      ///< Since the last commit.
    bool is_spoilt;   ///< It had CAPTURE_NO_LEVEL.
    bool is_thinned;  ///< Its changes before the first that is held were forgotten.
} survey_track;

/// Begins zeroed.
typedef struct survey_history {
    bool has_begun;
    lumisniff_ns begin, end; ///< The first and the last commit.
    size_t count, capacity;
    lumisniff_ns *times;
    uint16_t *changes;     ///< The channel times 4, plus its level.
    lumisniff_ns *scratch; ///< Room for `count` times, for whoever sorts them by channel.
    size_t set_count;
    uint16_t set[SURVEY_MOST_CHANNELS];
    survey_track tracks[SURVEY_MOST_CHANNELS];
} survey_history;

static inline size_t survey_channel_at(const survey_history *self, size_t change) {
    return self->changes[change] / 4U;
}

static inline capture_level survey_level_at(const survey_history *self, size_t change) {
    return (capture_level)(self->changes[change] % 4U);
}

/// Makes the first `channels` float.
void survey_history_start(survey_history *self, size_t channels);

void survey_history_set(survey_history *self, size_t channel, capture_level level);

/// False only when out of memory.
bool survey_history_commit(survey_history *self, lumisniff_ns time);

/// Forgets all but the last change of the busiest channels, until at most `room` changes are left
/// or there are only those of the channels that are `spared`.
void survey_history_thin(survey_history *self, size_t channels, const bool *spared, size_t room);

void survey_history_free(survey_history *self);

#endif

#include <capture/survey/history.h>

#include <stdlib.h>

_Static_assert(SURVEY_MOST_CHANNELS * 4 <= UINT16_MAX, "a change holds a channel and a level");

void survey_history_start(survey_history *self, size_t channels) {
    for (size_t i = 0; i < channels; i++) {
        self->tracks[i].level = self->tracks[i].recorded = CAPTURE_FLOATING;
    }
}

void survey_history_set(survey_history *self, size_t channel, capture_level level) {
    survey_track *track = &self->tracks[channel];
    track->is_spoilt |= level == CAPTURE_NO_LEVEL;
    track->level = (uint8_t)(level == CAPTURE_NO_LEVEL ? CAPTURE_FLOATING : level);
    if (!track->is_set && track->level != track->recorded) {
        track->is_set = true;
        self->set[self->set_count++] = (uint16_t)channel;
    }
}

/// Most captures show their pins early, so the memory is taken as it is needed.
static bool grow(survey_history *self) {
    const size_t capacity = 2 * self->capacity + self->set_count + 256;
    lumisniff_ns *times = realloc(self->times, capacity * sizeof *times);
    self->times = times != NULL ? times : self->times;
    uint16_t *changes = realloc(self->changes, capacity * sizeof *changes);
    self->changes = changes != NULL ? changes : self->changes;
    free(self->scratch);
    self->scratch = malloc(capacity * sizeof *self->scratch);
    self->capacity = capacity;
    return times != NULL && changes != NULL && self->scratch != NULL;
}

bool survey_history_commit(survey_history *self, lumisniff_ns time) {
    if (self->count + self->set_count >= self->capacity && !grow(self)) {
        return false;
    }
    self->begin = self->has_begun ? self->begin : time;
    self->end = time;
    self->has_begun = true;
    for (size_t i = 0; i < self->set_count; i++) {
        survey_track *track = &self->tracks[self->set[i]];
        track->is_set = false;
        if (track->level != track->recorded) {
            track->recorded = track->level;
            track->changes++;
            self->times[self->count] = time;
            self->changes[self->count++] = (uint16_t)(4U * self->set[i] + track->level);
        }
    }
    self->set_count = 0;
    return true;
}

/// How many changes would be left if each channel with at least `busy` kept only one.
static size_t left_after(const survey_history *self, size_t channels, const bool *spared,
                         size_t busy) {
    size_t left = 0;
    for (size_t i = 0; i < channels; i++) {
        left += !spared[i] && self->tracks[i].changes >= busy ? 1 : self->tracks[i].changes;
    }
    return left;
}

void survey_history_thin(survey_history *self, size_t channels, const bool *spared, size_t room) {
    size_t busy = self->count;
    while (busy > 2 && left_after(self, channels, spared, busy) > room) {
        busy -= (busy + 3) / 4;
    }
    bool thins[SURVEY_MOST_CHANNELS];
    for (size_t i = 0; i < channels; i++) {
        thins[i] = !spared[i] && self->tracks[i].changes >= busy;
        self->tracks[i].is_thinned |= thins[i];
    }
    size_t kept = 0;
    for (size_t i = 0; i < self->count; i++) {
        const size_t channel = survey_channel_at(self, i);
        if (thins[channel] && self->tracks[channel].changes > 1) {
            self->tracks[channel].changes--;
        } else {
            self->times[kept] = self->times[i];
            self->changes[kept++] = self->changes[i];
        }
    }
    self->count = kept;
}

void survey_history_free(survey_history *self) {
    free(self->times);
    free(self->changes);
    free(self->scratch);
}

#include <capture/survey/survey.h>

#include <capture/survey/report.h>

#include <stdlib.h>
#include <string.h>

/// Parts of the look-ahead.
#define NAMES_PART 512 ///< The edges of named pins after which names are due: 1024.
#define FIRST_PART 128 ///< The first early look. Each next one has four times as much to see.
#define WATCH_PART 16

struct capture_survey {
    capture_options *options;
    capture_doubts *doubts;
    capture_survey_state state;
    size_t limit;
    size_t next_look; ///< The size of the history at which it is judged.
    size_t rounds;
    bool is_bus_open;  ///< The options leave several wirings.
    bool had_fit;      ///< When the history was last full.
    bool awaits_names; ///< `pick` is what names give, and is not yet due.
    size_t named_edges;
    survey_pick pick;
    size_t replayed;
    bool has_replayed_begin, has_replayed_end;
    char error[2048];
    survey_verdict verdict;
    survey_channels channels;
    survey_history history;
    survey_scene scene;
};

capture_survey *capture_survey_open(capture_options *options, capture_doubts *doubts,
                                    size_t changes) {
    capture_survey *self = calloc(1, sizeof *self);
    if (self != NULL) {
        self->scene.options = self->options = options;
        self->scene.channels = &self->channels;
        self->doubts = doubts;
        self->limit = changes;
        self->next_look = changes / FIRST_PART;
        self->pick = survey_empty_pick(options->bus);
    }
    return self;
}

void capture_survey_add_channel(capture_survey *self, size_t channel, const char *name) {
    survey_add_channel(&self->channels, self->options, channel, name);
}

static lumi_text fail(capture_survey *self) {
    lumi_text text;
    lumi_text_init(&text, self->error, sizeof self->error);
    self->state = CAPTURE_SURVEY_FAILED;
    return text;
}

capture_survey_state capture_survey_start(capture_survey *self) {
    lumi_text text = fail(self);
    if (survey_refuse_options(&text, &self->channels, self->options)) {
        return self->state;
    }
    const unsigned buses = survey_open_buses(self->options);
    size_t named_count = 0;
    lumisniff_bus bus;
    for (size_t i = 0; (bus = survey_wiring_at(buses, i)) != CAPTURE_ANY_BUS; i++) {
        survey_pick pick;
        if (survey_pick_by_names(&self->channels, self->options, NULL, bus, &pick) == 0) {
            self->pick = named_count++ == 0 ? pick : survey_empty_pick(bus);
        }
    }
    self->awaits_names = named_count == 1;
    self->is_bus_open = survey_wiring_at(buses, 1) != CAPTURE_ANY_BUS;
    survey_history_start(&self->history, self->channels.count);
    return self->state = CAPTURE_SURVEY_LOOKING;
}

void capture_survey_set(capture_survey *self, size_t channel, capture_level level) {
    const size_t index = survey_find_channel(&self->channels, channel);
    if (index != CAPTURE_NO_CHANNEL) {
        survey_history_set(&self->history, index, level);
    }
}

static void review(capture_survey *self) {
    survey_pick better;
    if (survey_review(&self->scene, &self->pick, &better)) {
        survey_doubt_names(self->doubts, &self->channels, &self->pick, &better);
    } else if (self->is_bus_open && survey_is_unfounded(&self->scene, &self->pick)) {
        survey_doubt_bus(self->doubts, &self->channels, &self->pick);
    }
    self->state = CAPTURE_SURVEY_DONE;
}

static void settle(capture_survey *self) {
    const survey_pick *pick = &self->verdict.pick;
    survey_report_pick(self->doubts, &self->scene, &self->history, &self->verdict);
    self->pick = *pick;
    self->options->bus = pick->bus;
    self->next_look = self->limit / WATCH_PART;
    // More bytes may yet show that DI and DO are swapped.
    const bool is_borne_out =
        pick->fit >= SURVEY_FITS && pick->channels[LUMISNIFF_PIN_DO] == CAPTURE_NO_CHANNEL;
    self->state = pick->is_named && !is_borne_out ? CAPTURE_SURVEY_WATCHING : CAPTURE_SURVEY_DONE;
    if (self->state == CAPTURE_SURVEY_WATCHING &&
        (self->scene.has_ended || self->history.count >= self->next_look)) {
        review(self);
    }
}

static void decide(capture_survey *self, survey_occasion occasion) {
    survey_decide(&self->verdict, &self->scene, occasion);
    if (self->verdict.outcome == SURVEY_PICKED) {
        settle(self);
    } else if (occasion == SURVEY_LAST) {
        lumi_text text = fail(self);
        survey_refuse_verdict(&text, &self->scene, &self->verdict);
    }
}

/// Marks the channels of the picks that fit, with their copies. Returns their number of changes.
static size_t spare_what_fits(const capture_survey *self, bool *spared) {
    const survey_ranking *ranking = &self->verdict.ranking;
    const survey_net *nets = self->scene.nets;
    memset(spared, 0, self->channels.count);
    for (size_t i = 0; i < ranking->count && ranking->picks[i].fit >= SURVEY_FITS; i++) {
        for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
            if (ranking->picks[i].channels[pin] != CAPTURE_NO_CHANNEL) {
                spared[nets[ranking->picks[i].channels[pin]].original] = true;
            }
        }
    }
    size_t changes = 0;
    for (size_t i = 0; i < self->channels.count; i++) {
        spared[i] = spared[nets[i].original];
        changes += spared[i] ? self->history.tracks[i].changes : 0;
    }
    return changes;
}

/// The history is full. A bus that has only just begun gets one more round to show itself.
static void make_room(capture_survey *self) {
    bool spared[SURVEY_MOST_CHANNELS];
    const size_t fitting = spare_what_fits(self, spared);
    if (fitting >= self->limit / 4 || (fitting > 0 && self->had_fit) ||
        ++self->rounds > CAPTURE_SURVEY_ROUNDS) {
        survey_scene_build(&self->scene, &self->history, false);
        decide(self, SURVEY_LAST);
        return;
    }
    self->had_fit = fitting > 0;
    survey_history_thin(&self->history, self->channels.count, spared, self->limit / 2);
}

/// Whether a channel of the pick is among the changes from `first` on.
static bool moves_pick(const capture_survey *self, size_t first) {
    bool moves = false;
    for (size_t i = first; i < self->history.count; i++) {
        for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
            moves |= self->pick.channels[pin] == survey_channel_at(&self->history, i);
        }
    }
    return moves;
}

static void look(capture_survey *self, bool are_names_due) {
    const bool is_full = self->history.count >= self->limit;
    self->awaits_names &= !are_names_due;
    while (self->next_look <= self->history.count && self->next_look < self->limit) {
        self->next_look = 4 * self->next_look < self->limit ? 4 * self->next_look : self->limit;
    }
    decide(self, is_full                                         ? SURVEY_FULL
                 : self->named_edges >= self->limit / NAMES_PART ? SURVEY_NAMES_DUE
                                                                 : SURVEY_EARLY);
    if (is_full && self->state == CAPTURE_SURVEY_LOOKING) {
        make_room(self);
    }
}

capture_survey_state capture_survey_commit(capture_survey *self, lumisniff_ns time) {
    const size_t before = self->history.count;
    if (self->state > CAPTURE_SURVEY_WATCHING) {
        return self->state;
    }
    if (!survey_history_commit(&self->history, time)) {
        lumi_text text = fail(self);
        lumi_text_add(&text, "out of memory");
        return self->state;
    }
    const bool awaits_names = self->awaits_names && self->state == CAPTURE_SURVEY_LOOKING;
    self->named_edges += awaits_names && moves_pick(self, before);
    const bool are_names_due = awaits_names && self->named_edges >= self->limit / NAMES_PART;
    if (are_names_due || self->history.count >= self->next_look) {
        survey_scene_build(&self->scene, &self->history, false);
        if (self->state == CAPTURE_SURVEY_WATCHING) {
            review(self);
        } else {
            look(self, are_names_due);
        }
    }
    return self->state;
}

capture_survey_state capture_survey_end(capture_survey *self) {
    if (self->state <= CAPTURE_SURVEY_WATCHING) {
        survey_scene_build(&self->scene, &self->history, true);
    }
    if (self->state == CAPTURE_SURVEY_WATCHING) {
        review(self);
    } else if (self->state == CAPTURE_SURVEY_LOOKING) {
        decide(self, SURVEY_LAST);
    }
    return self->state;
}

size_t capture_survey_channel(const capture_survey *self, lumisniff_pin pin) {
    const size_t index = self->pick.channels[pin];
    return index != CAPTURE_NO_CHANNEL ? self->channels.at[index].number : CAPTURE_NO_CHANNEL;
}

const char *capture_survey_error(const capture_survey *self) {
    return self->error;
}

/// Sets the level of the pins that `channel` is.
static void apply(const capture_survey *self, size_t channel, capture_level level,
                  capture_level *levels) {
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        levels[pin] = self->pick.channels[pin] == channel ? level : levels[pin];
    }
}

bool capture_survey_replay(capture_survey *self, capture_level levels[LUMISNIFF_PIN_COUNT],
                           lumisniff_ns *time) {
    const survey_history *history = &self->history;
    if (!history->has_begun || self->has_replayed_end) {
        for (size_t i = 0; i < self->channels.count; i++) {
            apply(self, i, (capture_level)history->tracks[i].level, levels);
        }
        return false;
    }
    *time = !self->has_replayed_begin         ? history->begin
            : self->replayed < history->count ? history->times[self->replayed]
                                              : history->end;
    for (; self->replayed < history->count && history->times[self->replayed] == *time;
         self->replayed++) {
        apply(self, survey_channel_at(history, self->replayed),
              survey_level_at(history, self->replayed), levels);
    }
    self->has_replayed_begin = true;
    self->has_replayed_end = *time == history->end;
    return true;
}

void capture_survey_close(capture_survey *self) {
    if (self != NULL) {
        survey_history_free(&self->history);
        free(self);
    }
}

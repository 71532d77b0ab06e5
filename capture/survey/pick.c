#include <capture/survey/pick.h>

#define PIN CAPTURE_PIN
/// Among more channels than this, some fit by chance as long as their data have few edges.
#define CROWD 16U
#define EDGES_IN_A_CROWD 24U

survey_pick survey_empty_pick(lumisniff_bus bus) {
    survey_pick pick = {.bus = bus};
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        pick.channels[pin] = CAPTURE_NO_CHANNEL;
    }
    return pick;
}

unsigned survey_pins_of(const survey_pick *pick) {
    unsigned pins = 0;
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        pins |= pick->channels[pin] != CAPTURE_NO_CHANNEL ? LUMISNIFF_BIT(pin) : 0;
    }
    return pins;
}

static size_t net_of(const survey_scene *scene, size_t channel) {
    return scene != NULL && channel != CAPTURE_NO_CHANNEL ? scene->nets[channel].original : channel;
}

unsigned survey_differing_pins(const survey_scene *scene, const survey_pick *first,
                               const survey_pick *second) {
    unsigned pins = 0;
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if (net_of(scene, first->channels[pin]) != net_of(scene, second->channels[pin])) {
            pins |= LUMISNIFF_BIT(pin);
        }
    }
    return pins;
}

/// Only RX and TX, or DI and DO, can be one wire.
unsigned survey_conflict(const survey_pick *pick) {
    const size_t *channels = pick->channels;
    for (unsigned first = 0; first < LUMISNIFF_PIN_COUNT; first++) {
        for (unsigned second = 0; second < first; second++) {
            const unsigned pair = LUMISNIFF_BIT(first) | LUMISNIFF_BIT(second);
            if (channels[first] != CAPTURE_NO_CHANNEL && channels[first] == channels[second] &&
                pair != (PIN(RX) | PIN(TX)) && pair != (PIN(DI) | PIN(DO))) {
                return pair;
            }
        }
    }
    return 0;
}

/// Finds the channel with the best name for `pin`, which may be none. False if two nets have it.
static bool find_best(const survey_channels *channels, const survey_scene *scene, unsigned pin,
                      size_t *best) {
    for (size_t i = 0; i < channels->count; i++) {
        if (channels->at[i].scores[pin] != channels->best[pin]) {
            continue;
        }
        if (*best == CAPTURE_NO_CHANNEL) {
            *best = i;
        } else if (net_of(scene, i) != net_of(scene, *best)) {
            *best = CAPTURE_NO_CHANNEL;
            return false;
        }
    }
    return true;
}

unsigned survey_pick_by_names(const survey_channels *channels, const capture_options *options,
                              const survey_scene *scene, lumisniff_bus bus, survey_pick *pick) {
    const unsigned wanted = capture_gives_all_pins(options, bus) ? capture_given_pins(options, bus)
                                                                 : capture_pins_of(bus);
    unsigned open = 0;
    *pick = survey_empty_pick(bus);
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if ((wanted & LUMISNIFF_BIT(pin)) != 0 && channels->best[pin] != 0 &&
            !find_best(channels, scene, pin, &pick->channels[pin])) {
            open |= LUMISNIFF_BIT(pin);
        }
    }
    // With no name at all, every channel has the best, and so only a lone one is found.
    if (bus == LUMISNIFF_LUMIBUS && open == 0 && survey_pins_of(pick) == 0 &&
        !find_best(channels, scene != NULL && scene->active_count > 0 ? scene : NULL,
                   LUMISNIFF_PIN_RX, &pick->channels[LUMISNIFF_PIN_RX])) {
        open = PIN(RX);
    }
    open |= (capture_needed_pins(bus) & ~survey_pins_of(pick)) | survey_conflict(pick);
    pick->is_named = open == 0;
    return open;
}

/// Adds up the scores of its channels' names.
static unsigned score_of(const survey_scene *scene, const survey_pick *pick) {
    unsigned sum = 0;
    for (lumisniff_pin pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if (pick->channels[pin] != CAPTURE_NO_CHANNEL && pin != LUMISNIFF_PIN_DO) {
            sum += survey_score(scene, pick->channels[pin], pin);
        }
    }
    return sum;
}

static int order(size_t first, size_t second) {
    return (first > second) - (first < second);
}

/// What counts between any two picks: that it fits, that names speak for it, and whose traffic.
static unsigned merit_of(const survey_scene *scene, const survey_pick *pick) {
    const unsigned fit = pick->fit < SURVEY_FITS ? pick->fit : SURVEY_FITS;
    const unsigned naming = pick->is_named ? 2 : score_of(scene, pick) >= CAPTURE_USUAL_NAME;
    return fit << 3 | naming << 1 | (pick->fit == SURVEY_PROVEN);
}

/// Above 0 if the first is better.
static int compare(const survey_scene *scene, const survey_pick *first, const survey_pick *second) {
    int result = order(merit_of(scene, first), merit_of(scene, second));
    if (result != 0 || capture_pins_of(first->bus) != capture_pins_of(second->bus)) {
        return result;
    }
    result = order(score_of(scene, first), score_of(scene, second));
    const unsigned shared = capture_pins_of(first->bus) & (PIN(CLK) | PIN(LAT)) &
                            ~survey_differing_pins(scene, first, second);
    if (result != 0 || shared == 0) {
        return result;
    }
    // A slow signal can frame whole bytes by chance, but it leaves clocks out, frames few, or
    // comes late.
    result = order(second->has_foreign_clocks, first->has_foreign_clocks);
    if (result == 0) {
        result =
            (first->transfers > 2 * second->transfers) - (second->transfers > 2 * first->transfers);
    }
    return result != 0 ? result : (first->lag < second->lag / 3) - (second->lag < first->lag / 3);
}

/// Gives each pin the copy that is named for it.
static void name_copies(const survey_scene *scene, survey_pick *pick) {
    for (lumisniff_pin pin = 0; !pick->is_named && pin < LUMISNIFF_PIN_COUNT; pin++) {
        if (pick->channels[pin] != CAPTURE_NO_CHANNEL) {
            pick->channels[pin] = survey_best_copy(scene, pick->channels[pin], pin);
        }
    }
}

static void explain(survey_scene *scene, const survey_pick *pick) {
    for (unsigned pin = LUMISNIFF_PIN_SCL; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if (pick->channels[pin] != CAPTURE_NO_CHANNEL) {
            scene->nets[net_of(scene, pick->channels[pin])].is_clocked = true;
        }
    }
}

static bool may_be_chance(const survey_scene *scene, const survey_pick *pick) {
    const unsigned data = survey_pins_of(pick) & (PIN(RX) | PIN(TX) | PIN(SDA) | PIN(DI));
    size_t edges = 0;
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        edges += (data & LUMISNIFF_BIT(pin)) != 0 ? scene->nets[pick->channels[pin]].count : 0;
    }
    return scene->active_count > CROWD && edges < EDGES_IN_A_CROWD && score_of(scene, pick) == 0;
}

static bool read_alike(const survey_pick *first, const survey_pick *second) {
    return capture_pins_of(first->bus) == capture_pins_of(second->bus) &&
           first->digest == second->digest;
}

void survey_rank(survey_ranking *self, survey_scene *scene, const survey_pick *pick) {
    survey_pick entry = *pick;
    name_copies(scene, &entry);
    entry.fit = entry.fit > SURVEY_WEAK && may_be_chance(scene, &entry) ? SURVEY_WEAK : entry.fit;
    if (entry.fit >= SURVEY_FITS) {
        explain(scene, &entry);
    }
    if ((self->buses >> entry.bus & 1U) == 0) {
        const bool is_better = entry.fit >= SURVEY_FITS && entry.fit > self->outsider.fit;
        self->outsider = is_better ? entry : self->outsider;
        return;
    }
    // The entry takes the place of a worse one that reads alike, or else of the last.
    size_t place = 0;
    while (place < self->count && !read_alike(&self->picks[place], &entry)) {
        place++;
    }
    place -= place == LUMI_COUNT(self->picks);
    if (place < self->count && compare(scene, &entry, &self->picks[place]) <= 0) {
        return;
    }
    self->count += place == self->count;
    for (; place > 0 && compare(scene, &entry, &self->picks[place - 1]) > 0; place--) {
        self->picks[place] = self->picks[place - 1];
    }
    self->picks[place] = entry;
}

bool survey_ties(const survey_ranking *self, const survey_scene *scene, size_t place) {
    return place > 0 && compare(scene, &self->picks[0], &self->picks[place]) <= 0;
}

bool survey_has_tie(const survey_ranking *self, const survey_scene *scene) {
    bool has_tie = false;
    for (size_t place = 0; place < self->count; place++) {
        has_tie |= survey_ties(self, scene, place);
    }
    return has_tie;
}

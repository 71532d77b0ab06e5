#include <capture/survey/verdict.h>

#include <capture/survey/judges.h>

#define BUS(name) (1U << LUMISNIFF_##name)
#define CHAINS (BUS(VSB) | BUS(SPI))
#define CLOCKS (CAPTURE_PIN(CLK) | CAPTURE_PIN(SCL))

unsigned survey_open_buses(const capture_options *options) {
    if (options->bus != CAPTURE_ANY_BUS) {
        return 1U << options->bus;
    }
    unsigned buses = 0;
    for (lumisniff_bus bus = 0; bus < LUMISNIFF_BUS_COUNT; bus++) {
        buses |= capture_given_pins(options, bus) != 0 ? 1U << bus : 0;
    }
    return buses != 0 ? buses : (1U << LUMISNIFF_BUS_COUNT) - 1;
}

lumisniff_bus survey_wiring_at(unsigned buses, size_t index) {
    buses &= (buses & CHAINS) == CHAINS ? ~BUS(SPI) : ~0U;
    lumisniff_bus bus = 0;
    while (bus < LUMISNIFF_BUS_COUNT && ((buses >> bus & 1U) == 0 || index-- > 0)) {
        bus++;
    }
    return bus;
}

static void judge(const survey_scene *scene, survey_pick *pick) {
    if (pick->bus == LUMISNIFF_LUMIBUS) {
        survey_judge_serial(scene, pick);
    } else if (pick->bus == LUMISNIFF_I2C) {
        survey_judge_i2c(scene, pick);
    } else {
        survey_judge_chain(scene, pick);
    }
}

/// 0 for the channels that are named as a clock, 1 for clocks that pause, 2 for the other clocks.
static unsigned turn_as_clock(const survey_scene *scene, size_t channel) {
    const survey_net *net = &scene->nets[channel];
    const bool is_named = survey_score(scene, channel, LUMISNIFF_PIN_CLK) >= CAPTURE_USUAL_NAME ||
                          survey_score(scene, channel, LUMISNIFF_PIN_SCL) >= CAPTURE_USUAL_NAME;
    return is_named ? 0 : !net->is_clock ? UINT8_MAX : net->is_steady ? 2 : 1;
}

static void search(survey_scene *scene, survey_ranking *ranking) {
    for (size_t i = 0; i < scene->count; i++) {
        scene->nets[i].is_clocked = false;
    }
    for (unsigned turn = 0, clocks = 0; turn <= 2; turn++) {
        for (size_t i = 0; i < scene->count && clocks < SURVEY_MOST_CLOCKS; i++) {
            if (survey_is_active(scene, i) && turn_as_clock(scene, i) == turn) {
                survey_search_i2c(scene, i, ranking);
                survey_search_chain(scene, i, ranking);
                clocks++;
            }
        }
    }
    survey_search_serial(scene, ranking);
}

/// Its pins with at least `edges`.
static unsigned pins_with_edges(const survey_scene *scene, const survey_pick *pick, size_t edges) {
    unsigned pins = 0;
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if (pick->channels[pin] != CAPTURE_NO_CHANNEL &&
            scene->nets[pick->channels[pin]].count >= edges) {
            pins |= LUMISNIFF_BIT(pin);
        }
    }
    return pins;
}

/// The pins whose name is only a possible one, such as `clk` or `data`.
static unsigned loosely_named(const survey_scene *scene, const survey_pick *named) {
    unsigned pins = 0;
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        pins |= scene->channels->best[pin] < CAPTURE_USUAL_NAME ? LUMISNIFF_BIT(pin) : 0;
    }
    return pins & capture_pins_of(named->bus);
}

/// I2C's clock pauses, so this is rather the system's, and the names speak for no bus.
static bool has_system_clock(const survey_scene *scene, const survey_pick *named) {
    return (loosely_named(scene, named) & CAPTURE_PIN(SCL)) != 0 &&
           scene->nets[named->channels[LUMISNIFF_PIN_SCL]].is_steady;
}

/// Whether a loosely named pin may yet prove to be another channel: one that has a name for it too,
/// or any, if it is a clock that runs while nothing else of the bus moves.
static bool may_give_way(const survey_scene *scene, const survey_pick *named) {
    const unsigned loose = loosely_named(scene, named) & survey_pins_of(named);
    const unsigned moving = pins_with_edges(scene, named, 2);
    const bool has_spare = scene->count > (size_t)__builtin_popcount(survey_pins_of(named));
    for (lumisniff_pin pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if ((loose & LUMISNIFF_BIT(pin) & ~CAPTURE_PIN(DO)) == 0) {
            continue;
        }
        const survey_net *net = &scene->nets[named->channels[pin]];
        if (has_spare && net->is_steady && (LUMISNIFF_BIT(pin) & CLOCKS) != 0 &&
            (moving == LUMISNIFF_BIT(pin) ||
             (named->has_foreign_clocks && named->transfers == 0))) {
            return true;
        }
        for (size_t i = 0; i < scene->count; i++) {
            if (scene->channels->at[i].scores[pin] != 0 &&
                scene->nets[i].original != net->original) {
                return true;
            }
        }
    }
    return false;
}

static void take(survey_verdict *self, const survey_pick *pick) {
    self->outcome = SURVEY_PICKED;
    self->pick = *pick;
}

/// The best of the ranking, if it fits and has no equal; else NULL.
static const survey_pick *clear_winner(const survey_ranking *ranking, const survey_scene *scene) {
    const bool fits = ranking->count > 0 && ranking->picks[0].fit >= SURVEY_FITS;
    return fits && !survey_has_tie(ranking, scene) ? &ranking->picks[0] : NULL;
}

static void decide_by_behaviour(survey_verdict *self, const survey_scene *scene,
                                survey_occasion occasion) {
    const survey_pick *best = &self->ranking.picks[0];
    if (self->ranking.count == 0) {
        return;
    }
    const bool is_tied = survey_has_tie(&self->ranking, scene);
    // A pin that has been quiet so far, such as a DO, is worth waiting for if there can be one.
    bool has_quiet = false;
    for (size_t i = 0; i < scene->count; i++) {
        has_quiet |= scene->nets[i].count == 0;
    }
    const bool is_whole =
        best->is_named || !has_quiet || survey_pins_of(best) == capture_pins_of(best->bus);
    if (occasion == SURVEY_LAST ||
        (best->fit == SURVEY_PROVEN && is_whole && !is_tied && !best->guesses_bus)) {
        take(self, best);
        self->outcome = is_tied ? SURVEY_TIED : SURVEY_PICKED;
    }
}

/// Whether `winner` gives one of `pins` a channel whose usual name makes it another pin.
static bool takes_a_named_channel(const survey_scene *scene, const survey_pick *winner,
                                  const survey_pick *named, unsigned pins) {
    const unsigned firm = survey_pins_of(named) & ~loosely_named(scene, named);
    for (lumisniff_pin pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        for (lumisniff_pin other = 0; other < LUMISNIFF_PIN_COUNT; other++) {
            if ((pins & LUMISNIFF_BIT(pin)) != 0 && (firm & LUMISNIFF_BIT(other)) != 0 &&
                winner->channels[pin] == named->channels[other]) {
                return true;
            }
        }
    }
    return false;
}

/// Whether `winner` only takes the place of loose names that have had their chance.
static bool replaces(const survey_scene *scene, const survey_pick *winner, const survey_pick *named,
                     survey_occasion occasion) {
    const unsigned differing = survey_differing_pins(scene, named, winner) & ~CAPTURE_PIN(DO);
    return differing != 0 && (differing & ~loosely_named(scene, named)) == 0 &&
           !takes_a_named_channel(scene, winner, named, differing) &&
           ((differing & ~CLOCKS) == 0 || named->fit == SURVEY_MISFIT ||
            (named->fit == SURVEY_SILENT && occasion >= SURVEY_FULL));
}

/// Whether a pick by name can wait no longer, or has nothing to wait for.
static bool must_stand(const survey_scene *scene, const survey_pick *named,
                       survey_occasion occasion, bool is_stated) {
    if (occasion < SURVEY_FULL) {
        return (is_stated || occasion == SURVEY_NAMES_DUE) && !named->guesses_bus &&
               !may_give_way(scene, named);
    }
    // Thinning loses nothing while at most a clock moves.
    const unsigned moving = pins_with_edges(scene, named, 2);
    return occasion == SURVEY_LAST || (moving & ~CLOCKS) != 0 ||
           (moving != 0 && !may_give_way(scene, named));
}

/// Names give all pins of one bus, but the levels have not borne them out.
static void decide_on_names(survey_verdict *self, const survey_scene *scene,
                            const survey_pick *named, survey_occasion occasion) {
    const bool is_stated = survey_wiring_at(self->ranking.buses, 1) == CAPTURE_ANY_BUS;
    const unsigned moving = pins_with_edges(scene, named, 2);
    const survey_pick *winner = clear_winner(&self->ranking, scene);
    const bool is_alike =
        winner != NULL && capture_pins_of(winner->bus) == capture_pins_of(named->bus);
    const bool is_chance = !is_stated && has_system_clock(scene, named);
    if (is_alike && replaces(scene, winner, named, occasion)) {
        take(self, winner);
    } else if (!is_stated && self->ranking.picks[0].fit >= SURVEY_FITS &&
               (moving == 0 || (!is_alike && (is_chance || named->fit == SURVEY_MISFIT)))) {
        decide_by_behaviour(self, scene, occasion);
        self->overrules_names = moving != 0 && !is_chance;
    } else if ((!is_chance || occasion == SURVEY_LAST) &&
               must_stand(scene, named, occasion, is_stated)) {
        take(self, named);
    }
}

/// If inverted pins would fit better, the refusal can say so, which beats a poor pick.
static void try_inverted(survey_verdict *self, survey_scene *scene) {
    survey_ranking ranking = {.buses = self->ranking.buses};
    scene->inverted = CAPTURE_PIN(RX) | CAPTURE_PIN(TX) | CAPTURE_PIN(LAT);
    search(scene, &ranking);
    scene->inverted = 0;
    const survey_pick *best = &self->ranking.picks[0];
    const size_t line =
        self->ranking.count > 0 ? best->channels[LUMISNIFF_PIN_RX] : CAPTURE_NO_CHANNEL;
    const bool was_no_line = line != CAPTURE_NO_CHANNEL && scene->nets[line].is_clocked;
    if (clear_winner(&ranking, scene) != NULL &&
        (ranking.picks[0].fit > best->fit || was_no_line)) {
        self->outcome = SURVEY_UNDECIDED;
        self->ranking.outsider = ranking.picks[0];
        self->ranking.outsider.is_inverted = true;
    }
}

void survey_decide(survey_verdict *self, survey_scene *scene, survey_occasion occasion) {
    *self = (survey_verdict){.ranking.buses = survey_open_buses(scene->options)};
    survey_pick named;
    size_t named_count = 0;
    lumisniff_bus bus;
    for (size_t i = 0; (bus = survey_wiring_at(self->ranking.buses, i)) != CAPTURE_ANY_BUS; i++) {
        survey_pick pick;
        if (survey_pick_by_names(scene->channels, scene->options, scene, bus, &pick) == 0) {
            judge(scene, &pick);
            survey_rank(&self->ranking, scene, &pick);
            named = pick;
            named_count++;
        }
    }
    if (named_count == 1 && named.fit >= SURVEY_FITS) {
        if (!named.guesses_bus || occasion >= SURVEY_FULL) {
            take(self, &named);
        }
        return;
    }
    search(scene, &self->ranking);
    if (named_count == 1) {
        decide_on_names(self, scene, &named, occasion);
        return;
    }
    decide_by_behaviour(self, scene, occasion);
    if (occasion == SURVEY_LAST && named_count == 0 && scene->inverted == 0 &&
        self->ranking.picks[0].fit < SURVEY_PROVEN && self->ranking.outsider.fit < SURVEY_FITS) {
        try_inverted(self, scene);
    }
}

bool survey_is_unfounded(const survey_scene *scene, const survey_pick *named) {
    survey_pick again = *named;
    judge(scene, &again);
    return again.fit < SURVEY_FITS && pins_with_edges(scene, named, 2) != 0 &&
           (survey_pins_of(named) & ~loosely_named(scene, named)) == 0;
}

bool survey_review(survey_scene *scene, const survey_pick *named, survey_pick *better) {
    survey_pick again = *named;
    judge(scene, &again);
    const size_t clock = named->channels[LUMISNIFF_PIN_CLK];
    const bool runs_free = clock != CAPTURE_NO_CHANNEL && scene->nets[clock].is_steady;
    if (again.fit != SURVEY_MISFIT && (again.fit != SURVEY_SILENT || !scene->has_ended) &&
        (again.fit != SURVEY_WEAK || !runs_free)) {
        return false;
    }
    const unsigned bus = 1U << named->bus;
    survey_ranking ranking = {.buses = (bus & CHAINS) != 0 ? CHAINS : bus};
    scene->heeds_options = false;
    search(scene, &ranking);
    *better = ranking.count > 0 && ranking.picks[0].fit >= SURVEY_FITS ? ranking.picks[0]
                                                                       : ranking.outsider;
    return better->fit >= SURVEY_FITS &&
           (survey_differing_pins(scene, named, better) & ~CAPTURE_PIN(DO)) != 0 &&
           (again.fit != SURVEY_SILENT || pins_with_edges(scene, named, 1) == 0 ||
            better->fit == SURVEY_PROVEN);
}

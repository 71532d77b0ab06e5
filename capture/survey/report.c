#include <capture/survey/report.h>

#include <stdio.h>
#include <string.h>

#define LONGEST_LIST 900U
#define MOST_TIES 4U

typedef struct spelling {
    char chars[CAPTURE_LONGEST_DOUBT - 256];
} spelling;

static void add_for_shell(lumi_text *text, const char *name) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.+-/:";
    const char *quote = name[strspn(name, plain)] != '\0' ? "'" : "";
    lumi_text_add(text, quote);
    for (; *name != '\0'; name++) {
        lumi_text_add(text, *name == '\'' ? "'\\'" : "");
        lumi_text_add_char(text, *name);
    }
    lumi_text_add(text, quote);
}

/// "--bus i2c --pin scl=D0 --pin sda='Channel 1'", as a shell takes it.
static void add_options(lumi_text *text, const survey_channels *channels, const survey_pick *pick,
                        bool with_bus) {
    const char *space = with_bus ? " " : "";
    if (with_bus) {
        lumi_text_add(text, "--bus ");
        lumi_text_add(text, lumisniff_bus_name(pick->bus));
    }
    for (lumisniff_pin pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if (pick->channels[pin] != CAPTURE_NO_CHANNEL) {
            lumi_text_add(text, space);
            lumi_text_add(text, "--pin ");
            lumi_text_add(text, lumisniff_pin_name(pin));
            lumi_text_add_char(text, '=');
            add_for_shell(text, channels->at[pick->channels[pin]].name);
            space = " ";
        }
    }
}

static void add_pins(lumi_text *text, unsigned pins, const char *before, const char *after,
                     const char *between) {
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if ((pins & LUMISNIFF_BIT(pin)) != 0) {
            lumi_text_add(text, before);
            lumi_text_add(text, lumisniff_pin_name((lumisniff_pin)pin));
            lumi_text_add(text, after);
            lumi_text_add(text, pins >> pin > 1 ? between : "");
        }
    }
}

static void add_roles(lumi_text *text, unsigned pins) {
    add_pins(text, pins, "", "", " and ");
}

static void add_list(lumi_text *text, const survey_channels *channels) {
    const size_t start = text->length;
    size_t listed = 0;
    for (; listed < channels->count && text->length - start < LONGEST_LIST; listed++) {
        lumi_text_add(text, listed > 0 ? ", '" : "; the channels are '");
        lumi_text_add(text, channels->at[listed].name);
        lumi_text_add_char(text, '\'');
    }
    if (channels->count + channels->left_out > listed) {
        lumi_text_add(text, " and ");
        lumi_text_add_number(text, (int64_t)(channels->count + channels->left_out - listed));
        lumi_text_add(text, " more");
    }
}

/// Lists the channels and the options to give. With no `pins` it asks for the bus too.
static void add_advice(lumi_text *text, const survey_channels *channels, unsigned pins) {
    add_list(text, channels);
    lumi_text_add(text, pins != 0 ? "; give" : "; give --bus and --pin ROLE=CHANNEL");
    add_pins(text, pins, " --pin ", "=CHANNEL", "");
}

static void add_tie(lumi_text *text, const survey_scene *scene, const survey_ranking *ranking) {
    const bool with_bus = scene->options->bus == CAPTURE_ANY_BUS;
    lumi_text_add(text, "its channels can be read in several ways that fit alike; give ");
    add_options(text, scene->channels, &ranking->picks[0], with_bus);
    for (size_t place = 1, listed = 1; place < ranking->count && listed < MOST_TIES; place++) {
        if (survey_ties(ranking, scene, place)) {
            lumi_text_add(text, ", or ");
            add_options(text, scene->channels, &ranking->picks[place], with_bus);
            listed++;
        }
    }
}

static spelling spell(const survey_channels *channels, const survey_pick *pick, bool with_bus) {
    spelling result;
    lumi_text text;
    lumi_text_init(&text, result.chars, sizeof result.chars);
    add_options(&text, channels, pick, with_bus);
    return result;
}

static bool refuse_given(lumi_text *text, const survey_channels *channels,
                         const capture_options *options, lumisniff_bus bus) {
    const unsigned given = capture_given_pins(options, bus);
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if ((given & LUMISNIFF_BIT(pin)) != 0 && channels->best[pin] == 0) {
            char cause[SURVEY_NAME_SIZE];
            (void)snprintf(cause, sizeof cause, "there is no channel '%.80s' for ",
                           options->pins[pin]);
            lumi_text_add(text, cause);
            add_roles(text, LUMISNIFF_BIT(pin));
            add_advice(text, channels, LUMISNIFF_BIT(pin));
            return true;
        }
    }
    survey_pick pick;
    (void)survey_pick_by_names(channels, options, NULL, bus, &pick);
    const unsigned conflict = survey_conflict(&pick);
    if (conflict == 0 || ((conflict & ~given) != 0 && channels->count > 1)) {
        return false;
    }
    lumi_text_add(text, "one channel cannot be both ");
    add_roles(text, conflict);
    add_advice(text, channels, conflict);
    return true;
}

bool survey_refuse_options(lumi_text *text, const survey_channels *channels,
                           const capture_options *options) {
    if (channels->count == 0) {
        lumi_text_add(text, "it has no digital channels");
        return true;
    }
    const unsigned buses = survey_open_buses(options);
    const bool is_stated = survey_wiring_at(buses, 1) == CAPTURE_ANY_BUS;
    lumisniff_bus bus;
    for (size_t i = 0; (bus = survey_wiring_at(buses, i)) != CAPTURE_ANY_BUS; i++) {
        if ((is_stated || capture_given_pins(options, bus) != 0) &&
            refuse_given(text, channels, options, bus)) {
            return true;
        }
    }
    const unsigned needed = capture_needed_pins(survey_wiring_at(buses, 0));
    if (!is_stated || channels->count >= (size_t)__builtin_popcount(needed)) {
        return false;
    }
    lumi_text_add(text, "it has too few channels for ");
    add_roles(text, needed);
    add_list(text, channels);
    return true;
}

/// Names the pins that are missing from each bus of which another has its usual name.
static void add_missing(lumi_text *text, const survey_scene *scene, unsigned buses) {
    lumisniff_bus bus;
    for (size_t i = 0; (bus = survey_wiring_at(buses, i)) != CAPTURE_ANY_BUS; i++) {
        unsigned usual = 0;
        unsigned missing = 0;
        for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
            usual |= scene->channels->best[pin] >= CAPTURE_USUAL_NAME ? LUMISNIFF_BIT(pin) : 0;
            missing |= scene->channels->best[pin] == 0 ? LUMISNIFF_BIT(pin) : 0;
        }
        usual &= capture_pins_of(bus);
        missing &= capture_needed_pins(bus);
        if (usual != 0 && missing != 0) {
            lumi_text_add(text, ", and beside ");
            add_roles(text, usual);
            lumi_text_add(text, " there is no ");
            add_roles(text, missing);
        }
    }
}

void survey_refuse_verdict(lumi_text *text, const survey_scene *scene,
                           const survey_verdict *verdict) {
    const survey_ranking *ranking = &verdict->ranking;
    if (verdict->outcome == SURVEY_TIED) {
        add_tie(text, scene, ranking);
        return;
    }
    unsigned open = 0;
    lumi_text_add(text, scene->active_count == 0 ? "no channel ever changes, and their names do not"
                        : scene->has_ended       ? "neither the channels' names nor their levels"
                                           : "neither the channels' names nor their levels within "
                                             "the limit of the look-ahead");
    if (survey_wiring_at(ranking->buses, 1) == CAPTURE_ANY_BUS) {
        survey_pick pick;
        open = survey_pick_by_names(scene->channels, scene->options, scene,
                                    survey_wiring_at(ranking->buses, 0), &pick);
        lumi_text_add(text, " tell which is ");
        add_roles(text, open);
    } else {
        lumi_text_add(text, " tell the bus");
        add_missing(text, scene, ranking->outsider.fit < SURVEY_FITS ? ranking->buses : 0);
    }
    if (ranking->outsider.fit >= SURVEY_FITS) {
        lumi_text_add(text, ", but they fit ");
        add_options(text, scene->channels, &ranking->outsider, true);
        const unsigned invertible = CAPTURE_PIN(RX) | CAPTURE_PIN(TX) | CAPTURE_PIN(LAT);
        if (ranking->outsider.is_inverted) {
            add_pins(text, survey_pins_of(&ranking->outsider) & invertible, " --invert ", "", "");
        }
    }
    add_advice(text, scene->channels, open);
}

/// A picked channel that is named as another pin of the bus, and not as its own; or NULL.
static const char *find_misnamed(const survey_scene *scene, const survey_pick *pick) {
    for (lumisniff_pin pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        const size_t channel = pick->channels[pin];
        if (channel == CAPTURE_NO_CHANNEL || survey_score(scene, channel, pin) != 0) {
            continue;
        }
        for (lumisniff_pin other = 0; other < LUMISNIFF_PIN_COUNT; other++) {
            if ((capture_pins_of(pick->bus) & LUMISNIFF_BIT(other)) != 0 &&
                survey_score(scene, channel, other) >= CAPTURE_USUAL_NAME) {
                return scene->channels->at[channel].name;
            }
        }
    }
    return NULL;
}

/// Clocks while CS is high belong to no transfer, so a CS that stayed high makes up for their loss.
static bool has_lost_traffic(const survey_scene *scene, const survey_history *history,
                             const survey_pick *pick, unsigned pin) {
    if (!history->tracks[pick->channels[pin]].is_thinned) {
        return false;
    }
    if (pick->bus != LUMISNIFF_SPI || pin == LUMISNIFF_PIN_LAT) {
        return true;
    }
    const survey_net *select = &scene->nets[pick->channels[LUMISNIFF_PIN_LAT]];
    return !select->starts_high ||
           survey_edges_before(select, scene->nets[pick->channels[pin]].since + 1) > 0;
}

static void doubt_history(capture_doubts *doubts, const survey_scene *scene,
                          const survey_history *history, const survey_pick *pick) {
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        const size_t channel = pick->channels[pin];
        if (channel == CAPTURE_NO_CHANNEL) {
            continue;
        }
        const char *name = scene->channels->at[channel].name;
        if (has_lost_traffic(scene, history, pick, pin)) {
            capture_doubt_raise(doubts, CAPTURE_DOUBT_PINS,
                                "'%s' was busy for too long before it behaved like a pin, and "
                                "that part was left out. To read it too, give %s.",
                                name, spell(scene->channels, pick, true).chars);
        } else if (history->tracks[channel].is_spoilt) {
            capture_doubt_raise(doubts, CAPTURE_DOUBT_PINS,
                                "'%s' has values that are no level, which were read as idle. To "
                                "be shown the first, give %s.",
                                name, spell(scene->channels, pick, true).chars);
        }
    }
}

/// Raises the doubt that a pick by behaviour comes with, if any.
static void doubt_behaviour(capture_doubts *doubts, const survey_scene *scene,
                            const survey_pick *pick, const char *options) {
    const char *misnamed = find_misnamed(scene, pick);
    if (misnamed != NULL) {
        capture_doubt_raise(doubts, CAPTURE_DOUBT_PINS,
                            "'%s' does not behave as its name says, so it was read as %s. Give "
                            "these options if that is right, or else others.",
                            misnamed, options);
    } else if (pick->fit < SURVEY_FITS) {
        capture_doubt_raise(doubts, CAPTURE_DOUBT_PINS,
                            "Nothing fits better than %s, but little of the traffic bears that "
                            "out. Give these options if they are right, or else others.",
                            options);
    } else if (pick->guesses_di) {
        capture_doubt_raise(
            doubts, CAPTURE_DOUBT_PINS,
            "No chip's frames tell di from do, so di was taken to be the one that speaks first, or "
            "like a host. Give %s if that is right, or else swap the two.",
            options);
    }
}

void survey_report_pick(capture_doubts *doubts, const survey_scene *scene,
                        const survey_history *history, const survey_verdict *verdict) {
    const capture_options *options = scene->options;
    const survey_pick *pick = &verdict->pick;
    const spelling pins = spell(scene->channels, pick, false);
    doubt_history(doubts, scene, history, pick);
    if (pick->guesses_bus) {
        capture_doubt_raise(doubts, CAPTURE_DOUBT_BUS,
                            "'%s' may be a latch pulse or a chip select, and was read as on %s. "
                            "Give --bus vsb or --bus spi.",
                            scene->channels->at[pick->channels[LUMISNIFF_PIN_LAT]].name,
                            lumisniff_bus_name(pick->bus));
    }
    if (verdict->overrules_names) {
        capture_doubt_raise(doubts, CAPTURE_DOUBT_BUS,
                            "The channels' names speak for another bus, but their levels only fit "
                            "%s. Give these options if they are right, or else --bus.",
                            spell(scene->channels, pick, true).chars);
    }
    if (pick->is_named) {
        return;
    }
    doubt_behaviour(doubts, scene, pick, pins.chars);
    if (options->tell != NULL) {
        char news[CAPTURE_LONGEST_DOUBT];
        (void)snprintf(news, sizeof news, "the channels behave as %s", pins.chars);
        options->tell(options->context, news);
    }
}

void survey_doubt_bus(capture_doubts *doubts, const survey_channels *channels,
                      const survey_pick *named) {
    capture_doubt_raise(
        doubts, CAPTURE_DOUBT_BUS,
        "Nothing fits better than %s, but neither names nor traffic bear that out. "
        "Give these options if they are right, or else capture all pins of the bus.",
        spell(channels, named, true).chars);
}

void survey_doubt_names(capture_doubts *doubts, const survey_channels *channels,
                        const survey_pick *named, const survey_pick *better) {
    const bool is_other_bus = capture_pins_of(better->bus) != capture_pins_of(named->bus);
    capture_doubt_raise(doubts, CAPTURE_DOUBT_PINS,
                        "The pins were taken by name, as %s, but do not behave like that. If the "
                        "names are wrong, give %s.",
                        spell(channels, named, false).chars,
                        spell(channels, better, is_other_bus).chars);
}

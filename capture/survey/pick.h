/// A bus with a channel for each pin, and the ranking of several.
#ifndef CAPTURE_SURVEY_PICK_H
#define CAPTURE_SURVEY_PICK_H

#include <capture/survey/scene.h>

/// What the levels say about a pick.
typedef enum survey_fit {
    SURVEY_MISFIT = 0,
    SURVEY_SILENT, ///< Nothing, so far.
    SURVEY_WEAK,
    SURVEY_FITS,  ///< They make well-formed traffic of that bus.
    SURVEY_PROVEN ///< That traffic is for a known chip.
} survey_fit;

typedef struct survey_pick {
    lumisniff_bus bus;
    size_t channels[LUMISNIFF_PIN_COUNT]; ///< CAPTURE_NO_CHANNEL for a pin that it lacks.
    survey_fit fit;
    bool is_named;           ///< Names and options alone make this pick.
    bool is_inverted;        ///< It fits only with RX, TX or LAT inverted.
    uint64_t digest;         ///< Of the traffic. Picks that read the same are no rivals.
    size_t transfers;        ///< The rest is about a chain.
    lumisniff_ns lag;        ///< As in survey_framing.
    bool has_foreign_clocks; ///< While LAT is high.
    bool guesses_bus;        ///< VSB or SPI.
    bool guesses_di;         ///< DI or DO.
} survey_pick;

/// One without any pins.
survey_pick survey_empty_pick(lumisniff_bus bus);

/// The pins that it has, as a set of LUMISNIFF_BIT().
unsigned survey_pins_of(const survey_pick *pick);

/// The pins on which two picks have different nets.
unsigned survey_differing_pins(const survey_scene *scene, const survey_pick *first,
                               const survey_pick *second);

/// Two pins that have the same channel though they cannot be one wire; 0 if there are none.
unsigned survey_conflict(const survey_pick *pick);

/// Picks by names and options. Returns the pins that they leave open, or give one channel.
/// With a `scene`, which may be NULL, copies of a net do not tie.
unsigned survey_pick_by_names(const survey_channels *channels, const capture_options *options,
                              const survey_scene *scene, lumisniff_bus bus, survey_pick *pick);

typedef struct survey_ranking {
    unsigned buses; ///< A bit for each that may be picked.
    size_t count;
    size_t framings[2];   ///< How many unlikely and likely ones the search of chains has tried.
    survey_pick picks[8]; ///< The best first.
    survey_pick outsider; ///< The best that the options rule out, if it fits.
} survey_ranking;

/// Enters a pick that was judged.
void survey_rank(survey_ranking *self, survey_scene *scene, const survey_pick *pick);

/// Whether the pick at `place` is as good as the first, and reads something else.
bool survey_ties(const survey_ranking *self, const survey_scene *scene, size_t place);

/// Whether any is.
bool survey_has_tie(const survey_ranking *self, const survey_scene *scene);

#endif

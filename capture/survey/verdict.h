/// Weighs names against behaviour: which pick it is, if that can be said yet.
#ifndef CAPTURE_SURVEY_VERDICT_H
#define CAPTURE_SURVEY_VERDICT_H

#include <capture/survey/pick.h>

/// Why a verdict is asked for. The later ones are more pressing.
typedef enum survey_occasion {
    SURVEY_EARLY,
    SURVEY_NAMES_DUE, ///< The pins that names give have had edges enough.
    SURVEY_FULL,      ///< The look-ahead is, though some channels could be thinned.
    SURVEY_LAST
} survey_occasion;

typedef enum survey_outcome {
    SURVEY_UNDECIDED = 0,
    SURVEY_PICKED,
    SURVEY_TIED
} survey_outcome;

typedef struct survey_verdict {
    survey_outcome outcome;
    survey_pick pick;
    bool overrules_names; ///< They give another bus, whose pins are not quiet.
    survey_ranking ranking;
} survey_verdict;

/// The buses that the options leave open, a bit for each.
unsigned survey_open_buses(const capture_options *options);

/// One of each kind of wiring among `buses`, from 0; CAPTURE_ANY_BUS after the last.
lumisniff_bus survey_wiring_at(unsigned buses, size_t index);

void survey_decide(survey_verdict *self, survey_scene *scene, survey_occasion occasion);

/// Whether a pick by name has neither a usual name nor its edges to speak for its bus.
bool survey_is_unfounded(const survey_scene *scene, const survey_pick *named);

/// Tests a pick by name once more. True if the levels speak against it and for `better`.
bool survey_review(survey_scene *scene, const survey_pick *named, survey_pick *better);

#endif

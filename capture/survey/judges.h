/// How the wires of each bus behave. A judge says what the levels make of one pick; a search
/// enters all picks that they support. Both look at a bounded number of edges of each channel.
#ifndef CAPTURE_SURVEY_JUDGES_H
#define CAPTURE_SURVEY_JUDGES_H

#include <capture/survey/pick.h>

/// How many channels a search tries as the clock. Those that never pause come last.
#define SURVEY_MOST_CLOCKS 64U

void survey_judge_i2c(const survey_scene *scene, survey_pick *pick);
void survey_search_i2c(survey_scene *scene, size_t clock, survey_ranking *ranking);

/// These also choose between VSB and SPI, unless the options have.
void survey_judge_chain(const survey_scene *scene, survey_pick *pick);
void survey_search_chain(survey_scene *scene, size_t clock, survey_ranking *ranking);

/// Much passes for a serial line, so this search follows the others and skips what they explain.
void survey_judge_serial(const survey_scene *scene, survey_pick *pick);
void survey_search_serial(survey_scene *scene, survey_ranking *ranking);

#endif

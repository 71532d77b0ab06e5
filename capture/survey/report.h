/// What the survey says to the user. Whatever it has picked, it spells as the options that say it.
#ifndef CAPTURE_SURVEY_REPORT_H
#define CAPTURE_SURVEY_REPORT_H

#include <capture/doubt.h>
#include <capture/survey/verdict.h>
#include <lumicore/text.h>

/// Returns true, and says why, if no levels could make these channels do for these options.
bool survey_refuse_options(lumi_text *text, const survey_channels *channels,
                           const capture_options *options);

/// Says why nothing was picked.
void survey_refuse_verdict(lumi_text *text, const survey_scene *scene,
                           const survey_verdict *verdict);

/// Tells a pick that names did not make, and raises the doubts that come with any pick.
void survey_report_pick(capture_doubts *doubts, const survey_scene *scene,
                        const survey_history *history, const survey_verdict *verdict);

/// Raises the doubt that `named` is no bus at all.
void survey_doubt_bus(capture_doubts *doubts, const survey_channels *channels,
                      const survey_pick *named);

/// Raises the doubt that `named` should be `better`.
void survey_doubt_names(capture_doubts *doubts, const survey_channels *channels,
                        const survey_pick *named, const survey_pick *better);

#endif

/// Finds a waveform's bus and pins from its channels' names and from how they behave.
///
/// It holds the levels back until it has picked, and then gives them out again. A pick by name it
/// watches for a little longer, to raise a doubt if the levels speak for another.
#ifndef CAPTURE_SURVEY_SURVEY_H
#define CAPTURE_SURVEY_SURVEY_H

#include <capture/doubt.h>
#include <capture/level.h>
#include <capture/reader.h>

/// The changes of level that are held. When they are full and show no bus, those of the busiest
/// channels are forgotten, up to CAPTURE_SURVEY_ROUNDS times.
#define CAPTURE_SURVEY_CHANGES 524288U
#define CAPTURE_SURVEY_ROUNDS 256U

typedef enum capture_survey_state {
    CAPTURE_SURVEY_LOOKING = 0,
    CAPTURE_SURVEY_WATCHING, ///< It has picked, and still wants all levels.
    CAPTURE_SURVEY_DONE,     ///< It has picked, and ignores them.
    CAPTURE_SURVEY_FAILED
} capture_survey_state;

typedef struct capture_survey capture_survey;

/// It holds about `changes`, at least 256. When it picks it sets the bus of `options`, and tells
/// what names did not say. Both pointers must outlive it. NULL only when out of memory.
capture_survey *capture_survey_open(capture_options *options, capture_doubts *doubts,
                                    size_t changes);

// These are as in waveform.h. Those that return the state may have changed it.

void capture_survey_add_channel(capture_survey *self, size_t channel, const char *name);
capture_survey_state capture_survey_start(capture_survey *self);
void capture_survey_set(capture_survey *self, size_t channel, capture_level level);
capture_survey_state capture_survey_commit(capture_survey *self, lumisniff_ns time);
capture_survey_state capture_survey_end(capture_survey *self);

/// The channel of `pin`, or CAPTURE_NO_CHANNEL. While it looks, the one that names give.
size_t capture_survey_channel(const capture_survey *self, lumisniff_pin pin);

/// Why it failed.
const char *capture_survey_error(const capture_survey *self);

/// After the pick, and before another commit: gives the moments that were held, one by one.
/// `levels` holds one for each pin, of which those that changed are set. When it returns false
/// there are no more, and `levels` are as they were set last.
bool capture_survey_replay(capture_survey *self, capture_level levels[LUMISNIFF_PIN_COUNT],
                           lumisniff_ns *time);

/// Takes NULL too.
void capture_survey_close(capture_survey *self);

#endif

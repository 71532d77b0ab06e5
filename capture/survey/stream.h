/// A chain's data change in step with its clock. DI has the commands, and DO repeats them later.
#ifndef CAPTURE_SURVEY_STREAM_H
#define CAPTURE_SURVEY_STREAM_H

#include <capture/survey/framing.h>

#define SURVEY_MOST_BYTES 1024U

/// What one channel carries in the whole transfers.
typedef struct survey_stream {
    size_t channel;
    size_t size;
    size_t valid, valid_bytes; ///< Of the transfers that are nothing but a chip's frames.
    size_t openings;           ///< Transfers that begin with more than a level.
    bool is_varied;
    bool is_telling; ///< It has too many edges to keep time by chance.
    bool is_tidy;    ///< Next to none of them is out of step.
    bool is_proven;
    bool has_write; ///< A command of one byte may as well be another chip's status.
    uint64_t digest;
    uint8_t bytes[SURVEY_MOST_BYTES];
} survey_stream;

/// Data change at one place in the clock's cycle, and seldom far from any clock or latch.
/// SURVEY_WEAK is more than seldom.
survey_fit survey_judge_timing(const survey_framing *framing, const survey_net *data);

void survey_read_stream(survey_stream *self, const survey_framing *framing,
                        const survey_scene *scene, size_t channel);

/// Whether much of what `first` says comes later in `second`, and next to nothing earlier.
bool survey_is_repeated_by(const survey_stream *first, const survey_stream *second);

/// Whether the levels leave no doubt that `first` is DI rather than `second`.
bool survey_surely_leads(const survey_stream *first, const survey_stream *second);

typedef enum survey_lead {
    SURVEY_NO_LEAD = 0,
    SURVEY_LIKELY_LEAD, ///< It speaks first, as a host does.
    SURVEY_LEAD
} survey_lead;

/// The same, also on lesser grounds.
survey_lead survey_lead_of(const survey_stream *first, const survey_stream *second);

/// Whether `out` says something after `in` has asked for it, and only then.
bool survey_answers(const survey_stream *out, const survey_stream *in,
                    const survey_framing *framing);

#endif

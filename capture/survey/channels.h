/// The channels of a waveform and their names, in constant memory. Within the survey a channel
/// goes by its index here.
#ifndef CAPTURE_SURVEY_CHANNELS_H
#define CAPTURE_SURVEY_CHANNELS_H

#include <capture/internal/pins.h>
#include <capture/level.h>

/// Past these, only channels with a pin's name are kept, and then only those with a better one.
#define SURVEY_NAMELESS_CHANNELS 4096U
#define SURVEY_NAMED_CHANNELS 1024U
/// Enough for two channels with each score of each pin: the second shows a tie.
#define SURVEY_MOST_CHANNELS (SURVEY_NAMELESS_CHANNELS + SURVEY_NAMED_CHANNELS + 128U)
#define SURVEY_NAME_SIZE 128U

typedef struct survey_channel {
    size_t number;                       ///< The reader's.
    uint8_t scores[LUMISNIFF_PIN_COUNT]; ///< The best of its names.
    capture_latch_name latch_name;
    char name[SURVEY_NAME_SIZE]; ///< The one that fits a pin best, or the end of it.
} survey_channel;

/// Begins zeroed.
typedef struct survey_channels {
    size_t count;
    size_t left_out;
    uint8_t best[LUMISNIFF_PIN_COUNT];     ///< The highest score for each pin.
    size_t have_best[LUMISNIFF_PIN_COUNT]; ///< How many channels have it.
    uint16_t slots[1U << 14];              ///< Indexes plus 1, by a hash of the number.
    survey_channel at[SURVEY_MOST_CHANNELS];
} survey_channels;

void survey_add_channel(survey_channels *self, const capture_options *options, size_t number,
                        const char *name);

/// The index of the reader's number, or CAPTURE_NO_CHANNEL.
size_t survey_find_channel(const survey_channels *self, size_t number);

#endif

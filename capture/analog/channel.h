/// One channel in volts: its threshold, how that was arrived at, and the comparator that uses it.
#ifndef CAPTURE_ANALOG_CHANNEL_H
#define CAPTURE_ANALOG_CHANNEL_H

#include <capture/analog/levels.h>
#include <capture/internal/parser.h>

typedef enum analog_basis {
    ANALOG_GUESSED, ///< It has shown one level so far.
    ANALOG_LOGIC,   ///< Its values are 0 and 1, as of an oscilloscope's digital inputs.
    ANALOG_MEASURED
} analog_basis;

/// Behind a CAN transceiver, the idle level is the recessive one.
typedef enum analog_wire {
    ANALOG_PLAIN,
    ANALOG_CAN_LOW,
    ANALOG_CAN_HIGH,      ///< Inverted.
    ANALOG_CAN_DIFFERENCE ///< Inverted.
} analog_wire;

/// The samples that are looked ahead at.
typedef struct analog_view {
    const lumisniff_ns *times;
    const float *volts;
    size_t count;
    size_t due;            ///< Levels count only if an edge is among these first samples.
    lumisniff_ns start;    ///< Of the capture.
    bool may_be_can;       ///< The bus may be LumiBus.
    bool is_surely_serial; ///< And no clock or latch can be meant.
} analog_view;

typedef struct analog_channel {
    char name[64];
    analog_basis basis;
    analog_wire wire;
    analog_levels levels; ///< If MEASURED.
    analog_range seen;
    bool is_given; ///< The user has set the threshold.
    float given, threshold, margin;
    capture_level side; ///< Of the threshold; FLOATING at first.
    bool has_strayed;   ///< It is past the threshold, but not past the margin.
    bool has_flipped;
    bool was_told;
    const char *trouble; ///< What speaks against the threshold; NULL if nothing does.
    lumisniff_ns trouble_time;
} analog_channel;

void analog_channel_init(analog_channel *self, const capture_options *options);

/// Finds the threshold, or tests the one that it has.
void analog_channel_survey(analog_channel *self, const analog_view *view);

/// Lets a channel that has only a guess take the threshold of one that has more.
void analog_channel_borrow(analog_channel *self, const analog_channel *other);

/// Whether there are samples on both sides of the threshold.
bool analog_channel_crosses(const analog_channel *self, const float *volts, size_t count);

void analog_channel_note(analog_channel *self, const char *trouble, lumisniff_ns time);

/// Tells the threshold once, and raises a doubt if there is trouble.
void analog_channel_report(analog_channel *self, capture_input *input);

/// Takes the next sample and gives the logic level.
static inline capture_level analog_channel_slice(analog_channel *self, float volts,
                                                 lumisniff_ns time) {
    const float above = volts - self->threshold;
    if (above > self->margin || above < -self->margin) {
        const capture_level side = above > 0 ? CAPTURE_HIGH : CAPTURE_LOW;
        if (self->has_strayed && side == self->side) {
            analog_channel_note(self, "a pulse only just passes it", time);
        }
        self->has_flipped |= side != self->side && self->side != CAPTURE_FLOATING;
        self->side = side;
        self->has_strayed = false;
    } else {
        self->has_strayed |= self->side == CAPTURE_HIGH ? above < 0 : above > 0;
    }
    return self->side == CAPTURE_FLOATING
               ? CAPTURE_FLOATING
               : (capture_level)((self->side == CAPTURE_HIGH) != (self->wire >= ANALOG_CAN_HIGH));
}

#endif

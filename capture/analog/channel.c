#include <capture/analog/channel.h>

#include <math.h>
#include <string.h>

/// For a line that never moves. It lies between the levels of all logic from 1.8 V to 5 V.
#define GUESSED_THRESHOLD 1.0F
#define GUESSED_MARGIN 0.2F
#define LONGEST_BREAK_NS 10000000

void analog_channel_init(analog_channel *self, const capture_options *options) {
    const bool is_given = options->has_threshold;
    *self = (analog_channel){.seen = {INFINITY, -INFINITY},
                             .is_given = is_given,
                             .given = options->threshold_volts,
                             .threshold = is_given ? options->threshold_volts : GUESSED_THRESHOLD,
                             .margin = is_given ? 0 : GUESSED_MARGIN,
                             .side = CAPTURE_FLOATING};
}

void analog_channel_note(analog_channel *self, const char *trouble, lumisniff_ns time) {
    if (self->trouble == NULL && !self->is_given) {
        self->trouble = trouble;
        self->trouble_time = time;
    }
}

static bool is_within(float value, float least, float most) {
    return value >= least && value <= most;
}

static bool straddles(analog_range range, float threshold) {
    return range.least < threshold && range.most > threshold;
}

bool analog_channel_crosses(const analog_channel *self, const float *volts, size_t count) {
    return straddles(analog_range_of(volts, count), self->threshold);
}

static bool is_logic(const analog_view *view) {
    for (size_t i = 0; i < view->count; i++) {
        if (view->volts[i] != 0 && view->volts[i] != 1 && !isnan(view->volts[i])) {
            return false;
        }
    }
    return true;
}

/// CANH less CANL has the levels of 1.8 V or 2.5 V logic, but is low when the line is idle.
static bool idles_low(const analog_channel *self, const analog_view *view) {
    const scan_span name = {self->name, strlen(self->name)};
    const float middle = analog_middle(&self->levels);
    size_t rise = 0;
    while (rise + 1 < view->count && !(view->volts[rise] > middle)) {
        rise++;
    }
    if (scan_contains(name, "can") || scan_contains(name, "diff") || scan_contains(name, "math")) {
        return rise > 0 || view->volts[view->count - 1] < middle;
    }
    return !self->is_given && view->is_surely_serial && rise > 0 &&
           self->levels.lows > self->levels.highs &&
           (view->volts[view->count - 1] < middle ||
            view->times[rise] - LONGEST_BREAK_NS > view->start);
}

/// Both wires rest at about half the supply, and part by about 1 V each for a dominant bit.
static analog_wire wire_of(const analog_channel *self, const analog_view *view) {
    const float low = self->levels.low;
    const float high = self->levels.high;
    const bool is_half = is_within(high - low, 0.5F, 2.2F);
    if (!view->may_be_can) {
        return ANALOG_PLAIN;
    }
    if (is_half && is_within(low, 1.8F, 3.0F)) {
        return ANALOG_CAN_HIGH;
    }
    if (is_half && low > 0.5F && is_within(high, 1.8F, 3.0F)) {
        return ANALOG_CAN_LOW;
    }
    return is_within(low, -0.5F, 0.5F) && is_within(high, 1.2F, 2.7F) && idles_low(self, view)
               ? ANALOG_CAN_DIFFERENCE
               : ANALOG_PLAIN;
}

static void adopt(analog_channel *self, const analog_view *view, const analog_levels *levels) {
    const capture_level guessed = analog_channel_slice(self, NAN, 0);
    self->basis = ANALOG_MEASURED;
    self->levels = *levels;
    self->wire = wire_of(self, view);
    self->threshold = self->is_given ? self->given : analog_middle(levels);
    const float room = analog_swing(levels) / 2 - fabsf(self->threshold - analog_middle(levels));
    self->margin = room > 0 ? 2 * room * ANALOG_HYSTERESIS : 0;
    self->has_strayed = self->was_told = false;
    if (!levels->is_clear) {
        analog_channel_note(self, "the signal does not keep to two levels", view->times[0]);
    }
    analog_channel tried = *self;
    if (guessed != CAPTURE_FLOATING &&
        guessed != analog_channel_slice(&tried, view->volts[0], view->times[0])) {
        analog_channel_note(self, "the level before that was taken for the other one",
                            view->times[0]);
    }
}

/// As when the board was switched on during the capture.
static bool outweighs(const analog_levels *levels, const analog_channel *self) {
    const float swing = analog_swing(levels);
    const float before = analog_swing(&self->levels);
    return levels->is_clear && fabsf(analog_middle(levels) - self->threshold) > swing / 4 &&
           (swing > 1.5F * before || (levels->edges >= 8 && 3 * swing >= before));
}

void analog_channel_survey(analog_channel *self, const analog_view *view) {
    const analog_range range = analog_range_of(view->volts, view->count);
    self->seen.least = range.least < self->seen.least ? range.least : self->seen.least;
    self->seen.most = range.most > self->seen.most ? range.most : self->seen.most;
    analog_levels levels;
    if (self->basis != ANALOG_MEASURED && range.most == 1 && is_logic(view)) {
        self->basis = ANALOG_LOGIC;
        self->threshold = 0.5F;
        self->margin = 0;
    } else if (!analog_find_levels(view->volts, view->count, &levels)) {
        return;
    } else if (self->basis != ANALOG_MEASURED) {
        if (straddles(analog_range_of(view->volts, view->due), analog_middle(&levels))) {
            adopt(self, view, &levels);
        }
    } else if (!self->is_given && outweighs(&levels, self)) {
        analog_channel_note(self, "its levels were others before that", view->times[0]);
        adopt(self, view, &levels);
    }
}

void analog_channel_borrow(analog_channel *self, const analog_channel *other) {
    if (self->basis == ANALOG_GUESSED && other->basis == ANALOG_MEASURED && !self->is_given &&
        other->wire == ANALOG_PLAIN && other->levels.is_clear &&
        fabsf(other->levels.low) * 2 < analog_swing(&other->levels) &&
        other->threshold < self->threshold) {
        self->threshold = other->threshold;
        self->margin = other->margin;
    }
}

void analog_channel_report(analog_channel *self, capture_input *input) {
    static const char *const remarks[] = {
        [ANALOG_PLAIN] = "",
        [ANALOG_CAN_LOW] = "",
        [ANALOG_CAN_HIGH] = "; that is a CAN pair's CANH, so it is read inverted",
        [ANALOG_CAN_DIFFERENCE] = "; it idles low, as CANH less CANL does, so it is read inverted"};
    if (self->basis == ANALOG_MEASURED && !self->was_told &&
        (!self->is_given || self->wire >= ANALOG_CAN_HIGH)) {
        capture_tell(input, "'%s' has levels of %.3g V and %.3g V, and a threshold of %.3g V%s",
                     self->name, self->levels.low, self->levels.high, self->threshold,
                     remarks[self->wire]);
        self->was_told = true;
    }
    if (self->trouble != NULL) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_THRESHOLD,
                            "The threshold of '%s' was set to %.3g V, but at %.9g s %s. Look at "
                            "the waveform, and give --threshold VOLTS.",
                            self->name, self->threshold, (double)self->trouble_time / 1e9,
                            self->trouble);
    }
}

#include <capture/analog/slicer.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/// The look-ahead moves by a quarter at a time, and an edge counts once it is in the first half.
/// So a first edge has a quarter before it and a half behind it, wherever it is in the capture.
#define STRIDE (ANALOG_LOOK_AHEAD / 4)

void analog_name_channel(analog_slicer *self, size_t channel, scan_span name) {
    char *chars = self->channels[channel].name;
    const size_t room = sizeof self->channels[channel].name;
    (void)snprintf(chars, room, "%.*s",
                   name.length < room ? (int)name.length : scan_quoted_length(name), name.chars);
}

bool analog_add_channel(analog_slicer *self, capture_input *input, scan_span name) {
    if (self->channel_count == ANALOG_MOST_CHANNELS) {
        return capture_fail(input, "it has more than the limit of %u channels in volts",
                            ANALOG_MOST_CHANNELS);
    }
    self->levels[self->channel_count] = CAPTURE_FLOATING;
    analog_channel_init(&self->channels[self->channel_count], &input->options);
    analog_name_channel(self, self->channel_count++, name);
    return true;
}

static float *volts_of(const analog_slicer *self, size_t channel) {
    return self->volts + channel * ANALOG_LOOK_AHEAD;
}

static void slide(analog_slicer *self, capture_input *input, analog_fetch *fetch, void *context) {
    self->count -= self->due;
    memmove(self->times, self->times + self->due, self->count * sizeof *self->times);
    for (size_t i = 0; i < self->channel_count; i++) {
        memmove(volts_of(self, i), volts_of(self, i) + self->due, self->count * sizeof(float));
    }
    float row[ANALOG_MOST_CHANNELS];
    while (self->count < ANALOG_LOOK_AHEAD &&
           fetch(context, input, &self->times[self->count], row)) {
        for (size_t i = 0; i < self->channel_count; i++) {
            volts_of(self, i)[self->count] = row[i];
        }
        self->count++;
    }
    self->has_ended = self->count < ANALOG_LOOK_AHEAD;
    input->over = self->count == 0;
    self->start = self->slides == 0 && self->count > 0 ? self->times[0] : self->start;
    self->next = 0;
    self->due = self->has_ended ? self->count : STRIDE;
}

static void survey(analog_slicer *self, const capture_input *input) {
    // A user who gives --invert has turned CANH over already.
    const bool may_be_can =
        capture_may_be_on(input, LUMISNIFF_LUMIBUS) && input->options.inverted == 0;
    analog_view view = {.times = self->times,
                        .count = self->count,
                        .due = self->has_ended ? self->count : ANALOG_LOOK_AHEAD / 2,
                        .start = self->start,
                        .may_be_can = may_be_can,
                        .is_surely_serial =
                            input->options.bus == LUMISNIFF_LUMIBUS || self->channel_count == 1};
    // Once the levels are known, each row need be looked at only once.
    const bool is_all_new = self->slides++ % (ANALOG_LOOK_AHEAD / STRIDE) == 0 || self->has_ended;
    for (size_t i = 0; i < self->channel_count; i++) {
        view.volts = volts_of(self, i);
        if (is_all_new || self->channels[i].basis != ANALOG_MEASURED) {
            analog_channel_survey(&self->channels[i], &view);
        }
    }
    for (size_t i = 0; i < self->channel_count * self->channel_count; i++) {
        analog_channel_borrow(&self->channels[i / self->channel_count],
                              &self->channels[i % self->channel_count]);
    }
}

/// While it is, the rows are dropped: the levels that come later tell what they were.
static bool is_idle(const analog_slicer *self) {
    for (size_t i = 0; i < self->channel_count && !self->has_ended; i++) {
        const analog_channel *channel = &self->channels[i];
        if (channel->basis == ANALOG_MEASURED ||
            analog_channel_crosses(channel, volts_of(self, i), STRIDE + 1)) {
            return false;
        }
    }
    return !self->has_ended;
}

/// 0 unless the rows are evenly spaced.
static uint32_t resolution_of(const analog_slicer *self) {
    int64_t least = INT64_MAX;
    int64_t most = 0;
    for (size_t i = 1; i < self->count; i++) {
        const int64_t gap = self->times[i] - self->times[i - 1];
        least = gap < least ? gap : least;
        most = gap > most ? gap : most;
    }
    return most - least <= 1 + least / 8 && most <= UINT32_MAX ? (uint32_t)most : 0;
}

/// The two wires of a CAN pair are one signal, unless the user chooses.
static bool is_second_wire(const analog_slicer *self, const capture_options *options,
                           size_t channel) {
    bool has_low = false;
    for (size_t i = 0; i < self->channel_count; i++) {
        has_low |= self->channels[i].wire == ANALOG_CAN_LOW;
    }
    return has_low && self->channels[channel].wire >= ANALOG_CAN_HIGH &&
           options->pins[LUMISNIFF_PIN_RX] == NULL && options->pins[LUMISNIFF_PIN_TX] == NULL;
}

static void start(analog_slicer *self, capture_input *input) {
    if (!capture_need_waveform(input)) {
        return;
    }
    for (size_t i = 0; i < self->channel_count; i++) {
        if (is_second_wire(self, &input->options, i)) {
            capture_tell(input, "'%s' is left out, as its CAN pair's other wire is there too",
                         self->channels[i].name);
        } else {
            capture_waveform_add_channel(input->waveform, i, self->channels[i].name);
        }
    }
    (void)capture_start_waveform(input, resolution_of(self));
}

/// Channels that are no pins may carry anything. If no pins were found, any may be why.
static void report(analog_slicer *self, capture_input *input, bool is_last) {
    uint64_t pins = 0;
    for (lumisniff_pin pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        const size_t channel = capture_waveform_channel(input->waveform, pin);
        pins |= channel != CAPTURE_NO_CHANNEL ? UINT64_C(1) << channel : 0;
    }
    const analog_channel *flat = NULL;
    bool has_signal = false;
    for (size_t i = 0; i < self->channel_count; i++) {
        analog_channel *channel = &self->channels[i];
        if ((pins >> i & 1) != 0 || (is_last && pins == 0)) {
            analog_channel_report(channel, input);
            has_signal |= channel->has_flipped || channel->basis == ANALOG_LOGIC;
            flat = flat != NULL ? flat : channel;
        }
    }
    if (is_last && !has_signal && flat != NULL && flat->seen.least <= flat->seen.most) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_THRESHOLD,
                            "No edge was found: '%s' stays between %.3g V and %.3g V, and its "
                            "threshold was %.3g V. If it has a signal, give --threshold VOLTS.",
                            flat->name, flat->seen.least, flat->seen.most, flat->threshold);
    }
}

/// False if the rows that are due have no more.
static bool commit_next_edge(analog_slicer *self, capture_input *input) {
    while (self->next < self->due) {
        const size_t row = self->next++;
        bool has_changed = !self->has_committed;
        for (size_t i = 0; i < self->channel_count; i++) {
            const capture_level level =
                analog_channel_slice(&self->channels[i], volts_of(self, i)[row], self->times[row]);
            if (level != self->levels[i]) {
                capture_waveform_set(input->waveform, i, level);
                self->levels[i] = level;
                has_changed = true;
            }
        }
        if (has_changed) {
            capture_waveform_commit(input->waveform,
                                    self->has_committed ? self->times[row] : self->start);
            self->has_committed = true;
            return true;
        }
    }
    return false;
}

static bool allocate(analog_slicer *self, capture_input *input) {
    if (self->times == NULL) {
        self->times = malloc(ANALOG_LOOK_AHEAD * sizeof *self->times);
        self->volts = malloc(self->channel_count * ANALOG_LOOK_AHEAD * sizeof *self->volts);
    }
    return (self->times != NULL && self->volts != NULL) || capture_fail(input, "out of memory");
}

void analog_step(analog_slicer *self, capture_input *input, analog_fetch *fetch, void *context) {
    if (!allocate(self, input) || (input->waveform_started && commit_next_edge(self, input))) {
        return;
    }
    if (self->has_ended) {
        capture_waveform_commit(input->waveform, self->times[self->count - 1]);
        input->over = true;
        return;
    }
    slide(self, input, fetch, context);
    if (input->over) {
        return;
    }
    survey(self, input);
    if (!input->waveform_started && !is_idle(self)) {
        start(self, input);
    }
    if (input->waveform_started) {
        report(self, input, false);
    }
}

void analog_conclude(analog_slicer *self, capture_input *input) {
    report(self, input, true);
}

void analog_close(analog_slicer *self) {
    free(self->times);
    free(self->volts);
}

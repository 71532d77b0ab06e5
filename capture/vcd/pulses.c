#include <capture/vcd/pulses.h>

#define FEWEST_PULSES 4
#define ENOUGH_PULSES 1024

/// What the pulses of a bus can be, by a wide margin: a rate that is merely illegal is a finding.
/// A clocked bus decodes at any speed.
typedef struct pulse_bounds {
    unsigned least_stated;  ///< The typical one, as the binary logarithm of its nanoseconds.
    unsigned least_assumed; ///< The same in a file without a timescale, where less will be wrong.
    lumisniff_ns most;      ///< The shortest one.
} pulse_bounds;

static pulse_bounds bounds_of(lumisniff_bus bus) {
    return bus == LUMISNIFF_LUMIBUS ? (pulse_bounds){5, 9, 4000000}
           : bus == LUMISNIFF_I2C   ? (pulse_bounds){0, 7, 500000000}
                                    : (pulse_bounds){0, 3, 500000000};
}

/// NULL if another has its place.
static vcd_channel *find(vcd_pulses *self, size_t channel) {
    vcd_channel *found = &self->channels[channel % VCD_MEASURED_CHANNELS];
    if (!found->is_used) {
        *found = (vcd_channel){
            .is_used = true, .level = CAPTURE_FLOATING, .channel = channel, .shortest = INT64_MAX};
    }
    return found->channel == channel ? found : NULL;
}

void vcd_pulses_start(vcd_pulses *self, const capture_input *input) {
    for (lumisniff_pin pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        const size_t channel = capture_waveform_channel(input->waveform, pin);
        if (channel != CAPTURE_NO_CHANNEL) {
            (void)find(self, channel);
        }
    }
}

/// How many pins have `channel`. For CAPTURE_NO_CHANNEL, how many have none.
static unsigned pins_on(const capture_input *input, size_t channel) {
    unsigned count = 0;
    for (lumisniff_pin pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        count += capture_waveform_channel(input->waveform, pin) == channel;
    }
    return count;
}

void vcd_pulses_note(vcd_pulses *self, const capture_input *input, size_t channel,
                     capture_level level) {
    const lumisniff_ns time = input->queue.time;
    vcd_channel *wire = find(self, channel);
    if (wire == NULL || wire->level == level) {
        return;
    }
    // Values of one instant only replace each other, as a simulator settles.
    if (wire->has_edge && wire->instant != self->instant) {
        const lumisniff_ns length = time - wire->time;
        wire->pulses++;
        wire->magnitudes += 63U - (unsigned)__builtin_clzll((uint64_t)length | 1U);
        wire->shortest = length < wire->shortest ? length : wire->shortest;
        wire->has_lost_pulse |= length == 0;
        self->has_enough |= wire->pulses % ENOUGH_PULSES == 0 && pins_on(input, channel) != 0;
    }
    // A first value is no edge.
    wire->has_edge =
        time != LUMISNIFF_NO_TIME && (wire->has_edge || wire->level != CAPTURE_FLOATING);
    wire->level = level;
    wire->instant = self->instant;
    wire->time = time;
}

static void judge_lengths(const vcd_channel *wire, capture_input *input, bool is_stated) {
    const pulse_bounds bounds = bounds_of(input->options.bus);
    const unsigned least = is_stated ? bounds.least_stated : bounds.least_assumed;
    const bool is_slow = wire->shortest > bounds.most;
    if (is_slow || wire->magnitudes < least * wire->pulses) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_TIME,
                            "%s the pins' shortest pulse lasts %g %s, which is far too %s for the "
                            "bus. Give the true length of a tick with --timescale, such as "
                            "--timescale 1ns.",
                            is_stated
                                ? "By the file's timescale"
                                : "The file has no timescale, so a tick was taken for 1 ns. Then",
                            (double)wire->shortest / (is_slow ? 1e9 : 1), is_slow ? "s" : "ns",
                            is_slow ? "long" : "short");
    }
}

void vcd_pulses_judge(const vcd_pulses *self, capture_input *input, bool is_stated) {
    // If no pins were found, any channel may be why.
    const bool has_pins = pins_on(input, CAPTURE_NO_CHANNEL) < LUMISNIFF_PIN_COUNT;
    const vcd_channel *busiest = NULL;
    for (size_t i = 0; i < VCD_MEASURED_CHANNELS; i++) {
        const vcd_channel *wire = &self->channels[i];
        if (wire->pulses == 0 || (has_pins && pins_on(input, wire->channel) == 0)) {
            continue;
        }
        if (wire->has_lost_pulse) {
            capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_TIME,
                                "A pin has pulses of less than a nanosecond, which were left out. "
                                "If they are no glitches, give the true length of a tick with "
                                "--timescale, such as --timescale 1ns.");
        }
        busiest = busiest == NULL || wire->pulses > busiest->pulses ? wire : busiest;
    }
    if (busiest != NULL && busiest->pulses >= FEWEST_PULSES && input->options.timescale_fs == 0) {
        judge_lengths(busiest, input, is_stated);
    }
}

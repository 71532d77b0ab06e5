#include <capture/waveform.h>

#include <capture/internal/pins.h>
#include <capture/internal/resolution.h>

#include <stdlib.h>

#define CLK LUMISNIFF_BIT(LUMISNIFF_PIN_CLK)

struct capture_waveform {
    capture_pins pins;
    size_t channels[LUMISNIFF_PIN_COUNT];
    lumisniff_line_config config;
    unsigned idle; ///< The pins that are high when they float.

    lumisniff_edge next; ///< The levels that were set.
    /// The last commit, which joins the batch once a later one shows that it is complete.
    lumisniff_edge held;
    bool has_held;
    lumisniff_edge last; ///< The last edge that the line decoder has got or will get.
    bool has_last;
    size_t batched;
    lumisniff_edge batch[CAPTURE_RESOLUTION_EDGES];

    bool has_ended;
    lumisniff_ns end;
    bool is_decoding;     ///< The line decoder may have symbols to take.
    lumisniff_line *line; ///< NULL until the resolution is known.
    max_align_t memory[];
};

capture_waveform *capture_waveform_open(const capture_options *options) {
    capture_waveform *self = calloc(1, sizeof *self + lumisniff_line_size(options->bus));
    if (self != NULL) {
        capture_pins_init(&self->pins, options);
    }
    return self;
}

void capture_waveform_add_channel(capture_waveform *self, size_t channel, const char *name) {
    capture_pins_offer(&self->pins, channel, name);
}

static bool start_line(capture_waveform *self) {
    return lumisniff_line_init(&self->line, self->memory, lumisniff_line_size(self->config.bus),
                               &self->config) == LUMI_OK;
}

const char *capture_waveform_start(capture_waveform *self, uint32_t resolution_ns) {
    const capture_options *options = self->pins.options;
    const char *error = capture_pins_pick(&self->pins, self->channels);
    if (error != NULL) {
        return error;
    }
    self->config =
        (lumisniff_line_config){.bus = options->bus,
                                .resolution_ns = resolution_ns,
                                .baud = options->bus == LUMISNIFF_LUMIBUS ? options->baud : 0,
                                .max_clock_hz = options->max_clock_hz,
                                .falling_edge = options->falling_edge,
                                .edge_is_known = options->edge_is_known,
                                .inverted = options->inverted};
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if (self->channels[pin] != CAPTURE_NO_CHANNEL) {
            self->config.pins |= (uint8_t)LUMISNIFF_BIT(pin);
        }
    }
    self->idle = capture_pins_of(LUMISNIFF_LUMIBUS) | capture_pins_of(LUMISNIFF_I2C) |
                 (options->bus == LUMISNIFF_SPI ? LUMISNIFF_BIT(LUMISNIFF_PIN_LAT) : 0);
    self->idle ^= options->inverted;
    // The clock starts on the far side of its sampling edge, so that its first value is no clock.
    self->next.high = (uint8_t)(self->idle | (options->falling_edge ? 0 : CLK));
    self->next.floating = self->config.pins;
    if (!start_line(self)) {
        return "the baud rate must be 300 to 50000000";
    }
    self->line = resolution_ns != 0 ? self->line : NULL;
    return NULL;
}

size_t capture_waveform_channel(const capture_waveform *self, lumisniff_pin pin) {
    return self->channels[pin];
}

void capture_waveform_set(capture_waveform *self, size_t channel, capture_level level) {
    unsigned pins = 0;
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        pins |= (unsigned)(self->channels[pin] == channel) << pin;
    }
    const unsigned floating = level == CAPTURE_FLOATING ? pins : 0;
    const unsigned high =
        level == CAPTURE_HIGH ? pins : floating & (self->idle | (self->next.high & CLK));
    self->next.high = (uint8_t)((self->next.high & ~pins) | high);
    self->next.floating = (uint8_t)((self->next.floating & ~pins) | floating);
}

static void flush(capture_waveform *self) {
    if (self->line == NULL) {
        self->config.resolution_ns = capture_estimate_resolution(self->batch, self->batched);
        if (!start_line(self)) {
            abort(); // The same settings were accepted at the start.
        }
    }
    lumisniff_line_put(self->line, self->batch, self->batched);
    self->batched = 0;
    self->is_decoding = true;
}

static void release_held(capture_waveform *self) {
    if (self->has_held && (!self->has_last || self->held.high != self->last.high ||
                           self->held.floating != self->last.floating)) {
        self->batch[self->batched++] = self->last = self->held;
        self->has_last = true;
    }
}

void capture_waveform_commit(capture_waveform *self, lumisniff_ns time) {
    if (time != self->held.time) {
        release_held(self);
    }
    self->held = self->next;
    self->held.time = self->end = time;
    self->has_held = true;
    if (self->batched == LUMI_COUNT(self->batch)) {
        flush(self);
    }
}

void capture_waveform_put(capture_waveform *self, const lumisniff_edge *edges, size_t count) {
    lumisniff_line_put(self->line, edges, count);
    self->is_decoding = true;
    self->end = count > 0 ? edges[count - 1].time : self->end;
}

void capture_waveform_end(capture_waveform *self, bool damaged) {
    release_held(self);
    flush(self);
    self->has_ended = true;
    // An end at the very time of the last edge would say that the line stays as it is.
    self->end += damaged && self->has_last && self->end == self->last.time &&
                 self->end < LUMISNIFF_TIME_LIMIT;
}

bool capture_waveform_take(capture_waveform *self, lumisniff_symbol *symbol) {
    if (!self->is_decoding) {
        return false;
    }
    const lumisniff_symbol *taken = lumisniff_line_take(self->line);
    if (taken == NULL && self->has_ended) {
        lumisniff_line_end(self->line, self->end);
        taken = lumisniff_line_take(self->line);
    }
    if (taken != NULL) {
        *symbol = *taken;
    } else if (self->has_ended) {
        *symbol = (lumisniff_symbol){.kind = LUMISNIFF_END, .time = self->end, .end = self->end};
    }
    self->is_decoding = taken != NULL || self->has_ended;
    return self->is_decoding;
}

void capture_waveform_close(capture_waveform *self) {
    free(self);
}

#include <cli/picture/history.h>

#include <string.h>

#include <cli/input.h>

/// So that one repeated mistake leaves room for the others.
#define MOST_NOTES_OF_A_CODE 4U

void svg_history_init(svg_history *self, const cli_options *options) {
    self->models = cli_make_decoder(options, LUMISNIFF_WANT_OPERATIONS | LUMISNIFF_WANT_STATE);
    self->width = 1;
}

static void settle(svg_track *track, uint64_t now) {
    track->charge += (double)track->current * (double)(now - track->since);
    track->since = now;
}

static void sample_device(svg_history *self, uint16_t number) {
    svg_device *device = &self->devices[number];
    const lumisniff_chip *chip = lumisniff_device_chip(self->models, number);
    if (chip == NULL) {
        return;
    }
    const unsigned count = lumi_led_count(chip->info);
    if (device->chip == NULL && self->track_count + count <= SVG_MOST_LEDS) {
        device->tracks = &self->tracks[self->track_count];
        self->track_count += count;
    }
    device->chip = chip->info;
    for (unsigned led = 0; device->tracks != NULL && led < count; led++) {
        settle(&device->tracks[led], self->now);
        device->tracks[led].current = lumisniff_led_current(self->models, number, led);
    }
}

static void sample_all(svg_history *self) {
    for (uint16_t number = 0; number <= LUMISNIFF_LAST_DEVICE; number++) {
        sample_device(self, number);
    }
}

/// Makes each two columns one. An odd last one goes back into the open column.
static void halve(svg_history *self) {
    const size_t whole = self->column / 2;
    for (svg_track *track = self->tracks; track < &self->tracks[self->track_count]; track++) {
        if (self->column % 2 != 0) {
            track->charge += (double)track->means[self->column - 1] * (double)self->width;
        }
        for (size_t i = 0; i < whole; i++) {
            track->means[i] = (track->means[2 * i] + track->means[2 * i + 1]) / 2;
        }
    }
    for (size_t i = 0; i < SVG_COLUMNS; i++) {
        self->marks[i] = i < SVG_COLUMNS / 2 ? self->marks[2 * i] | self->marks[2 * i + 1] : 0;
    }
    self->column = whole;
    self->width *= 2;
}

static void close_column(svg_history *self) {
    const uint64_t span = self->now - self->column * self->width;
    for (svg_track *track = self->tracks; track < &self->tracks[self->track_count]; track++) {
        settle(track, self->now);
        track->means[self->column] =
            (float)(span != 0 ? track->charge / (double)span : (double)track->current);
        track->charge = 0;
    }
    self->column++;
}

static const lumisniff_record *take(svg_history *self) {
    return lumisniff_decoder_take(self->models);
}

static void sample_after(svg_history *self, const lumisniff_record *record) {
    if (record->broadcast || record->device > LUMISNIFF_LAST_DEVICE) {
        sample_all(self);
    } else {
        sample_device(self, record->device);
    }
}

/// Chips also change by themselves, as when they breathe or a watchdog runs out. So all are looked
/// at where each column ends.
static void advance(svg_history *self, uint64_t to) {
    while (to / self->width >= SVG_COLUMNS) {
        halve(self);
    }
    while (self->column < to / self->width) {
        self->now = (self->column + 1) * self->width;
        close_column(self);
        if (self->is_timed) {
            const lumisniff_ns time = self->origin + (lumisniff_ns)self->now;
            lumisniff_decoder_put(
                self->models,
                &(lumisniff_symbol){.kind = LUMISNIFF_IDLE, .time = time, .end = time});
            while (take(self) != NULL) {
            }
            sample_all(self);
        }
    }
    self->now = to;
}

/// What came before the first time is where the picture starts from.
static void begin_time(svg_history *self, lumisniff_ns time) {
    self->is_timed = true;
    self->origin = time;
    self->now = self->column = 0;
    self->width = 1;
    for (size_t i = 0; i < self->track_count; i++) {
        self->tracks[i].since = 0;
        self->tracks[i].charge = 0;
    }
    for (size_t i = 1; i < SVG_COLUMNS; i++) {
        self->marks[0] |= self->marks[i];
        self->marks[i] = 0;
    }
    for (size_t i = 0; i < self->note_count; i++) {
        self->notes[i].at = 0;
    }
}

static uint64_t place_of(const svg_history *self, lumisniff_ns time) {
    return time > self->origin ? (uint64_t)(time - self->origin) : 0;
}

void svg_history_put(svg_history *self, const lumisniff_symbol *symbol) {
    if (symbol->time != LUMISNIFF_NO_TIME && !self->is_timed) {
        begin_time(self, symbol->time);
    }
    if (self->is_timed && place_of(self, symbol->time) > self->now) {
        advance(self, place_of(self, symbol->time));
    }
    lumisniff_decoder_put(self->models, symbol);
    for (const lumisniff_record *record; (record = take(self)) != NULL;) {
        if (!self->is_timed) {
            advance(self, self->now + 1);
        }
        sample_after(self, record);
    }
    if (symbol->kind == LUMISNIFF_END) {
        sample_all(self);
        // Without times, the last operation too is given a step in which to show.
        advance(self, self->now + !self->is_timed);
        close_column(self);
    }
}

static bool has_room_for(const svg_history *self, const char *code) {
    unsigned alike = 0;
    for (size_t i = 0; i < self->note_count; i++) {
        alike += strcmp(self->notes[i].code, code) == 0;
    }
    return self->note_count < SVG_MOST_NOTES && alike < MOST_NOTES_OF_A_CODE;
}

void svg_history_note(svg_history *self, const lumisniff_decoder *decoder,
                      const lumisniff_record *record) {
    const uint64_t place = self->is_timed ? place_of(self, record->time) : self->now;
    const uint64_t at = place < self->now ? place : self->now;
    self->finding_counts[record->finding.level]++;
    self->marks[at / self->width] |= (uint8_t)(1U << record->finding.level);
    if (!has_room_for(self, record->finding_info->code)) {
        return;
    }
    svg_note *note = &self->notes[self->note_count++];
    const bool has_led = strstr(record->finding_info->message, "{led}") != NULL;
    *note = (svg_note){.at = at,
                       .code = record->finding_info->code,
                       .level = (lumi_level)record->finding.level,
                       .device = record->device,
                       .led = has_led ? record->finding.led : SVG_NO_LED};
    lumi_text text;
    lumi_text_init(&text, note->text, sizeof note->text);
    lumisniff_describe(decoder, record, LUMISNIFF_SUMMARY, &text);
}

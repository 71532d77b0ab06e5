// Which frames a chip plays, and the PWM that lies in others. The audio input counts as silent.
#include <i2cmap/internal/checker.h>

typedef struct i2cmap_checker_frames show;

enum {
    MODE_PICTURE,
    MODE_MOVIE
};

static i2cmap_bits bits_of(const i2cmap_frames *frames, unsigned setting) {
    return setting == SHOW_PICTURE ? frames->shown
                                   : (i2cmap_bits){I2CMAP_ADDRESS(frames->shown.address >> 8,
                                                                  frames->settings[setting].reg),
                                                   frames->settings[setting].mask};
}

static uint8_t played_by(const uint8_t *settings) {
    if (settings[SHOW_MODE] != MODE_MOVIE) {
        return (uint8_t)(settings[SHOW_MODE] == MODE_PICTURE ? 1U << settings[SHOW_PICTURE] : 1U);
    }
    const unsigned length = settings[SHOW_LENGTH] != 0 ? settings[SHOW_LENGTH] : MOST_FRAMES;
    unsigned played = 0;
    for (unsigned i = 0; i < length + (settings[SHOW_LOOPS] != 0); i++) {
        played |= 1U << (settings[SHOW_FIRST] + i) % MOST_FRAMES;
    }
    return (uint8_t)played;
}

void i2cmap_check_frames_write(i2cmap_checker *self, uint16_t address, uint8_t value) {
    show *now = &self->leds_.frames;
    for (unsigned setting = 0; setting <= SHOW_PICTURE; setting++) {
        const i2cmap_bits bits = bits_of(i2cmap_checked_family(self)->frames, setting);
        if (address == bits.address) {
            now->settings[setting] = (uint8_t)i2cmap_code_in(value, bits.mask);
            i2cmap_set_bit(&now->known, setting, true);
        }
    }
    const uint8_t played = played_by(now->settings);
    if (played != now->played) {
        now->flips = now->flips || (now->unseen & played) != 0;
        now->unseen &= (uint8_t)~played;
        now->played = played;
        self->leds_.waits[WAIT_FLIP] = 0;
    }
}

bool i2cmap_are_frames_muddled(const i2cmap_checker *self) {
    bool muddled = false;
    for (unsigned setting = 0; setting <= SHOW_PICTURE; setting++) {
        const i2cmap_bits bits = bits_of(i2cmap_checked_family(self)->frames, setting);
        muddled = muddled || i2cmap_is_muddled(self, bits.address);
    }
    return muddled;
}

unsigned i2cmap_played_cells(const i2cmap_checker *self, unsigned led,
                             unsigned cells[MOST_FRAMES]) {
    const i2cmap_knowledge *known = &self->leds_;
    unsigned count = 0;
    for (unsigned frame = 0; frame < MOST_FRAMES; frame++) {
        const unsigned cell = frame * i2cmap_checked_family(self)->page_cells + led;
        if (i2cmap_bit(&known->frames.played, frame) &&
            i2cmap_bit(known->lit, known->frames.settings[SHOW_FIRST_DUTY] != 0 ? led : cell)) {
            cells[count++] = cell;
        }
    }
    return count;
}

/// The frames whose PWM reaches the LEDs.
static uint8_t sources_of(const show *now) {
    return now->settings[SHOW_FIRST_DUTY] != 0 ? 1 : now->played;
}

/// A bit for each frame that has any PWM; and in `unknown`, for each with some that is unknown.
static unsigned lit_frames(const i2cmap_checker *self, unsigned *unknown) {
    const size_t size = i2cmap_checked_family(self)->page_cells / 8U;
    unsigned lit = 0;
    for (size_t i = 0; i < MOST_FRAMES * size; i++) {
        lit |= (unsigned)(self->leds_.lit[i] != 0) << i / size;
        *unknown |= (unsigned)(self->leds_.written[i] != UINT8_MAX) << i / size;
    }
    return lit;
}

/// The frames that got the last PWM of an LED which no played frame has.
static unsigned hiding_frames(const i2cmap_checker *self) {
    unsigned frames = 0;
    for (unsigned led = 0; led < i2cmap_checked_family(self)->page_cells; led++) {
        unsigned cells[MOST_FRAMES];
        if (i2cmap_played_cells(self, led, cells) == 0) {
            frames |= self->leds_.by_led.last_frames[led];
        }
    }
    return frames;
}

/// Says which setting hides a frame, and gives the kind of finding for that.
static i2cmap_finding_kind blame(const show *now, unsigned *setting) {
    const unsigned mode = now->settings[SHOW_MODE];
    if (now->settings[SHOW_FIRST_DUTY] != 0) {
        *setting = SHOW_FIRST_DUTY;
        return I2CMAP_FINDING_DUTY_IGNORED;
    }
    if (mode != MODE_PICTURE) {
        *setting = SHOW_MODE;
        return mode == MODE_MOVIE ? I2CMAP_FINDING_FRAME_UNPLAYED
                                  : I2CMAP_FINDING_FRAME_NEEDS_SOUND;
    }
    *setting = SHOW_PICTURE;
    return i2cmap_bit(&now->known, SHOW_PICTURE) ? I2CMAP_FINDING_FRAME_HIDDEN
                                                 : I2CMAP_FINDING_NO_FRAME_SEEN;
}

static bool knows_what_is_played(const show *now) {
    const unsigned other = now->settings[SHOW_MODE] == MODE_PICTURE ? SHOW_PICTURE : SHOW_LENGTH;
    return i2cmap_bit(&now->known, SHOW_MODE) && i2cmap_bit(&now->known, other);
}

/// A frame that waits for its turn is usual, unless all that is played is dark.
static void report_hidden(i2cmap_checker *self, unsigned frame, bool all_dark, bool all_known) {
    const i2cmap_knowledge *known = &self->leds_;
    const show *now = &known->frames;
    unsigned setting = 0;
    i2cmap_finding_kind kind = blame(now, &setting);
    const i2cmap_bits bits = bits_of(i2cmap_checked_family(self)->frames, setting);
    i2cmap_verdict found = {.address = bits.address,
                            .value = (uint16_t)(frame + 1),
                            .wanted = (uint16_t)(setting == SHOW_PICTURE ? frame : bits.mask),
                            .cut = LUMI_CUT_END};
    const bool unseen = i2cmap_bit(&now->unseen, frame);
    if (kind == I2CMAP_FINDING_FRAME_HIDDEN && now->flips && unseen &&
        known->waits[WAIT_FLIP] <= LONGEST_WAIT) {
        kind = I2CMAP_FINDING_NO_FLIP_YET;
    } else if (kind == I2CMAP_FINDING_NO_FRAME_SEEN) {
        found.cut = LUMI_CUT_START;
        if (!i2cmap_shows_start_up(self)) {
            return; // Then SSD is unknown or clear, which has its own finding; or it is mid-run.
        }
    } else if (all_dark && (unseen || setting == SHOW_FIRST_DUTY)) {
        found.cut = all_known ? i2cmap_ending(self, WAIT_FLIP) : LUMI_CUT_START;
    }
    i2cmap_report_state(self, kind, found);
}

void i2cmap_check_frames(i2cmap_checker *self) {
    const show *now = &self->leds_.frames;
    unsigned unknown = 0;
    const unsigned lit = lit_frames(self, &unknown);
    const bool all_dark = (lit & sources_of(now)) == 0;
    // A picture that has had its turn, and has made way for another, is spent.
    const unsigned waiting = now->unseen | (now->settings[SHOW_FIRST_DUTY] != 0 ? UINT8_MAX : 0U);
    const unsigned hiding = hiding_frames(self);
    const unsigned hidden = all_dark ? hiding | (lit & waiting) : hiding & waiting;
    if (hidden != 0) {
        unsigned frame = 0;
        while ((hidden >> frame & 1U) == 0) {
            frame++;
        }
        report_hidden(self, frame, all_dark,
                      knows_what_is_played(now) && (unknown & sources_of(now)) == 0);
    }
    if (lit != 0 && now->settings[SHOW_AUDIO] != 0) {
        const i2cmap_bits bits = bits_of(i2cmap_checked_family(self)->frames, SHOW_AUDIO);
        i2cmap_report_state(self, I2CMAP_FINDING_NEEDS_SOUND,
                            (i2cmap_verdict){.address = bits.address,
                                             .wanted = bits.mask,
                                             .cut = i2cmap_ending(self, WAIT_SETTING)});
    }
}

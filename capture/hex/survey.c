#include <capture/hex/hex.h>
#include <capture/internal/format.h>

#include <lumibus/frame.h>

#include <string.h>

#define MOST_BYTES 1024
/// So many frames of the right size settle the bus, whatever their content.
#define ENOUGH_FRAMES 3

/// What the lines so far say. Here a line is whatever a chain would latch.
typedef struct survey {
    lumisniff_bus bus; ///< CAPTURE_ANY_BUS while the evidence is short.
    size_t size;
    uint8_t bytes[MOST_BYTES];
    hex_shape line;
    uint64_t answer_size; ///< That the last line asks for, on a chain.
    struct {
        unsigned telling, fitting, other;
    } chain;
    struct {
        unsigned sized, begun;
    } lumibus;
} survey;

/// Whether a good LumiBus frame ends here. One inside what may be a chain's data is chance.
static bool ends_frame(const survey *self) {
    const size_t longest = self->size < LUMIBUS_MAX_FRAME ? self->size : LUMIBUS_MAX_FRAME;
    for (size_t length = 1; length <= longest; length++) {
        if ((self->line.broken || length >= self->line.size) &&
            hex_frame_at(self->bytes + self->size - length, length) == length) {
            return true;
        }
    }
    return false;
}

static void take_byte(survey *self, uint8_t byte) {
    const hex_shape *line = &self->line;
    self->bytes[self->size++] = byte;
    hex_shape_add(&self->line, &byte, 1);
    if (ends_frame(self)) {
        self->bus = LUMISNIFF_LUMIBUS;
    } else if (hex_shape_is_whole(line) && line->frame_size > 1 && line->frames >= ENOUGH_FRAMES) {
        self->bus = LUMISNIFF_VSB;
    }
}

static void weigh_for_lumibus(survey *self) {
    size_t size = (size_t)self->line.size;
    const uint8_t *bytes = self->bytes + self->size - size;
    for (; size > 0 && hex_is_between_frames(bytes[0]); size--) {
        bytes++;
    }
    const size_t whole = size > 1 ? hex_frame_begun(bytes, size) : 0;
    self->lumibus.begun += size == 0 || whole > 0;
    self->lumibus.sized += whole > 0 && whole == size;
    self->bus = self->lumibus.sized >= ENOUGH_FRAMES ? LUMISNIFF_LUMIBUS : self->bus;
}

static void end_line(survey *self) {
    const hex_shape *line = &self->line;
    if (line->size == 0) {
        return;
    }
    const bool answers = line->size == self->answer_size;
    if (answers || hex_shape_is_whole(line)) {
        self->chain.fitting++;
        self->chain.telling += hex_shape_is_telling(line);
    } else {
        self->chain.other++;
        weigh_for_lumibus(self);
    }
    if (self->chain.telling > (self->chain.other > 0 ? 1U : 0U)) {
        self->bus = LUMISNIFF_VSB;
    }
    self->answer_size = hex_shape_answer_size(line);
    self->line = (hex_shape){0};
}

static bool is_open(const survey *self) {
    return self->bus == CAPTURE_ANY_BUS && self->size < MOST_BYTES;
}

static void take_queue(survey *self, capture_queue *queue) {
    for (lumisniff_symbol symbol; capture_queue_take(queue, &symbol);) {
        for (size_t i = 0; i < symbol.size && is_open(self); i++) {
            take_byte(self, symbol.bytes[i]);
        }
        if (symbol.kind == LUMISNIFF_LATCH && is_open(self)) {
            end_line(self);
        }
    }
}

/// The best guess when no more evidence will come, or CAPTURE_ANY_BUS.
static lumisniff_bus guess(survey *self, capture_input *input) {
    const bool stops_in_frame = hex_shape_is_unfinished(&self->line);
    end_line(self);
    if (self->bus != CAPTURE_ANY_BUS) {
        return self->bus;
    }
    if (self->chain.other == 0 && self->chain.fitting > 1) {
        return LUMISNIFF_VSB;
    }
    if (self->lumibus.begun > self->chain.telling) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_BUS,
                            "The bytes were taken for LumiBus, as they begin like its frames, but "
                            "none has a good CRC. --bus or --chip settles it.");
        return LUMISNIFF_LUMIBUS;
    }
    if (self->chain.telling > 0 || self->chain.fitting > self->chain.other || stops_in_frame ||
        (self->size > 1 && hex_shape_of(self->bytes, 2).frame_size > 1)) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_BUS,
                            "The bytes were taken for a chain's, as they begin like its commands, "
                            "but too few lines are whole transfers. --bus or --chip settles it.");
        return LUMISNIFF_VSB;
    }
    return CAPTURE_ANY_BUS;
}

void hex_survey(const capture_format *format, void *state, capture_input *input) {
    survey seen = {.bus = CAPTURE_ANY_BUS};
    capture_text *text = &input->text;
    text->keeps = true;
    while (is_open(&seen) && !input->over && !capture_text_is_spent(text)) {
        format->step(state, input);
        seen.bus = input->options.bus;
        take_queue(&seen, &input->queue);
    }
    const bool is_all = input->over && !capture_text_is_spent(text) && seen.size < MOST_BYTES;
    input->doubts.raised = 0;
    input->options.bus = seen.bus != CAPTURE_ANY_BUS ? seen.bus : guess(&seen, input);
    if (input->options.bus == CAPTURE_ANY_BUS && is_all &&
        (seen.size == 0 || input->error[0] != '\0')) {
        return;
    }
    input->error[0] = '\0';
    input->over = false;
    input->queue.time = input->queue.end = LUMISNIFF_NO_TIME;
    capture_text_rewind(text);
    memset(state, 0, format->size);
    if (input->options.bus == CAPTURE_ANY_BUS) {
        capture_fail(input,
                     "%s no LumiBus frame, chain transfer or I2C message by which to tell the bus; "
                     "give --chip NAME or --bus lumibus|vsb|spi|i2c",
                     is_all ? "it holds" : "its start holds");
    }
}

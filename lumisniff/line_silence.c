/// Edges that never made a byte.
#include <lumisniff/internal/line.h>

/// A lone pulse is a glitch, a break, or a supply that came and went.
#define FEWEST_CHANGES 3U
#define ENOUGH_CHANGES 4096U

void lumisniff_silence_put(lumisniff_line *line, const lumisniff_edge *edges, size_t count) {
    lumisniff_silence *self = &line->silence;
    for (size_t i = 0; i < count && self->changes < ENOUGH_CHANGES; i++) {
        const unsigned changed = (unsigned)(edges[i].high ^ self->high) & line->config.pins;
        self->high = edges[i].high;
        self->changes = (uint16_t)(self->changes + (changed != 0));
        self->scl = (uint16_t)(self->scl + (changed >> LUMISNIFF_PIN_SCL & 1U));
        self->sda = (uint16_t)(self->sda + (changed >> LUMISNIFF_PIN_SDA & 1U));
    }
}

void lumisniff_silence_listen(lumisniff_line *line) {
    for (size_t i = 0; i < line->queued && i < LUMISNIFF_QUEUE_SIZE; i++) {
        const lumisniff_symbol *symbol = &line->symbols[i];
        if (symbol->kind == LUMISNIFF_BYTES || symbol->kind == LUMISNIFF_ADDRESS) {
            line->silence.is_broken = true;
        }
    }
}

void lumisniff_silence_judge(lumisniff_line *line) {
    const lumisniff_silence *self = &line->silence;
    const bool is_explained = line->reported[LUMISNIFF_DOUBT_SELECT] != 0 ||
                              line->reported[LUMISNIFF_DOUBT_POLARITY] != 0;
    if (!self->is_broken && !is_explained && self->changes >= FEWEST_CHANGES) {
        const bool is_swapped =
            line->config.bus == LUMISNIFF_I2C && self->sda > self->scl && self->scl >= 2;
        lumisniff_doubt(line, is_swapped ? LUMISNIFF_DOUBT_SWAPPED : LUMISNIFF_DOUBT_NO_BYTES,
                        line->now, 0);
    }
}

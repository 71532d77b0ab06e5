/// A shift register's wires: VSB and SPI.
#include <lumisniff/internal/line.h>

#define CLK LUMISNIFF_BIT(LUMISNIFF_PIN_CLK)
#define DI LUMISNIFF_BIT(LUMISNIFF_PIN_DI)
#define DO LUMISNIFF_BIT(LUMISNIFF_PIN_DO)
#define LAT LUMISNIFF_BIT(LUMISNIFF_PIN_LAT)

typedef struct shift_state {
    uint8_t bits; ///< Clocks since the last whole byte.
    uint8_t in;
    uint8_t out;
    bool has_clocks; ///< Since the last latch.
    bool has_out;
    bool is_first; ///< LAT has been low since the capture began.
    lumisniff_ns byte_began;
    // Only for the first transfer:
    lumisniff_ns lead_in; ///< The time before its first clock.
    lumisniff_ns last_byte_ended;
    lumisniff_ns longest_byte; ///< With the pause before it.
} shift_state;

static void begin(lumisniff_line *line, void *state) {
    shift_state *self = state;
    self->is_first = (line->high & LAT) == 0;
}

static void time_first_transfer(shift_state *self, lumisniff_ns now) {
    if (now - self->last_byte_ended > self->longest_byte) {
        self->longest_byte = now - self->last_byte_ended;
    }
    self->last_byte_ended = now;
}

static void begin_byte(const lumisniff_line *line, shift_state *self, const lumisniff_edge *edge) {
    self->byte_began = edge->time;
    if (!self->has_clocks) {
        self->has_clocks = true;
        self->has_out = (line->config.pins & DO) != 0 && (edge->floating & DO) == 0;
        self->lead_in = edge->time - line->began;
        self->last_byte_ended = edge->time;
    }
}

static void end_byte(lumisniff_line *line, shift_state *self, lumisniff_ns now) {
    lumisniff_judge_clock(line, self->byte_began, now - self->byte_began);
    lumisniff_emit_byte(line, LUMISNIFF_BYTES, self->byte_began, now, self->in);
    if (self->has_out) {
        lumisniff_emit_byte(line, LUMISNIFF_RETURNED, self->byte_began, now, self->out);
    }
    if (self->is_first) {
        time_first_transfer(self, now);
    }
    self->bits = 0;
}

static inline void clock_in(lumisniff_line *line, shift_state *self, const lumisniff_edge *edge) {
    if (self->bits == 0) {
        begin_byte(line, self, edge);
    }
    self->in = (uint8_t)((unsigned)self->in << 1 | ((edge->high & DI) != 0));
    self->out = (uint8_t)((unsigned)self->out << 1 | ((edge->high & DO) != 0));
    if (++self->bits == 8) {
        end_byte(line, self, edge->time);
    }
}

/// On SPI a transfer is whole if CS was seen to fall. VSB marks no start, but a quiet lead-in,
/// longer than two of the transfer's slowest bytes, shows that none of it was missed.
static bool may_be_cut(const lumisniff_line *line, shift_state *self, lumisniff_ns now) {
    if (!self->is_first || line->config.bus == LUMISNIFF_SPI) {
        return self->is_first;
    }
    if (self->longest_byte == 0) {
        time_first_transfer(self, now);
    }
    return self->lead_in / 2 <= self->longest_byte;
}

static void latch(lumisniff_line *line, shift_state *self, lumisniff_ns now) {
    if (self->has_clocks) {
        lumisniff_symbol *symbol = lumisniff_emit(line, LUMISNIFF_LATCH, now, now);
        symbol->value = self->bits;
        symbol->maybe_cut = may_be_cut(line, self, now);
    }
    self->bits = 0;
    self->has_clocks = self->is_first = false;
}

static bool run(lumisniff_line *line, void *state) {
    shift_state *self = state;
    const unsigned inverted = line->config.falling_edge ? CLK : 0;
    const unsigned deselected = line->config.bus == LUMISNIFF_SPI ? LAT : 0;
    const lumisniff_edge *edges = line->edges;
    const size_t count = line->edge_count;
    size_t next = line->edges_read;
    unsigned before = line->high ^ inverted;
    while (next < count) {
        const lumisniff_edge *edge = &edges[next++];
        const unsigned high = edge->high ^ inverted;
        const unsigned rose = high & ~before;
        before = high;
        if ((rose & (CLK | LAT)) == 0) {
            continue;
        }
        // A clock in the same sample as the rise of CS counts if the byte is in need of it.
        if ((rose & CLK) != 0 && ((high & deselected) == 0 || self->bits != 0)) {
            clock_in(line, self, edge);
        }
        if ((rose & LAT) != 0) {
            latch(line, self, edge->time);
        }
        if (!lumisniff_has_room(line)) {
            break;
        }
    }
    line->edges_read = next;
    line->high = (uint8_t)(before ^ inverted);
    return self->bits != 0;
}

const lumisniff_line_kind lumisniff_shift_line = {sizeof(shift_state), CLK | DI | LAT, CLK, begin,
                                                  run};

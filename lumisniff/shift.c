/// A shift register's wires: VSB and SPI.
#include <lumisniff/internal/shift_doubt.h>

#include <lumicore/internal/compiler.h>

#define CLK LUMISNIFF_BIT(LUMISNIFF_PIN_CLK)
#define DI LUMISNIFF_BIT(LUMISNIFF_PIN_DI)
#define DO LUMISNIFF_BIT(LUMISNIFF_PIN_DO)
#define LAT LUMISNIFF_BIT(LUMISNIFF_PIN_LAT)

#define SHORTEST_LATCH_NS 60

// Watching for doubts goes edge by edge, so after the first bytes it takes only samples.
#define FIRST_WATCHED 1024U
#define WATCHED 16U
#define UNWATCHED 2032U

_Static_assert(DO == 2 * DI, "both are shifted in at once");

typedef struct shift_state {
    uint8_t bits;    ///< Clocks since the last whole byte.
    uint16_t pairs;  ///< DO and DI at each of the last eight clocks, the latest lowest.
    bool has_clocks; ///< Since the last latch.
    bool has_out;
    bool is_first;    ///< LAT has been low since the capture began.
    bool times_latch; ///< LAT has been high since `latched`, which may yet be too short.
    lumisniff_ns latched;
    lumisniff_ns clocks[8]; ///< When each bit of the byte was sampled.
    // Only for the first transfer:
    lumisniff_ns lead_in; ///< The time before its first clock.
    lumisniff_ns last_byte_ended;
    lumisniff_ns longest_byte; ///< With the pause before it.

    bool is_unwatched;
    uint16_t bytes_to_turn; ///< Until that changes.
    shift_doubts doubts;
} shift_state;

/// The pins to invert, so that a rise of CLK samples and a rise of LAT latches.
static unsigned inverted_pins(const lumisniff_line *line) {
    return (line->config.falling_edge ? CLK : 0) | (line->config.inverted & LAT);
}

static void begin(lumisniff_line *line, void *state) {
    shift_state *self = state;
    self->is_first = ((line->high ^ line->config.inverted) & LAT) == 0;
    self->bytes_to_turn = FIRST_WATCHED;
}

static void time_first_transfer(shift_state *self, lumisniff_ns now) {
    if (now - self->last_byte_ended > self->longest_byte) {
        self->longest_byte = now - self->last_byte_ended;
    }
    self->last_byte_ended = now;
}

static void begin_transfer(const lumisniff_line *line, shift_state *self,
                           const lumisniff_edge *edge) {
    self->has_clocks = true;
    self->has_out = (line->config.pins & DO) != 0 && (edge->floating & DO) == 0;
    self->lead_in = edge->time - line->began;
    self->last_byte_ended = edge->time;
}

static uint8_t even_bits(unsigned pairs) {
    pairs &= 0x5555U;
    pairs = (pairs | pairs >> 1) & 0x3333U;
    pairs = (pairs | pairs >> 2) & 0x0F0FU;
    return (uint8_t)(pairs | pairs >> 4);
}

static LUMI_INLINE void end_byte(lumisniff_line *line, shift_state *self, lumisniff_ns now) {
    lumisniff_judge_clock(line, self->clocks[0], now - self->clocks[0]);
    lumisniff_emit_byte(line, LUMISNIFF_BYTES, self->clocks[0], now, even_bits(self->pairs));
    if (self->has_out) {
        lumisniff_emit_byte(line, LUMISNIFF_RETURNED, self->clocks[0], now,
                            even_bits(self->pairs >> 1));
    }
    if (self->is_first) {
        time_first_transfer(self, now);
    }
    if (--self->bytes_to_turn == 0) {
        self->is_unwatched = !self->is_unwatched;
        self->bytes_to_turn = self->is_unwatched ? UNWATCHED : WATCHED;
    }
    self->bits = 0;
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
        self->times_latch = true;
        self->latched = now;
    }
    self->bits = 0;
    self->has_clocks = self->is_first = false;
}

/// Looks at the next edge of a latch pulse. Returns whether that ends it too soon.
static bool judge_latch(lumisniff_line *line, shift_state *self) {
    const lumisniff_edge *edge = &line->edges[line->edges_read];
    const lumisniff_ns length = edge->time - self->latched;
    const bool is_early = length + line->config.resolution_ns < SHORTEST_LATCH_NS;
    const bool has_fallen = ((edge->high ^ line->config.inverted) & LAT) == 0;
    self->times_latch = is_early && !has_fallen;
    if (is_early && has_fallen) {
        // A byte in progress bears the time of its start, which the finding must not pass.
        lumisniff_report(line, LUMISNIFF_LATCH_SHORT,
                         self->bits != 0 ? self->clocks[0] : edge->time, edge->time, length,
                         SHORTEST_LATCH_NS);
    }
    return is_early && has_fallen;
}

/// Reads at least one edge, up to the `count`th: until a transfer's first bit, a byte's last, or
/// the rise of LAT. Returns whether it rose. It does not branch on the data, which no processor
/// could predict.
static LUMI_INLINE bool shift_in(lumisniff_line *line, shift_state *self, size_t count) {
    const unsigned wanted = self->has_clocks ? 8 : 1;
    const unsigned inverted = inverted_pins(line);
    const unsigned deselected = line->config.bus == LUMISNIFF_SPI ? LAT : 0;
    const lumisniff_edge *edges = line->edges;
    size_t next = line->edges_read;
    unsigned before = line->high ^ inverted;
    unsigned bits = self->bits;
    unsigned pairs = self->pairs;
    unsigned rose;
    do {
        const unsigned high = edges[next].high ^ inverted;
        rose = high & ~before;
        // A clock in the same sample as the rise of CS counts if a byte is in need of it.
        const unsigned clock = (rose & CLK) / CLK & (((high & deselected) == 0) | (bits != 0));
        self->clocks[bits] = edges[next++].time;
        pairs = pairs << 2 * clock | (high / DI & 3 * clock);
        bits += clock;
        before = high;
    } while (bits < wanted && (rose & LAT) == 0 && next < count);
    line->edges_read = next;
    line->high = (uint8_t)(before ^ inverted);
    self->bits = (uint8_t)bits;
    self->pairs = (uint16_t)pairs;
    return (rose & LAT) != 0;
}

/// Shows the next edge to the doubts. They are judged between bytes, whose times they must not
/// pass.
static void watch(lumisniff_line *line, shift_state *self) {
    const lumisniff_edge *edge = &line->edges[line->edges_read];
    const unsigned inverted = inverted_pins(line);
    if (self->bits == 0) {
        lumisniff_shift_judge(&self->doubts, line, edge->time);
    }
    lumisniff_shift_watch(&self->doubts, line, edge->time, line->high ^ inverted,
                          edge->high ^ inverted, self->bits != 0);
}

static LUMI_INLINE void step(lumisniff_line *line, shift_state *self, size_t count) {
    const bool is_latched = shift_in(line, self, count);
    const lumisniff_edge *edge = &line->edges[line->edges_read - 1];
    if (self->bits == 8) {
        end_byte(line, self, edge->time);
    } else if (self->bits != 0 && !self->has_clocks) {
        begin_transfer(line, self, edge);
    }
    if (is_latched) {
        latch(line, self, edge->time);
    }
}

/// Takes at most one edge, after a closer look at it.
static LUMI_NOINLINE void step_slowly(lumisniff_line *line, shift_state *self) {
    if (self->times_latch && judge_latch(line, self)) {
        return;
    }
    if (!self->is_unwatched) {
        watch(line, self);
    }
    step(line, self, 0);
}

static bool run(lumisniff_line *line, void *state) {
    shift_state *self = state;
    while (lumisniff_has_room(line) && line->edges_read < line->edge_count) {
        if (self->is_unwatched && !self->times_latch) {
            step(line, self, line->edge_count);
        } else {
            step_slowly(line, self);
        }
    }
    return self->bits != 0;
}

static void conclude(lumisniff_line *line, void *state) {
    lumisniff_shift_conclude(&((const shift_state *)state)->doubts, line);
}

const lumisniff_line_kind lumisniff_shift_line = {
    sizeof(shift_state), CLK | DI | LAT, CLK, begin, run, conclude};

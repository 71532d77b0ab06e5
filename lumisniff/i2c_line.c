/// The wires of I2C.
#include <lumisniff/internal/line.h>

#include <lumicore/internal/bound.h>

#define SCL LUMISNIFF_BIT(LUMISNIFF_PIN_SCL)
#define SDA LUMISNIFF_BIT(LUMISNIFF_PIN_SDA)

/// A change of the two levels, as a member of a set of the 16 that there are.
#define CHANGE(from, to) (1U << ((from) | (to) / SCL))

_Static_assert(SCL == 4 && SDA == 8, "CHANGE() packs the pins by their places");

typedef enum i2c_phase {
    UNSYNCED = 0, ///< The capture may have begun inside a transfer.
    FREE,
    ADDRESSING,
    WRITING,
    READING
} i2c_phase;

typedef struct i2c_state {
    i2c_phase phase;
    bool has_message; ///< Since the last stop.
    uint8_t bits;
    uint16_t word; ///< The last bits, the latest lowest.
    lumisniff_ns started;
    lumisniff_ns clocks[9]; ///< When each bit of the byte was sampled.
} i2c_state;

static void begin(lumisniff_line *line, void *state) {
    (void)line;
    ((i2c_state *)state)->phase = UNSYNCED;
}

/// A byte counts at its ninth clock: the eighth may yet turn out to belong to a start or a stop.
static void end_byte(lumisniff_line *line, i2c_state *self, lumisniff_ns now) {
    const uint8_t value = (uint8_t)(self->word >> 1);
    const bool is_refused = (self->word & 1) != 0;
    const bool is_address = self->phase == ADDRESSING;
    const lumisniff_ns time = is_address ? self->started : self->clocks[0];
    lumisniff_judge_clock(line, time, self->clocks[7] - self->clocks[0]);
    if (is_address) {
        lumisniff_emit(line, LUMISNIFF_ADDRESS, time, now)->value = value;
        self->phase = (value & 1) != 0 ? READING : WRITING;
        self->has_message = true;
    } else {
        lumisniff_emit_byte(line, LUMISNIFF_BYTES, time, now, value);
    }
    if (is_refused && (is_address || self->phase == WRITING)) {
        lumisniff_emit(line, LUMISNIFF_NACK, now, now);
    }
}

static void start_or_stop(lumisniff_line *line, i2c_state *self, lumisniff_ns now, bool is_stop) {
    if (is_stop && self->has_message) {
        lumisniff_emit(line, LUMISNIFF_STOP, now, now);
        self->has_message = false;
    }
    self->phase = is_stop ? FREE : ADDRESSING;
    self->started = now;
}

/// Shifts bits in up to the next ninth clock, start or stop, and returns whether there is one.
/// It does not branch on the data, which no processor could predict.
static bool shift_in(lumisniff_line *line, i2c_state *self) {
    // SDA changing in the same sample as SCL is data, and was meant for the low phase. Only on a
    // free bus can both falling together be nothing but a start.
    const unsigned conditions = CHANGE(SCL | SDA, SCL) | CHANGE(SCL, SCL | SDA) |
                                (self->phase == FREE ? CHANGE(SCL | SDA, 0) : 0);
    const lumisniff_edge *edges = line->edges;
    const size_t count = line->edge_count;
    size_t next = line->edges_read;
    unsigned before = line->high & (SCL | SDA);
    unsigned bits = (unsigned)lumi_at_most(self->bits, 8);
    unsigned word = self->word;
    bool is_found = false;
    while (next < count) {
        const unsigned high = edges[next].high & (SCL | SDA);
        const unsigned clock = (high & ~before & SCL) / SCL;
        self->clocks[bits] = edges[next++].time;
        word = word << clock | (high / SDA & clock);
        bits += clock;
        const unsigned change = CHANGE(before, high);
        before = high;
        if (bits > 8 || (conditions & change) != 0) {
            is_found = true;
            break;
        }
    }
    line->edges_read = next;
    line->high = (uint8_t)before;
    self->bits = (uint8_t)bits;
    self->word = (uint16_t)word;
    return is_found;
}

static bool run(lumisniff_line *line, void *state) {
    i2c_state *self = state;
    while (lumisniff_has_room(line) && shift_in(line, self)) {
        const lumisniff_ns now = line->edges[line->edges_read - 1].time;
        if (self->bits <= 8) {
            start_or_stop(line, self, now, (line->high & SDA) != 0);
        } else if (self->phase >= ADDRESSING) {
            end_byte(line, self, now);
        }
        self->bits = 0;
    }
    return self->phase == ADDRESSING || (self->phase > ADDRESSING && self->bits != 0);
}

const lumisniff_line_kind lumisniff_i2c_line = {
    sizeof(i2c_state), SCL | SDA, SCL, begin, run, NULL};

/// The wires of I2C.
#include <lumisniff/internal/line.h>

#define SCL LUMISNIFF_BIT(LUMISNIFF_PIN_SCL)
#define SDA LUMISNIFF_BIT(LUMISNIFF_PIN_SDA)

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
    uint8_t value;
    lumisniff_ns started;
    lumisniff_ns clocks[8]; ///< When each bit of the byte was sampled.
} i2c_state;

static void begin(lumisniff_line *line, void *state) {
    (void)line;
    ((i2c_state *)state)->phase = UNSYNCED;
}

/// A byte counts at its ninth clock: the eighth may yet turn out to belong to a start or a stop.
static void end_byte(lumisniff_line *line, i2c_state *self, lumisniff_ns now, bool is_refused) {
    const bool is_address = self->phase == ADDRESSING;
    const lumisniff_ns time = is_address ? self->started : self->clocks[0];
    lumisniff_judge_clock(line, time, self->clocks[7] - self->clocks[0]);
    if (is_address) {
        lumisniff_emit(line, LUMISNIFF_ADDRESS, time, now)->value = self->value;
        self->phase = (self->value & 1) != 0 ? READING : WRITING;
        self->has_message = true;
    } else {
        lumisniff_emit_byte(line, LUMISNIFF_BYTES, time, now, self->value);
    }
    if (is_refused && (is_address || self->phase == WRITING)) {
        lumisniff_emit(line, LUMISNIFF_NACK, now, now);
    }
    self->bits = 0;
}

static inline void clock_in(lumisniff_line *line, i2c_state *self, lumisniff_ns now, bool sda) {
    if (self->bits >= 8) {
        end_byte(line, self, now, sda);
    } else if (self->phase >= ADDRESSING) {
        self->clocks[self->bits++] = now;
        self->value = (uint8_t)((unsigned)self->value << 1 | sda);
    }
}

static void start_or_stop(lumisniff_line *line, i2c_state *self, lumisniff_ns now, bool is_stop) {
    if (is_stop && self->has_message) {
        lumisniff_emit(line, LUMISNIFF_STOP, now, now);
        self->has_message = false;
    }
    self->phase = is_stop ? FREE : ADDRESSING;
    self->started = now;
    self->bits = 0;
}

static bool run(lumisniff_line *line, void *state) {
    i2c_state *self = state;
    const lumisniff_edge *edges = line->edges;
    const size_t count = line->edge_count;
    size_t next = line->edges_read;
    unsigned before = line->high & (SCL | SDA);
    while (next < count && lumisniff_has_room(line)) {
        const lumisniff_edge *edge = &edges[next++];
        const unsigned high = edge->high & (SCL | SDA);
        // SDA changing in the same sample as SCL is data, and was meant for the low phase. Only on
        // a free bus can both falling together be nothing but a start.
        if ((high & SCL) == 0) {
            if (self->phase == FREE && before == (SCL | SDA) && high == 0) {
                start_or_stop(line, self, edge->time, false);
            }
        } else if ((before & SCL) == 0) {
            clock_in(line, self, edge->time, (high & SDA) != 0);
        } else if (high != before) {
            start_or_stop(line, self, edge->time, (high & SDA) != 0);
        }
        before = high;
    }
    line->edges_read = next;
    line->high = (uint8_t)before;
    return self->phase == ADDRESSING || self->bits != 0;
}

const lumisniff_line_kind lumisniff_i2c_line = {sizeof(i2c_state), SCL | SDA, SCL, begin, run};

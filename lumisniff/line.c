#include <lumisniff/internal/line.h>

#include <lumicore/internal/compiler.h>

/// Seven periods of a 1 Hz clock, less 1% for a host whose oscillator is a little fast.
#define SEVEN_PERIODS INT64_C(6930000000)

static const lumisniff_line_kind *kind_of(lumisniff_bus bus) {
    static const lumisniff_line_kind *const kinds[LUMISNIFF_BUS_COUNT] = {
        &lumisniff_uart_line, &lumisniff_shift_line, &lumisniff_shift_line, &lumisniff_i2c_line};
    return (size_t)bus < LUMI_COUNT(kinds) ? kinds[bus] : NULL;
}

size_t lumisniff_line_size(lumisniff_bus bus) {
    const lumisniff_line_kind *kind = kind_of(bus);
    return kind != NULL ? sizeof(lumisniff_line) + kind->state_size : 0;
}

lumi_status lumisniff_line_init(lumisniff_line **line, void *memory, size_t size,
                                const lumisniff_line_config *config) {
    const lumisniff_line_kind *kind = kind_of(config->bus);
    if (kind == NULL || (config->pins & kind->needs_all) != kind->needs_all ||
        (config->pins & kind->needs_any) == 0 || config->baud > LUMISNIFF_MAX_BAUD ||
        (config->baud != 0 && config->baud < LUMISNIFF_MIN_BAUD)) {
        return LUMI_ERROR_ARGUMENT;
    }
    if (size < lumisniff_line_size(config->bus)) {
        return LUMI_ERROR_BUFFER;
    }
    lumisniff_line *self = memset(memory, 0, lumisniff_line_size(config->bus));
    self->kind = kind;
    self->config = *config;
    if (config->max_clock_hz != 0) {
        self->shortest_byte = SEVEN_PERIODS / config->max_clock_hz - config->resolution_ns;
    }
    *line = self;
    return LUMI_OK;
}

void lumisniff_line_put(lumisniff_line *self, const lumisniff_edge *edges, size_t count) {
    self->edges = edges;
    self->edge_count = count;
    self->edges_read = 0;
    if (!self->has_begun && count > 0) {
        self->has_begun = true;
        self->began = self->now = edges[0].time;
        self->high = self->silence.high = edges[0].high;
        self->edges_read = 1;
        self->kind->begin(self, self->state);
    }
    if (!self->silence.is_broken) {
        lumisniff_silence_put(self, edges, count);
    }
}

static void stop_at(lumisniff_line *self, lumisniff_ns now, lumisniff_line_input input) {
    if (self->input != LUMISNIFF_ENDED) {
        self->input = input;
        self->now = now;
    }
}

void lumisniff_line_wait(lumisniff_line *self, lumisniff_ns now) {
    stop_at(self, now, LUMISNIFF_WAITING);
}

void lumisniff_line_end(lumisniff_line *self, lumisniff_ns now) {
    stop_at(self, now, LUMISNIFF_ENDING);
}

static LUMI_NOINLINE void refill(lumisniff_line *self) {
    self->queued = self->taken = 0;
    if (self->input == LUMISNIFF_ENDED) {
        return;
    }
    const bool is_busy = self->has_begun && self->kind->run(self, self->state);
    if (self->queued > 0) {
        if (!self->silence.is_broken) {
            lumisniff_silence_listen(self);
        }
        return;
    }
    if (self->input == LUMISNIFF_ENDING) {
        if (self->kind->conclude != NULL) {
            self->kind->conclude(self, self->state);
        }
        lumisniff_silence_judge(self);
        lumisniff_emit(self, LUMISNIFF_END, self->now, self->now);
        self->input = LUMISNIFF_ENDED;
        return;
    }
    // A byte in progress bears the time of its start, which IDLE must not pass.
    if (self->input == LUMISNIFF_WAITING && !is_busy) {
        lumisniff_emit(self, LUMISNIFF_IDLE, self->now, self->now);
    }
    self->input = LUMISNIFF_FLOWING;
}

const lumisniff_symbol *lumisniff_line_take(lumisniff_line *self) {
    if (self->taken == self->queued) {
        refill(self);
    }
    return self->taken < self->queued ? &self->symbols[self->taken++ % LUMISNIFF_QUEUE_SIZE] : NULL;
}

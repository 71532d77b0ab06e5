/// The wires of LumiBus: a UART, 8N1, with breaks.
///
/// Edges are gathered in a window. A byte whose edges all lie where bits end is read at once. For
/// any other, the decoder waits for a full window, and so can tell a glitch from a change of rate.
#include <lumisniff/internal/uart_doubt.h>

#include <lumicore/internal/compiler.h>

#define SHORTEST_DELIMITER_NS INT32_C(2000)
#define LONGEST_DELIMITER_NS INT32_C(100000)

/// A rate is refined by the bytes that follow until it has this many bits: about 30 bytes.
#define ENOUGH_BITS 2048U
/// Fewer telling bytes than this prove no rate.
#define ENOUGH_BYTES 3U
/// With fewer clues than this, a rate is a mere guess.
#define ENOUGH_CLUES 4U
/// On a noisy line, the most edges between two searches for a better rate.
#define LONGEST_HOLDOFF 1024U

typedef enum uart_phase {
    BETWEEN_BYTES = 0,
    BEGAN_LOW,  ///< The first edge only stands for the start of the capture.
    BEGAN_HIGH, ///< The first falling edge may lie inside a byte.
    AFTER_BREAK
} uart_phase;

typedef struct uart_state {
    uart_feed feed;
    uart_phase phase;
    lumisniff_ns break_ended;
    uart_rate rate;  ///< No bits while it is unknown.
    bool is_certain; ///< So that another rate is a fault.
    uint32_t bit_ns;
    uint32_t blur_ns; ///< How far an edge may be from where it was seen.
    uint32_t blur;    ///< The same as a place.
    size_t holdoff;   ///< Edges until the next search.
    size_t next_holdoff;
    uart_doubts doubts;
} uart_state;

static uint32_t baud_of(const uart_rate *rate) {
    return (uint32_t)((rate->bits * UINT64_C(1000000000) + rate->span / 2) /
                      uart_divisor(rate->span));
}

static void set_rate(const lumisniff_line *line, uart_state *self, uart_rate rate) {
    self->rate = rate;
    self->bit_ns = (uint32_t)(rate.span / uart_divisor(rate.bits));
    // An estimated resolution can be as coarse as a bit, but no capture that decodes is.
    const uint32_t resolution = line->config.resolution_ns;
    self->blur_ns = resolution < self->bit_ns / 3 ? resolution : self->bit_ns / 3;
    self->blur = uart_place(&rate, self->blur_ns);
}

/// Allows 2.5% for the sender's clock, beside the error of the measurement.
static void judge_rate(lumisniff_line *line, const uart_state *self, lumisniff_ns time) {
    const uint64_t span = self->rate.span;
    const uint64_t bits = self->rate.bits;
    const uint64_t error = (uint64_t)self->blur_ns * self->rate.runs;
    if ((span + error) * 41 < bits * UART_SHORTEST_BIT_NS * 40 ||
        span * 39 > bits * UART_LONGEST_BIT_NS * 40 + error * 39) {
        lumisniff_report(line, LUMISNIFF_BAUD_RANGE, time, time, baud_of(&self->rate), 0);
    }
}

static void adopt(lumisniff_line *line, uart_state *self, uart_rate rate, lumisniff_ns time) {
    lumisniff_uart_proven(&self->doubts, line, time, baud_of(&rate));
    if (line->config.baud == 0) {
        set_rate(line, self, rate);
    }
    self->is_certain = true;
    self->holdoff = self->next_holdoff = 0;
    judge_rate(line, self, time);
}

static void begin(lumisniff_line *line, void *state) {
    uart_state *self = state;
    self->phase = lumisniff_uart_begin(&self->feed, line) ? BEGAN_LOW : BEGAN_HIGH;
    if (line->config.baud != 0) {
        const uint64_t span = ENOUGH_BITS * UINT64_C(1000000000) / line->config.baud;
        set_rate(line, self, lumisniff_uart_rate((uart_rate){.span = span, .bits = ENOUGH_BITS}));
        self->is_certain = true;
    }
}

static void consume(uart_state *self, size_t count) {
    self->feed.first += count;
    self->holdoff -= count < self->holdoff ? count : self->holdoff;
}

/// The byte is the first `count` edges of the window.
static LUMI_INLINE void emit_byte(lumisniff_line *line, uart_state *self, uart_window window,
                                  size_t count, unsigned value) {
    const lumisniff_ns time = uart_at(window, 0);
    const size_t last_fall = (count - 2) & ~(size_t)1;
    if (count > 3 &&
        uart_turn(&self->feed, window, 0) != uart_turn(&self->feed, window, last_fall)) {
        window.count = count;
        lumisniff_uart_judge_senders(&self->doubts, &self->feed, line, window, self->bit_ns);
    }
    self->doubts.bytes++;
    // The middle of the stop bit is where a receiver has the byte; the next may begin right after.
    const lumisniff_ns end = time + (lumisniff_ns)self->bit_ns * 19 / 2;
    lumisniff_symbol *symbol = lumisniff_emit_byte(
        line, LUMISNIFF_BYTES, time, end < LUMISNIFF_TIME_LIMIT ? end : LUMISNIFF_TIME_LIMIT,
        (uint8_t)value);
    symbol->shows_breaks = true;
}

static void judge_long_low(lumisniff_line *line, lumisniff_ns time, lumisniff_ns end,
                           uint32_t blur_ns) {
    if (end - time > (lumisniff_ns)UART_LONGEST_BREAK_NS + blur_ns) {
        lumisniff_report(line, LUMISNIFF_BREAK_LONG, time, end, (end - time) / 1000,
                         UART_LONGEST_BREAK_NS / 1000);
    }
}

/// The break is the low from edge `fall` to edge `rise`.
static void emit_break(lumisniff_line *line, uart_state *self, uart_window window, size_t fall,
                       size_t rise) {
    const lumisniff_ns time = uart_at(window, fall);
    const lumisniff_ns end = uart_at(window, rise);
    if (self->phase != BEGAN_LOW) {
        if (end - time + self->blur_ns < UART_SHORTEST_BREAK_NS) {
            lumisniff_report(line, LUMISNIFF_BREAK_SHORT, time, end, end - time,
                             UART_SHORTEST_BREAK_NS);
        }
        judge_long_low(line, time, end, self->blur_ns);
        self->doubts.breaks_ns += (uint64_t)(end - time);
    }
    lumisniff_emit(line, LUMISNIFF_BREAK, time, end);
    self->break_ended = end;
    self->phase = AFTER_BREAK;
    consume(self, rise + 1);
}

static void judge_delimiter(lumisniff_line *line, const uart_state *self, lumisniff_ns end) {
    const lumisniff_ns length = end - self->break_ended;
    if (length + self->blur_ns < SHORTEST_DELIMITER_NS) {
        lumisniff_report(line, LUMISNIFF_DELIMITER_SHORT, self->break_ended, end, length,
                         SHORTEST_DELIMITER_NS);
    } else if (length - self->blur_ns > LONGEST_DELIMITER_NS) {
        lumisniff_report(line, LUMISNIFF_DELIMITER_LONG, self->break_ended, end, length / 1000,
                         LONGEST_DELIMITER_NS / 1000);
    }
}

/// After a break: takes the rate from the sync byte, or else leaves it to the traffic.
static bool synchronise(lumisniff_line *line, uart_state *self, const uart_view *view) {
    const uart_window window = view->edges;
    uart_rate rate;
    if (lumisniff_uart_sync(window, &rate)) {
        self->doubts.has_reset = self->doubts.breaks_ns != 0;
        judge_delimiter(line, self, uart_at(window, 0));
        adopt(line, self, rate, uart_at(window, 0));
    } else if (!view->is_final) {
        return false;
    } else if (window.count > 2 && lumisniff_uart_sync(uart_skip(window, 2), &rate) &&
               uart_distance(&rate, window, 0, 1) < UART_GLITCH) {
        consume(self, 2);
        return true;
    } else {
        judge_delimiter(line, self, uart_at(window, 0));
        self->doubts.troubles++;
        self->is_certain = line->config.baud != 0;
        self->holdoff = self->next_holdoff = 0;
    }
    self->phase = BETWEEN_BYTES;
    return true;
}

/// Reads a byte that has nothing unusual about it, if all of it has come.
static inline bool read_clean(lumisniff_line *line, uart_state *self, const uart_view *view) {
    const uart_window window = view->edges;
    const uint32_t tolerance = UART_BIT / 4 + self->blur;
    uint32_t boundary = 0;
    unsigned levels = 0;
    size_t count = 1;
    const lumisniff_ns start = uart_at(window, 0);
    lumisniff_ns last = start;
    for (; count < window.count; count++) {
        const lumisniff_ns time = uart_at(window, count);
        const uint32_t place = uart_place(&self->rate, time - start);
        if (time - last < self->bit_ns / 2) {
            return false;
        }
        if (place >= UART_NEXT_START && count % 2 == 0) {
            break;
        }
        boundary = uart_boundary(place);
        if (boundary > 9 || uart_deviation(place) > tolerance) {
            return false;
        }
        levels ^= ~0U << boundary;
        last = time;
    }
    if (count == window.count &&
        (count % 2 != 0 || view->known - start < (lumisniff_ns)self->bit_ns * 10)) {
        return false;
    }
    emit_byte(line, self, window, count, levels >> 1);
    if (self->rate.bits < ENOUGH_BITS) {
        set_rate(line, self, lumisniff_uart_rate(uart_add_run(self->rate, last - start, boundary)));
    }
    consume(self, count);
    return true;
}

static void note_misfit(lumisniff_line *line, uart_state *self, uart_window window) {
    lumisniff_uart_misfit(&self->doubts, line, window, baud_of(&self->rate));
}

static void read_vote(lumisniff_line *line, uart_state *self, const uart_view *view) {
    const uart_window window = view->edges;
    const uart_vote vote = lumisniff_uart_vote(window, &self->rate);
    if (vote.is_false_start) {
        consume(self, 2);
        return;
    }
    const uint32_t seen = uart_place(&self->rate, view->known - uart_at(window, 0));
    const bool has_stop = seen < UART_BREAK || vote.low_in_stop <= UART_BIT / 2 + self->blur;
    size_t last = vote.edges - 1;
    if (seen < 8 * UART_BIT + UART_BIT / 2) {
        // The capture ends inside the byte, or noise fills the window.
    } else if (has_stop) {
        if (vote.dissent > UART_BIT + (uint32_t)vote.edges * self->blur / 2 && seen >= UART_BREAK) {
            note_misfit(line, self, window);
        }
        emit_byte(line, self, window, vote.edges, vote.value);
    } else if (last % 2 == 0) {
        judge_long_low(line, uart_at(window, last), view->known, self->blur_ns);
    } else if (vote.value == 0 ||
               uart_distance(&self->rate, window, last - 1, last) >= UART_BREAK) {
        const size_t fall = vote.value == 0 ? 0 : last - 1;
        uart_rate sync;
        while (last + 2 < window.count &&
               uart_distance(&self->rate, window, last, last + 1) < UART_GLITCH &&
               !lumisniff_uart_sync(uart_skip(window, last + 1), &sync)) {
            last += 2;
        }
        if (uart_span(window, fall, last) < UART_SHORTEST_BREAK_NS / 2) {
            note_misfit(line, self, window);
        }
        emit_break(line, self, window, fall, last);
        return;
    } else {
        note_misfit(line, self, window);
        lumisniff_report(line, LUMISNIFF_FRAMING, uart_at(window, 0), uart_at(window, last),
                         vote.value, 0);
        emit_byte(line, self, window, vote.edges, vote.value);
    }
    consume(self, vote.edges);
}

/// The edges before the next bus reset. If there is one, its rate is put in `rate`.
static uart_window until_reset(uart_window window, uart_rate *rate) {
    for (size_t i = 2; i < window.count; i += 2) {
        if (lumisniff_uart_reset(uart_skip(window, i), rate)) {
            window.count = i;
        }
    }
    return window;
}

/// Looks for a rate that fits the traffic ahead far better than the present one.
static void measure(lumisniff_line *line, uart_state *self, uart_window window) {
    uart_rate present = self->rate;
    uart_rate next = {0};
    window = until_reset(window, &next);
    present = present.bits != 0 ? present : next;
    const uart_fit best = lumisniff_uart_search(window);
    const bool is_better =
        present.bits == 0 || (best.telling_bytes >= (self->is_certain ? ENOUGH_BYTES : 2) &&
                              best.cost < lumisniff_uart_fit(window, &present).cost / 4);
    const lumisniff_ns time = uart_at(window, 0);
    if (is_better && self->is_certain) {
        const uint32_t from = baud_of(&present);
        const uint32_t to = baud_of(&best.rate);
        if (uart_differ(from, to) && !lumisniff_uart_revoke(&self->doubts, line, window, from)) {
            lumisniff_report(line, LUMISNIFF_BAUD_CHANGED, time, time, to, from);
        }
    }
    const uart_rate rate = is_better ? best.rate : present;
    if (best.telling_bytes >= ENOUGH_BYTES && !best.has_rival && (is_better || !self->is_certain)) {
        adopt(line, self, rate, time);
    } else {
        if (best.clues >= ENOUGH_CLUES && !best.has_rival) {
            lumisniff_uart_proven(&self->doubts, line, time, baud_of(&rate));
        } else if (is_better) {
            lumisniff_uart_guessed(&self->doubts, line, time, baud_of(&rate));
        }
        set_rate(line, self, rate);
    }
    self->holdoff = self->next_holdoff + 2;
    self->next_holdoff = self->holdoff < LONGEST_HOLDOFF / 2 ? 2 * self->holdoff : LONGEST_HOLDOFF;
}

/// Whether a falling edge is so near the start of the capture that it may lie inside a byte.
static bool is_early(const lumisniff_line *line, const uart_state *self, lumisniff_ns time) {
    return uart_place(&self->rate, time - line->began) < 8 * UART_BIT + UART_BIT / 2;
}

static void end_alignment(lumisniff_line *line, uart_state *self, lumisniff_ns time) {
    self->phase = BETWEEN_BYTES;
    self->doubts.began_in_traffic = is_early(line, self, time);
    if (line->config.baud != 0) {
        judge_rate(line, self, time);
    }
}

/// Skips to the first falling edge from which the bytes have the fewest framing errors.
static void align(const lumisniff_line *line, uart_state *self, uart_window window) {
    uart_rate next;
    window = until_reset(window, &next);
    size_t best = 0;
    uint8_t fewest = lumisniff_uart_fit(window, &self->rate).framing_errors;
    for (size_t i = 2; i <= window.count && is_early(line, self, uart_at(window, i - 2)) &&
                       uart_distance(&self->rate, window, i - 2, i - 1) < UART_BREAK;
         i += 2) {
        const uint8_t errors = lumisniff_uart_fit(uart_skip(window, i), &self->rate).framing_errors;
        if (errors < fewest) {
            fewest = errors;
            best = i;
        }
    }
    consume(self, best);
}

/// Everything but a clean byte. Returns false if it needs more edges.
static LUMI_NOINLINE bool step(lumisniff_line *line, uart_state *self, const uart_view *view) {
    const uart_window window = view->edges;
    uart_rate rate;
    if (self->phase == AFTER_BREAK) {
        return synchronise(line, self, view);
    }
    if (self->phase == BEGAN_LOW && window.count > 1) {
        self->doubts.first_low_ns = (uint64_t)uart_span(window, 0, 1);
    }
    if (lumisniff_uart_reset(window, &rate)) {
        if (line->config.baud == 0) {
            set_rate(line, self, rate);
        }
        emit_break(line, self, window, 0, 1);
        return true;
    }
    if (!view->is_final) {
        return false;
    }
    if (window.count == 1 && (self->phase == BEGAN_LOW || self->rate.bits == 0)) {
        judge_long_low(line, uart_at(window, 0), view->known, 0);
        consume(self, 1);
    } else if (self->phase == BEGAN_LOW) {
        self->phase = BEGAN_HIGH;
        consume(self, 2);
    } else if (line->config.baud == 0 && self->holdoff == 0 && window.count > 1 &&
               (!self->is_certain ||
                uart_span(window, 0, 1) + self->blur_ns < UART_SHORTEST_BREAK_NS)) {
        measure(line, self, window);
    } else if (self->phase == BEGAN_HIGH) {
        end_alignment(line, self, uart_at(window, 0));
        align(line, self, window);
    } else {
        read_vote(line, self, view);
    }
    return true;
}

static bool run(lumisniff_line *line, void *state) {
    uart_state *self = state;
    while (lumisniff_has_room(line)) {
        const uart_view view = uart_look(&self->feed, line);
        if (view.edges.count == 0) {
            break;
        }
        if (self->phase == BEGAN_HIGH && line->config.baud != 0 &&
            !is_early(line, self, uart_at(view.edges, 0))) {
            end_alignment(line, self, uart_at(view.edges, 0));
        }
        const bool is_routine =
            self->phase == BETWEEN_BYTES && (self->is_certain || self->holdoff > 0);
        if (!(is_routine && read_clean(line, self, &view)) && !step(line, self, &view)) {
            break;
        }
    }
    return self->feed.first != self->feed.end || self->phase == AFTER_BREAK;
}

static void conclude(lumisniff_line *line, void *state) {
    uart_state *self = state;
    lumisniff_uart_conclude(&self->doubts, &self->feed, line, self->bit_ns);
}

const lumisniff_line_kind lumisniff_uart_line = {
    sizeof(uart_state), 0, UART_RX | UART_TX, begin, run, conclude};

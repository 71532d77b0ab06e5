/// What the line decoders share: the edges that wait to be read, and the symbols to be taken.
#ifndef LUMISNIFF_INTERNAL_LINE_H
#define LUMISNIFF_INTERNAL_LINE_H

#include <lumisniff/line.h>

#define LUMISNIFF_LINE_FINDING_COUNT 19
#define LUMISNIFF_QUEUE_SIZE 16U
/// The most symbols that one step of a decoder adds.
#define LUMISNIFF_STEP_SIZE 4U

typedef enum lumisniff_line_input {
    LUMISNIFF_FLOWING = 0,
    LUMISNIFF_WAITING, ///< Nothing has changed up to `now`.
    LUMISNIFF_ENDING,  ///< The capture ends at `now`.
    LUMISNIFF_ENDED
} lumisniff_line_input;

typedef struct lumisniff_line_kind {
    size_t state_size;
    uint8_t needs_all; ///< Of these pins.
    uint8_t needs_any;
    /// Takes the levels with which the capture begins. The state is zero.
    void (*begin)(lumisniff_line *line, void *state);
    /// Adds symbols until the queue has no room or nothing more can be decided.
    /// Returns whether it is in the middle of a byte, or holds any back.
    bool (*run)(lumisniff_line *line, void *state);
    /// Adds the doubts that only the whole capture can raise, at its end. May be NULL.
    void (*conclude)(lumisniff_line *line, void *state);
} lumisniff_line_kind;

/// What the pins have done while no byte has come of it.
typedef struct lumisniff_silence {
    bool is_broken; ///< By a byte.
    uint8_t high;
    uint16_t changes;  ///< Of any pin, as far as that matters.
    uint16_t scl, sda; ///< How many of those were theirs.
} lumisniff_silence;

struct lumisniff_line {
    const lumisniff_line_kind *kind;
    lumisniff_line_config config;

    const lumisniff_edge *edges;
    size_t edge_count;
    size_t edges_read;
    lumisniff_line_input input;
    bool has_begun;
    uint8_t high; ///< As of the last edge that was read.
    lumisniff_ns began;
    lumisniff_ns now; ///< The levels are known up to here.

    uint8_t queued;
    uint8_t taken;
    lumisniff_symbol symbols[LUMISNIFF_QUEUE_SIZE];
    uint8_t bytes[LUMISNIFF_QUEUE_SIZE];
    lumi_finding findings[LUMISNIFF_QUEUE_SIZE];
    uint8_t reported[LUMISNIFF_LINE_FINDING_COUNT];
    /// Eight clocks in less time than this are too fast; 0 once that has been reported.
    lumisniff_ns shortest_byte;
    lumisniff_silence silence;

    max_align_t state[];
};

extern const lumisniff_line_kind lumisniff_uart_line;
extern const lumisniff_line_kind lumisniff_i2c_line;
extern const lumisniff_line_kind lumisniff_shift_line;
extern const lumi_finding_info lumisniff_line_findings[LUMISNIFF_LINE_FINDING_COUNT];

static inline bool lumisniff_has_room(const lumisniff_line *line) {
    return line->queued <= LUMISNIFF_QUEUE_SIZE - LUMISNIFF_STEP_SIZE;
}

static inline lumisniff_symbol *lumisniff_emit(lumisniff_line *line, lumisniff_symbol_kind kind,
                                               lumisniff_ns time, lumisniff_ns end) {
    lumisniff_symbol *symbol = &line->symbols[line->queued++ % LUMISNIFF_QUEUE_SIZE];
    *symbol = (lumisniff_symbol){.kind = kind, .time = time, .end = end};
    return symbol;
}

static inline lumisniff_symbol *lumisniff_emit_byte(lumisniff_line *line,
                                                    lumisniff_symbol_kind kind, lumisniff_ns time,
                                                    lumisniff_ns end, uint8_t value) {
    uint8_t *byte = &line->bytes[line->queued % LUMISNIFF_QUEUE_SIZE];
    lumisniff_symbol *symbol = lumisniff_emit(line, kind, time, end);
    *byte = value;
    symbol->bytes = byte;
    symbol->size = 1;
    return symbol;
}

/// Adds a finding, unless its kind has been reported often enough. `value` saturates.
void lumisniff_report(lumisniff_line *line, lumisniff_line_finding kind, lumisniff_ns time,
                      lumisniff_ns end, int64_t value, uint32_t wanted);

/// Adds a doubt, unless it has been raised before.
void lumisniff_doubt(lumisniff_line *line, lumisniff_line_finding kind, lumisniff_ns time,
                     uint32_t value);

/// Until the silence is broken, these count the edges that are put, look for a byte in the queue,
/// and at the end add the doubt.
void lumisniff_silence_put(lumisniff_line *line, const lumisniff_edge *edges, size_t count);
void lumisniff_silence_listen(lumisniff_line *line);
void lumisniff_silence_judge(lumisniff_line *line);

/// Reports the clock whose first and eighth edge came `span` apart, in a symbol from `time` on.
void lumisniff_report_clock(lumisniff_line *line, lumisniff_ns time, lumisniff_ns span);

static inline void lumisniff_judge_clock(lumisniff_line *line, lumisniff_ns time,
                                         lumisniff_ns span) {
    if (span < line->shortest_byte) {
        lumisniff_report_clock(line, time, span);
    }
}

#endif

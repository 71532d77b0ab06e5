/// The proof that all line decoders share. A harness includes its decoder's source, to see its
/// state, and supplies that state's invariant.
#ifndef TEST_PROVE_LUMISNIFF_LINE_H
#define TEST_PROVE_LUMISNIFF_LINE_H

#include <test/prove/prove.h>

#include <lumisniff/internal/line.h>

#define TIME(way, member) RANGE(way, member, -LUMISNIFF_TIME_LIMIT, LUMISNIFF_TIME_LIMIT)

static void state_invariant(direction way, void *state);

/// In any order: that time never steps back is not relied on.
static lumisniff_ns any_time(void) {
    return any_in(-LUMISNIFF_TIME_LIMIT, LUMISNIFF_TIME_LIMIT);
}

typedef struct batch {
    const lumisniff_edge *edges;
    int64_t least, most; ///< Their number.
} batch;

static batch edges_of(size_t count) {
    lumisniff_edge *edges = any_block(count * sizeof *edges);
    //@ loop unroll count;
    for (size_t i = 0; i < count; i++) {
        edges[i].time = any_time();
    }
    return (batch){edges, (int64_t)count, (int64_t)count};
}

#if SIZE_MAX > UINT32_MAX
/// Eva can describe a huge array only if all its words are alike. A time's low bytes are any bytes.
static batch many_edges(void) {
    const int64_t most = LARGEST_OBJECT / (int64_t)sizeof(lumisniff_edge);
    lumisniff_ns *words = calloc(2 * (size_t)most, sizeof *words);
    words[any_in(0, 2 * most - 1)] = any_time();
    return (batch){(const lumisniff_edge *)words, 0, most};
}
#else
static batch many_edges(void) {
    return (batch){edges_of(64).edges, 0, 64};
}
#endif

static void invariant(direction way, lumisniff_line *line, const lumisniff_line_kind *kind,
                      batch input) {
    POINTER(way, line->kind, kind);
    FLAG(way, line->config.falling_edge);
    FLAG(way, line->config.edge_is_known);
    FLAG(way, line->silence.is_broken);
    POINTER(way, line->edges, input.edges);
    RANGE(way, line->edge_count, input.least, input.most);
    FLAG(way, line->has_begun);
    TIME(way, line->began);
    TIME(way, line->now);
    RANGE(way, line->shortest_byte, -(int64_t)UINT32_MAX, INT64_C(7000000000));
    state_invariant(way, line->state);
}

static void init(lumisniff_bus bus, const lumisniff_line_kind *kind) {
    const lumisniff_line_config config = {.bus = bus,
                                          .pins = ANY(uint8_t),
                                          .resolution_ns = ANY(uint32_t),
                                          .baud = ANY(uint32_t),
                                          .max_clock_hz = ANY(uint32_t),
                                          .falling_edge = ANY_BOOL(),
                                          .edge_is_known = ANY_BOOL(),
                                          .inverted = ANY(uint8_t)};
    const size_t size = lumisniff_line_size(bus);
    lumisniff_line *line;
    use(lumisniff_line_init(&line, NULL, (size_t)any_in(0, (int64_t)size - 1), &config));
    if (lumisniff_line_init(&line, malloc(size), (size_t)any_in((int64_t)size, LARGEST_OBJECT),
                            &config) == LUMI_OK) {
        invariant(CHECK, line, kind, (batch){NULL, 0, 0});
    }
}

static void any_call(lumisniff_bus bus, const lumisniff_line_kind *kind, batch input) {
    lumisniff_line *line = any_block(lumisniff_line_size(bus));
    invariant(ENTER, line, kind, input);
    if (ANY_BOOL()) {
        lumisniff_line_put(line, input.edges, (size_t)any_in(input.least, input.most));
    } else if (ANY_BOOL()) {
        lumisniff_line_wait(line, any_time());
    } else if (ANY_BOOL()) {
        lumisniff_line_end(line, any_time());
    } else {
        use(lumisniff_line_take(line) != NULL);
    }
    invariant(CHECK, line, kind, input);
}

static inline void prove_line(lumisniff_bus bus, const lumisniff_line_kind *kind) {
    init(bus, kind);
    const int64_t length = any_in(0, ANY_LENGTH);
    //@ split length;
    any_call(bus, kind, length < ANY_LENGTH ? edges_of((size_t)length) : many_edges());
}

#endif

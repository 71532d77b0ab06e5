/// Which record last set each register of each device model. Models go by their adapter's numbers.
#ifndef LUMISNIFF_INTERNAL_TRACE_H
#define LUMISNIFF_INTERNAL_TRACE_H

#include <lumisniff/why.h>

typedef struct lumisniff_trace {
    const uint64_t *operations; ///< How many records came before the one under way.
    lumisniff_ns time;          ///< Of that one.
    uint64_t offset;
    size_t row_size;
    lumisniff_origin *rows; ///< One a model, zeroed at first.
} lumisniff_trace;

/// The least `row_size` for a chip.
size_t lumisniff_trace_row_size(const lumi_regmap *map);

// These two take a NULL trace too.

static inline void lumisniff_trace_place(lumisniff_trace *self, lumisniff_ns time,
                                         uint64_t offset) {
    if (self != NULL) {
        self->time = time;
        self->offset = offset;
    }
}

/// For a model that starts as the copy of another.
void lumisniff_trace_copy(lumisniff_trace *self, size_t to, size_t from);

/// The first `count` models are as at power-on again.
void lumisniff_trace_forget(lumisniff_trace *self, size_t count);

// What a model takes from the record under way.

void lumisniff_trace_write(lumisniff_trace *self, size_t model, const lumi_regmap *map,
                           uint16_t first, size_t count);
void lumisniff_trace_reset(lumisniff_trace *self, size_t model);
void lumisniff_trace_update(lumisniff_trace *self, size_t model, lumisniff_origin_kind kind);

/// The last write to any part of a setting, or the reset that came after it.
lumisniff_origin lumisniff_trace_setting(const lumisniff_trace *self, size_t model,
                                         const lumi_regmap *map, const lumi_factor *setting);

lumisniff_origin lumisniff_trace_last_update(const lumisniff_trace *self, size_t model);

#endif

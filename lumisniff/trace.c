#include <lumisniff/internal/trace.h>

#include <lumicore/internal/compiler.h>

/// A row has these, and then an origin for each register byte in the order of the map.
enum {
    LAST_RESET,
    LAST_UPDATE,
    FIRST_REGISTER
};

size_t lumisniff_trace_row_size(const lumi_regmap *map) {
    size_t size = FIRST_REGISTER;
    for (size_t i = 0; i < map->run_count; i++) {
        size += map->runs[i].count;
    }
    return size;
}

static lumisniff_origin *row_of(const lumisniff_trace *self, size_t model) {
    return &self->rows[model * self->row_size];
}

static lumisniff_origin under_way(const lumisniff_trace *self, lumisniff_origin_kind kind) {
    return (lumisniff_origin){*self->operations + 1, self->time, self->offset, kind};
}

void lumisniff_trace_copy(lumisniff_trace *self, size_t to, size_t from) {
    if (self != NULL) {
        memcpy(row_of(self, to), row_of(self, from), self->row_size * sizeof *self->rows);
    }
}

void lumisniff_trace_forget(lumisniff_trace *self, size_t count) {
    memset(self->rows, 0, count * self->row_size * sizeof *self->rows);
}

void lumisniff_trace_write(lumisniff_trace *self, size_t model, const lumi_regmap *map,
                           uint16_t first, size_t count) {
    lumisniff_origin *origins = &row_of(self, model)[FIRST_REGISTER];
    for (size_t i = 0; i < map->run_count; i++) {
        const lumi_registers *run = &map->runs[i];
        for (size_t at = first > run->address ? (size_t)(first - run->address) : 0;
             at < run->count && run->address + at < first + count; at++) {
            origins[at] = under_way(self, LUMISNIFF_TAKEN);
        }
        origins += run->count;
    }
}

void lumisniff_trace_reset(lumisniff_trace *self, size_t model) {
    row_of(self, model)[LAST_RESET] = under_way(self, LUMISNIFF_RESET);
}

void lumisniff_trace_update(lumisniff_trace *self, size_t model, lumisniff_origin_kind kind) {
    row_of(self, model)[LAST_UPDATE] = under_way(self, kind);
}

/// Takes the last write of a field's register in place of `latest` if it is of a later record.
static void take_later(const lumisniff_origin *row, const lumi_regmap *map, lumi_field field,
                       lumisniff_origin *latest) {
    const lumi_registers *run = lumi_regmap_at(map, lumi_field_address(field));
    size_t slot = FIRST_REGISTER + (size_t)(lumi_field_address(field) - run->address);
    for (const lumi_registers *before = map->runs; before != run; before++) {
        slot += before->count;
    }
    // A burst that runs on into a register that resets the chip is undone by it.
    if (row[slot].record > latest->record) {
        *latest = row[slot];
    }
}

lumisniff_origin lumisniff_trace_setting(const lumisniff_trace *self, size_t model,
                                         const lumi_regmap *map, const lumi_factor *setting) {
    const lumisniff_origin *row = row_of(self, model);
    lumisniff_origin latest = row[LAST_RESET];
    take_later(row, map, setting->field, &latest);
    if (setting->low != 0) {
        take_later(row, map, setting->low, &latest);
    }
    return latest;
}

lumisniff_origin lumisniff_trace_last_update(const lumisniff_trace *self, size_t model) {
    return row_of(self, model)[LAST_UPDATE];
}

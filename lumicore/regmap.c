#include <lumicore/regmap.h>

uint32_t lumi_field_get(lumi_field field, const uint8_t *bytes, uint16_t first) {
    if (field == 0) {
        return 0;
    }
    size_t index = (uint16_t)(lumi_field_address(field) - first);
    uint32_t value = (uint32_t)bytes[index] >> lumi_field_shift(field);
    for (unsigned got = 8U - lumi_field_shift(field); got < lumi_field_width(field); got += 8U) {
        value |= (uint32_t)bytes[--index] << got;
    }
    return value & lumi_field_max(field);
}

void lumi_field_set(lumi_field field, uint8_t *bytes, uint16_t first, uint32_t value) {
    if (field == 0) {
        return;
    }
    size_t index = (uint16_t)(lumi_field_address(field) - first);
    unsigned shift = lumi_field_shift(field);
    for (uint32_t left = lumi_field_max(field); left != 0; index--) {
        const uint32_t mask = left << shift;
        bytes[index] = (uint8_t)((bytes[index] & ~mask) | (value << shift & mask));
        left >>= 8U - shift;
        value >>= 8U - shift;
        shift = 0;
    }
}

const lumi_registers *lumi_regmap_at(const lumi_regmap *map, uint16_t address) {
    static const lumi_registers unlisted = {0};
    for (size_t i = 0; i < map->run_count; i++) {
        if ((uint16_t)(address - map->runs[i].address) < map->runs[i].count) {
            return &map->runs[i];
        }
    }
    return &unlisted;
}

void lumi_regmap_reset(const lumi_regmap *map, uint8_t *bytes, uint16_t first, size_t size) {
    for (size_t i = 0; i < size; i++) {
        bytes[i] = lumi_regmap_at(map, (uint16_t)(first + i))->reset;
    }
}

#include <i2cmap/internal/leds_info.h>

#include <i2cmap/internal/leds.h>
#include <lumicore/internal/factor.h>

/// Blinking is missing: it does not change how bright an LED gets.
static const struct {
    i2cmap_series series;
    lumi_factor_role role;
    bool is_brightness;
} cell_factors[] = {
    {SERIES_SWITCH, LUMI_FACTOR_ENABLE, false},
    {SERIES_MODE, LUMI_FACTOR_MODE, true},
    {SERIES_SCALING, LUMI_FACTOR_GAIN, false},
    {SERIES_DUTY, LUMI_FACTOR_GAIN, true},
};

/// Without the reserved bits above it.
static lumi_field narrowed(const lumi_regmap *map, lumi_field field) {
    const uint16_t address = lumi_field_address(field);
    const unsigned defined = lumi_regmap_at(map, address)->defined;
    unsigned width = lumi_field_width(field);
    while (defined >> (width - 1) == 0) {
        width--;
    }
    return LUMI_FIELD(map->tag, address, lumi_field_shift(field), width);
}

bool i2cmap_led_factor(const lumi_chip_info *info, const lumi_factor *common, unsigned count,
                       unsigned led, unsigned index, lumi_factor *factor) {
    if (lumi_pick_factor(common, count, index, factor)) {
        return true;
    }
    index -= count;
    const i2cmap_chip *chip = (const i2cmap_chip *)info->map;
    const i2cmap_family *family = chip->matrix_->family;
    const unsigned end = family->frames != NULL ? family->cell_count : 1;
    unsigned cells[4];
    const unsigned cell_count = i2cmap_cells(chip, led, cells);
    for (unsigned frame_start = 0; frame_start < end; frame_start += family->page_cells) {
        for (size_t i = 0; i < LUMI_COUNT(cell_factors); i++) {
            if (!i2cmap_has_series(family, cell_factors[i].series)) {
                continue;
            }
            if (index < cell_count) {
                const lumi_field field =
                    i2cmap_cell_field(chip, cell_factors[i].series, frame_start + cells[index]);
                const lumi_factor_role role = cell_factors[i].role;
                const bool shares = (cell_count > 1 || end > 1) && role != LUMI_FACTOR_MODE;
                *factor =
                    (lumi_factor){narrowed(info->map, field), 0, shares ? LUMI_FACTOR_SHARE : role,
                                  cell_factors[i].is_brightness};
                return true;
            }
            index -= cell_count;
        }
    }
    return false;
}

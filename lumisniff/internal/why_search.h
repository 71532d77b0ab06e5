/// Finds the factors that keep an LED dark, by experiments on a copy of its device's model.
#ifndef LUMISNIFF_INTERNAL_WHY_SEARCH_H
#define LUMISNIFF_INTERNAL_WHY_SEARCH_H

#include <lumisniff/internal/probe.h>

/// An LED, and what it takes to try things on it.
typedef struct lumisniff_patient {
    const lumisniff_probe *probe;
    const void *model;
    void *twin; ///< Room for a copy of it.
    const lumi_regmap *map;
    unsigned led;
    bool has_brightness;
    lumisniff_factor *factors; ///< None of them dark yet.
    size_t count;
} lumisniff_patient;

/// For an LED that is dark even at its peak: sets `dark` and `cure` of its factors.
void lumisniff_find_cure(const lumisniff_patient *patient);

/// After that, if it is needed: sets `is_idle`.
void lumisniff_find_idle(const lumisniff_patient *patient);

static inline unsigned lumisniff_low_width(const lumi_factor *setting) {
    return setting->low != 0 ? lumi_field_width(setting->low) : 0;
}

static inline unsigned lumisniff_setting_width(const lumi_factor *setting) {
    return lumi_field_width(setting->field) + lumisniff_low_width(setting);
}

#endif

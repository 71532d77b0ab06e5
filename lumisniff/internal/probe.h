/// Looks into a protocol's device model, and changes a copy of it without any bus.
#ifndef LUMISNIFF_INTERNAL_PROBE_H
#define LUMISNIFF_INTERNAL_PROBE_H

#include <lumisniff/why.h>

typedef struct lumisniff_probe {
    /// The bytes of a model of the chip, with all that it points to and may change.
    size_t (*size)(const lumisniff_chip *chip);
    void (*copy)(void *to, const void *model);

    /// A setting as it was written, or as the outputs have it.
    uint32_t (*get)(const void *model, lumi_field field, bool shown);
    /// Sets it in both senses.
    void (*set)(void *model, lumi_field field, uint32_t value);
    /// With whatever moves at its peak.
    lumi_na (*current)(const void *model, unsigned led);

    // NULL on a bus whose chips have no such thing.

    /// Whether a write to the setting needs an Update command.
    bool (*needs_update)(const void *model, lumi_field field);
    /// Shows all that was written.
    void (*update)(void *model);
    /// The fail-safe mode that it is in, or 0; and the flags that hold it there, or 0.
    unsigned (*fail_safe)(const void *model, lumi_field flags[LUMISNIFF_FAIL_SAFE_FLAGS]);
    /// What each mode does.
    const lumi_meaning *fail_safe_modes;
} lumisniff_probe;

extern const lumisniff_probe lumisniff_lumibus_probe;
extern const lumisniff_probe lumisniff_vsb_probe;
extern const lumisniff_probe lumisniff_i2cmap_probe;

#endif

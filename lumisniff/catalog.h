/// Every chip that the decoder knows, whatever its bus.
#ifndef LUMISNIFF_CATALOG_H
#define LUMISNIFF_CATALOG_H

#include <lumisniff/symbol.h>

LUMI_BEGIN_API

typedef struct lumisniff_chip {
    const lumi_chip_info *info;
    const char *alias;     ///< Another part number of the same chip, or NULL.
    lumisniff_bus bus;     ///< LUMISNIFF_VSB for the chained chips, which speak SPI too.
    uint32_t riset_ohms;   ///< The current-setting resistor of the datasheet's examples.
    uint32_t max_clock_hz; ///< The fastest clock or bit rate that it takes.
    const void *model_;    ///< Private.
} lumisniff_chip;

/// The chips one by one from 0; NULL after the last.
const lumisniff_chip *lumisniff_chip_at(size_t index);

/// The chip of that name or alias in any letter case, or NULL.
const lumisniff_chip *lumisniff_chip_named(const char *name);

/// Whether `chip` can sit on `bus`.
bool lumisniff_chip_speaks(const lumisniff_chip *chip, lumisniff_bus bus);

LUMI_END_API

#endif

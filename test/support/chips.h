/// The chips of one bus, from the catalog, so that a new row is tested and fuzzed by itself.
#ifndef TEST_SUPPORT_CHIPS_H
#define TEST_SUPPORT_CHIPS_H

#include <lumisniff/internal/catalog.h>

size_t chips_on(lumisniff_bus bus);

/// Counts from 0, and starts over after the last.
const lumisniff_chip *chip_on(lumisniff_bus bus, size_t index);

#endif

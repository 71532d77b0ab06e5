/// For the `factor` of a chip's description.
#ifndef LUMICORE_INTERNAL_FACTOR_H
#define LUMICORE_INTERNAL_FACTOR_H

#include <lumicore/info.h>

/// Hands out one of all the factors of an LED. False after the last.
static inline bool lumi_pick_factor(const lumi_factor *all, size_t count, unsigned index,
                                    lumi_factor *factor) {
    if (index >= count) {
        return false;
    }
    *factor = all[index];
    return true;
}

#endif

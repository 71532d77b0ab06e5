/// The time that a lasting mishap has left. It counts down, so no wrap of the clock can revive it.
#ifndef LUMICORE_INTERNAL_SPELL_H
#define LUMICORE_INTERNAL_SPELL_H

#include <lumicore/mishap.h>

static inline bool lumi_is_duration(lumi_us duration) {
    return duration <= LUMI_LONGEST_WAIT || duration == LUMI_MISHAP_FOR_GOOD;
}

/// As much of `time` as passes before the spell ends; all of it if none runs.
static inline lumi_us lumi_spell_limit(lumi_us left, lumi_us time) {
    return left != 0 && left < time ? left : time;
}

/// Returns true if that has ended it.
static inline bool lumi_spell_elapse(lumi_us *left, lumi_us time) {
    if (*left == 0 || *left == LUMI_MISHAP_FOR_GOOD) {
        return false;
    }
    *left -= lumi_spell_limit(*left, time);
    return *left == 0;
}

#endif

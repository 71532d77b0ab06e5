/// Time and current, as every role counts them.
#ifndef LUMICORE_UNITS_H
#define LUMICORE_UNITS_H

#include <lumicore/api.h>

LUMI_BEGIN_API

/// Microseconds on the caller's clock. It may start anywhere and wrap, but never steps back.
/// An object that takes time must be given it at least once in LUMI_LONGEST_WAIT.
typedef uint32_t lumi_us;

/// About 17 minutes: a quarter of the clock's range.
#define LUMI_LONGEST_WAIT UINT32_C(0x40000000)

/// An LED's average current in nanoamperes, fine enough for one step of a 16-bit PWM.
typedef uint32_t lumi_na;

/// Whether `now` is at or past `moment`, across a wrap too.
static inline bool lumi_reached(lumi_us now, lumi_us moment) {
    return (lumi_us)(now - moment) < UINT32_C(0x80000000);
}

/// `nanoamperes`, or the most that a lumi_na holds (4.29 A).
static inline lumi_na lumi_saturate(uint64_t nanoamperes) {
    return nanoamperes > UINT32_MAX ? UINT32_MAX : (lumi_na)nanoamperes;
}

LUMI_END_API

#endif

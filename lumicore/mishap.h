/// What can go wrong on a simulated bus: lumibus/sim.h, vsb/sim.h and i2cmap/sim.h. Each of those
/// says what a kind comes to on its wires, and refuses the kinds that it cannot have.
#ifndef LUMICORE_MISHAP_H
#define LUMICORE_MISHAP_H

#include <lumicore/units.h>

LUMI_BEGIN_API

typedef enum lumi_mishap_kind {
    LUMI_MISHAP_NONE = 0,

    // These befall the next transfer. `detail` picks the byte, the bit or the delay.
    LUMI_MISHAP_NOT_SENT = 1,    ///< Nothing leaves, and the driver reports that.
    LUMI_MISHAP_FALSE_ALARM = 2, ///< All of it arrives, and yet the driver reports a failure.
    LUMI_MISHAP_FRAME_LOST = 3,
    LUMI_MISHAP_FRAME_DAMAGED = 4, ///< One bit is flipped.
    LUMI_MISHAP_FRAME_CUT = 5,
    LUMI_MISHAP_FRAME_LATE = 6,
    LUMI_MISHAP_FRAME_REPEATED = 7,
    LUMI_MISHAP_ANSWER_LOST = 8,
    LUMI_MISHAP_ANSWER_DAMAGED = 9,
    LUMI_MISHAP_ANSWER_CUT = 10,
    LUMI_MISHAP_ANSWER_LATE = 11,
    LUMI_MISHAP_ANSWER_REPEATED = 12,
    /// The firmware restarts in the midst of it. The caller then makes its host anew.
    LUMI_MISHAP_RESTART = 13,

    // These begin at once, and last for `duration`.
    LUMI_MISHAP_POWER_CYCLE = 14, ///< Of `chip`. Its supply is away that long, which may be 0.
    LUMI_MISHAP_UNPLUGGED = 15,   ///< `chip` keeps its supply, and loses the bus.
    LUMI_MISHAP_STUCK_LOW = 16,   ///< A line. Where there are several, `detail` picks it.
    LUMI_MISHAP_STUCK_HIGH = 17,
    LUMI_MISHAP_WRONG_LENGTH = 18, ///< A chain has fewer chips than it should.

    LUMI_MISHAP_KINDS_
} lumi_mishap_kind;

/// A `duration` that ends only when the bus is mended.
#define LUMI_MISHAP_FOR_GOOD UINT32_MAX

/// Every `detail` is valid, so it may come straight from a fuzzer.
typedef struct lumi_mishap {
    lumi_mishap_kind kind;
    uint16_t chip; ///< Its place in the bus's array of devices, from 0.
    uint32_t detail;
    lumi_us duration; ///< At most LUMI_LONGEST_WAIT, or LUMI_MISHAP_FOR_GOOD.
} lumi_mishap;

/// Whether a kind befalls one transfer, as opposed to lasting for a time.
static inline bool lumi_mishap_is_brief(lumi_mishap_kind kind) {
    return kind < LUMI_MISHAP_POWER_CYCLE;
}

/// A stable name such as "answer-lost". Never NULL.
const char *lumi_mishap_name(lumi_mishap_kind kind);

LUMI_END_API

#endif

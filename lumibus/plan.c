/// Chooses frames by dynamic programming, from the last needed register back to the first.
///
/// Some cheapest set has a frame that begins at the first needed register, or else one of 32 that
/// is pushed back from the end of its stretch, perhaps over registers already sent. So those are
/// the only frames to try.
#include <lumibus/internal/host.h>

plan_frame lumibus_plan(plan_cells cells, unsigned overhead, unsigned weight) {
    plan_frame best = {0, 0};
    unsigned first = 0;
    while (first < LUMIBUS_REGISTER_COUNT && cells[first] != PLAN_NEEDED) {
        first++;
    }
    // No frame leaves the stretch of writable registers around it. One of 32 is all that looks
    // back.
    unsigned begin = first;
    unsigned end = first;
    unsigned last = first; // Behind the last needed register of the stretch.
    for (; cells[end] != PLAN_FORBIDDEN; end++) {
        last = cells[end] == PLAN_NEEDED ? end + 1 : last;
    }
    while (last != first && end - begin < LUMIBUS_MAX_LENGTH && begin > 0 &&
           cells[begin - 1] != PLAN_FORBIDDEN) {
        begin--;
    }

    // Each cell becomes the cost of all that is needed from there on: at most 3 * (15 + 64).
    cells[last] = 0;
    for (unsigned at = last; at-- > first;) {
        if (cells[at] != PLAN_NEEDED) {
            cells[at] = cells[at + 1];
            continue;
        }
        unsigned least = UINT8_MAX;
        unsigned length = last - at < 16 ? last - at : 16;
        for (unsigned own = overhead + weight * length; length != 0; length--, own -= weight) {
            if (own + cells[at + length] < least) {
                least = own + cells[at + length];
                best = (plan_frame){(uint8_t)at, (uint8_t)length};
            }
        }
        if (end - begin >= LUMIBUS_MAX_LENGTH) {
            const unsigned stop = end - at < LUMIBUS_MAX_LENGTH ? end : at + LUMIBUS_MAX_LENGTH;
            const unsigned cost =
                overhead + weight * LUMIBUS_MAX_LENGTH + cells[stop < last ? stop : last];
            if (cost <= least) {
                least = cost;
                best = (plan_frame){(uint8_t)(stop - LUMIBUS_MAX_LENGTH), LUMIBUS_MAX_LENGTH};
            }
        }
        cells[at] = (uint8_t)least;
    }
    return best;
}

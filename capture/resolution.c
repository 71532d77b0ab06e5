#include <capture/internal/resolution.h>

#include <stdlib.h>

/// No instrument that can see these buses is slower, and a few far edges prove no slow one.
#define COARSEST_NS 10000
/// A grid finer than this part of the shortest pulse is as good as exact.
#define FINEST_PART 64

static int compare(const void *first, const void *second) {
    const int64_t a = *(const int64_t *)first;
    const int64_t b = *(const int64_t *)second;
    return (a > b) - (a < b);
}

static int64_t common_divisor(int64_t a, int64_t b) {
    while (b != 0) {
        const int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/// Whether some period, of which the shortest gap has `steps`, divides all `gaps` to within `tick`.
/// Each gap narrows the range that the period can have, until one leaves none or proves nothing.
static bool lie_on_grid(const int64_t *gaps, size_t count, int64_t steps, double tick) {
    double least = ((double)gaps[0] - tick) / (double)steps;
    double most = ((double)gaps[0] + tick) / (double)steps;
    for (size_t i = 1; i < count; i++) {
        const double gap = (double)gaps[i];
        const int64_t fewest = (int64_t)((gap - tick) / most) + 1;
        const int64_t multiple = (int64_t)((gap + tick) / least);
        if (multiple != fewest) {
            return multiple > fewest;
        }
        const double low = (gap - tick) / (double)multiple;
        const double high = (gap + tick) / (double)multiple;
        least = low > least ? low : least;
        most = high < most ? high : most;
    }
    return true;
}

uint32_t capture_estimate_resolution(const lumisniff_edge *edges, size_t count) {
    int64_t gaps[CAPTURE_RESOLUTION_EDGES];
    size_t gap_count = 0;
    int64_t tick = 0;
    // The first edge is only the start of the capture, and the last may be its end.
    for (size_t i = 2; i + 1 < count && i < CAPTURE_RESOLUTION_EDGES; i++) {
        gaps[gap_count] = edges[i].time - edges[i - 1].time;
        tick = common_divisor(gaps[gap_count++], tick);
    }
    if (gap_count == 0) {
        return 1;
    }
    qsort(gaps, gap_count, sizeof gaps[0], compare);
    int64_t resolution = tick;
    for (int64_t steps = 1; steps <= FINEST_PART && gaps[0] / steps / 4 >= tick; steps++) {
        // Rounding moves a gap by less than a whole tick.
        if (lie_on_grid(gaps, gap_count, steps, 0.999 * (double)tick)) {
            resolution = gaps[0] / steps + tick;
            break;
        }
    }
    return (uint32_t)(resolution < COARSEST_NS ? resolution : COARSEST_NS);
}

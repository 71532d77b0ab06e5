/// The time between the samples from which a list of transitions was made.
#ifndef CAPTURE_INTERNAL_RESOLUTION_H
#define CAPTURE_INTERNAL_RESOLUTION_H

#include <lumisniff/line.h>

/// How many edges the estimate looks at.
#define CAPTURE_RESOLUTION_EDGES 1024U

/// The coarsest grid on which the edges lie, allowing for the rounding of their times, in
/// nanoseconds. The times must differ.
uint32_t capture_estimate_resolution(const lumisniff_edge *edges, size_t count);

#endif

/// Makes a bound plain where it otherwise follows only from how several variables relate, so that
/// a reader and `make prove` can both see it. Compilers need no branch for these.
#ifndef LUMICORE_INTERNAL_BOUND_H
#define LUMICORE_INTERNAL_BOUND_H

#include <lumicore/api.h>

static inline size_t lumi_at_most(size_t value, size_t most) {
    return value < most ? value : most;
}

static inline size_t lumi_at_least(size_t value, size_t least) {
    return value > least ? value : least;
}

#endif

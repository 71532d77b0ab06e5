/// The two measures of every benchmark: time, and instructions as callgrind counts them.
#ifndef BENCH_MEASURE_H
#define BENCH_MEASURE_H

#include <stdint.h>

/// Does the work once, and returns something computed from all of it so that none is left out.
typedef uint64_t bench_work(const void *context);

/// The seconds that one run takes: the least of all runs that fit in 0.3 s, and of at least five.
double bench_seconds(bench_work *work, const void *context);

/// Starts this program again under callgrind with `argument`, and returns the instructions that it
/// executes inside bench_counted().
uint64_t bench_instructions(const char *argument);

/// For the program so started: runs `work` once, counted.
void bench_counted(bench_work *work, const void *context);

#endif

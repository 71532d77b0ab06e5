/// The length of a VCD's tick, as the file or an option spells it.
#ifndef CAPTURE_VCD_TIMESCALE_H
#define CAPTURE_VCD_TIMESCALE_H

#include <stdbool.h>
#include <stdint.h>

/// "10 ns" or "2.5us". False unless it has a unit and is 1 fs to 4000 s.
bool capture_read_timescale(const char *words, uint64_t *femtoseconds);

#endif

/// Makes the files of Logic 2's binary export in memory, as Saleae documents them.
#ifndef TEST_SUPPORT_LOGIC2_H
#define TEST_SUPPORT_LOGIC2_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/// The caller frees `bytes`.
typedef struct logic2_file {
    uint8_t *bytes;
    size_t size;
    uint32_t version;
} logic2_file;

/// Version 0 has one part.
logic2_file logic2_file_start(uint32_t version, uint32_t type, uint64_t parts);

/// A part of a digital file: bit `bit` of each sample, the first of them at `begin` seconds.
void logic2_file_add_bits(logic2_file *self, double begin, double rate_hz, const uint8_t *samples,
                          size_t count, unsigned bit);

/// A part of an analog file that was exported with every second sample.
void logic2_file_add_volts(logic2_file *self, double begin, double rate_hz, const float *volts,
                           size_t count);

#endif

/// Writes symbols as hex text or as a VCD waveform, in constant memory.
#ifndef CAPTURE_WRITER_H
#define CAPTURE_WRITER_H

#include <capture/reader.h>

#include <stdio.h>

/// The most bytes in one transfer of a chain or one I2C message, which are written whole.
#define CAPTURE_MAX_TRANSFER 1048576U

typedef struct capture_writer capture_writer;

/// Both return NULL only when out of memory. `out` stays the caller's to flush, check and close.
/// Of `options`, hex text uses the bus. VCD also uses `falling_edge`, and `baud` as the bit or
/// clock rate: LUMISNIFF_MIN_BAUD to LUMISNIFF_MAX_BAUD, or 0 for one that every chip accepts.
capture_writer *capture_hex_writer(FILE *out, const capture_options *options);
capture_writer *capture_vcd_writer(FILE *out, const capture_options *options);

/// Takes the next symbol, the last being LUMISNIFF_END. Returns NULL, or why it cannot be written;
/// then only an END may follow, which completes what was written before.
const char *capture_write(capture_writer *self, const lumisniff_symbol *symbol);

/// Takes NULL too.
void capture_writer_close(capture_writer *self);

#endif

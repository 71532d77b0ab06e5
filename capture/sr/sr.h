/// Reads a sigrok session file (.sr), version 1 or 2, as a stream of symbols.
#ifndef CAPTURE_SR_SR_H
#define CAPTURE_SR_SR_H

#include <capture/system/source.h>

#define CAPTURE_SR_MAX_METADATA 65536U ///< Bytes.
#define CAPTURE_SR_MAX_UNIT 128U       ///< Bytes a sample: 1024 channels.
#define CAPTURE_SR_MAX_MEMBERS 65536U  ///< Files in the archive.

typedef struct capture_sr capture_sr;

/// Takes over a source of which nothing is used up yet, though some may have been read.
/// It must outlive the result. NULL only when out of memory; other errors come with the END.
capture_sr *capture_sr_open(capture_source *source);

/// As capture_read(), capture_error() and capture_close().
void capture_sr_read(capture_sr *self, lumisniff_symbol *symbol);
const char *capture_sr_error(const capture_sr *self);
void capture_sr_close(capture_sr *self);

#endif

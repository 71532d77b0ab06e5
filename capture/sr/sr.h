/// Reads a sigrok session file (.sr), version 1 or 2, into the waveform of its input.
#ifndef CAPTURE_SR_SR_H
#define CAPTURE_SR_SR_H

#include <capture/internal/parser.h>

#define CAPTURE_SR_MAX_METADATA 65536U ///< Bytes.
#define CAPTURE_SR_MAX_UNIT 128U       ///< Bytes a sample: 1024 channels.

typedef struct capture_sr capture_sr;

/// Takes over an input of which nothing is used up yet, though some may have been read, and starts
/// its waveform or fails it. The input must outlive the result. NULL only when out of memory.
capture_sr *capture_sr_open(capture_input *input);

/// As a format's `step`.
void capture_sr_step(capture_sr *self);

/// Takes NULL too.
void capture_sr_close(capture_sr *self);

#endif

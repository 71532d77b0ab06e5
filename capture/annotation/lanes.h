/// sigrok-cli's SPI lines do not say whether they are of MISO or of MOSI, nor whether they are a
/// word or a transfer. Their order does: MISO comes before MOSI, and words before their transfer.
#ifndef CAPTURE_ANNOTATION_LANES_H
#define CAPTURE_ANNOTATION_LANES_H

#include <capture/annotation/words.h>

typedef struct annotation_lanes annotation_lanes;

/// For the lines of one decoder. NULL after failing.
annotation_lanes *annotation_lanes_open(capture_input *input, decoded *core, scan_span decoder,
                                        bool has_samples);
void annotation_lanes_close(annotation_lanes *self);

bool annotation_lanes_are_of(const annotation_lanes *self, scan_span decoder);

/// Holds back the current line, or fails.
void annotation_lanes_put(annotation_lanes *self, scan_span text, lumisniff_ns time,
                          lumisniff_ns end);

/// Gives the core a row. False if it needs more lines first, or has none after the last.
bool annotation_lanes_drain(annotation_lanes *self, bool after_last);

#endif

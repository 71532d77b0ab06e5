/// The `metadata` of a sigrok session file: INI text that describes the samples.
#ifndef CAPTURE_SR_METADATA_H
#define CAPTURE_SR_METADATA_H

#include <capture/sr/sr.h>
#include <capture/zip/ini.h>

/// The first device that has logic samples. Strings are in the text, or NULL if it lacks them.
typedef struct sr_metadata {
    const char *capture_file; ///< The name of the samples, or with "-1", "-2"... of their chunks.
    const char *unit_size;
    const char *sample_rate;
    const char *channels[8 * CAPTURE_SR_MAX_UNIT];
} sr_metadata;

/// Cuts `text` into its values.
void sr_metadata_parse(sr_metadata *self, char *text);

/// A whole decimal number of up to nine digits; 0 if `text` is anything else.
uint32_t sr_metadata_number(const char *text);

#endif

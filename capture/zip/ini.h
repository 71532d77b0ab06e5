/// The INI text with which sigrok, and DSView after it, describe the samples in a session.
#ifndef CAPTURE_ZIP_INI_H
#define CAPTURE_ZIP_INI_H

#include <stdbool.h>
#include <stdint.h>

typedef struct ini_entry {
    const char *key;   ///< Or a section's heading, with its brackets.
    const char *value; ///< NULL for a heading.
} ini_entry;

/// Cuts the next entry out of the text at `*rest`, and moves past it. False at the end.
bool ini_next(char **rest, ini_entry *entry);

/// "24 MHz", "1.5kHz" or "200000" in hertz; 0 if `text` is no rate.
uint64_t ini_rate(const char *text);

#endif

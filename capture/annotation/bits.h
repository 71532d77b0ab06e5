/// sigrok-cli shows a UART's bits as 0 and 1, which are values too in decimal and in ASCII.
#ifndef CAPTURE_ANNOTATION_BITS_H
#define CAPTURE_ANNOTATION_BITS_H

#include <capture/annotation/words.h>

/// Begins zeroed.
typedef struct annotation_bits {
    // What the first lines show.
    size_t bits, values;
    bool are_hidden;
    bool are_unlike_values; ///< The radix has no lone digits.

    size_t pending; ///< Bits since the last value.
    uint8_t byte;   ///< What they spell.
    lumisniff_ns length;
} annotation_bits;

/// Sees the text of one of the first lines.
void annotation_bits_survey(annotation_bits *self, scan_span text);

/// Puts the events of a line that lasts `length`, or 0 if that is unknown.
void annotation_bits_put(annotation_bits *self, const annotation *line, lumisniff_ns length,
                         decoded *core, capture_input *input);

#endif

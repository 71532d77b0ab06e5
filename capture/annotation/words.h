/// What sigrok's UART, SPI and I2C decoders say, in sigrok-cli, PulseView and DSView alike.
#ifndef CAPTURE_ANNOTATION_WORDS_H
#define CAPTURE_ANNOTATION_WORDS_H

#include <capture/decoded/decoded.h>

typedef struct annotation {
    scan_span decoder; ///< "I²C", DSView's "1:I²C", or sigrok-cli's "i2c-1".
    scan_span row;     ///< Such as "MOSI data". sigrok-cli shows none.
    scan_span text;
    lumisniff_bus bus; ///< Of the decoder.
} annotation;

/// LUMISNIFF_SPI for a chain, and CAPTURE_ANY_BUS for any other decoder.
lumisniff_bus annotation_bus(scan_span decoder);

/// Splits "Name: rest" at the first colon that a blank or the end follows. False if none does.
bool annotation_split(scan_span text, scan_span *name, scan_span *rest);

/// Whether an export with that row has a UART's breaks. One with the bits is taken to have all
/// rows.
bool annotation_shows_breaks(lumisniff_bus bus, scan_span row);

/// Begins its row in the core. False if it is of no interest.
bool annotation_begin(const annotation *self, decoded *core);

/// Puts its events, or fails. SPI needs the row's name.
void annotation_put(const annotation *self, decoded *core, capture_input *input);

/// Whether it is a lone 0 or 1.
bool annotation_is_bit(scan_span text);

/// The value of a UART's byte. A space has been trimmed away.
decoded_value annotation_serial_value(scan_span text);

/// Takes the first value off a list.
scan_span annotation_next_value(scan_span *list);

#endif

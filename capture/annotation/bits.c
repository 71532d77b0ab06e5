#include <capture/annotation/bits.h>

#define DATA_BITS 8

void annotation_bits_survey(annotation_bits *self, scan_span text) {
    const unsigned with_digits = DECODED_RADIX(CAPTURE_ASCII) | DECODED_RADIX(CAPTURE_DECIMAL);
    const unsigned radixes = annotation_serial_value(text).radixes;
    if (annotation_is_bit(text)) {
        self->bits++;
    } else if (radixes != 0) {
        self->are_hidden |= self->bits / DATA_BITS <= self->values++;
        self->are_unlike_values |= (radixes & with_digits) == 0;
    }
}

static bool is_bit(const annotation_bits *self, scan_span text, lumisniff_ns length) {
    if (!annotation_is_bit(text) || self->are_unlike_values) {
        return annotation_is_bit(text);
    }
    if (self->are_hidden || self->bits < DATA_BITS) {
        return false;
    }
    if (length > 0) {
        return self->pending == 0 || length / 4 < self->length;
    }
    const decoded_value value = annotation_serial_value(text);
    return self->pending != DATA_BITS || self->values == 0 ||
           decoded_radixes_of(&value, self->byte) == 0;
}

void annotation_bits_put(annotation_bits *self, const annotation *line, lumisniff_ns length,
                         decoded *core, capture_input *input) {
    if (is_bit(self, line->text, length)) {
        self->byte = (uint8_t)(self->byte >> 1 | scan_digit(line->text.chars[0]) << 7);
        self->pending++;
        decoded_trust_breaks(core);
        self->length = length;
        return;
    }
    decoded_value value = annotation_serial_value(line->text);
    const unsigned spelt = self->pending == DATA_BITS ? decoded_radixes_of(&value, self->byte) : 0;
    if (value.radixes != 0) {
        self->pending -= self->pending < DATA_BITS ? self->pending : DATA_BITS;
    }
    if (spelt != 0) {
        value.radixes = (uint8_t)spelt;
        decoded_put_value(core, DECODED_BYTE, 0, value);
    } else {
        annotation_put(line, core, input);
    }
}

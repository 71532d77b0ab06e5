/// Register bytes, as a frame carries them, read as named values.
#ifndef LUMICORE_VALUES_H
#define LUMICORE_VALUES_H

#include <lumicore/info.h>

LUMI_BEGIN_API

typedef struct lumi_value {
    const lumi_register_info *reg;
    const lumi_field_info *field;
    uint32_t number;
    /// The bytes hold only this part of a split value, and `number` is that part alone.
    bool partial;
} lumi_value;

/// A walk over the fields in some register bytes. Its members are private.
typedef struct lumi_values {
    const lumi_chip_info *chip_;
    const uint8_t *bytes_;
    size_t size_;
    size_t at_;
    const lumi_register_info *reg_;
    uint16_t first_;
    uint8_t field_;
} lumi_values;

/// Starts on `size` bytes, of which the first belongs at `first`. They must outlive the walk.
void lumi_values_init(lumi_values *self, const lumi_chip_info *chip, uint16_t first,
                      const uint8_t *bytes, size_t size);

/// Gives the next field of the registers that the bytes cover whole; false after the last.
/// A split value whose parts are both there comes once, joined.
LUMI_MUST_USE bool lumi_values_next(lumi_values *self, lumi_value *value);

/// "PWM1", or "PWM1[11:4]" for a part.
void lumi_text_add_value_name(lumi_text *text, const lumi_value *value);

/// "0x1FF (12.5%)" or "1": a value of `width` bits, and what it stands for unless `meaning` is
/// NULL.
void lumi_text_add_value(lumi_text *text, uint32_t value, unsigned width,
                         const lumi_meaning *meaning);

/// The same values for reading, each line ended by '\n':
///
///     PWM1 = 0x1FF (12.5%)
///     SYSCFG = 0x18
///       ACKEN = 1 (writes are acknowledged)
void lumi_text_add_values(lumi_text *text, const lumi_chip_info *chip, uint16_t first,
                          const uint8_t *bytes, size_t size);

LUMI_END_API

#endif

/// Complete: if traffic from power-on leaves an LED dark that it last gave a brightness or a breath
/// mode, a finding about its device can explain that, and `why` marks a factor.
///
/// Of frames, the last PWM in any counts, until its frame has been played and has made way for a
/// picture that is not blank. Only the device at the chip's first address is judged.
#ifndef TEST_SUPPORT_I2CMAP_COMPLETE_H
#define TEST_SUPPORT_I2CMAP_COMPLETE_H

#include <test/support/chips.h>

typedef enum completeness {
    COMPLETE_NOTHING_DARK, ///< Or a read says that the traffic did not begin at power-on.
    COMPLETE_EXPLAINED,
    INCOMPLETE_NO_FINDING,
    INCOMPLETE_NO_FACTOR
} completeness;

/// Findings of the code `ignored` do not count, which is how to plant a fault. It may be NULL.
void complete_begin(const lumisniff_chip *chip, const char *ignored);

void complete_put(const lumisniff_symbol *symbol);

/// After LUMISNIFF_END.
completeness complete_verdict(void);

#endif

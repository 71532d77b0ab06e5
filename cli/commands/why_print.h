/// The explanation of an LED, as text or as JSON.
#ifndef CLI_COMMANDS_WHY_PRINT_H
#define CLI_COMMANDS_WHY_PRINT_H

#include <lumisniff/why.h>

void why_print_json(uint16_t device, unsigned led, const lumisniff_explanation *explained);

/// Its current and all its factors.
void why_print_led(unsigned led, const lumisniff_explanation *explained);

/// LEDs that are dark for the same cause, with the factors that tell it for the first of them.
void why_print_group(const unsigned *leds, size_t count, const lumisniff_explanation *first);

#endif

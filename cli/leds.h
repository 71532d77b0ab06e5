/// LED currents and fault names, as several commands print them.
#ifndef CLI_LEDS_H
#define CLI_LEDS_H

#include <lumisniff/decoder.h>

/// The heading above a device's LEDs in text.
void cli_print_device(lumisniff_bus bus, uint16_t device, const lumi_chip_info *chip);

void cli_print_led(uint16_t device, const lumi_chip_info *chip, unsigned led, lumi_na current,
                   bool json);

/// The name of the LUMIBUS_FAULT_* with this bit.
const char *cli_fault_name(unsigned bit);

#endif

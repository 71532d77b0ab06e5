/// Whether a table's I2C addresses have 7 bits or 8, and what the known chips say of an address.
#ifndef CAPTURE_DECODED_ADDRESS_H
#define CAPTURE_DECODED_ADDRESS_H

#include <capture/decoded/state.h>

/// Whether a known chip can have this 7-bit address.
bool decoded_is_chip(unsigned device);

/// Whether a write of such a chip that begins with `byte` unlocks it or turns its page.
bool decoded_is_command(unsigned device, uint8_t byte);

/// Settles the width from the window, or raises a doubt.
void decoded_survey_addresses(decoded *self);

/// The address times 2, plus 1 for a read.
uint8_t decoded_peek_address(const decoded *self, const decoded_event *event);

/// The same for good. It may raise a doubt, or fail.
bool decoded_take_address(decoded *self, const decoded_event *event, uint8_t *address);

#endif

/// Where I2C messages and transfers begin in a table that shows neither starts nor stops.
#ifndef CAPTURE_DECODED_PAUSES_H
#define CAPTURE_DECODED_PAUSES_H

#include <capture/decoded/state.h>

/// Measures bytes and pauses in the window, once the width of addresses is settled.
void decoded_survey_pauses(decoded *self);

/// Whether the event at hand, which restates the open message's address, begins another message.
bool decoded_pause_ends_message(decoded *self, const decoded_event *event);

/// Whether a read of the device that was just written follows a repeated start.
bool decoded_is_restart(decoded *self, const decoded_event *event);

#endif

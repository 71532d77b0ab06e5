/// Each bus's part of the core. `fits` says whether the analyzer's events in the window look like a
/// known chip's traffic. `survey` sees the window once it has only the bus's events, and `put` each
/// of them in turn, with those behind it still there.
#ifndef CAPTURE_DECODED_BUSES_H
#define CAPTURE_DECODED_BUSES_H

#include <capture/decoded/state.h>

bool decoded_serial_fits(decoded *self, size_t analyzer);
void decoded_serial_survey(decoded *self);
void decoded_serial_put(decoded *self, const decoded_event *event);

bool decoded_chain_fits(decoded *self, size_t analyzer);
void decoded_chain_survey(decoded *self);
void decoded_chain_put(decoded *self, const decoded_event *event);
void decoded_chain_end(decoded *self);

bool decoded_i2c_fits(decoded *self, size_t analyzer);
void decoded_i2c_survey(decoded *self);
void decoded_i2c_put(decoded *self, const decoded_event *event);
void decoded_i2c_end(decoded *self);

#endif

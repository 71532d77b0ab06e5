/// The back end of every waveform format: channel names and their levels over time in, symbols out.
///
///     capture_waveform_add_channel() for each name, then capture_waveform_start()
///     to read a symbol:
///         while (!capture_waveform_take(waveform, symbol))
///             capture_waveform_set() for each value of the next moment, and
///             capture_waveform_commit(); or at the end of the input capture_waveform_end()
#ifndef CAPTURE_WAVEFORM_H
#define CAPTURE_WAVEFORM_H

#include <capture/doubt.h>
#include <capture/level.h>
#include <capture/reader.h>
#include <lumisniff/line.h>

typedef struct capture_waveform capture_waveform;

/// Both must outlive it. If `options` leave the bus open, it is set there before the first symbol.
/// NULL only when out of memory.
capture_waveform *capture_waveform_open(capture_options *options, capture_doubts *doubts);

/// Offers a one-bit channel under a number of the caller's choice. Names with the same number are
/// aliases. Scopes go before the name with dots: "top.uart.rx". The name need not outlive the
/// call, and any number of channels takes the same memory.
void capture_waveform_add_channel(capture_waveform *self, size_t channel, const char *name);

/// Ends the list of channels. `resolution_ns` is the time between samples; 0 estimates it from the
/// edges, which is right for VCD (whose timescale says little) and for lists of transitions.
/// Returns NULL, or a message that lives as long as `self`; then only close may follow.
const char *capture_waveform_start(capture_waveform *self, uint32_t resolution_ns);

/// After the start: the channel that is picked for `pin`, or CAPTURE_NO_CHANNEL. While it surveys
/// that is only what names say, and may change.
size_t capture_waveform_channel(const capture_waveform *self, lumisniff_pin pin);

/// Whether it still needs the levels of all channels, to find the pins or to test them. Once this
/// is false it stays so, and a reader may skip the channels that were not picked.
bool capture_waveform_is_surveying(const capture_waveform *self);

/// Notes a level for the next commit. Setting every channel is always right, changed or not.
void capture_waveform_set(capture_waveform *self, size_t channel, capture_level level);

/// The levels set so far hold from `time` on; a later commit of the same time replaces this one.
/// The caller has checked that time does not step back and is within LUMISNIFF_TIME_LIMIT.
/// Only one commit or end may follow each take that returned false.
void capture_waveform_commit(capture_waveform *self, lumisniff_ns time);

/// In place of set and commit, for a reader that finds the edges itself and gave a resolution:
/// as lumisniff_line_put(), after the survey and a take that returned false. No commit may follow,
/// and the last edge should mark where the samples end.
void capture_waveform_put(capture_waveform *self, const lumisniff_edge *edges, size_t count);

/// The capture ends at the last commit, so commit its last time even if nothing changes there.
/// `damaged` says that the input broke off, so that nothing is assumed about what came next.
/// From here on the pins are final.
void capture_waveform_end(capture_waveform *self, bool damaged);

/// Gives the next symbol, valid until the next call, or returns false if it needs more levels.
/// After an end it never returns false: the last symbol is LUMISNIFF_END, again and again.
bool capture_waveform_take(capture_waveform *self, lumisniff_symbol *symbol);

/// After LUMISNIFF_END: NULL, or why no pins were found.
const char *capture_waveform_error(const capture_waveform *self);

/// Takes NULL too.
void capture_waveform_close(capture_waveform *self);

#endif

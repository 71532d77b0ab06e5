/// A plainly written waveform generator: signals in exact time, as a logic analyzer samples them.
#ifndef TEST_SUPPORT_WAVE_H
#define TEST_SUPPORT_WAVE_H

#include <lumisniff/line.h>

typedef struct wave {
    double sample_ns;
    double now;
    lumisniff_edge *edges; ///< With the numbers of samples for times.
    size_t count;
    size_t capacity;
} wave;

/// `high` is the set of pins that are high at first.
wave wave_start(double sample_ns, unsigned high);
void wave_free(wave *self);

/// Sets a pin now, and lets `ns` pass.
void wave_hold(wave *self, lumisniff_pin pin, bool is_high, double ns);

void wave_uart(wave *self, lumisniff_pin pin, double bit_ns, const void *bytes, size_t size);
/// A break, its delimiter and the sync byte on RX.
void wave_reset(wave *self, double break_ns, double delimiter_ns, double bit_ns);

/// The top `count` bits of `in` and `out`, which change while the clock is low.
void wave_shift(wave *self, double bit_ns, uint8_t in, uint8_t out, unsigned count);

/// A start or a repeated start; a byte and its ninth clock; a stop.
void wave_i2c_start(wave *self, double bit_ns);
void wave_i2c_bit(wave *self, double bit_ns, bool is_high);
void wave_i2c_byte(wave *self, double bit_ns, uint8_t byte, bool is_acknowledged);
void wave_i2c_stop(wave *self, double bit_ns);

/// A byte for each sample up to now, in which pin n is bit n. The caller frees it.
uint8_t *wave_samples(const wave *self, size_t *count);

/// The symbols in the samples from `from_ns` up to now, as line_trace() spells them.
/// The resolution is filled in.
const char *wave_trace(const wave *self, lumisniff_line_config config, double from_ns);

/// What a line decoder makes of `edges` and an end at `end`: bytes in hex (`/ff` for DO), BREAK,
/// LATCH (`LATCH+3`, `LATCH?` if maybe cut), `w@50`, `r@50`, NACK, STOP, and findings as
/// `<code value>`. Valid until the next call. It puts the edges at once and again in small
/// pieces, and aborts if the symbols differ in any way or their times are out of order.
const char *line_trace(const lumisniff_line_config *config, const lumisniff_edge *edges,
                       size_t count, lumisniff_ns end);

#endif

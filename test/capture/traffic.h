/// Known traffic as samples, for the tests of waveform formats. Pin n is bit n of a sample.
#ifndef TEST_CAPTURE_TRAFFIC_H
#define TEST_CAPTURE_TRAFFIC_H

#include <test/capture/expect.h>
#include <test/support/wave.h>

#include <stdlib.h>

#define SERIAL_TRAFFIC "BREAK 55 82 55 26 1f 2f 3f 74 80"
#define I2C_TRAFFIC "w@50 fe c5 STOP w@50 fd 03 STOP"

typedef struct traffic {
    uint8_t *samples; ///< The caller frees them.
    size_t count;
} traffic;

static inline traffic traffic_of(wave *signals) {
    traffic self = {0};
    self.samples = wave_samples(signals, &self.count);
    wave_free(signals);
    return self;
}

/// At 1 Mbit/s on RX, with the break after `idle_ns`.
static inline traffic serial_traffic(double sample_ns, double idle_ns) {
    wave signals = wave_start(sample_ns, LUMISNIFF_BIT(LUMISNIFF_PIN_RX));
    wave_hold(&signals, LUMISNIFF_PIN_RX, true, idle_ns);
    wave_reset(&signals, 200000, 10000, 1000);
    wave_uart(&signals, LUMISNIFF_PIN_RX, 1000, "\x82\x55\x26\x1F\x2F\x3F\x74\x80", 8);
    wave_hold(&signals, LUMISNIFF_PIN_RX, true, 5000);
    return traffic_of(&signals);
}

/// At 400 kHz, with `idle_ns` after each transfer.
static inline traffic i2c_traffic(double sample_ns, double idle_ns) {
    static const uint8_t bytes[2][3] = {{0xA0, 0xFE, 0xC5}, {0xA0, 0xFD, 0x03}};
    wave signals =
        wave_start(sample_ns, LUMISNIFF_BIT(LUMISNIFF_PIN_SCL) | LUMISNIFF_BIT(LUMISNIFF_PIN_SDA));
    for (size_t i = 0; i < 2; i++) {
        wave_i2c_start(&signals, 2500);
        for (size_t j = 0; j < 3; j++) {
            wave_i2c_byte(&signals, 2500, bytes[i][j], true);
        }
        wave_i2c_stop(&signals, 2500);
        wave_hold(&signals, LUMISNIFF_PIN_SDA, true, idle_ns);
    }
    return traffic_of(&signals);
}

static inline bool traffic_is_high(const traffic *self, size_t sample, lumisniff_pin pin) {
    return (self->samples[sample] >> pin & 1) != 0;
}

#endif

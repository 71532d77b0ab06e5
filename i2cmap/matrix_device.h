/// The LEDs and pins of a device whose model is one of the library's.
/// With any other model there is no current and INTB is high.
#ifndef I2CMAP_MATRIX_DEVICE_H
#define I2CMAP_MATRIX_DEVICE_H

#include <i2cmap/device.h>

LUMI_BEGIN_API

/// The world outside the chip. Zero is a healthy board.
typedef struct i2cmap_conditions {
    i2cmap_faults faults;  ///< Such an LED is dark. The chip notices at its next detection.
    bool shutdown_pin_low; ///< SDB.
    uint8_t audio_level;   ///< At an audio input, behind its gain: 0 is silence, 255 full scale.
} i2cmap_conditions;

/// Replaces the conditions, as of the last i2cmap_device_advance().
void i2cmap_device_inject(i2cmap_device *self, const i2cmap_conditions *conditions);

/// Changes the faults of one LED, also of one past I2CMAP_MAX_LEDS, until the conditions are next
/// replaced. Fails with LUMI_ERROR_ARGUMENT if the chip has no such LED.
LUMI_MUST_USE lumi_status i2cmap_device_inject_fault(i2cmap_device *self, unsigned led, bool open,
                                                     bool shorted);

/// An LED's average current over a scan of the matrix. 0 if there is no such LED.
lumi_na i2cmap_device_current(const i2cmap_device *self, unsigned led);

/// Whether INTB is low.
bool i2cmap_device_fault_pin_low(const i2cmap_device *self);

LUMI_END_API

#endif

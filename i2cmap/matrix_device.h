/// The LEDs and pins of a device whose model is a chip of matrix.h.
/// With any other model there is no current and INTB is high.
#ifndef I2CMAP_MATRIX_DEVICE_H
#define I2CMAP_MATRIX_DEVICE_H

#include <i2cmap/device.h>

LUMI_BEGIN_API

/// The world outside the chip. Zero is a healthy board.
typedef struct i2cmap_conditions {
    i2cmap_faults faults;  ///< Such an LED is dark. The chip notices at its next detection.
    bool shutdown_pin_low; ///< SDB.
} i2cmap_conditions;

/// Replaces the conditions, as of the last i2cmap_device_advance().
void i2cmap_device_inject(i2cmap_device *self, const i2cmap_conditions *conditions);

/// An LED's average current over a scan of the matrix. 0 if there is no such LED.
lumi_na i2cmap_device_current(const i2cmap_device *self, unsigned led);

/// Whether INTB is low.
bool i2cmap_device_fault_pin_low(const i2cmap_device *self);

LUMI_END_API

#endif

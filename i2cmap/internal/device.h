/// How a chip's own behaviour joins the device.
#ifndef I2CMAP_INTERNAL_DEVICE_H
#define I2CMAP_INTERNAL_DEVICE_H

#include <i2cmap/device.h>

typedef struct i2cmap_behaviour {
    /// The register now holds `value`.
    void (*written)(i2cmap_device *self, uint16_t address, uint8_t before, uint8_t value);
    /// Takes any number of microseconds, even more than a lumi_us can tell apart.
    void (*elapse)(i2cmap_device *self, uint64_t span);
} i2cmap_behaviour;

extern const i2cmap_behaviour i2cmap_matrix_behaviour;

/// As i2cmap_device_current(), with every breath at its peak: for traffic without time.
lumi_na i2cmap_device_peak_current(const i2cmap_device *self, unsigned led);

#endif

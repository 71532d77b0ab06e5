/// One breath mode over time.
#ifndef I2CMAP_INTERNAL_BREATH_H
#define I2CMAP_INTERNAL_BREATH_H

#include <i2cmap/device.h>

typedef struct i2cmap_device_breath breath;

/// Begins the first loop, by `self->timing`.
void i2cmap_breath_start(breath *self);

/// `span` microseconds pass, as they count at the usual PWM frequency. True if it finishes with
/// them.
bool i2cmap_breath_elapse(breath *self, uint64_t span);

/// The PWM value that gives the same current.
uint8_t i2cmap_breath_level(const breath *self);

#endif

/// How a chip's own behaviour joins the device, and what such behaviours share.
#ifndef I2CMAP_INTERNAL_DEVICE_H
#define I2CMAP_INTERNAL_DEVICE_H

#include <i2cmap/device.h>
#include <i2cmap/internal/family.h>

typedef struct i2cmap_behaviour {
    uint32_t riset_ohms;   ///< The resistor of the datasheet's examples.
    bool deaf_in_shutdown; ///< While SDB is low it does not answer.
    /// The register now holds `value`.
    void (*written)(i2cmap_device *self, uint16_t address, uint8_t before, uint8_t value);
    /// Takes any number of microseconds, even more than a lumi_us can tell apart.
    void (*elapse)(i2cmap_device *self, uint64_t span);
    /// Of a sound LED that the chip has, out of shutdown. `at_peak`: whatever moves is at its
    /// brightest.
    lumi_na (*current)(const i2cmap_device *self, unsigned led, bool at_peak);
    /// What reading gives of a register that held `value`. NULL if it is always that.
    uint8_t (*read)(const i2cmap_device *self, uint16_t address, uint8_t value);
    /// Whether INTB is low. NULL if it is so while the status register is not 0.
    bool (*pin_low)(const i2cmap_device *self);
} i2cmap_behaviour;

/// The register of the next byte that is written or read; I2CMAP_NO_ADDRESS if it has none.
uint16_t i2cmap_device_next_address(const i2cmap_device *self);

// ---- LEDs: device_leds.c ----

/// As i2cmap_device_current(), with whatever moves at its peak: for traffic without time.
lumi_na i2cmap_device_peak_current(const i2cmap_device *self, unsigned led);

/// Of a field within one register.
unsigned i2cmap_device_field(const i2cmap_device *self, lumi_field field);

/// A cell's bit or byte.
unsigned i2cmap_device_cell(const i2cmap_device *self, i2cmap_series series, unsigned cell);

bool i2cmap_device_is_awake(const i2cmap_device *self);

/// `dividend` / (`divisor` * RISET), rounded, but never to 0: that would say "dark".
lumi_na i2cmap_device_divide(const i2cmap_device *self, uint64_t dividend, uint32_t divisor);

// ---- For a family with a detection: device_faults.c ----

/// Raises `flag` in the status register if `enable` is set in the interrupt mask.
void i2cmap_device_interrupt(i2cmap_device *self, unsigned enable, unsigned flag);

/// Follows a write, which may start a detection that takes `time_us`.
void i2cmap_device_follow_faults(i2cmap_device *self, uint16_t address, uint8_t before,
                                 uint8_t value, uint16_t time_us);

/// As much of `span` as passes before a detection ends.
uint64_t i2cmap_device_until_detected(const i2cmap_device *self, uint64_t span);

/// Lets at most that much pass. A detection that ends with it tests the first `rows`.
void i2cmap_device_run_faults(i2cmap_device *self, uint64_t span, unsigned rows);

#endif

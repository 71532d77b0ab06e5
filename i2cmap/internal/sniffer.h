/// For a decoder that follows more devices than one sniffer watches.
#ifndef I2CMAP_INTERNAL_SNIFFER_H
#define I2CMAP_INTERNAL_SNIFFER_H

#include <i2cmap/sniffer.h>

/// What a sniffer knows of a device's lock.
enum {
    LOCK_UNKNOWN,
    LOCK_SHUT,
    LOCK_OPEN
};

/// A device of which nothing is known yet.
static inline struct i2cmap_sniffer_device i2cmap_sniffer_stranger(uint8_t device,
                                                                   const i2cmap_chip *chip) {
    return (struct i2cmap_sniffer_device){chip, I2CMAP_UNKNOWN, I2CMAP_UNKNOWN, device,
                                          LOCK_UNKNOWN};
}

/// Has a sniffer that is full watch `*device`, and gives back in it one that has no message under
/// way.
void i2cmap_sniffer_exchange(i2cmap_sniffer *self, struct i2cmap_sniffer_device *device);

#endif

/// Looks for a named chip's traffic at the addresses where no chip is followed.
#ifndef LUMISNIFF_INTERNAL_I2CMAP_STRANGERS_H
#define LUMISNIFF_INTERNAL_I2CMAP_STRANGERS_H

#include <i2cmap/event.h>
#include <lumisniff/internal/catalog.h>
#include <lumisniff/internal/i2cmap_board.h>

/// Begins zeroed.
typedef struct i2cmap_strangers {
    struct i2cmap_stranger {
        const lumisniff_chip *like;   ///< The named chip whose change of page it has had, or NULL.
        uint8_t last_reg, last_value; ///< Of its last event; 0 unless that wrote one register.
        uint8_t refusals;             ///< Of its address, up to 2.
        bool answered;
    } at[I2CMAP_DEVICE_COUNT];
    uint8_t refusing;   ///< So many addresses have had a refusal.
    bool chip_answered; ///< At an address where one is followed.
    uint8_t next;       ///< The address to be judged.
} i2cmap_strangers;

/// Takes every event of the bus.
void i2cmap_strangers_put(i2cmap_strangers *self, const lumisniff_config *config,
                          const i2cmap_event *event);

/// At the end: gives the next finding and returns the chip that it is about, or NULL.
const lumisniff_chip *i2cmap_strangers_take(i2cmap_strangers *self, const lumisniff_config *config,
                                            lumi_finding *finding);

#endif

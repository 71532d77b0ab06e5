/// The I2C adapter's device models. They take the symbols themselves rather than the sniffer's
/// events, because they run from power-on, where the sniffer knows no page.
#ifndef LUMISNIFF_INTERNAL_I2CMAP_BOARD_H
#define LUMISNIFF_INTERNAL_I2CMAP_BOARD_H

#include <i2cmap/device.h>
#include <lumisniff/symbol.h>

/// Every chip of the family has an address in this range.
#define I2CMAP_FIRST_DEVICE 0x50U
#define I2CMAP_DEVICE_COUNT 16U

typedef struct i2cmap_board_place {
    bool fitted;
    bool present; ///< Placed by name, or has answered.
    i2cmap_device device;
    uint8_t memory[I2CMAP_MATRIX_REGISTERS];
} i2cmap_board_place;

/// Begins zeroed.
typedef struct i2cmap_board {
    i2cmap_board_place places[I2CMAP_DEVICE_COUNT];
    i2cmap_board_place *addressed; ///< NULL while nothing listens.
    bool reading;
    /// The last address or written byte waits here, since a NACK may yet take it back.
    bool holds_address;
    bool holds_byte;
    uint8_t held;
    bool timed;
    lumisniff_ns reached;
} i2cmap_board;

/// `device` is within the range.
lumi_status i2cmap_board_fit(i2cmap_board *self, uint8_t device, const i2cmap_model *model,
                             uint32_t riset_ohms, bool named);

void i2cmap_board_put(i2cmap_board *self, const lumisniff_symbol *symbol);

/// Until a symbol has had a time, a breathing LED is at its peak.
lumi_na i2cmap_board_current(const i2cmap_board *self, uint8_t device, unsigned led);

#endif

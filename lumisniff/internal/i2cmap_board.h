/// The I2C adapter's device models. They take the symbols themselves rather than the sniffer's
/// events, because they run from power-on, where the sniffer knows no page.
#ifndef LUMISNIFF_INTERNAL_I2CMAP_BOARD_H
#define LUMISNIFF_INTERNAL_I2CMAP_BOARD_H

#include <i2cmap/device.h>
#include <lumisniff/internal/trace.h>

/// All 7-bit addresses.
#define I2CMAP_DEVICE_COUNT 0x80U

typedef struct i2cmap_board_place {
    struct i2cmap_board_place *next;
    uint8_t number; ///< From 0, in the order of fitting.
    bool present;   ///< Placed by name, or has answered.
    i2cmap_device device;
} i2cmap_board_place;

/// Begins zeroed.
typedef struct i2cmap_board {
    i2cmap_board_place *places;    ///< A list.
    i2cmap_board_place *addressed; ///< NULL while nothing listens.
    lumisniff_trace *trace;        ///< May be NULL.
    uint8_t place_count;
    bool reading;
    /// The last address or written byte waits here, since a NACK may yet take it back.
    bool holds_address;
    bool holds_byte;
    uint8_t held;
    bool timed;
    lumisniff_ns reached;
} i2cmap_board;

/// Adds a place whose device has been initialised. It must outlive the board.
void i2cmap_board_fit(i2cmap_board *self, i2cmap_board_place *place);

void i2cmap_board_put(i2cmap_board *self, const lumisniff_symbol *symbol);

/// Until a symbol has had a time, whatever moves is at its peak.
lumi_na i2cmap_board_current(const i2cmap_board *self, const i2cmap_board_place *place,
                             unsigned led);

#endif

/// The device models of one LumiBus, behind one parser, fed with the bytes of a sniffer's events.
#ifndef LUMISNIFF_INTERNAL_LUMIBUS_BOARD_H
#define LUMISNIFF_INTERNAL_LUMIBUS_BOARD_H

#include <lumibus/device.h>
#include <lumisniff/internal/adapter.h>

/// Devices that were neither placed nor addressed have all heard the same, so one model stands for
/// them, and is copied when one is addressed. Every model therefore has the address 0.
typedef struct lumisniff_lumibus_board {
    const lumisniff_chip *common;                      ///< Of the devices that are not placed.
    const lumisniff_chip *chips[LUMIBUS_DEVICE_COUNT]; ///< NULL while a device has no model.
    uint8_t places[LUMIBUS_DEVICE_COUNT];              ///< In `models`.
    uint8_t count;
    bool started;
    bool deaf;              ///< A break had no sync byte.
    lumisniff_trace *trace; ///< May be NULL.
    lumibus_parser parser;
    lumibus_device models[LUMIBUS_DEVICE_COUNT + 1]; ///< The one that stands for others is first.
} lumisniff_lumibus_board;

/// Powers the models on, and takes a bus reset as given.
/// `self` is zeroed.
void lumisniff_lumibus_board_init(lumisniff_lumibus_board *self, const lumisniff_config *config);

/// For a capture with times.
void lumisniff_lumibus_board_advance(lumisniff_lumibus_board *self, lumi_us now);

void lumisniff_lumibus_board_put(lumisniff_lumibus_board *self, const lumibus_event *event);

/// For a device that has a chip.
static inline const lumibus_device *
lumisniff_lumibus_board_model(const lumisniff_lumibus_board *self, uint16_t device) {
    return &self->models[self->places[device]];
}

#endif

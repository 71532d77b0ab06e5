/// The device models of one LumiBus, behind one parser, fed with the bytes of a sniffer's events.
#ifndef LUMISNIFF_INTERNAL_LUMIBUS_BOARD_H
#define LUMISNIFF_INTERNAL_LUMIBUS_BOARD_H

#include <lumibus/device.h>
#include <lumisniff/internal/adapter.h>

/// What the `model_` of a LumiBus chip points to.
typedef struct lumisniff_lumibus_chip {
    const lumibus_chip *chip;
    const lumibus_model *model;
} lumisniff_lumibus_chip;

typedef struct lumisniff_lumibus_board {
    const lumisniff_chip *chips[LUMIBUS_DEVICE_COUNT]; ///< NULL where there is no model.
    bool named[LUMIBUS_DEVICE_COUNT];                  ///< Placed, or addressed.
    bool started;
    bool timed;
    lumi_us now;
    lumibus_parser parser;
    lumibus_device devices[LUMIBUS_DEVICE_COUNT];
} lumisniff_lumibus_board;

/// Powers on a model at each address that has a chip, and takes a bus reset as given.
/// `self` is zeroed.
void lumisniff_lumibus_board_init(lumisniff_lumibus_board *self, const lumisniff_config *config);

/// For a capture with times.
void lumisniff_lumibus_board_advance(lumisniff_lumibus_board *self, lumi_us now);

void lumisniff_lumibus_board_put(lumisniff_lumibus_board *self, const lumibus_event *event);

/// The chip of a device that was placed or has been addressed, or NULL.
const lumisniff_chip *lumisniff_lumibus_board_chip(const lumisniff_lumibus_board *self,
                                                   uint16_t device);

#endif

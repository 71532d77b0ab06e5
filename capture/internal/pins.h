/// The pins of each bus, and what a channel's name says about them.
#ifndef CAPTURE_INTERNAL_PINS_H
#define CAPTURE_INTERNAL_PINS_H

#include <capture/reader.h>
#include <lumisniff/line.h>

#define CAPTURE_PIN(name) LUMISNIFF_BIT(LUMISNIFF_PIN_##name)

/// The pins that `bus` has, as a set of LUMISNIFF_BIT().
unsigned capture_pins_of(lumisniff_bus bus);

/// Those of them that it cannot do without. LumiBus has none: either of its two will do.
unsigned capture_needed_pins(lumisniff_bus bus);

/// Those of them that the options name.
unsigned capture_given_pins(const capture_options *options, lumisniff_bus bus);

/// Whether the options name all that `bus` needs. Whoever does gets no other pins.
bool capture_gives_all_pins(const capture_options *options, lumisniff_bus bus);

/// The least score of a name that is usual for a pin, such as `sclk`, or that an option gives.
/// A name that is only possible, such as `clk`, has less.
#define CAPTURE_USUAL_NAME 5U

/// How well `name` fits `pin`; 0 if not at all.
unsigned capture_name_score(const capture_options *options, lumisniff_pin pin, const char *name);

/// What the name of the channel that ends a chain's transfers says about the bus.
typedef enum capture_latch_name {
    CAPTURE_SAYS_NOTHING = 0,
    CAPTURE_SAYS_LATCH, ///< As on VSB, though people call a CS that too.
    CAPTURE_SAYS_VSB,
    CAPTURE_SAYS_SPI
} capture_latch_name;

capture_latch_name capture_read_latch_name(const char *name);

#endif

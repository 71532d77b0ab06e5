/// Choosing a channel for each pin of the bus, by the user's word or by its name.
#ifndef CAPTURE_INTERNAL_PINS_H
#define CAPTURE_INTERNAL_PINS_H

#include <capture/waveform.h>
#include <lumicore/text.h>

typedef struct capture_pin_match {
    size_t channel;
    unsigned score; ///< 0 if no channel matches.
    bool is_tied;
} capture_pin_match;

typedef struct capture_pins {
    const capture_options *options;
    capture_pin_match matches[LUMISNIFF_PIN_COUNT];
    size_t name_count;
    size_t first_channel;
    bool has_several; ///< Channels, as opposed to aliases of one.
    size_t listed;
    lumi_text list;
    char list_chars[1024];
    char error[1536];
} capture_pins;

/// The pins that `bus` has, as a set of LUMISNIFF_BIT().
unsigned capture_pins_of(lumisniff_bus bus);

void capture_pins_init(capture_pins *self, const capture_options *options);
void capture_pins_offer(capture_pins *self, size_t channel, const char *name);

/// Fills in a channel or CAPTURE_NO_CHANNEL for each pin. Returns NULL, or why it cannot.
const char *capture_pins_pick(capture_pins *self, size_t channels[LUMISNIFF_PIN_COUNT]);

#endif

/// Standard output without printf, for what is written once a record.
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include <lumisniff/decoder.h>

/// The pending output, with room for a few LUMISNIFF_TEXT_CAPACITY more.
/// Call cli_flush() before going over to stdio.
lumi_text *cli_output(void);

/// Writes out what is pending, here and in stdio. Fails if it cannot.
void cli_flush(void);

typedef enum cli_colour {
    CLI_PLAIN,
    CLI_RED,
    CLI_YELLOW,
    CLI_DIM
} cli_colour;

/// Whether standard output is a terminal that wants colour (see no-color.org).
bool cli_has_colour(void);

/// The columns of the terminal that standard output is, or 0 if it is none.
size_t cli_terminal_width(void);

/// Switches the colour, if there is any.
void cli_add_colour(lumi_text *text, cli_colour colour);

/// The columns before a record: its time and its offset, as far as it has them.
/// Returns their width.
size_t cli_add_place(lumi_text *text, const lumisniff_record *record);

/// Spaces, until the text has this length.
void cli_pad(lumi_text *text, size_t length);

/// "1 error" or "2 errors".
void cli_add_count(lumi_text *text, uint64_t count, const char *thing);

/// "from 0.000010 s to 0.200000 s".
void cli_add_span(lumi_text *text, lumisniff_ns first, lumisniff_ns last);

/// "0x15", or "2" in a chain.
void cli_add_device_number(lumi_text *text, lumisniff_bus bus, uint16_t device);

/// What the bus calls its members: "device", or "chip" in a chain.
const char *cli_device_word(lumisniff_bus bus);

/// "device 0x15", or "chip 2" in a chain.
void cli_add_device(lumi_text *text, lumisniff_bus bus, uint16_t device);

#endif

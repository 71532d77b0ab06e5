/// The FILE of a command, as symbols or as records.
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include <cli/command.h>

/// For options without a bus: begins to read, and takes the bus from what it finds. Or it fails.
void cli_find_bus(cli_options *options);

/// Fails unless some --chip was given; after cli_find_bus(), with the chips that fit.
void cli_require_chip(const cli_options *options);

typedef void cli_symbol_handler(void *context, const lumisniff_symbol *symbol);

/// Hands over every symbol, the last being LUMISNIFF_END. Fails at once if the file cannot be
/// opened. If it turns out damaged, says so after that last symbol and returns false.
bool cli_read_symbols(const cli_options *options, cli_symbol_handler *handle, void *context);

/// Whether the input that was read had the levels of the wires.
bool cli_input_is_waveform(void);

/// A decoder for the options that does what `wants` says; or it fails. It lasts until exit.
lumisniff_decoder *cli_make_decoder(const cli_options *options, unsigned wants);

typedef void cli_record_handler(void *context, const lumisniff_record *record);

/// The same as cli_read_symbols(), through a decoder.
bool cli_read_records(const cli_options *options, lumisniff_decoder *decoder,
                      cli_record_handler *handle, void *context);

#endif

/// The output of `encode`, whatever the protocol.
#ifndef CLI_COMMANDS_ENCODE_PRINT_H
#define CLI_COMMANDS_ENCODE_PRINT_H

#include <cli/command.h>

/// Whether --to asks for raw bytes. Fails on an unknown format.
bool cli_wants_raw(const cli_options *options);

/// Prints one frame or transfer, in the form that the options ask for. `line` is its hex text, or
/// NULL if that is just the bytes.
void cli_print_encoded(const cli_options *options, const char *line, const uint8_t *bytes,
                       size_t size);

#endif

/// `encode` has a part for each protocol. Each fails before it has printed anything, or not at all.
#ifndef CLI_COMMANDS_ENCODE_H
#define CLI_COMMANDS_ENCODE_H

#include <cli/command.h>

/// `options->words` begins with the operation.
void cli_encode_lumibus(const cli_options *options);
void cli_encode_vsb(const cli_options *options);
void cli_encode_i2cmap(const cli_options *options);

/// Prints one frame or transfer, in the form that the options ask for. `line` is its hex text, or
/// NULL if that is just the bytes.
void cli_print_encoded(const cli_options *options, const char *line, const uint8_t *bytes,
                       size_t size);

#endif

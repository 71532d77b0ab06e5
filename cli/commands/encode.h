/// `encode` has a part for each protocol. Each fails before it has printed anything, or not at all.
#ifndef CLI_COMMANDS_ENCODE_H
#define CLI_COMMANDS_ENCODE_H

#include <cli/commands/encode_print.h>

/// `options->words` begins with the operation.
void cli_encode_lumibus(const cli_options *options);
void cli_encode_vsb(const cli_options *options);
void cli_encode_i2cmap(const cli_options *options);

#endif

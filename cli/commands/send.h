/// The parts of `send`.
#ifndef CLI_COMMANDS_SEND_H
#define CLI_COMMANDS_SEND_H

#include <cli/commands/master.h>

/// The chip of the one device that the options name, or it fails.
const lumi_chip_info *cli_send_chip(const cli_options *options);

/// Opens `master` and carries out `set`. Returns the exit status.
int cli_send_set(const cli_options *options, cli_master *master);

#endif

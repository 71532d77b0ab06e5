/// `send set`: reads the registers concerned, changes the named bits, and proves the result.
#ifndef CLI_COMMANDS_SEND_SET_H
#define CLI_COMMANDS_SEND_SET_H

#include <cli/commands/master.h>

/// Opens `master` and carries out `set`. Returns the exit status.
int cli_send_set(const cli_options *options, cli_master *master);

#endif

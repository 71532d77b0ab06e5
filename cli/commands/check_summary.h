/// What `check` looked at, and what it left alone.
#ifndef CLI_COMMANDS_CHECK_SUMMARY_H
#define CLI_COMMANDS_CHECK_SUMMARY_H

#include <cli/command.h>

void cli_print_census(const cli_options *options, const lumisniff_census *census);

#endif

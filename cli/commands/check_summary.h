/// What `check` looked at, and what it left alone.
#ifndef CLI_COMMANDS_CHECK_SUMMARY_H
#define CLI_COMMANDS_CHECK_SUMMARY_H

#include <cli/command.h>

/// After the input has been read into a decoder with findings and state.
void cli_print_summary(const cli_options *options, const lumisniff_decoder *decoder);

#endif

/// Operations as `decode` and `send` print them.
#ifndef CLI_RECORDS_H
#define CLI_RECORDS_H

#include <lumisniff/decoder.h>

/// Prints the record that was taken from `decoder` last.
void cli_print_record(const lumisniff_decoder *decoder, const lumisniff_record *record, bool json);

#endif

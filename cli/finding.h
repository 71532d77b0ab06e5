/// A finding as a line of text or of JSON.
#ifndef CLI_FINDING_H
#define CLI_FINDING_H

#include <lumisniff/decoder.h>

// `record` is the one that was last taken from `decoder`.

void cli_add_finding(lumi_text *out, lumisniff_bus bus, const lumisniff_decoder *decoder,
                     const lumisniff_record *record);

void cli_add_finding_json(lumi_text *out, const lumisniff_decoder *decoder,
                          const lumisniff_record *record);

/// Whether its code is one of `count`.
bool cli_has_code(const lumisniff_record *record, const char *const *codes, size_t count);

#endif

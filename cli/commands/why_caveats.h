/// The findings that `why` passes on, because the models alone would hide them: operations that
/// were lost, and answers of the chip that contradict its model.
#ifndef CLI_COMMANDS_WHY_CAVEATS_H
#define CLI_COMMANDS_WHY_CAVEATS_H

#include <cli/command.h>

#define WHY_MOST_CAVEATS 5U

/// Begins zeroed.
typedef struct why_caveats {
    size_t count;
    const char *codes[WHY_MOST_CAVEATS];
    char lines[WHY_MOST_CAVEATS][1024];
} why_caveats;

/// Keeps the first finding of each such code.
void why_note_finding(why_caveats *self, const cli_options *options,
                      const lumisniff_decoder *decoder, const lumisniff_record *record);

/// Behind the text, or on standard error with --json.
void why_print_caveats(const why_caveats *self, const cli_options *options);

#endif

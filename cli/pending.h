/// Standard output that is not yet written. output.c fills it, and a message sends it ahead.
#ifndef CLI_PENDING_H
#define CLI_PENDING_H

#include <lumisniff/decoder.h>

/// What must be free before a record is added.
#define CLI_PENDING_ROOM ((size_t)4 * LUMISNIFF_TEXT_CAPACITY)

extern lumi_text cli_pending;

/// Writes out what is pending, here and in stdio. False, with errno set, if it cannot.
bool cli_try_flush(void);

#endif

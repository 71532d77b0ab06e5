/// A progress bar on standard error: only on a terminal, and only for work that takes a while.
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <stdint.h>

void cli_show_progress(uint64_t done, uint64_t total);
void cli_hide_progress(void);

#endif

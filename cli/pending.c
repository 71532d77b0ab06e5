#include <cli/pending.h>

#include <stdio.h>

static char chars[2 * CLI_PENDING_ROOM];
lumi_text cli_pending = {chars, sizeof chars, 0, false};

bool cli_try_flush(void) {
    fwrite(chars, 1, cli_pending.length, stdout);
    lumi_text_init(&cli_pending, chars, sizeof chars);
    return fflush(stdout) == 0 && !ferror(stdout);
}

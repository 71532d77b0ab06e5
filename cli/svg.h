/// The picture of `state --svg`.
#ifndef CLI_SVG_H
#define CLI_SVG_H

#include <stdio.h>

#include <cli/svg_history.h>

/// Draws a history that has ended. `is_whole` is false if the capture broke off with an error.
void svg_draw(FILE *out, const svg_history *history, const cli_options *options, bool is_whole);

#endif

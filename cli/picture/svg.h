/// The picture of `state --svg`.
#ifndef CLI_PICTURE_SVG_H
#define CLI_PICTURE_SVG_H

#include <stdio.h>

#include <cli/picture/history.h>

/// Draws a history that has ended. `is_whole` is false if the capture broke off with an error.
void svg_draw(FILE *out, const svg_history *history, const cli_options *options, bool is_whole);

#endif

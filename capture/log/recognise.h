/// Which lines make a text a log. Hex text that reads as such never has them.
#ifndef CAPTURE_LOG_RECOGNISE_H
#define CAPTURE_LOG_RECOGNISE_H

#include <capture/text/scan.h>

/// Whether a line has a stamp or a label before bytes, or heads a table of i2c-tools.
bool log_claims_line(scan_span line);

/// Whether a line is one that logs have between their bytes: a stamp or a tag before prose, or a
/// terminal's banner. Other formats may have it too.
bool log_may_have_line(scan_span line);

/// Whether a line is the banner of a serial monitor.
bool log_is_banner(scan_span line);

/// "i2cdump" or "i2cdetect" if a line is the head of that tool's table, or else NULL.
const char *log_table_tool(const char *line);

#endif

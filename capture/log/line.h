/// A line of a log, taken apart into labels and runs of what could be bytes.
#ifndef CAPTURE_LOG_LINE_H
#define CAPTURE_LOG_LINE_H

#include <capture/log/run.h>
#include <capture/log/stamp.h>

/// Gives what follows a line's stamps, and starts its first label.
const char *log_begin_line(const char *line, log_stamp *stamp, log_label *label);

/// Moves `*at` past the line's next run. False at the line's end, where `label` is its last.
bool log_next_run(const char **at, log_label *label, log_run *run);

#endif

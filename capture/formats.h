/// The formats that a capture can be in.
#ifndef CAPTURE_FORMATS_H
#define CAPTURE_FORMATS_H

#include <stddef.h>

typedef struct capture_format capture_format;

/// One by one from 0, in the order in which they are tried; NULL after the last.
const capture_format *capture_format_at(size_t index);

/// The word for --from.
const char *capture_format_name(const capture_format *format);

/// One line: who writes it.
const char *capture_format_summary(const capture_format *format);

extern const capture_format capture_dsview_format;
extern const capture_format capture_sr_format;
extern const capture_format capture_logic2_format;
extern const capture_format capture_raw_format;
extern const capture_format capture_vcd_format;
extern const capture_format capture_ftrace_format;
extern const capture_format capture_scope_format;
extern const capture_format capture_annotations_format;
extern const capture_format capture_csv_format;
extern const capture_format capture_log_format;
extern const capture_format capture_hex_format;

#endif

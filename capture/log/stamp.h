/// The time stamps at the start of a log's lines, and the capture's time that they make.
#ifndef CAPTURE_LOG_STAMP_H
#define CAPTURE_LOG_STAMP_H

#include <capture/internal/parser.h>

typedef enum log_stamp_kind {
    LOG_NO_STAMP,
    LOG_UPTIME,
    LOG_COUNT, ///< An uptime without a unit.
    LOG_TIME_OF_DAY,
    LOG_DATE
} log_stamp_kind;

typedef struct log_stamp {
    log_stamp_kind kind;
    lumisniff_ns time; ///< Since the start, since midnight, or since 1970.
    int date;          ///< With a time of day: stands for a date such as 01/02/2024.
} log_stamp;

/// Gives what follows the stamps at the start of a line, and the first of them.
const char *log_take_stamps(const char *line, log_stamp *first);

/// Begins zeroed.
typedef struct log_clock {
    log_stamp last;
    lumisniff_ns shift; ///< From a stamp's time to the capture's.
} log_clock;

/// Sets the time of what is queued next. Stamps of another kind than the first are passed over.
void log_clock_set(log_clock *self, capture_input *input, const log_stamp *stamp);

#endif

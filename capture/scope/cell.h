/// The cells of an oscilloscope's CSV file: voltages, and the names and units above them.
#ifndef CAPTURE_SCOPE_CELL_H
#define CAPTURE_SCOPE_CELL_H

#include <capture/text/scan.h>

typedef enum scope_quantity {
    SCOPE_UNSAID,
    SCOPE_TIME,
    SCOPE_COUNT, ///< The number of the sample.
    SCOPE_VOLTS,
    SCOPE_OTHER
} scope_quantity;

typedef struct scope_heading {
    scan_span name;
    scope_quantity quantity;
    bool has_unit;
    int exponent; ///< The power of ten that turns a value into nanoseconds, or into volts.
} scope_heading;

/// "Time (ms)", "CH1V", "C1 in V", "time_us", "x-axis".
scope_heading scope_heading_of(scan_span cell);

/// A cell in a row of units, such as "(us)", "Volt" or "Sequence". False if it is none.
bool scope_take_unit(scope_heading *self, scan_span cell);

/// Whether a name alone says that its column is the time.
bool scope_is_time_name(scan_span name);

/// As analog/levels.h has samples. A unit after the number overrides `exponent`.
bool scope_volts(scan_span cell, int exponent, float *volts);

/// Whether a number has a fraction or a signed exponent, which no decoded byte has.
bool scope_is_real(scan_span cell);

#endif

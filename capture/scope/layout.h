/// What the lines above the samples of an oscilloscope's CSV file say about its columns.
#ifndef CAPTURE_SCOPE_LAYOUT_H
#define CAPTURE_SCOPE_LAYOUT_H

#include <capture/analog/slicer.h>
#include <capture/csv/csv.h>
#include <capture/scope/cell.h>

#define SCOPE_MOST_SETTINGS 200 ///< Lines above the samples.
/// Tektronix's older files have three columns of settings beside each trace's times and values.
#define SCOPE_SIDE_COLUMNS 3
#define SCOPE_TRACE_COLUMNS 6

typedef struct scope_channel {
    char name[64];
    size_t column;
    size_t time_column; ///< The nearest one to its left, which need not be the file's.
    int exponent;
    bool is_volts; ///< Its heading says so.
    uint8_t mask;  ///< Its bit, if the column has eight digital inputs in hex; else 0.
} scope_channel;

typedef struct scope_layout {
    size_t lines;  ///< Above the first row of samples.
    size_t offset; ///< Of that row in the text.
    char separator;
    size_t columns;
    bool has_header;
    bool has_settings;      ///< An instrument's, above the header.
    bool has_side_settings; ///< See SCOPE_SIDE_COLUMNS.
    bool is_distinct;       ///< Nothing but an oscilloscope writes such a header.

    size_t time_column; ///< CSV_NO_COLUMN if the rows are to be counted.
    scope_heading time; ///< Without its name.
    lumisniff_ns start; ///< The time of sample 0, where samples are counted.
    int64_t step_fs;    ///< 0 if unknown.

    size_t channel_count; ///< One more than the most if there are too many.
    scope_channel channels[ANALOG_MOST_CHANNELS + 1];
} scope_layout;

/// Whether a line could be a setting, the header or a row of such a file.
bool scope_is_telling(scan_span line);

/// Looks for the first row of samples and at what is above it, and uses nothing up.
bool scope_find_layout(scope_layout *self, capture_text *text);

/// Splits a line into `row`. False if it is empty or a comment.
bool scope_split(csv_row *row, scan_span line, char separator);

/// A channel's sample in a row; false if the cell is none.
bool scope_sample(const scope_channel *channel, const csv_row *row, float *volts);

#endif

/// CSV. row.c splits lines, and parser.c finds the header and hands the rows to levels.c
/// (transitions and samples) or the tables of table.h (an analyzer's results).
#ifndef CAPTURE_CSV_CSV_H
#define CAPTURE_CSV_CSV_H

#include <capture/internal/parser.h>

#define CSV_MOST_COLUMNS 1024
#define CSV_NO_COLUMN SIZE_MAX

typedef struct csv_row {
    size_t count; ///< More than CSV_MOST_COLUMNS if there are too many.
    bool may_be_cut;
    scan_span cells[CSV_MOST_COLUMNS];
} csv_row;

/// What the header and the comments above it say.
typedef struct csv_layout {
    char separator;
    size_t columns;
    size_t time_column;
    bool has_unit;
    int time_exponent;   ///< The power of ten that turns the time column into nanoseconds.
    bool counts_samples; ///< The time column holds sample numbers.
    bool from_sigrok;
    uint32_t rate_hz; ///< 0 if unknown.
    bool dated;
    int64_t first_second; ///< Dates count from the first row's.
    lumisniff_ns first_fraction;
} csv_layout;

char csv_separator(scan_span line);

/// Splits a line into cells without their quotes and outer blanks.
void csv_split(csv_row *self, scan_span line, char separator, bool quotes);

/// Splits a line below the header. False if it is empty or a comment.
bool csv_split_data(csv_row *self, scan_span line, const csv_layout *layout);

/// An empty cell if the row has no such column.
scan_span csv_cell(const csv_row *self, size_t column);

/// The number of cells up to the last one that is not empty.
size_t csv_filled(const csv_row *self);

/// Fills in the time column if the row is a header that has one.
bool csv_find_time(const csv_row *header, csv_layout *layout);

/// Whether all cells but perhaps a time in the first are 0 or 1.
bool csv_is_levels(const csv_row *self);

/// Whether it is a row of Logic 1's SPI table.
bool csv_is_spi_row(const csv_row *self);

/// Whether a line can only be the header or a row of a CSV file.
bool csv_is_telling(scan_span line);

/// Reads a number or a date in the time column, or fails.
bool csv_need_time(csv_layout *layout, capture_input *input, const csv_row *row,
                   lumisniff_ns *time);

/// The same, and makes it the input's time.
bool csv_take_time(csv_layout *layout, capture_input *input, const csv_row *row);

typedef struct csv_levels {
    uint64_t rows;
    uint64_t period;     ///< What each sample adds to sigrok's time column, if that was rounded.
    uint64_t slow_steps; ///< From row to row, too long for any bus.
    bool has_fast_step;
} csv_levels;

/// Whether a row has no level beside its time, and something that is no number either.
bool csv_has_words_for_levels(const csv_row *row, const csv_layout *layout);

void csv_levels_start(csv_layout *layout, capture_input *input, const csv_row *names);
void csv_levels_row(csv_levels *self, csv_layout *layout, capture_input *input, const csv_row *row);
/// After the last row: doubts times without a unit that make no sense as seconds.
void csv_levels_conclude(const csv_levels *self, const csv_layout *layout, capture_input *input);

#endif

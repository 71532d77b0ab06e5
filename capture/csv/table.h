/// The tables of analyzers, whose rows become events of capture/decoded/. table_header.c tells them
/// apart, each other table_*.c reads one kind, and table.c reads the cells that they share.
#ifndef CAPTURE_CSV_TABLE_H
#define CAPTURE_CSV_TABLE_H

#include <capture/csv/csv.h>
#include <capture/decoded/decoded.h>

/// DSView exports no more.
#define TABLE_MOST_TITLES 20

typedef enum table_column {
    TABLE_NAME,
    TABLE_TYPE,
    TABLE_RESULT,
    TABLE_DURATION,
    TABLE_PACKET,
    TABLE_ADDRESS,
    TABLE_DIRECTION,
    TABLE_ACK,
    TABLE_ERROR,
    TABLE_DATA,
    TABLE_MOSI,
    TABLE_MISO,
    TABLE_COLUMN_COUNT
} table_column;

/// A column of DSView's, "1:SPI: MOSI data".
typedef struct table_title {
    size_t column;
    lumisniff_bus bus;
    char decoder[64], row[64];
} table_title;

typedef struct table {
    capture_input *input;
    csv_layout *layout;
    decoded *core;
    void (*read_row)(struct table *self, const csv_row *row);
    bool has_free_text; ///< The last cell may hold bare separators.
    size_t columns[TABLE_COLUMN_COUNT];

    // A table of one analyzer.
    lumisniff_bus bus;
    bool has_rows, after_lone_address;
    bool has_packet; ///< A row has had a place for an ID, and the last had `packet`.
    uint64_t packet;

    size_t title_count;
    table_title titles[TABLE_MOST_TITLES];
} table;

static inline scan_span table_cell(const table *self, const csv_row *row, table_column column) {
    return csv_cell(row, self->columns[column]);
}

static inline bool table_has(const table *self, table_column column) {
    return self->columns[column] != CSV_NO_COLUMN;
}

// These put events, and fail the input when they return false.

/// Gives them the row's time and duration.
bool table_take_times(table *self, const csv_row *row);

bool table_put_byte(table *self, const csv_row *row, decoded_kind kind, unsigned flags,
                    scan_span cell);

/// The cells of ADDRESS and DIRECTION.
bool table_put_address(table *self, const csv_row *row, unsigned flags);

/// A NACK, if `cell` is one.
bool table_put_answer(table *self, scan_span cell);

void table_put_serial(table *self, const csv_row *row, scan_span value, scan_span error);
void table_put_spi(table *self, const csv_row *row, unsigned flags, scan_span mosi, scan_span miso);

// The kinds of table.

/// Logic 1's and Kingst's of one analyzer, with a row for each byte or message.
void table_logic1_row(table *self, const csv_row *row);

/// Logic 1's of all analyzers, with a sentence in each row.
void table_results_row(table *self, const csv_row *row);

/// Logic 2's, with a row for each event.
void table_logic2_row(table *self, const csv_row *row);

/// DSView's, with a column for each row of a decoder. False if the header has no such column.
bool table_dsview_start(table *self, const csv_row *header, decoded_tool *tool);
void table_dsview_row(table *self, const csv_row *row);

#endif

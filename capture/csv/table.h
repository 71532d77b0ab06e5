/// The tables of Saleae's and Kingst's serial, SPI and I2C analyzers. table.c reads the header and
/// the values, table_logic1.c a row for each byte, and table_logic2.c a row for each event.
#ifndef CAPTURE_CSV_TABLE_H
#define CAPTURE_CSV_TABLE_H

#include <capture/csv/csv.h>

#define TABLE_LONGEST_NAME 128

typedef enum table_column {
    TABLE_NAME,
    TABLE_TYPE,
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

typedef struct table {
    size_t columns[TABLE_COLUMN_COUNT];

    // What the first rows show.
    bool surveyed;
    bool decimal;           ///< A lone digit is a number, not a character.
    bool wide_addresses;    ///< They hold the direction bit.
    bool packets_differ;    ///< Or else the IDs say nothing.
    lumisniff_ns byte_time; ///< The least between two rows; 0 if unknown.

    bool guessed_character; ///< A lone digit was taken for one.

    // The transfer that is being read.
    bool open;
    bool whole;   ///< Its start is in the table.
    bool returns; ///< It has DO bytes.
    bool refused; ///< A NAK ended its last message.
    uint8_t address;
    uint64_t packet;

    // Logic 2 puts the rows of several analyzers in one table.
    char analyzers[2][TABLE_LONGEST_NAME]; ///< Whose rows are read.
    size_t analyzer_count;
    char passed_over[TABLE_LONGEST_NAME]; ///< One on this bus that no pin names.
    char strange[TABLE_LONGEST_NAME];     ///< The last with a row of an unknown type.
    bool other_rows;
    lumisniff_bus other_bus;
    bool framed;          ///< SPI: there are enable or disable rows.
    size_t last_analyzer; ///< Serial: with `last_byte`, to tell an echo.
    int last_byte;
} table;

/// False if the header is not an analyzer's.
bool table_start(table *self, capture_input *input, const csv_row *header);

/// Looks at the rows ahead, using `row` as scratch.
void table_survey(table *self, const csv_layout *layout, capture_text *text, csv_row *row);

static inline scan_span table_cell(const table *self, const csv_row *row, table_column column) {
    return csv_cell(row, self->columns[column]);
}

static inline bool table_has(const table *self, table_column column) {
    return self->columns[column] != CSV_NO_COLUMN;
}

/// These fail the input when they return false.
bool table_byte(table *self, capture_input *input, const csv_row *row, scan_span cell,
                uint8_t *byte);
bool table_address(table *self, capture_input *input, const csv_row *row, uint8_t *address);
bool table_refused(const table *self, capture_input *input, const csv_row *row, bool *refused);

/// A serial row's byte, or TABLE_BREAK.
bool table_serial(table *self, capture_input *input, const csv_row *row, int *value);
#define TABLE_BREAK 256

void table_queue_serial(capture_input *input, int value);
void table_queue_spi(table *self, capture_input *input, const csv_row *row);

/// The number in a row's Packet ID, or UINT64_MAX.
uint64_t table_packet(const table *self, const csv_row *row);

/// Logic 2's tables have a type column, and the others are like Logic 1's.
static inline bool table_is_logic2(const table *self) {
    return table_has(self, TABLE_TYPE);
}

void table_logic1_row(table *self, csv_layout *layout, capture_input *input, const csv_row *row);
void table_logic1_end(table *self, capture_input *input);
void table_logic2_row(table *self, csv_layout *layout, capture_input *input, const csv_row *row);
void table_logic2_end(const table *self, capture_input *input);

#endif

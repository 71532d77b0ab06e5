#include <capture/csv/table.h>

#include <string.h>

static const struct {
    const char *name;
    table_column column;
} column_names[] = {
    {"name", TABLE_NAME},       {"type", TABLE_TYPE},          {"duration", TABLE_DURATION},
    {"packetid", TABLE_PACKET}, {"address", TABLE_ADDRESS},    {"read/write", TABLE_DIRECTION},
    {"read", TABLE_DIRECTION},  {"ack/nak", TABLE_ACK},        {"ack/nack", TABLE_ACK},
    {"ack", TABLE_ACK},         {"framingerror", TABLE_ERROR}, {"error", TABLE_ERROR},
    {"data", TABLE_DATA},       {"value", TABLE_DATA},         {"mosi", TABLE_MOSI},
    {"miso", TABLE_MISO},
};

/// `span` without blanks and underscores, in `chars`. Empty if it does not fit.
static scan_span squeezed(scan_span span, char *chars, size_t capacity) {
    size_t length = 0;
    for (size_t i = 0; i < span.length; i++) {
        if (scan_is_blank(span.chars[i]) || span.chars[i] == '_') {
            continue;
        }
        if (length == capacity) {
            return (scan_span){chars, 0};
        }
        chars[length++] = span.chars[i];
    }
    return (scan_span){chars, length};
}

bool table_start(table *self, capture_input *input, const csv_row *header) {
    bool parity = false;
    for (size_t i = 0; i < TABLE_COLUMN_COUNT; i++) {
        self->columns[i] = CSV_NO_COLUMN;
    }
    for (size_t i = 0; i < header->count; i++) {
        char chars[16];
        const scan_span name = squeezed(header->cells[i], chars, sizeof chars);
        parity |= scan_is(name, "parityerror") || scan_is(name, "framingerror");
        for (size_t n = 0; n < LUMI_COUNT(column_names); n++) {
            if (scan_is(name, column_names[n].name)) {
                self->columns[column_names[n].column] = i;
            }
        }
    }
    if (table_is_logic2(self)) {
        return true;
    }
    if (table_has(self, TABLE_ADDRESS) && table_has(self, TABLE_DIRECTION)) {
        (void)capture_need_bus(input, LUMISNIFF_I2C);
    } else if (table_has(self, TABLE_PACKET) && table_has(self, TABLE_MOSI)) {
        (void)capture_need_bus(input, LUMISNIFF_SPI);
    } else if (table_has(self, TABLE_DATA) &&
               (parity || scan_is(table_cell(self, header, TABLE_DATA), "value"))) {
        (void)capture_need_bus(input, LUMISNIFF_LUMIBUS);
    } else {
        return false;
    }
    return true;
}

static bool is_decimal(scan_span cell) {
    return cell.length > 1 && scan_digits(cell, 10) == cell.length && cell.chars[0] != '0';
}

/// A value in any of Saleae's radixes: 0x2C, 0b 0010 1100, 44, COMMA, '225' or '225' (0xE1).
static bool value_of(const table *self, scan_span cell, uint64_t *value) {
    static const struct {
        const char *name;
        char character;
    } names[] = {{"comma", ','}, {"' '", ' '},  {"\\r", '\r'}, {"\\n", '\n'},
                 {"\\t", '\t'},  {"\\0", '\0'}, {"\\\\", '\\'}};
    char chars[80];
    if (cell.length >= 6 && cell.chars[cell.length - 1] == ')' &&
        scan_starts(scan_after(cell, cell.length - 6), "(0x")) {
        return scan_unsigned((scan_span){cell.chars + cell.length - 3, 2}, 16, value);
    }
    if (cell.length == 1 && !(self->decimal && scan_is_decimal(cell.chars[0]))) {
        *value = (uint8_t)cell.chars[0];
        return true;
    }
    for (size_t i = 0; i < LUMI_COUNT(names); i++) {
        if (scan_is(cell, names[i].name)) {
            *value = (uint8_t)names[i].character;
            return true;
        }
    }
    if (cell.length > 2 && cell.chars[0] == '\'' && cell.chars[cell.length - 1] == '\'') {
        return scan_unsigned((scan_span){cell.chars + 1, cell.length - 2}, 10, value);
    }
    if (scan_starts(cell, "\\x") || scan_starts(cell, "0x")) {
        return scan_unsigned(scan_after(cell, 2), 16, value);
    }
    if (scan_starts(cell, "0b")) {
        return cell.length > 8 && scan_integer(squeezed(cell, chars, sizeof chars), value);
    }
    return (cell.length == 1 || is_decimal(cell)) && scan_unsigned(cell, 10, value);
}

bool table_byte(table *self, capture_input *input, const csv_row *row, scan_span cell,
                uint8_t *byte) {
    uint64_t value = 0;
    if (cell.length == 0) {
        return capture_fail_at(input, cell.chars, "a value is missing");
    }
    if (row->may_be_cut && cell.length == 3 && scan_starts(cell, "0x")) {
        return capture_fail_at(input, cell.chars, "the file is cut off inside this value");
    }
    if (!value_of(self, cell, &value) || value > UINT8_MAX) {
        return capture_fail_at(input, cell.chars,
                               "'%.*s' is not a byte; export 8-bit values in hexadecimal",
                               SCAN_QUOTE(cell));
    }
    self->decimal |= is_decimal(cell);
    self->guessed_character |= !self->decimal && cell.length == 1 && scan_is_decimal(cell.chars[0]);
    if (self->decimal && (self->guessed_character || (cell.length == 1 && value > 9))) {
        return capture_fail_at(input, cell.chars,
                               "the values could be decimal or characters; export in hexadecimal");
    }
    *byte = (uint8_t)value;
    return true;
}

static bool is_read(scan_span cell) {
    return scan_is(cell, "read") || scan_is(cell, "r") || scan_is(cell, "true");
}

bool table_address(table *self, capture_input *input, const csv_row *row, uint8_t *address) {
    const scan_span direction = table_cell(self, row, TABLE_DIRECTION);
    uint8_t written = 0;
    if (!table_byte(self, input, row, table_cell(self, row, TABLE_ADDRESS), &written)) {
        return false;
    }
    if (!is_read(direction) && !scan_is(direction, "write") && !scan_is(direction, "w") &&
        !scan_is(direction, "false")) {
        return capture_fail_at(input, direction.chars, "'%.*s' is neither a read nor a write",
                               SCAN_QUOTE(direction));
    }
    const bool wide = self->wide_addresses || written > 0x7F;
    *address = (uint8_t)((wide ? written & 0xFE : written << 1) | is_read(direction));
    return true;
}

bool table_refused(const table *self, capture_input *input, const csv_row *row, bool *refused) {
    const scan_span cell = table_cell(self, row, TABLE_ACK);
    *refused = scan_is(cell, "nak") || scan_is(cell, "nack") || scan_is(cell, "false");
    return *refused || cell.length == 0 || scan_is(cell, "ack") || scan_is(cell, "true") ||
           scan_starts(cell, "missing") ||
           capture_fail_at(input, cell.chars, "'%.*s' is neither ACK nor NAK", SCAN_QUOTE(cell));
}

bool table_serial(table *self, capture_input *input, const csv_row *row, int *value) {
    const scan_span error = table_cell(self, row, TABLE_ERROR);
    uint8_t byte = 0;
    if (!table_byte(self, input, row, table_cell(self, row, TABLE_DATA), &byte)) {
        return false;
    }
    const bool framing = scan_contains(error, "framing") || scan_is(error, "error");
    *value = byte == 0 && framing ? TABLE_BREAK : byte;
    return true;
}

void table_queue_serial(capture_input *input, int value) {
    if (value == TABLE_BREAK) {
        capture_queue_add(&input->queue, LUMISNIFF_BREAK, 0);
    } else {
        capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, &(uint8_t){(uint8_t)value}, 1);
    }
}

/// A byte, or the two of a 16-bit word in hex. Gives how many, or 0 after failing.
static size_t spi_word(table *self, capture_input *input, const csv_row *row, scan_span cell,
                       uint8_t *bytes) {
    if (cell.length == 6 && scan_starts(cell, "0x") && scan_digits(scan_after(cell, 2), 16) == 4) {
        bytes[0] = scan_pair(cell.chars + 2);
        bytes[1] = scan_pair(cell.chars + 4);
        return 2;
    }
    return table_byte(self, input, row, cell, bytes);
}

void table_queue_spi(table *self, capture_input *input, const csv_row *row) {
    const scan_span miso = table_cell(self, row, TABLE_MISO);
    uint8_t sent[2];
    uint8_t returned[2];
    self->returns = self->open ? self->returns : miso.length > 0;
    const size_t size = spi_word(self, input, row, table_cell(self, row, TABLE_MOSI), sent);
    const size_t returned_size = miso.length > 0 ? spi_word(self, input, row, miso, returned) : 0;
    if (returned_size != (self->returns ? size : 0)) {
        capture_fail_at(input, miso.chars, "MISO must have a value for each of MOSI, or for none");
    }
    if (!input->over) {
        self->open = true;
        capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, sent, size);
        capture_queue_bytes(&input->queue, LUMISNIFF_RETURNED, returned, returned_size);
    }
}

uint64_t table_packet(const table *self, const csv_row *row) {
    uint64_t packet = 0;
    scan_span cell = table_cell(self, row, TABLE_PACKET);
    // A column with an empty cell comes back from a data frame as 0.0, 1.0 and so on.
    if (cell.length > 2 && scan_is(scan_after(cell, cell.length - 2), ".0")) {
        cell.length -= 2;
    }
    return scan_unsigned(cell, 10, &packet) ? packet : UINT64_MAX;
}

typedef struct survey {
    csv_layout layout;
    bool any_data;
    uint64_t packet;
    lumisniff_ns time;
    uint64_t last_write; ///< One more than its address, which is that of the read in 8 bits.
    bool paired;         ///< Such a read followed.
    bool narrow;         ///< An address does not end in its direction.
    bool high;           ///< An address has 8 bits.
} survey;

static void survey_address(const table *self, survey *seen, const csv_row *row) {
    const bool read = is_read(table_cell(self, row, TABLE_DIRECTION));
    uint64_t address = 0;
    if (value_of(self, table_cell(self, row, TABLE_ADDRESS), &address)) {
        seen->high |= address > 0x7F;
        seen->narrow |= (address & 1) != read;
        seen->paired |= read && address == seen->last_write;
        seen->last_write = read ? seen->last_write : address + 1;
    }
}

static void survey_row(table *self, survey *seen, const csv_row *row) {
    lumisniff_ns time = 0;
    self->decimal |= is_decimal(table_cell(self, row, TABLE_ADDRESS));
    for (table_column column = TABLE_DATA; column <= TABLE_MISO; column++) {
        self->decimal |= is_decimal(table_cell(self, row, column));
    }
    survey_address(self, seen, row);
    if (table_cell(self, row, TABLE_DATA).length == 0 ||
        !csv_parse_time(&seen->layout, row, &time)) {
        return;
    }
    if (seen->any_data) {
        const lumisniff_ns gap = time - seen->time;
        self->packets_differ |= table_packet(self, row) != seen->packet;
        if (gap > 0 && (self->byte_time == 0 || gap < self->byte_time)) {
            self->byte_time = gap;
        }
    }
    seen->any_data = true;
    seen->packet = table_packet(self, row);
    seen->time = time;
}

void table_survey(table *self, const csv_layout *layout, capture_text *text, csv_row *row) {
    survey seen = {.layout = *layout};
    for (size_t ahead = 0; ahead < CAPTURE_LONGEST_LINE;) {
        const size_t length = capture_text_line(text, ahead, CAPTURE_LONGEST_LINE);
        if (text->at + ahead == text->end || length > CAPTURE_LONGEST_LINE) {
            break;
        }
        if (csv_split_data(row, (scan_span){text->at + ahead, length}, layout)) {
            survey_row(self, &seen, row);
        }
        ahead += length + 1;
    }
    self->surveyed = true;
    self->wide_addresses = seen.high || (seen.paired && !seen.narrow && !table_is_logic2(self));
}

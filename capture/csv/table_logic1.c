#include <capture/csv/table.h>

#include <string.h>

#define NO_PACKET UINT64_MAX

/// False if the cell is neither empty nor a number.
static bool packet_of(scan_span cell, uint64_t *packet) {
    // A column with an empty cell comes back from a data frame as 0.0, 1.0 and so on.
    if (cell.length > 2 && scan_is(scan_after(cell, cell.length - 2), ".0")) {
        cell.length -= 2;
    }
    *packet = NO_PACKET;
    return cell.length == 0 || scan_unsigned(cell, 10, packet);
}

/// Kingst writes a whole message into one cell.
static bool is_list(scan_span data) {
    return scan_starts(data, "0x") && memchr(data.chars, ' ', data.length) != NULL;
}

static bool put_data(table *self, const csv_row *row, scan_span data) {
    const bool list = is_list(data);
    while (data.length > 0) {
        const char *const space = list ? memchr(data.chars, ' ', data.length) : NULL;
        const scan_span value = {data.chars,
                                 space != NULL ? (size_t)(space - data.chars) : data.length};
        if (!table_put_byte(self, row, DECODED_BYTE, 0, value)) {
            return false;
        }
        data = scan_trim(scan_after(data, value.length));
    }
    return true;
}

static void i2c_row(table *self, const csv_row *row, unsigned flags) {
    const scan_span data = table_cell(self, row, TABLE_DATA);
    const bool addressed = !self->has_rows || table_cell(self, row, TABLE_ADDRESS).length > 0;
    const bool restates = data.length > 0 && !is_list(data) && !self->after_lone_address;
    if (!addressed && data.length == 0) {
        capture_fail_at(self->input, NULL, "the row has neither an address nor data");
    } else if ((!addressed ||
                table_put_address(self, row, flags | (restates ? DECODED_RESTATED : 0))) &&
               put_data(self, row, data)) {
        (void)table_put_answer(self, table_cell(self, row, TABLE_ACK));
    }
}

void table_logic1_row(table *self, const csv_row *row) {
    const scan_span id = table_cell(self, row, TABLE_PACKET);
    const scan_span data = table_cell(self, row, TABLE_DATA);
    uint64_t packet = NO_PACKET;
    if (!decoded_begin_row(self->core, (scan_span){"", 0}, self->bus) ||
        !table_take_times(self, row)) {
        return;
    }
    if (!packet_of(id, &packet)) {
        capture_fail_at(self->input, id.chars, "'%.*s' is not a packet ID", SCAN_QUOTE(id));
        return;
    }
    // An address that nobody answered is in no packet, which says nothing of the IDs around it.
    const bool is_lone_address = self->bus == LUMISNIFF_I2C && data.length == 0 && id.length == 0;
    const unsigned flags =
        self->has_packet && !is_lone_address && packet != self->packet ? DECODED_NEW_PACKET : 0;
    if (self->bus == LUMISNIFF_I2C) {
        i2c_row(self, row, flags);
    } else if (self->bus == LUMISNIFF_SPI) {
        table_put_spi(self, row, flags, table_cell(self, row, TABLE_MOSI),
                      table_cell(self, row, TABLE_MISO));
    } else {
        table_put_serial(self, row, data, table_cell(self, row, TABLE_ERROR));
    }
    self->has_rows = true;
    self->after_lone_address = is_lone_address;
    self->has_packet |= !is_lone_address;
    self->packet = is_lone_address ? self->packet : packet;
}

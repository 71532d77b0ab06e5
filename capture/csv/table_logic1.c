#include <capture/csv/table.h>

#include <string.h>

/// These tables have no rows for a stop or a latch, so it takes the time of the row before it.
static void end_transfer(table *self, capture_input *input, lumisniff_ns time) {
    const lumisniff_ns now = input->queue.time;
    if (self->open) {
        input->queue.time = input->queue.end = time;
        capture_queue_add(&input->queue, capture_is_chain(input) ? LUMISNIFF_LATCH : LUMISNIFF_STOP,
                          0);
        input->queue.time = input->queue.end = now;
    }
    self->open = false;
}

/// Kingst writes a whole message into one cell.
static bool is_list(scan_span data) {
    return scan_starts(data, "0x") && memchr(data.chars, ' ', data.length) != NULL;
}

static void i2c_data(table *self, capture_input *input, const csv_row *row, scan_span data) {
    const bool list = is_list(data);
    for (size_t count = 0; data.length > 0; count++) {
        const char *const space = list ? memchr(data.chars, ' ', data.length) : NULL;
        const scan_span value = {data.chars,
                                 space != NULL ? (size_t)(space - data.chars) : data.length};
        uint8_t byte = 0;
        if (count == CAPTURE_STEP_BYTES) {
            capture_fail_at(input, NULL, "it has more than the limit of %d bytes in a cell",
                            CAPTURE_STEP_BYTES);
        }
        if (input->over || !table_byte(self, input, row, value, &byte)) {
            return;
        }
        capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, &byte, 1);
        data = scan_trim(scan_after(data, value.length));
    }
}

/// Without IDs, only the time that a start and an address take shows where a message begins.
static bool is_new_packet(const table *self, const capture_input *input, const csv_row *row,
                          lumisniff_ns before) {
    if (table_packet(self, row) != self->packet) {
        return true;
    }
    return !self->packets_differ && self->byte_time > 0 &&
           (input->queue.time - before) / 7 > self->byte_time / 4;
}

static void i2c_row(table *self, capture_input *input, const csv_row *row, lumisniff_ns before) {
    const scan_span data = table_cell(self, row, TABLE_DATA);
    const bool addressed = !self->open || table_cell(self, row, TABLE_ADDRESS).length > 0;
    uint8_t address = self->address;
    bool refused = false;
    if ((addressed && !table_address(self, input, row, &address)) ||
        !table_refused(self, input, row, &refused)) {
        return;
    }
    if (!addressed && data.length == 0) {
        capture_fail_at(input, NULL, "the row has neither an address nor data");
        return;
    }
    const bool reading = (address & 1) != 0;
    if (!self->open ||
        (addressed && (address != self->address || self->refused || data.length == 0 ||
                       is_list(data) || is_new_packet(self, input, row, before)))) {
        // A read straight after a write to the same device is taken for a repeated start.
        if (!reading || address != self->address + 1 || self->refused) {
            end_transfer(self, input, before);
        }
        capture_queue_add(&input->queue, LUMISNIFF_ADDRESS, address);
    }
    self->open = true;
    self->address = address;
    self->refused = refused && (data.length == 0 || reading);
    i2c_data(self, input, row, data);
    if (refused && (data.length == 0 || !reading) && !input->over) {
        capture_queue_add(&input->queue, LUMISNIFF_NACK, 0);
    }
}

void table_logic1_row(table *self, csv_layout *layout, capture_input *input, const csv_row *row) {
    const lumisniff_ns before = input->queue.time;
    const scan_span packet = table_cell(self, row, TABLE_PACKET);
    int value = 0;
    if (!csv_take_time(layout, input, row)) {
        return;
    }
    if (packet.length > 0 && table_packet(self, row) == UINT64_MAX) {
        capture_fail_at(input, packet.chars, "'%.*s' is not a packet ID", SCAN_QUOTE(packet));
    } else if (input->options.bus == LUMISNIFF_I2C) {
        i2c_row(self, input, row, before);
    } else if (capture_is_chain(input)) {
        if (table_packet(self, row) != self->packet) {
            end_transfer(self, input, before);
        }
        table_queue_spi(self, input, row);
    } else if (table_serial(self, input, row, &value)) {
        table_queue_serial(input, value);
    }
    self->packet = table_packet(self, row);
}

void table_logic1_end(table *self, capture_input *input) {
    end_transfer(self, input, input->queue.time);
}

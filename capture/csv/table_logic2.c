#include <capture/csv/table.h>

static const char *const i2c_types[] = {"start", "stop", "address"};
static const char *const spi_types[] = {"enable", "disable", "result"};

static bool is_one_of(scan_span type, const char *const *types) {
    return scan_is(type, types[0]) || scan_is(type, types[1]) || scan_is(type, types[2]);
}

/// CAPTURE_ANY_BUS for the rows of any other kind of analyzer.
static lumisniff_bus bus_of(const table *self, const csv_row *row, scan_span type) {
    if (!scan_is(type, "data")) {
        return is_one_of(type, spi_types)   ? LUMISNIFF_SPI
               : is_one_of(type, i2c_types) ? LUMISNIFF_I2C
                                            : CAPTURE_ANY_BUS;
    }
    const bool is_i2c = table_cell(self, row, TABLE_ACK).length > 0 ||
                        scan_contains(table_cell(self, row, TABLE_ERROR), "ack") ||
                        decoded_knows(self->core, table_cell(self, row, TABLE_NAME), LUMISNIFF_I2C);
    return is_i2c ? LUMISNIFF_I2C : LUMISNIFF_LUMIBUS;
}

static void i2c_row(table *self, const csv_row *row, scan_span type) {
    if (scan_is(type, "start") || scan_is(type, "stop")) {
        // A start may be a repeated one, and the stops say all.
        decoded_put(self->core, scan_is(type, "stop") ? DECODED_STOP : DECODED_NOTHING, 0);
    } else if (scan_is(type, "address") ? table_put_address(self, row, 0)
                                        : table_put_byte(self, row, DECODED_BYTE, 0,
                                                         table_cell(self, row, TABLE_DATA))) {
        (void)table_put_answer(self, table_cell(self, row, TABLE_ACK));
    }
}

void table_logic2_row(table *self, const csv_row *row) {
    const scan_span type = table_cell(self, row, TABLE_TYPE);
    const lumisniff_bus bus = bus_of(self, row, type);
    if (!decoded_begin_row(self->core, table_cell(self, row, TABLE_NAME), bus)) {
        return;
    }
    if (bus == CAPTURE_ANY_BUS) {
        capture_fail_at(self->input, type.chars,
                        "the analyzer gave a row of type '%.*s'; check its settings",
                        SCAN_QUOTE(type));
    } else if (!table_take_times(self, row)) {
        return;
    } else if (bus == LUMISNIFF_I2C) {
        i2c_row(self, row, type);
    } else if (bus == LUMISNIFF_LUMIBUS) {
        table_put_serial(self, row, table_cell(self, row, TABLE_DATA),
                         table_cell(self, row, TABLE_ERROR));
    } else if (scan_is(type, "result")) {
        table_put_spi(self, row, 0, table_cell(self, row, TABLE_MOSI),
                      table_cell(self, row, TABLE_MISO));
    } else {
        decoded_put(self->core, DECODED_SELECT, 0);
    }
}

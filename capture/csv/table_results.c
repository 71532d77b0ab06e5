#include <capture/csv/table.h>

#include <string.h>

/// A row's sentence, in its parts. Those that it lacks are empty.
typedef struct result {
    lumisniff_bus bus;
    bool is_address, reads;
    scan_span value;
    scan_span remark; ///< The answer on I2C, MISO on SPI, or a serial error.
} result;

/// Cuts `*text` at the last `word`, and gives what stood behind that. False if there is none.
static bool cut_at(scan_span *text, const char *word, scan_span *behind) {
    for (size_t i = text->length; i-- > 0;) {
        if (scan_starts(scan_after(*text, i), word)) {
            *behind = scan_trim(scan_after(*text, i + strlen(word)));
            *text = scan_trim((scan_span){text->chars, i});
            return true;
        }
    }
    return false;
}

/// "Setup Write to [0xA0] + ACK", "0xFE + NAK", "MOSI: 0x20;  MISO: 0x00", "0x00 (framing error)".
static result parse(scan_span text) {
    result parts = {.bus = LUMISNIFF_I2C, .value = text, .remark = scan_after(text, text.length)};
    scan_span *const value = &parts.value;
    if (scan_starts(text, "mosi: ") || scan_starts(text, "miso: ")) {
        parts.bus = LUMISNIFF_SPI;
        if (cut_at(value, "miso: ", &parts.remark) && value->length > 0) {
            value->length--;
        }
        (void)cut_at(&(scan_span){value->chars, value->length}, "mosi:", value);
    } else if (cut_at(value, " + ", &parts.remark) &&
               (scan_contains(parts.remark, "ack") || scan_contains(parts.remark, "nak"))) {
        const char *const open = memchr(value->chars, '[', value->length);
        parts.reads = scan_starts(text, "setup read");
        parts.is_address = (parts.reads || scan_starts(text, "setup write")) && open != NULL &&
                           value->chars[value->length - 1] == ']';
        if (parts.is_address) {
            *value = (scan_span){open + 1, value->length - (size_t)(open - value->chars) - 2};
        }
    } else {
        *value = text;
        if (!scan_contains(text, "error)") || !cut_at(value, " (", &parts.remark)) {
            parts.remark.length = 0;
        }
        parts.bus = decoded_saleae_value(*value).radixes != 0 ? LUMISNIFF_LUMIBUS : CAPTURE_ANY_BUS;
    }
    return parts;
}

void table_results_row(table *self, const csv_row *row) {
    const scan_span text = table_cell(self, row, TABLE_RESULT);
    const bool is_split = csv_filled(row) > self->layout->columns;
    result parts = parse(text);
    if (text.length == 0) {
        capture_fail_at(self->input, text.chars, "the row has no result");
        return;
    }
    // Only where a semicolon is the separator, and was not quoted, has SPI's sentence two cells.
    if (is_split && parts.bus == LUMISNIFF_SPI) {
        parts.remark = parse(csv_cell(row, self->layout->columns)).remark;
    }
    parts.bus = is_split && parts.bus != LUMISNIFF_SPI ? CAPTURE_ANY_BUS : parts.bus;
    if (!decoded_begin_row(self->core, table_cell(self, row, TABLE_NAME), parts.bus)) {
        return;
    }
    if (parts.bus == CAPTURE_ANY_BUS) {
        capture_fail_at(self->input, text.chars,
                        "the analyzer gave '%.*s', which is no byte; check its settings",
                        SCAN_QUOTE(text));
    } else if (!table_take_times(self, row)) {
        return;
    } else if (parts.bus == LUMISNIFF_SPI) {
        table_put_spi(self, row, 0, parts.value, parts.remark);
    } else if (parts.bus == LUMISNIFF_LUMIBUS) {
        table_put_serial(self, row, parts.value, parts.remark);
    } else if (table_put_byte(self, row, parts.is_address ? DECODED_ADDRESS : DECODED_BYTE,
                              parts.reads ? DECODED_READ : 0, parts.value)) {
        (void)table_put_answer(self, parts.remark);
    }
}

#include <capture/csv/table.h>

#include <stdio.h>
#include <string.h>
#include <strings.h>

static const char *const i2c_types[] = {"start", "stop", "address"};
static const char *const spi_types[] = {"enable", "disable", "result"};

static bool is_one_of(scan_span type, const char *const *types) {
    return scan_is(type, types[0]) || scan_is(type, types[1]) || scan_is(type, types[2]);
}

static size_t index_of(const table *self, const char *name) {
    size_t index = 0;
    while (index < self->analyzer_count && strcasecmp(self->analyzers[index], name) != 0) {
        index++;
    }
    return index;
}

/// False for the rows of any other kind of analyzer.
static bool bus_of(const table *self, const csv_row *row, lumisniff_bus *bus) {
    const scan_span type = table_cell(self, row, TABLE_TYPE);
    const bool acknowledged = table_cell(self, row, TABLE_ACK).length > 0 ||
                              scan_contains(table_cell(self, row, TABLE_ERROR), "ack");
    if (is_one_of(type, spi_types)) {
        *bus = LUMISNIFF_SPI;
    } else if (is_one_of(type, i2c_types) || (scan_is(type, "data") && acknowledged)) {
        *bus = LUMISNIFF_I2C;
    } else {
        *bus = LUMISNIFF_LUMIBUS;
        return scan_is(type, "data");
    }
    return true;
}

static bool are_rx_and_tx(const char *first, const char *second) {
    return strcasestr(first, "rx") != NULL && strcasestr(second, "tx") != NULL;
}

/// The pin whose option chooses among analyzers.
static lumisniff_pin pin_of(const capture_input *input) {
    if (input->options.bus == LUMISNIFF_I2C) {
        return LUMISNIFF_PIN_SDA;
    }
    return capture_is_chain(input) ? LUMISNIFF_PIN_DI : LUMISNIFF_PIN_RX;
}

/// Whether to read the rows of an analyzer that has had none so far.
static bool adopt(table *self, capture_input *input, const char *name) {
    const bool serial = input->options.bus == LUMISNIFF_LUMIBUS;
    const char *const chosen = input->options.pins[pin_of(input)];
    const char *const tx = serial ? input->options.pins[LUMISNIFF_PIN_TX] : NULL;
    const char *const first = self->analyzers[0];
    if (chosen != NULL || tx != NULL) {
        if ((chosen == NULL || strcasecmp(chosen, name) != 0) &&
            (tx == NULL || strcasecmp(tx, name) != 0)) {
            (void)snprintf(self->passed_over, sizeof self->passed_over, "%s", name);
            return false;
        }
    } else if (self->analyzer_count > 0 &&
               !(serial && self->analyzer_count == 1 &&
                 (are_rx_and_tx(first, name) || are_rx_and_tx(name, first)))) {
        return capture_fail_at(input, NULL,
                               "the table has rows of the analyzers '%s' and '%s'; choose with "
                               "--pin %s=NAME%s",
                               first, name, lumisniff_pin_name(pin_of(input)),
                               serial ? ", and --pin tx=NAME to merge a second" : "");
    }
    if (name[0] != '\0' && strcasecmp(name, self->strange) == 0) {
        return capture_fail_at(
            input, NULL, "'%s' gave a row of an unknown type above; check its settings", name);
    }
    (void)snprintf(self->analyzers[self->analyzer_count++], TABLE_LONGEST_NAME, "%s", name);
    return true;
}

static bool take_times(const table *self, csv_layout *layout, capture_input *input,
                       const csv_row *row) {
    const scan_span cell = table_cell(self, row, TABLE_DURATION);
    lumisniff_ns duration = 0;
    if (!csv_take_time(layout, input, row)) {
        return false;
    }
    if (cell.length > 0 && (!scan_time(cell, 9, &duration) || duration < 0 ||
                            input->queue.time + duration > LUMISNIFF_TIME_LIMIT)) {
        return capture_fail_at(input, cell.chars, "'%.*s' is not a duration", SCAN_QUOTE(cell));
    }
    input->queue.end = input->queue.time + duration;
    return true;
}

static void i2c_row(table *self, capture_input *input, const csv_row *row, scan_span type) {
    bool refused = false;
    uint8_t byte = 0;
    if (!table_refused(self, input, row, &refused)) {
        return;
    }
    if (scan_is(type, "address") && table_address(self, input, row, &self->address)) {
        self->open = true;
        capture_queue_add(&input->queue, LUMISNIFF_ADDRESS, self->address);
    } else if (scan_is(type, "data") && self->open &&
               table_byte(self, input, row, table_cell(self, row, TABLE_DATA), &byte)) {
        refused &= (self->address & 1) == 0;
        capture_queue_bytes(&input->queue, LUMISNIFF_BYTES, &byte, 1);
    } else {
        refused = false;
    }
    if (refused) {
        capture_queue_add(&input->queue, LUMISNIFF_NACK, 0);
    } else if (scan_is(type, "stop") && self->open) {
        self->open = false;
        capture_queue_add(&input->queue, LUMISNIFF_STOP, 0);
    }
}

static void spi_row(table *self, capture_input *input, const csv_row *row, scan_span type) {
    if (scan_is(type, "result")) {
        table_queue_spi(self, input, row);
        return;
    }
    if (self->open) {
        capture_queue_add(&input->queue, LUMISNIFF_LATCH, 0)->maybe_cut = !self->whole;
    }
    self->open = false;
    self->framed = self->whole = true;
}

/// Behind a transceiver, RX repeats each byte of TX while it is being sent.
static void serial_row(table *self, capture_input *input, const csv_row *row, size_t analyzer,
                       bool overlaps) {
    int value = 0;
    if (!table_serial(self, input, row, &value)) {
        return;
    }
    if (overlaps && analyzer != self->last_analyzer && value == self->last_byte) {
        self->last_byte = -1;
        return;
    }
    self->last_analyzer = analyzer;
    self->last_byte = value;
    table_queue_serial(input, value);
}

void table_logic2_row(table *self, csv_layout *layout, capture_input *input, const csv_row *row) {
    const scan_span type = table_cell(self, row, TABLE_TYPE);
    const scan_span written = table_cell(self, row, TABLE_NAME);
    const lumisniff_bus wanted = capture_is_chain(input) ? LUMISNIFF_SPI : input->options.bus;
    char name[TABLE_LONGEST_NAME] = "";
    lumisniff_bus bus = wanted;
    (void)snprintf(name, sizeof name, "%.*s", (int)written.length, written.chars);
    const size_t analyzer = index_of(self, name);
    const bool adopted = analyzer < self->analyzer_count;
    const bool known = bus_of(self, row, &bus);
    if (adopted && wanted == LUMISNIFF_I2C && scan_is(type, "data")) {
        bus = wanted;
    }
    if (adopted && (!known || bus != wanted)) {
        capture_fail_at(input, type.chars,
                        "the analyzer gave a row of type '%.*s'; check its settings",
                        SCAN_QUOTE(type));
        return;
    }
    if (!known) {
        memcpy(self->strange, name, sizeof name);
    }
    if (!known || bus != wanted) {
        self->other_bus = known ? bus : self->other_rows ? self->other_bus : wanted;
        self->other_rows = true;
        return;
    }
    const lumisniff_ns middle = input->queue.time / 2 + input->queue.end / 2;
    if ((!adopted && !adopt(self, input, name)) || !take_times(self, layout, input, row)) {
        return;
    }
    if (bus == LUMISNIFF_I2C) {
        i2c_row(self, input, row, type);
    } else if (bus == LUMISNIFF_SPI) {
        spi_row(self, input, row, type);
    } else {
        serial_row(self, input, row, analyzer, input->queue.time < middle);
    }
}

void table_logic2_end(const table *self, capture_input *input) {
    const char *const *pins = input->options.pins;
    const bool both = input->options.bus == LUMISNIFF_LUMIBUS && pins[LUMISNIFF_PIN_RX] != NULL &&
                      pins[LUMISNIFF_PIN_TX] != NULL;
    if (self->passed_over[0] != '\0' && self->analyzer_count < 1U + both) {
        capture_fail(input, "--pin names an analyzer that has no rows; the table has '%s'",
                     self->passed_over);
    } else if (self->analyzer_count == 0 && self->other_rows) {
        (void)capture_need_bus(input, self->other_bus);
        capture_fail(input, "it has no rows of a serial, SPI or I2C analyzer");
    } else if (capture_is_chain(input) && self->open && !self->framed) {
        capture_fail(input, "the table does not show where transfers end; give the analyzer an "
                            "Enable channel, or export the raw data");
    }
}

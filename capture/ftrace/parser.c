#include <capture/decoded/address.h>
#include <capture/ftrace/ftrace.h>
#include <capture/internal/format.h>

#include <inttypes.h>
#include <string.h>

typedef struct ftrace_parser {
    bool is_guess;  ///< The first event settled the bus.
    bool any_other; ///< Lines that are none of the events.
    bool any_i2c, any_spi;
    bool any_adapter;
    bool awaits_i2c; ///< The adapter was chosen for I2C events that lie ahead.
    bool told_of_smbus;
    uint64_t adapter;     ///< The one that is read, or else the last one seen.
    ftrace_device device; ///< The last one seen with a transfer.
    lumisniff_ns time;    ///< Of the last event.
    ftrace_i2c i2c;
    ftrace_smbus smbus;
    ftrace_spi spi;
} ftrace_parser;

static const char *chosen_adapter(const capture_input *input) {
    return input->options.pins[LUMISNIFF_PIN_SDA];
}

static const char *chosen_device(const capture_input *input) {
    const char *const *pins = input->options.pins;
    return pins[LUMISNIFF_PIN_LAT] != NULL ? pins[LUMISNIFF_PIN_LAT] : pins[LUMISNIFF_PIN_DI];
}

/// Most PCs poll sensors on an SMBus of their own. So where SMBus calls come first, the adapter of
/// the first I2C transfer is chosen, if that is near enough.
static void look_for_adapter(ftrace_parser *self, capture_text *text) {
    for (size_t ahead = 0; ahead < CAPTURE_LONGEST_LINE;) {
        const size_t length = capture_text_line(text, ahead, CAPTURE_LONGEST_LINE);
        const char *const line = text->at + ahead;
        ftrace_event event;
        if (line == text->end || length > CAPTURE_LONGEST_LINE) {
            return;
        }
        const bool is_event = *scan_skip_blanks(line) != '#' && ftrace_find_event(line, &event);
        if (ahead == 0 &&
            !(is_event && event.kind >= FTRACE_SMBUS_WRITE && event.kind < FTRACE_SPI_SETUP)) {
            return;
        }
        if (is_event && event.kind <= FTRACE_I2C_READ) {
            const scan_span name = scan_word(&event.rest);
            self->any_adapter = self->awaits_i2c =
                name.length > 4 && scan_unsigned(scan_after(name, 4), 10, &self->adapter);
            return;
        }
        ahead += length + 1;
    }
}

static void pass_over_smbus(ftrace_parser *self, capture_input *input, ftrace_event *event,
                            uint64_t adapter) {
    uint64_t address = 0;
    if (!ftrace_field(event, input, "a=", 16, &address)) {
        return;
    }
    if (address <= UINT8_MAX && decoded_is_chip((unsigned)address)) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_PINS,
                            "The adapter i2c-%" PRIu64 " was read, and the SMBus calls on "
                            "i2c-%" PRIu64 " were passed over, though one is for a known chip's "
                            "address. --pin sda=i2c-%" PRIu64 " settles it.",
                            self->adapter, adapter, self->adapter);
    } else if (!self->told_of_smbus) {
        self->told_of_smbus = true;
        capture_tell(input,
                     "the SMBus calls on i2c-%" PRIu64 " are passed over; --pin sda=i2c-%" PRIu64
                     " reads them",
                     adapter, adapter);
    }
}

/// Whether the event is on the adapter that --pin sda=i2c-1 chooses, or else on the only one.
static bool is_on_adapter(ftrace_parser *self, capture_input *input, ftrace_event *event) {
    const char *const chosen = chosen_adapter(input);
    uint64_t adapter = 0;
    if (!ftrace_field(event, input, "i2c-", 10, &adapter)) {
        return false;
    }
    if (chosen != NULL) {
        const scan_span name = scan_of(chosen);
        uint64_t wanted = 0;
        self->adapter = adapter;
        return scan_unsigned(scan_after(name, scan_starts(name, "i2c-") ? 4 : 0), 10, &wanted) &&
               wanted == adapter;
    }
    if (!self->any_adapter || adapter == self->adapter) {
        self->any_adapter = true;
        self->adapter = adapter;
        return true;
    }
    if (event->kind >= FTRACE_SMBUS_WRITE && (self->i2c.any_request || self->awaits_i2c)) {
        pass_over_smbus(self, input, event, adapter);
        return false;
    }
    return capture_fail_at(input, NULL,
                           "the trace has the adapters i2c-%" PRIu64 " and i2c-%" PRIu64
                           "; choose with --pin sda=i2c-%" PRIu64,
                           self->adapter, adapter, self->adapter);
}

/// Whether the event is of the device that --pin lat=spi0.1 chooses, if that is given.
static bool is_of_device(ftrace_parser *self, capture_input *input, ftrace_event *event,
                         ftrace_device *device) {
    const char *const chosen = chosen_device(input);
    const scan_span name = scan_word(&event->rest);
    ftrace_device wanted;
    if (!ftrace_device_named(name, device)) {
        return capture_fail_at(input, name.chars, "a device such as spi0.1 is due here");
    }
    self->device = event->kind >= FTRACE_SPI_TRANSFER_START ? *device : self->device;
    return chosen == NULL ||
           (ftrace_device_named(scan_of(chosen), &wanted) && ftrace_is_device(wanted, *device));
}

/// Whether the event is of the bus that is read. The first with traffic settles an open one.
static bool is_on_bus(ftrace_parser *self, capture_input *input, const ftrace_event *event) {
    const bool is_spi = event->kind >= FTRACE_SPI_SETUP;
    const lumisniff_bus bus = is_spi ? LUMISNIFF_SPI : LUMISNIFF_I2C;
    if (is_spi && event->kind < FTRACE_SPI_TRANSFER_START) {
        return capture_may_be_on(input, bus);
    }
    *(is_spi ? &self->any_spi : &self->any_i2c) = true;
    if (input->options.bus == CAPTURE_ANY_BUS || input->options.bus == LUMISNIFF_LUMIBUS) {
        self->is_guess = true;
        return capture_need_bus(input, bus);
    }
    if (self->is_guess && !capture_may_be_on(input, bus)) {
        capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_BUS,
                            "The trace was read as %s, which comes first, but from line %" PRIu64
                            " it has %s too. --bus or --chip settles it.",
                            is_spi ? "I2C" : "SPI", input->text.line, is_spi ? "SPI" : "I2C");
    }
    return capture_may_be_on(input, bus);
}

static bool read_time(ftrace_parser *self, capture_input *input, const char *line,
                      ftrace_event *event) {
    const scan_span written = ftrace_find_time((scan_span){line, (size_t)(event->name - line)});
    event->time = self->time;
    if (written.length > 0 && !scan_time(written, 9, &event->time)) {
        return capture_fail_at(input, written.chars, "the time is beyond 4e9 seconds");
    }
    if (event->time < self->time) {
        return capture_fail_at(input, written.chars, "time runs backwards, to %.*s",
                               SCAN_QUOTE(written));
    }
    self->time = event->time;
    return true;
}

static void read_i2c(ftrace_parser *self, capture_input *input, ftrace_event *event) {
    if (event->kind == FTRACE_SMBUS_WRITE || event->kind == FTRACE_SMBUS_READ) {
        ftrace_i2c_flush(&self->i2c, input);
    }
    if (input->over) {
        return;
    }
    if (event->kind >= FTRACE_SMBUS_WRITE) {
        ftrace_smbus_event(&self->smbus, input, event);
        return;
    }
    ftrace_i2c_event(&self->i2c, input, event);
    if (!input->over && event->kind <= FTRACE_I2C_READ && self->i2c.count == 1) {
        ftrace_smbus_meet(&self->smbus, input, &self->i2c.messages[0]);
    }
}

static bool any_traffic(const ftrace_parser *self) {
    return self->i2c.any_request || self->smbus.any_request || self->spi.any_transfer;
}

static void read_line(ftrace_parser *self, capture_input *input, scan_span line) {
    ftrace_event event;
    ftrace_device device = {0};
    if (scan_starts(scan_trim(line), "#") || scan_trim(line).length == 0) {
        return;
    }
    if (!ftrace_find_event(line.chars, &event)) {
        self->any_other = true;
        if (any_traffic(self) && (strstr(line.chars, "[LOST ") != NULL ||
                                  strstr(line.chars, "EVENTS DROPPED]") != NULL)) {
            capture_fail_at(input, NULL, "the kernel lost events here; enlarge buffer_size_kb");
        }
    } else if (!is_on_bus(self, input, &event)) {
        self->any_other = true;
    } else if (event.kind < FTRACE_SPI_SETUP) {
        if (is_on_adapter(self, input, &event) && read_time(self, input, line.chars, &event)) {
            read_i2c(self, input, &event);
        }
    } else if (is_of_device(self, input, &event, &device) &&
               read_time(self, input, line.chars, &event)) {
        self->any_other = true;
        ftrace_spi_event(&self->spi, input, &event, device);
    }
}

/// Says why a trace with lines has given nothing.
static void explain_silence(const ftrace_parser *self, capture_input *input) {
    const bool is_i2c = input->options.bus == LUMISNIFF_I2C;
    if (is_i2c ? self->any_i2c : self->any_spi) {
        if (!is_i2c) {
            capture_fail(input,
                         "--pin names a device without transfers; the trace has spi%" PRIu64
                         ".%" PRIu64,
                         self->device.bus, self->device.select);
        } else if (chosen_adapter(input) != NULL) {
            capture_fail(input,
                         "--pin names an adapter without transfers; the trace has i2c-%" PRIu64,
                         self->adapter);
        } else if (self->smbus.any_result) {
            capture_fail(input, "the trace has no smbus_write or smbus_read events");
        }
    } else if (self->any_i2c || self->any_spi) {
        (void)capture_need_bus(input, self->any_i2c ? LUMISNIFF_I2C : LUMISNIFF_SPI);
    } else if (self->any_other) {
        capture_fail(input, "the trace has no i2c_write, i2c_read, smbus_write, smbus_read or "
                            "spi_transfer events");
    }
}

static void finish(ftrace_parser *self, capture_input *input) {
    const ftrace_smbus *smbus = &self->smbus;
    if (!any_traffic(self)) {
        explain_silence(self, input);
    } else if ((self->i2c.count > 0 && self->i2c.any_result) ||
               (smbus->open && !smbus->emulated && smbus->any_result)) {
        capture_fail(input, "the trace is cut off before the result of its last transfer");
    }
    ftrace_report_shortened(&self->i2c.shortened, input);
    ftrace_i2c_flush(&self->i2c, input);
    ftrace_smbus_flush(&self->smbus, input);
    ftrace_spi_end(&self->spi, input);
    input->over = true;
}

static void step(void *state, capture_input *input) {
    ftrace_parser *self = state;
    scan_span line;
    if (input->text.line == 1) {
        self->time = LUMISNIFF_NO_TIME;
        if (input->options.bus == CAPTURE_ANY_BUS &&
            (chosen_adapter(input) != NULL) != (chosen_device(input) != NULL)) {
            input->options.bus = chosen_adapter(input) != NULL ? LUMISNIFF_I2C : LUMISNIFF_SPI;
        }
    }
    if (!self->any_adapter && chosen_adapter(input) == NULL &&
        capture_may_be_on(input, LUMISNIFF_I2C)) {
        look_for_adapter(self, &input->text);
    }
    if (capture_line(input, &line)) {
        read_line(self, input, line);
        capture_end_line(input, line);
    } else {
        finish(self, input);
    }
}

static bool claims_line(scan_span line) {
    const char *const comment = memchr(line.chars, '#', line.length);
    const size_t length = comment != NULL ? (size_t)(comment - line.chars) : line.length;
    const scan_span time = ftrace_find_time((scan_span){line.chars, length});
    ftrace_event event;
    // In 10:15:42.120000: the seconds are a clock's.
    return scan_starts(line, "# tracer:") ||
           (ftrace_find_event(line.chars, &event) && event.name < line.chars + length) ||
           (time.length > 0 && time.chars[time.length] == ':' && time.chars > line.chars &&
            time.chars[-1] != ':');
}

const capture_format capture_ftrace_format = {
    .name = "ftrace",
    .summary = "a Linux trace of I2C, SMBus or SPI",
    .claims_line = claims_line,
    .size = sizeof(ftrace_parser),
    .step = step,
};

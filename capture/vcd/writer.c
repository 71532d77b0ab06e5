#include <capture/internal/writer.h>

#include <capture/internal/pins.h>

#include <stdlib.h>

#define SECOND INT64_C(1000000000)

// Inside the datasheets' limits, with a margin for whoever samples the waveform.
#define BREAK_NS 200000
#define SHORTEST_BREAK_NS 150000
#define LONGEST_BREAK_NS 9900000
#define SHORTEST_DELIMITER_NS 4000
#define LONGEST_DELIMITER_NS 90000
#define SHORTEST_LATCH_NS 100

typedef int64_t ticks;

typedef enum i2c_slot {
    NO_SLOT = 0,
    DEVICE_ACKNOWLEDGES,
    CONTROLLER_ACKNOWLEDGES
} i2c_slot;

typedef struct vcd_writer {
    capture_writer base;
    lumisniff_bus bus;
    bool falling_edge;
    int64_t rate;
    int64_t tick_ns;
    ticks period; ///< Of a bit, rounded up.

    bool has_begun;
    lumisniff_ns shift; ///< What is added to the input's times, as VCD has no negative ones.
    ticks now;
    ticks stamped;
    char levels[LUMISNIFF_PIN_COUNT];

    ticks sync_due; ///< LumiBus: the latest start of the byte after a break; else 0.
    i2c_slot slot;  ///< I2C: the ninth clock that waits for the next symbol to tell its level.
    bool is_reading;
    capture_transfer transfer;
} vcd_writer;

static int64_t later(int64_t first, int64_t second) {
    return first > second ? first : second;
}

static ticks ticks_of(const vcd_writer *self, int64_t nanoseconds) {
    return (nanoseconds + self->tick_ns - 1) / self->tick_ns;
}

static void stamp(vcd_writer *self) {
    if (self->now != self->stamped) {
        self->stamped = self->now;
        capture_put_char(&self->base, '#');
        capture_put_number(&self->base, self->now, 0);
        capture_put_char(&self->base, '\n');
    }
}

static void drive(vcd_writer *self, lumisniff_pin pin, char level) {
    if (self->levels[pin] != level) {
        self->levels[pin] = level;
        stamp(self);
        capture_put_char(&self->base, level);
        capture_put_char(&self->base, (char)('a' + pin));
        capture_put_char(&self->base, '\n');
    }
}

/// Sets a pin now, and lets `duration` pass.
static void hold(vcd_writer *self, lumisniff_pin pin, bool is_high, ticks duration) {
    drive(self, pin, is_high ? '1' : '0');
    self->now += duration;
}

/// Lets time pass until `lead` before an input's time, unless that is already past.
static void await(vcd_writer *self, lumisniff_ns time, ticks lead) {
    if (time == LUMISNIFF_NO_TIME) {
        return;
    }
    if (time > LUMISNIFF_TIME_LIMIT - 1000 * SECOND - self->shift) {
        self->base.error = "its times lie more than 126 years apart";
        return;
    }
    self->now = later(self->now, (time + self->shift + self->tick_ns / 2) / self->tick_ns - lead);
}

static void put_header(vcd_writer *self, unsigned pins) {
    FILE *out = self->base.out;
    const bool in_us = self->tick_ns >= 1000;
    fprintf(out, "$version lumiwire %s $end\n$comment %s at %lld %s $end\n", LUMI_VERSION,
            lumisniff_bus_name(self->bus), (long long)self->rate,
            self->bus == LUMISNIFF_LUMIBUS ? "baud" : "Hz");
    fprintf(out, "$timescale %d %s $end\n$scope module %s $end\n", in_us ? 1 : (int)self->tick_ns,
            in_us ? "us" : "ns", lumisniff_bus_name(self->bus));
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if ((pins & LUMISNIFF_BIT(pin)) != 0) {
            fprintf(out, "$var wire 1 %c %s $end\n", 'a' + pin,
                    lumisniff_pin_name((lumisniff_pin)pin));
        }
    }
    fputs("$upscope $end\n$enddefinitions $end\n", out);
}

/// Writes the header and the idle bus before the first symbol, which is at `time`.
static void begin(vcd_writer *self, lumisniff_ns time, bool is_cut) {
    if (self->has_begun) {
        return;
    }
    self->has_begun = true;
    const unsigned pins = capture_pins_of(self->bus) & ~LUMISNIFF_BIT(LUMISNIFF_PIN_TX);
    put_header(self, pins);
    // A byte's time of idle line shows a UART's reader that it does not begin inside one.
    const ticks lead = self->bus == LUMISNIFF_LUMIBUS ? 10 * self->period : self->period;
    if (time != LUMISNIFF_NO_TIME && time < 0) {
        self->shift = 4 * lead * self->tick_ns - time;
    }
    // A viewer would spend memory on every tick of a long wait.
    if (time > SECOND || is_cut) {
        await(self, time, is_cut ? 2 * lead : 4 * lead);
    }
    for (unsigned pin = 0; pin < LUMISNIFF_PIN_COUNT; pin++) {
        if ((pins & LUMISNIFF_BIT(pin)) != 0) {
            const bool is_high = pin == LUMISNIFF_PIN_LAT ? !is_cut : pin < LUMISNIFF_PIN_CLK;
            drive(self, (lumisniff_pin)pin, (char)(pin == LUMISNIFF_PIN_DO ? 'z' : '0' + is_high));
        }
    }
    self->now += is_cut ? 1 : later(lead, ticks_of(self, SHORTEST_LATCH_NS));
}

static void finish(vcd_writer *self, lumisniff_ns time) {
    begin(self, time, false);
    // sigrok's UART decoder takes a whole idle byte for the end of traffic.
    self->now += (self->bus == LUMISNIFF_LUMIBUS ? 12 : 1) * self->period;
    await(self, time, 0);
    stamp(self);
}

static void put_uart_byte(vcd_writer *self, uint8_t byte) {
    const ticks start = self->now;
    const unsigned frame = 0x200U | (unsigned)byte << 1;
    const int64_t divisor = self->rate * self->tick_ns;
    for (int bit = 0; bit < 10; bit++) {
        hold(self, LUMISNIFF_PIN_RX, (frame >> bit & 1) != 0, 0);
        self->now = start + ((bit + 1) * SECOND + divisor / 2) / divisor;
    }
}

static void put_break(vcd_writer *self, lumisniff_ns length) {
    const bool is_legal = length >= SHORTEST_BREAK_NS && length <= LONGEST_BREAK_NS;
    hold(self, LUMISNIFF_PIN_RX, false,
         later(ticks_of(self, is_legal ? length : BREAK_NS), 13 * self->period));
    self->sync_due = self->now + ticks_of(self, LONGEST_DELIMITER_NS);
    hold(self, LUMISNIFF_PIN_RX, true, later(ticks_of(self, SHORTEST_DELIMITER_NS), self->period));
}

static void write_lumibus(capture_writer *base, const lumisniff_symbol *symbol) {
    vcd_writer *self = (vcd_writer *)base;
    if (symbol->kind == LUMISNIFF_END) {
        finish(self, symbol->time);
    } else if (symbol->kind == LUMISNIFF_BREAK) {
        begin(self, symbol->time, false);
        await(self, symbol->time, 0);
        put_break(self, symbol->end - symbol->time);
    } else if (symbol->kind == LUMISNIFF_BYTES) {
        begin(self, symbol->time, false);
        const ticks earliest = self->now;
        await(self, symbol->time, 0);
        if (self->sync_due != 0 && symbol->bytes[0] == 0x55 && self->now > self->sync_due) {
            self->now = later(earliest, self->sync_due);
        }
        self->sync_due = 0;
        for (size_t i = 0; i < symbol->size; i++) {
            put_uart_byte(self, symbol->bytes[i]);
        }
    }
}

static void put_chain_bit(vcd_writer *self, size_t bit) {
    const capture_transfer *transfer = &self->transfer;
    const size_t byte = bit / 8;
    const unsigned mask = 0x80U >> bit % 8;
    hold(self, LUMISNIFF_PIN_DI, byte < transfer->in.size && (transfer->in.at[byte] & mask) != 0,
         0);
    if (byte < transfer->out.size) {
        hold(self, LUMISNIFF_PIN_DO, (transfer->out.at[byte] & mask) != 0, 0);
    }
    hold(self, LUMISNIFF_PIN_CLK, self->falling_edge, self->period / 2);
    hold(self, LUMISNIFF_PIN_CLK, !self->falling_edge, self->period - self->period / 2);
}

static void put_transfer(vcd_writer *self, const lumisniff_symbol *symbol) {
    capture_transfer *transfer = &self->transfer;
    const bool is_latched = symbol->kind == LUMISNIFF_LATCH;
    const ticks pause = later(self->period, ticks_of(self, SHORTEST_LATCH_NS));
    begin(self, transfer->time, is_latched && symbol->maybe_cut);
    if (self->bus == LUMISNIFF_VSB) {
        hold(self, LUMISNIFF_PIN_LAT, false, 0);
    }
    await(self, transfer->time, pause + self->period / 2);
    hold(self, LUMISNIFF_PIN_LAT, false, pause);
    const size_t bits = 8 * transfer->in.size + (is_latched ? symbol->value : 0);
    for (size_t bit = 0; bit < bits; bit++) {
        put_chain_bit(self, bit);
    }
    hold(self, LUMISNIFF_PIN_CLK, false, self->period);
    if (is_latched) {
        await(self, symbol->time, 0);
        drive(self, LUMISNIFF_PIN_DO, 'z');
        hold(self, LUMISNIFF_PIN_LAT, true, pause);
        hold(self, LUMISNIFF_PIN_LAT, self->bus == LUMISNIFF_SPI, 0);
    }
    transfer->in.size = transfer->out.size = 0;
}

static void write_chain(capture_writer *base, const lumisniff_symbol *symbol) {
    vcd_writer *self = (vcd_writer *)base;
    if (capture_gather(base, &self->transfer, symbol)) {
        put_transfer(self, symbol);
    }
    if (symbol->kind == LUMISNIFF_END) {
        finish(self, symbol->time);
    }
}

/// Lowers SCL, changes SDA in the middle of the low phase, and leaves SCL high for its phase.
static void put_i2c_bit(vcd_writer *self, bool is_high) {
    const ticks low = self->period - self->period / 2;
    hold(self, LUMISNIFF_PIN_SCL, false, low / 2);
    hold(self, LUMISNIFF_PIN_SDA, is_high, low - low / 2);
    hold(self, LUMISNIFF_PIN_SCL, true, self->period - low);
}

static void put_i2c_byte(vcd_writer *self, uint8_t byte, i2c_slot slot) {
    for (int bit = 7; bit >= 0; bit--) {
        put_i2c_bit(self, (byte >> bit & 1) != 0);
    }
    self->slot = slot;
}

static void close_slot(vcd_writer *self, bool is_refused) {
    if (self->slot != NO_SLOT) {
        put_i2c_bit(self, is_refused);
    }
    self->slot = NO_SLOT;
}

static void write_i2c(capture_writer *base, const lumisniff_symbol *symbol) {
    vcd_writer *self = (vcd_writer *)base;
    const bool is_open = self->levels[LUMISNIFF_PIN_SDA] == '0' || self->slot != NO_SLOT;
    const bool ends_read = self->slot == CONTROLLER_ACKNOWLEDGES;
    if (symbol->kind == LUMISNIFF_ADDRESS) {
        begin(self, symbol->time, false);
        close_slot(self, ends_read);
        if (is_open) {
            put_i2c_bit(self, true);
        }
        await(self, symbol->time, 0);
        hold(self, LUMISNIFF_PIN_SDA, false, self->period / 2);
        put_i2c_byte(self, symbol->value, DEVICE_ACKNOWLEDGES);
        self->is_reading = (symbol->value & 1) != 0;
    } else if (symbol->kind == LUMISNIFF_BYTES) {
        for (size_t i = 0; i < symbol->size; i++) {
            close_slot(self, false);
            await(self, symbol->time, self->period - self->period / 2);
            put_i2c_byte(self, symbol->bytes[i],
                         self->is_reading ? CONTROLLER_ACKNOWLEDGES : DEVICE_ACKNOWLEDGES);
        }
    } else if (symbol->kind == LUMISNIFF_NACK) {
        close_slot(self, true);
    } else if (symbol->kind == LUMISNIFF_STOP) {
        close_slot(self, ends_read);
        put_i2c_bit(self, false);
        await(self, symbol->time, 0);
        hold(self, LUMISNIFF_PIN_SDA, true, self->period);
    } else if (symbol->kind == LUMISNIFF_END) {
        close_slot(self, ends_read);
        finish(self, symbol->time);
    }
}

/// The coarsest timescale that draws a bit well, as viewers make a sample of every tick.
static int64_t choose_tick(lumisniff_bus bus, int64_t rate) {
    int64_t tick_ns = 1000;
    for (; tick_ns > 1; tick_ns /= 10) {
        const int64_t count = SECOND / (rate * tick_ns);
        const bool is_exact = SECOND % (rate * tick_ns) == 0;
        if (count >= (bus == LUMISNIFF_LUMIBUS ? 10 : is_exact ? 4 : 25)) {
            break;
        }
    }
    return tick_ns;
}

capture_writer *capture_vcd_writer(FILE *out, const capture_options *options) {
    static const uint32_t usual_rates[LUMISNIFF_BUS_COUNT] = {[LUMISNIFF_LUMIBUS] = 1000000,
                                                              [LUMISNIFF_VSB] = 2500000,
                                                              [LUMISNIFF_SPI] = 2500000,
                                                              [LUMISNIFF_I2C] = 400000};
    vcd_writer *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    self->base.out = out;
    self->base.write = options->bus == LUMISNIFF_LUMIBUS ? write_lumibus
                       : options->bus == LUMISNIFF_I2C   ? write_i2c
                                                         : write_chain;
    self->bus = options->bus;
    self->falling_edge = options->falling_edge;
    self->rate = options->baud != 0 ? options->baud : usual_rates[options->bus];
    self->tick_ns = choose_tick(self->bus, self->rate);
    self->period = ticks_of(self, (SECOND + self->rate - 1) / self->rate);
    self->stamped = -1;
    return &self->base;
}

/// The line decoders, on waveforms of random bytes.
#include <lumisniff/line.h>
#include <test/cross/board.h>
#include <test/cross/check.h>

static lumisniff_line *line;
static lumisniff_edge wires;
static uint8_t sent[48], decoded[sizeof sent];
static size_t decoded_size;

static void take(void) {
    for (const lumisniff_symbol *symbol; (symbol = lumisniff_line_take(line)) != NULL;) {
        digest(symbol->kind);
        digest((uint32_t)symbol->time);
        digest((uint32_t)((uint64_t)symbol->end >> 16));
        if (symbol->kind == LUMISNIFF_LINE_FINDING) {
            digest_finding(symbol->finding);
        } else if (symbol->kind == LUMISNIFF_BYTES) {
            decoded[decoded_size++ % sizeof decoded] = symbol->bytes[0];
        }
    }
}

static void hold(lumisniff_pin pin, bool high, uint32_t nanoseconds) {
    wires.high = (uint8_t)((wires.high & ~LUMISNIFF_BIT(pin)) | (unsigned)high << pin);
    lumisniff_line_put(line, &wires, 1);
    take();
    wires.time += nanoseconds;
}

static void begin(lumisniff_bus bus, unsigned pins, unsigned idle) {
    static union {
        int64_t alignment;
        uint8_t bytes[4096];
    } memory;
    const lumisniff_line_config config = {.bus = bus, .pins = (uint8_t)pins, .resolution_ns = 10};
    CHECK_OK(lumisniff_line_init(&line, &memory, sizeof memory, &config));
    wires = (lumisniff_edge){.time = -INT64_C(5000000000), .high = (uint8_t)idle};
    hold(LUMISNIFF_PIN_TX, false, 4000000000U);
    draw_bytes(sent, sizeof sent);
    decoded_size = 0;
}

static void end(const char *name) {
    lumisniff_line_end(line, wires.time + 1000000);
    take();
    CHECK_EQ(decoded_size, sizeof sent);
    CHECK_BYTES(decoded, sent, sizeof sent);
    digest_print(name);
}

static void check_uart(uint32_t bit_ns, bool with_reset) {
    begin(LUMISNIFF_LUMIBUS, LUMISNIFF_BIT(LUMISNIFF_PIN_RX), LUMISNIFF_BIT(LUMISNIFF_PIN_RX));
    if (with_reset) {
        hold(LUMISNIFF_PIN_RX, false, 200000);
        hold(LUMISNIFF_PIN_RX, true, 20000);
        sent[0] = 0x55;
    }
    for (size_t i = 0; i < sizeof sent; i++) {
        const unsigned bits = 0x600U | (unsigned)sent[i] << 1;
        for (unsigned bit = 0; bit < 11; bit++) {
            hold(LUMISNIFF_PIN_RX, (bits >> bit & 1) != 0, bit_ns);
        }
    }
    end("UART");
}

/// The highest of `count` bits first.
static void clock_out(lumisniff_pin clock, lumisniff_pin data, unsigned bits, unsigned count) {
    while (count-- != 0) {
        hold(clock, false, 250);
        hold(data, (bits >> count & 1) != 0, 250);
        hold(clock, true, 500);
    }
}

static void check_i2c(void) {
    const unsigned pins = LUMISNIFF_BIT(LUMISNIFF_PIN_SCL) | LUMISNIFF_BIT(LUMISNIFF_PIN_SDA);
    begin(LUMISNIFF_I2C, pins, pins);
    hold(LUMISNIFF_PIN_SDA, false, 500);
    clock_out(LUMISNIFF_PIN_SCL, LUMISNIFF_PIN_SDA, 0x50 << 2, 9);
    for (size_t i = 0; i < sizeof sent; i++) {
        clock_out(LUMISNIFF_PIN_SCL, LUMISNIFF_PIN_SDA, (unsigned)sent[i] << 1, 9);
    }
    clock_out(LUMISNIFF_PIN_SCL, LUMISNIFF_PIN_SDA, 0, 1);
    hold(LUMISNIFF_PIN_SDA, true, 500);
    end("I2C");
}

static void check_chain(void) {
    begin(LUMISNIFF_VSB,
          LUMISNIFF_BIT(LUMISNIFF_PIN_CLK) | LUMISNIFF_BIT(LUMISNIFF_PIN_DI) |
              LUMISNIFF_BIT(LUMISNIFF_PIN_LAT),
          0);
    for (size_t i = 0; i < sizeof sent; i++) {
        clock_out(LUMISNIFF_PIN_CLK, LUMISNIFF_PIN_DI, sent[i], 8);
    }
    hold(LUMISNIFF_PIN_LAT, true, 500);
    hold(LUMISNIFF_PIN_LAT, false, 500);
    end("chain");
}

void program(void) {
    check_uart(1000, true);
    check_uart(8681, false);
    check_uart(104167, false);
    check_i2c();
    check_chain();
    check_summary();
}

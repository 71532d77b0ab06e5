/// One device on a test board, reached only over its bus. Addresses and values in the tests are
/// the datasheets' numbers, not the library's constants.
#ifndef TEST_LUMIBUS_DEVICE_BOARD_H
#define TEST_LUMIBUS_DEVICE_BOARD_H

#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>

#include <lumibus/device.h>
#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>
#include <test/support/lumibus_reference.h>
#include <test/support/require.h>

/// Where a datasheet puts what both chips have.
typedef struct datasheet {
    const lumibus_model *model;
    unsigned leds;
    uint8_t syscfg, scaling, pwm, fs_fltl, flt_det_en, flt_config, short_flt, open_flt, sls_flt;
    uint8_t led_flags, chip_flags, cerrcnt;
    uint8_t tsd, tf, rset_sh, crcf, cmwf; ///< Bits of `chip_flags`.
    uint8_t full_scaling;
    double full_ma; ///< With 10 kΩ, and GCC and scaling at their highest.
} datasheet;

// clang-format off
static const datasheet lt3138 = {
    &is32lt3138_model, 18, 0x4A, 0x14, 0x26, 0x4B, 0x4C, 0x4D, 0x4E, 0x51, 0x54, 0x57, 0x57, 0x59,
    0x08, 0x80, 0x20, 0x40, 0x10, 0x7F, 100.0 * 63 / 64 * 127 / 128};
static const datasheet lt3132 = {
    &is32lt3132_model, 12, 0x03, 0x04, 0x10, 0x2E, 0x2F, 0x30, 0x31, 0x33, 0x35, 0x39, 0x38, 0x3A,
    0x01, 0x10, 0x02, 0x08, 0x20, 0xFF, 100.0};
// clang-format on

/// Its ID byte is 0x55.
#define OWN_DEVICE 0x15

static struct {
    const datasheet *sheet;
    lumibus_device device;
    lumibus_conditions world;
    lumi_us now;
} board;

/// Feeds bytes, and returns all that the device says to them as hex.
static inline const char *send_bytes(const uint8_t *bytes, size_t size) {
    static char said[512];
    size_t length = 0;
    said[0] = '\0';
    for (size_t at = 0; at < size;) {
        lumibus_reply reply;
        at += lumibus_device_feed(&board.device, bytes + at, size - at, &reply);
        for (size_t i = 0; i < reply.size; i++) {
            length +=
                (size_t)sprintf(said + length, length == 0 ? "%02X" : " %02X", reply.bytes[i]);
        }
    }
    return said;
}

static inline const char *send_hex(const char *hex) {
    uint8_t bytes[128];
    return send_bytes(bytes, reference_hex(bytes, hex));
}

/// Sends the bytes with the right CRC behind them.
static inline const char *send_sealed(const char *hex) {
    uint8_t bytes[128];
    const size_t size = reference_hex(bytes, hex) + 2;
    reference_seal(bytes, size);
    return send_bytes(bytes, size);
}

static inline void bus_reset(void) {
    lumibus_device_break(&board.device);
    send_hex("55");
}

static inline void pass_us(lumi_us time) {
    board.now += time;
    lumibus_device_advance(&board.device, board.now);
}

/// A new chip, shortly before the clock wraps, that has had no bus reset.
static inline void power_on(const datasheet *sheet, lumibus_device_config config) {
    board.sheet = sheet;
    cr_assert_eq(lumibus_device_init(&board.device, sheet->model, &config), LUMI_OK);
    board.world = *lumibus_device_conditions(&board.device);
    board.now = UINT32_MAX - 5000;
    pass_us(0);
}

static inline void start(const datasheet *sheet, uint8_t fail_safe_mode) {
    power_on(sheet,
             (lumibus_device_config){.device = OWN_DEVICE, .fail_safe_mode = fail_safe_mode});
    bus_reset();
}

static inline const char *put(unsigned reg, unsigned value) {
    uint8_t frame[37];
    const uint8_t body[] = {(uint8_t)reg, (uint8_t)value};
    return send_bytes(frame, reference_frame(frame, 0x80, OWN_DEVICE, body));
}

static inline void put_hex(unsigned reg, const char *hex) {
    uint8_t frame[37];
    uint8_t body[33] = {(uint8_t)reg};
    const size_t length = reference_hex(body + 1, hex);
    const uint8_t header = (uint8_t)(length == 32 ? 0x90 : 0x80 + length - 1);
    send_bytes(frame, reference_frame(frame, header, OWN_DEVICE, body));
}

/// The data of a read, as hex, from a response that the reference accepts.
static inline const char *get_hex(unsigned reg, unsigned length) {
    static char data[128];
    uint8_t frame[37];
    const uint8_t code = (uint8_t)(length == 32 ? 0x10 : length - 1);
    const uint8_t body[] = {(uint8_t)reg};
    const char *said = send_bytes(frame, reference_frame(frame, 0xC0 | code, OWN_DEVICE, body));
    REQUIRE(reference_hex(frame, said) == length + 4 && reference_is_frame(frame, length + 4));
    REQUIRE(frame[0] == code && frame[1] == 0x55);
    snprintf(data, sizeof data, "%.*s", (int)(3 * length - 1), said + 6);
    return data;
}

static inline unsigned get(unsigned reg) {
    return (unsigned)strtoul(get_hex(reg, 1), NULL, 16);
}

static inline const char *update(void) {
    return send_sealed("98 55");
}

static inline const char *registers_reset(void) {
    return send_sealed("9E 55");
}

/// Gives every output its highest scaling and a PWM value whose low four bits are 0.
static inline void light_all(unsigned pwm) {
    for (unsigned led = 0; led < board.sheet->leds; led++) {
        put(board.sheet->scaling + led, board.sheet->full_scaling);
        put(board.sheet->pwm + (board.sheet == &lt3138 ? led / 2 * 3 + led % 2 : led), pwm >> 4);
    }
    update();
}

static inline bool pin_low(void) {
    return lumibus_device_fault_pin_low(&board.device);
}

static inline double milliamperes(unsigned led) {
    return lumibus_device_current(&board.device, led) / 1e6;
}

/// Changes one condition.
#define INJECT(member, value)                                                                      \
    (board.world.member = (value), lumibus_device_inject(&board.device, &board.world))

#define EXPECT(found, wanted) expect_number(__FILE__, __LINE__, (found), (wanted))
#define EXPECT_MA(led, wanted) EXPECT(milliamperes(led), wanted)
#define EXPECT_HEX(found, wanted) expect_text(__FILE__, __LINE__, (found), (wanted))

/// FAULTB reaches that level after just this long.
#define EXPECT_PIN_AFTER(time, low)                                                                \
    (pass_us((time)-1), EXPECT(pin_low(), !(low)), pass_us(1), EXPECT(pin_low(), low))

/// To within two millionths, which for a current is 2 nA.
static inline void expect_number(const char *file, int line, double found, double wanted) {
    if (fabs(found - wanted) > 2e-6) {
        cr_assert_fail("%s:%d, %u LEDs: %.9g, not %.9g", file, line, board.sheet->leds, found,
                       wanted);
    }
}

static inline void expect_text(const char *file, int line, const char *found, const char *wanted) {
    if (strcmp(found, wanted) != 0) {
        cr_assert_fail("%s:%d, %u LEDs: '%s', not '%s'", file, line, board.sheet->leds, found,
                       wanted);
    }
}

/// A test whose body runs for each chip's `sheet`.
#define TEST_BOTH(suite, name)                                                                     \
    static void suite##_##name##_on(const datasheet *sheet);                                       \
    Test(suite, name) {                                                                            \
        suite##_##name##_on(&lt3138);                                                              \
        suite##_##name##_on(&lt3132);                                                              \
    }                                                                                              \
    static void suite##_##name##_on(const datasheet *sheet)

#endif

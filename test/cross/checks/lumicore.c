/// Fields, time and text: the arithmetic that is wider than a 16-bit int.
#include <i2cmap/matrix.h>
#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>
#include <lumicore/units.h>
#include <test/cross/board.h>
#include <test/cross/check.h>
#include <vsb/is31fl3749.h>

static char chars[48];
static lumi_text text;

#define CHECK_TEXT(call, wanted)                                                                   \
    (lumi_text_init(&text, chars, sizeof chars), call, CHECK_BYTES(chars, wanted, sizeof(wanted)))

static void check_fields(void) {
    uint8_t word[6] = {0x01, 0x23, 0x45, 0x67, 0x89, 0xAB};
    const lumi_field widest = LUMI_WIDE_FIELD(1, 0xDE00U, 6, 35, 4);
    CHECK_EQ(lumi_field_get(widest, word, 0xDE00), 0x3456789A);
    lumi_field_set(widest, word, 0xDE00, 0xFEDCBA98);
    CHECK_BYTES(word, "\x01\x2F\xED\xCB\xA9\x8B", 6);

    for (unsigned low = 0; low < 16; low++) {
        for (unsigned width = 1; width <= 32; width++) {
            const lumi_field field = LUMI_WIDE_FIELD(200, 0x8000U, 6, low + width - 1, low);
            lumi_field_set(field, word, 0x8000, draw(0));
            digest_bytes(word, sizeof word);
            digest(lumi_field_get(field, word, 0x8000));
            digest(lumi_field_mask(field));
        }
    }
    digest_print("fields");
}

static void check_indices(void) {
    CHECK_EQ(IS31FL3749_PWM(3, 23), 0x04786601);
    CHECK_EQ(IS31FL3749_PWM(128, 0), 0);
    CHECK_EQ(IS32LT3138_PWM_H(0x10001), 0);
    for (int32_t wrap = -0x10000; wrap <= 0x10000; wrap += 0x8000) {
        for (int index = -2; index < 26; index++) {
            digest(IS32LT3138_SCA(index) ^ IS32LT3138_DEFLED((unsigned)index));
            digest(IS32LT3138_PWM_L(wrap + index));
            digest(IS31FL3749_PWM(wrap + index % 5, index));
            digest(I2CMAP_ABM(wrap + index));
            digest(IS32LT3138_DEF_PWM(index) ^ IS32LT3132_ADC_L(wrap + index));
        }
    }
    digest_print("indices");
}

static void check_text(void) {
    CHECK_TEXT(lumi_text_add_number(&text, INT64_MIN), "-9223372036854775808");
    CHECK_TEXT(lumi_text_add_fixed(&text, -1250, 3), "-1.250");
    CHECK_TEXT(lumi_text_add_hex(&text, 0xFEDC0123, 2), "0xFEDC0123");
    const lumi_meaning percent = {
        .unit = "%", .multiplier = 100000, .divisor = 65536, .decimals = 3};
    CHECK_TEXT(lumi_text_add_meaning(&text, &percent, 0xFFFF), "99.998%");
    const lumi_meaning outputs = {.bit_prefix = "OUT"};
    CHECK_TEXT(lumi_text_add_meaning(&text, &outputs, 0x810001), "OUT0 OUT16 OUT23");
}

void program(void) {
    check_fields();
    check_indices();
    check_text();
    CHECK(lumi_reached(5, UINT32_MAX - 5));
    CHECK(!lumi_reached(0x10005, 0x20000));
    CHECK_EQ(lumi_saturate(UINT64_C(1) << 32), UINT32_MAX);
    check_summary();
}

#include <criterion/criterion.h>

#include <lumicore/finding.h>
#include <lumicore/status.h>
#include <lumicore/values.h>

static char chars[512];
static lumi_text text;

#define EXPECT(call, wanted)                                                                       \
    do {                                                                                           \
        lumi_text_init(&text, chars, sizeof chars);                                                \
        (call);                                                                                    \
        cr_assert_str_eq(chars, wanted, "gave '%s'", chars);                                       \
    } while (0)

Test(text, numbers) {
    EXPECT(lumi_text_add_number(&text, 0), "0");
    EXPECT(lumi_text_add_number(&text, INT64_MIN), "-9223372036854775808");
    EXPECT(lumi_text_add_fixed(&text, -1250, 3), "-1.250");
    EXPECT(lumi_text_add_fixed(&text, 7, 3), "0.007");
    EXPECT(lumi_text_add_fixed(&text, INT64_MIN, 99), "-9.223372036854775808");
    EXPECT(lumi_text_add_hex(&text, 0x1F, 4), "0x001F");
    EXPECT(lumi_text_add_hex(&text, 0, 0), "0x0");
    EXPECT(lumi_text_add_hex(&text, UINT32_MAX, 99), "0xFFFFFFFF");
    EXPECT(lumi_text_add_bytes(&text, (const uint8_t *)"\x1F\xA0", 2, ' '), "1f a0");
    EXPECT(lumi_text_add_bytes(&text, (const uint8_t *)"\x1F\xA0", 2, '\0'), "1fa0");
}

Test(text, what_does_not_fit_is_dropped) {
    char small[5];
    lumi_text_init(&text, small, sizeof small);
    lumi_text_add(&text, "abcd");
    cr_assert_not(text.truncated);
    lumi_text_add_char(&text, 'e');
    cr_assert(text.truncated && text.length == 4 && strcmp(small, "abcd") == 0);

    lumi_text_init(&text, small, sizeof small);
    lumi_text_add_bytes(&text, (const uint8_t *)"\1\2", 2, ' ');
    cr_assert(text.truncated && strcmp(small, "01") == 0);
}

Test(text, every_status_has_its_own_name) {
    for (lumi_status first = LUMI_OK; first <= LUMI_ERROR_FORBIDDEN; first++) {
        cr_assert_gt(strlen(lumi_status_message(first)), 0);
        for (lumi_status second = first + 1; second <= LUMI_ERROR_FORBIDDEN + 1; second++) {
            cr_assert_str_neq(lumi_status_name(first), lumi_status_name(second));
        }
    }
}

#define MODE LUMI_FIELD(200, 0, 0, 2)
#define LEVEL_HIGH LUMI_FIELD(200, 1, 0, 8)
#define LEVEL_LOW LUMI_FIELD(200, 2, 4, 4)

static const lumi_meaning modes = {LUMI_NAMES("idle", NULL, "run")};
static const lumi_meaning volts = {
    .unit = " V", .multiplier = 5, .offset = -10, .divisor = 4, .decimals = 1};
static const lumi_meaning pins = {.bit_prefix = "P", .first_bit = 7};
static const lumi_register_info registers[] = {
    {"CTRL", "", LUMI_FIELDS({"MODE", "", &modes, MODE, 0, 0}), 1, 0},
    {"LEVEL_H", "", LUMI_FIELDS({"LEVEL", "", &volts, LEVEL_HIGH, LEVEL_LOW, 0}), 1, 1},
    {"LEVEL_L", "", LUMI_FIELDS({"LEVEL", "", &volts, LEVEL_LOW, 0, LEVEL_HIGH}), 1, 2},
    {"WIDE", "", LUMI_FIELDS({"SPAN", "", NULL, LUMI_WIDE_FIELD(200, 4, 2, 11, 4), 0, 0}), 2, 4},
    {"BLOCK", "", NULL, 0, 2, 6},
};
static const lumi_chip_info chip = {"X", "", NULL, registers, 5, {"SW", 1, 2}, {"CS", 0, 3}, NULL};

Test(info, meanings) {
    EXPECT(lumi_text_add_meaning(&text, &modes, 2), "run");
    EXPECT(lumi_text_add_meaning(&text, &modes, 1), "reserved");
    EXPECT(lumi_text_add_meaning(&text, &modes, 3), "reserved");
    EXPECT(lumi_text_add_meaning(&text, &volts, 0), "-0.3 V");
    EXPECT(lumi_text_add_meaning(&text, &volts, 12), "1.3 V");
    EXPECT(lumi_text_add_meaning(&text, &pins, 5), "P7 P9");
    EXPECT(lumi_text_add_meaning(&text, &pins, 0), "none");
}

Test(info, names) {
    EXPECT(lumi_text_add_led(&text, &chip, 5), "SW2.CS2");
    EXPECT(lumi_text_add_led(&text, &(lumi_chip_info){.columns = {"OUT", 1, 18}}, 17), "OUT18");
    cr_assert_eq(lumi_led_count(&chip), 6);
    cr_assert(lumi_same_name("a{", "A{") && !lumi_same_name("{", "["));
    EXPECT(lumi_text_add_register(&text, &chip, 7), "BLOCK+0x01");
    EXPECT(lumi_text_add_register(&text, &chip, 3), "0x03");
    EXPECT(lumi_text_add_register(&text, NULL, 0), "0x00");
    cr_assert_eq(lumi_register_named(&chip, "wide"), &registers[3]);
    cr_assert_eq(lumi_field_named(&chip, "Level"), registers[1].fields);
    cr_assert(lumi_register_named(&chip, "wid") == NULL &&
              lumi_field_named(&chip, "MODE{") == NULL);
}

Test(info, values_join_split_parts_and_skip_part_registers) {
    static const uint8_t bytes[] = {0x02, 0x01, 0x20, 0xEE, 0x0A, 0xB0, 0xEE, 0xEE};
    EXPECT(lumi_text_add_values(&text, &chip, 0, bytes, 8),
           "CTRL = 0x02\n  MODE = 2 (run)\nLEVEL = 0x012 (2.0 V)\nWIDE = 0a b0\n  SPAN = 0xAB\n");
    EXPECT(lumi_text_add_values(&text, &chip, 1, bytes + 1, 1), "LEVEL[11:4] = 0x01\n");
    EXPECT(lumi_text_add_values(&text, &chip, 2, bytes + 2, 3), "LEVEL[3:0] = 0x2\n");
    EXPECT(lumi_text_add_values(&text, &chip, 5, bytes + 5, 1), "");
}

Test(info, findings_fill_in_their_placeholders) {
    const lumi_finding finding = {.address = 4, .led = 0, .value = 1500, .wanted = 10};
    const lumi_finding_info info = {
        "x", "{register} of {led}: {value:milli}, {value:hex}.",
        "Use {wanted} or {wanted:hex} {wanted:hex16} {other} {{value} {value?"};
    EXPECT(lumi_text_add_finding(&text, &finding, &info, &chip),
           "WIDE of SW1.CS0: 1.500, 0x05DC. Use 10 or 0x0A 0x000A {other} {value} ?");
    EXPECT(lumi_text_add_finding(&text, &finding, &(lumi_finding_info){"x", "{register}", "{led}"},
                                 NULL),
           "0x04 {led}");
    const lumi_finding_info paged = {"x", "{register:paged}", ""};
    EXPECT(lumi_text_add_finding(&text, &finding, &paged, &chip), "WIDE");
    EXPECT(lumi_text_add_finding(&text, &(lumi_finding){.address = 0xB0A}, &paged, NULL),
           "page 11, register 0x0A");
}

#include <criterion/criterion.h>

#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>
#include <lumicore/values.h>
#include <test/support/lumibus_reference.h>

/// Access and default of addresses 00h to 59h, read off the datasheets' register maps.
/// 'w' is read and write, 'r' read-only, '-' not listed.
static void expect_map(const lumibus_chip *chip, const char *access, const char *defaults) {
    uint8_t wanted[LUMIBUS_REGISTER_COUNT];
    cr_assert_eq(strlen(access), LUMIBUS_REGISTER_COUNT);
    cr_assert_eq(reference_hex(wanted, defaults), LUMIBUS_REGISTER_COUNT);
    for (uint16_t address = 0; address < LUMIBUS_REGISTER_COUNT; address++) {
        const lumi_registers *run = lumi_regmap_at(lumibus_chip_map(chip), address);
        cr_assert_eq("-r?w"[run->access & LUMI_READ_WRITE], access[address], "%02X", address);
        cr_assert_eq(run->reset, wanted[address], "%02X", address);
    }
}

Test(chips, is32lt3138_map) {
    expect_map(&is32lt3138_chip,
               "wwww---wwwwwwwww"
               "wwwwwwwwwwwwwwww"
               "wwwwwwwwwwwwwwww"
               "wwwwwwwwwwwwwwww"
               "wwwwwwwwwwwwwwrr"
               "rrrrrrrw-w",
               "06 3F 00 01 00 00 00 00 00 00 00 00 00 00 00 00 "
               "00 00 00 00 7F 7F 7F 7F 7F 7F 7F 7F 7F 7F 7F 7F "
               "7F 7F 7F 7F 7F 7F 00 00 00 00 00 00 00 00 00 00 "
               "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 "
               "00 00 00 00 00 00 00 00 00 00 08 04 0F 63 00 00 "
               "00 00 00 00 00 00 00 00 00 00");
    cr_assert_eq(lumibus_chip_led_count(&is32lt3138_chip), 18);
}

Test(chips, is32lt3132_map) {
    expect_map(&is32lt3132_chip,
               "wwwwwwwwwwwwwwww"
               "wwwwwwwwwwwwwwww"
               "wwwwwwwwwwwwwwww"
               "wrrrrrrwwwwwwwwr"
               "rrrrrrrrrrrrrrrr"
               "rrrrrrrrww",
               "0E 3F 03 00 00 00 00 00 00 00 00 00 00 00 00 00 "
               "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 "
               "00 00 00 00 00 00 00 00 00 00 00 00 00 00 04 0F "
               "63 00 00 00 00 00 00 9F 00 00 00 00 00 00 02 00 "
               "00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 "
               "00 00 00 00 00 00 00 00 03 18");
    cr_assert_eq(lumibus_chip_led_count(&is32lt3132_chip), 12);
}

static void expect_values(const lumi_chip_info *chip, uint16_t first, const char *hex,
                          const char *wanted) {
    uint8_t bytes[32];
    char chars[2048];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    lumi_text_add_values(&text, chip, first, bytes, reference_hex(bytes, hex));
    cr_assert(strstr(chars, wanted) != NULL, "%s\nlacks\n%s", chars, wanted);
}

Test(chips, is32lt3138_values) {
    const lumi_chip_info *chip = &is32lt3138_info;
    expect_values(chip, 0x26, "1F 2F 3F", "PWM1 = 0x1FF (12.5%)\nPWM2 = 0x2F3 (18.4%)\n");
    expect_values(chip, 0x3E, "80 FF F0", "PWM17 = 0x800 (50.0%)\nPWM18 = 0xFFF (100.0%)\n");
    expect_values(chip, 0x27, "2F 3F", "PWM2 = 0x2F3 (18.4%)\nPWM1[3:0] = 0xF\n");
    expect_values(chip, 0x14, "40", "SCA1 = 0x40 (50.0%)\n");
    expect_values(chip, 0x00, "18", "PFS = 1 (7+5-bit, 24 kHz)\n  CM = 1");
    expect_values(chip, 0x4A, "08", "CMWTAP = 4 (watchdog 128 ms)");
    expect_values(chip, 0x49, "21", "LED18_SLSTH = 2 (3.9 V)\n  LED17_SLSTH = 1 (3.2 V)");
    expect_values(chip, 0x4B, "74", "SHORT_FLT = 7 (reserved)\n  FLT_UV = 4 (8 V)");
    expect_values(chip, 0x4D, "63", "SHCR = 1 (reduced to 4 mA)");
    expect_values(chip, 0x4D, "63", "FT = 3 (256 us)");
    expect_values(chip, 0x53, "21", "OPEN_FLT3 = 0x21 (OUT13 OUT18)");
    expect_values(chip, 0x13, "80", "DEF_PWM18 = 8 (50.0%)");
}

Test(chips, is32lt3132_values) {
    const lumi_chip_info *chip = &is32lt3132_info;
    expect_values(chip, 0x10, "1F 2F 3F",
                  "PWM0[11:4] = 0x1F\nPWM1[11:4] = 0x2F\nPWM2[11:4] = 0x3F\n");
    expect_values(chip, 0x1B, "80 0 0 0 0 0 0 0 0 0 0 0 1", "PWM11 = 0x801 (50.0%)");
    expect_values(chip, 0x02, "03", "OFS = 3 (12-bit 500 Hz,");
    expect_values(chip, 0x2E, "04", "FLT_UV = 4 (7.8 V)");
    expect_values(chip, 0x32, "21", "SHORT_FLT2 = 0x21 (OUT6 OUT11)");
    expect_values(chip, 0x59, "18", "WDT2_MAX = 3 (watchdog 64 ms)\n  WDT2_MIN = 0 (8 ms)");
    expect_values(chip, 0xAD, "11", "OTP_CMD = 1 (burn)\n  OTP_SEL = 1 (zone A)");
    expect_values(chip, 0xAD, "B1", "OTP_CMD = 3 (read)");
    // Formulas 14 to 18: 513/1024 of 2.5 V, times the divider; 0.982 V is 25 °C.
    expect_values(chip, 0x49, "00 00 00 80 40", "ADC_OUT11 = 0x201 (10020 mV)");
    expect_values(chip, 0x4E, "80 00", "ADC_VPTAT = 0x200 (96.4 °C)");
    expect_values(chip, 0x4E, "40 00", "ADC_VPTAT = 0x100 (-70.1 °C)");
    expect_values(
        chip, 0x50, "80 00 80 00 80 00",
        "ADC_VDD = 0x200 (6250 mV)\nADC_VIN = 0x200 (10000 mV)\nADC_VBG = 0x200 (1250 mV)");
}

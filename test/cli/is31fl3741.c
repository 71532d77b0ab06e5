#include <test/cli/i2c_traffic.h>

static void select_page(unsigned page) {
    traffic_write(0xFE, 0xC5, 1);
    traffic_write(0xFD, page, 1);
}

/// All cells of two pages, in writes of at most `burst`.
static void fill(unsigned first_page, unsigned value, unsigned burst) {
    select_page(first_page);
    traffic_fill(0x00, value, 180, burst);
    select_page(first_page + 1);
    traffic_fill(0x00, value, 171, burst);
}

#define FULL "3.739 mA\n"
#define HEADING "IS31FL3741, device 0x30\n"

/// No reset. It scales the LEDs that are fitted one by one, and sends whole pictures.
Test(is31fl3741, a_start_like_that_of_qmk_lights_its_leds) {
    traffic_begin(0x30);
    select_page(4);
    traffic_write(0x00, 0x01, 1);
    traffic_write(0x01, 0xFF, 1);
    traffic_write(0x02, 0x77, 1);
    fill(2, 0x00, 1);
    traffic_write(0x5A, 0xFF, 1);
    fill(0, 0x00, 18);
    traffic_write(0x5A, 0xFF, 1);
    expect_findings_of("is31fl3741", "");
    expect_lit("is31fl3741", HEADING "  SW1.CS31    " FULL);
}

/// It reads the ID, and trusts the page to outlast the reset.
Test(is31fl3741, a_start_like_that_of_adafruit_lights_its_leds) {
    traffic_begin(0x30);
    traffic_read(0xFC, 0x60);
    select_page(4);
    traffic_write(0x3F, 0xAE, 1);
    traffic_write(0x01, 0xFF, 1);
    traffic_read(0x00, 0x00);
    traffic_write(0x00, 0x01, 1);
    fill(2, 0xFF, 30);
    select_page(0);
    traffic_write(0xB3, 0xFF, 1);
    expect_findings_of("is31fl3741a", "");
    expect_lit("is31fl3741a", HEADING "  SW6.CS30    " FULL);
}

/// It selects the page for every access. The LED matrix of a Framework laptop scans eight rows.
Test(is31fl3741, a_start_like_that_of_framework_lights_its_leds) {
    static const unsigned settings[][2] = {{0x3F, 0xAE}, {0x00, 0x00}, {0x01, 0xFF},
                                           {0x00, 0x01}, {0x00, 0x11}, {0x36, 0x0B}};
    traffic_begin(0x30);
    for (size_t i = 0; i < LUMI_COUNT(settings); i++) {
        select_page(4);
        traffic_write(settings[i][0], settings[i][1], 1);
    }
    fill(2, 0xFF, 180);
    fill(0, 0x00, 180);
    traffic_write(0x1E, 0xFF, 1);
    expect_findings_of("is31fl3741", "");
    traffic_write(0x3C, 0xFF, 1); // The ninth row, where it has no LEDs.
    expect_findings_of("is31fl3741", "row-unscanned\n");
    expect_lit("is31fl3741", HEADING "  SW8.CS1     4.206 mA\n");
}

Test(is31fl3741, check_finds_what_keeps_an_led_dark) {
    traffic_begin(0x33);
    select_page(1);
    traffic_write(0xAA, 0x80, 1);
    expect_findings_of("is31fl3741", "cut-start\n");
    select_page(4);
    traffic_write(0x00, 0x01, 2);
    expect_findings_of("is31fl3741", "scaling-zero\n");
    traffic_write(0x3F, 0xAE, 1);
    traffic_write(0x36, 0x04, 1);
    traffic_read(0x03, 0x00);
    select_page(1);
    traffic_write(0xAA, 0x80, 2);
    expect_findings_of(
        "is31fl3741",
        "reserved\nno-detection\npast-end\npwm-in-shutdown\ngcc-zero\nscaling-zero\n");
    expect_output(
        "lumiwire check --chip is31fl3741 $SCRATCH/traffic | grep -c 'SW9.CS39.*SCALING2+0xAA'",
        "1\n");
}

Test(is31fl3741, decode_names_the_leds_of_either_page) {
    traffic_begin(0x30);
    select_page(3);
    traffic_write(0x59, 0x07, 2);
    select_page(4);
    traffic_read(0x2F, 0x41);
    expect_output(
        "lumiwire decode --chip is31fl3741 $SCRATCH/traffic | grep SW",
        "  SW1.CS31=7\n  SW9.CS30=7\n  SW9.CS33=fault SW9.CS34=ok SW9.CS35=ok SW9.CS36=ok "
        "SW9.CS37=ok SW9.CS38=ok SW9.CS39=fault\n");
}

Test(is31fl3741, encode_lights_an_led_and_resets_by_a_write) {
    expect_output("lumiwire encode --chip is31fl3741 reset",
                  "w2@0x30 0xfe 0xc5\nw2@0x30 0xfd 0x04\nw2@0x30 0x3f 0xae\n");
    expect_output("lumiwire encode --chip is31fl3741 write SW9.CS39=255 SW1.CS1=255 SCALING1+0=51 "
                  "GCC=255 SSD=1 > $SCRATCH/traffic",
                  "");
    expect_lit("is31fl3741", HEADING "  SW1.CS1     0.748 mA\n  SW9.CS39    " FULL);
    expect_output("lumiwire encode --chip is31fl3741 update 2>&1 | grep -c 'has no update'", "1\n");
    expect_output(
        "lumiwire encode --chip is31fl3741 --device 0x50 reset 2>&1 | grep -c '0x30 to 0x33'",
        "1\n");
}

/// That is more devices than one sniffer watches.
Test(is31fl3741, is_followed_beside_sixteen_other_chips) {
    traffic_begin(0x30);
    for (unsigned round = 0; round < 3; round++) {
        for (unsigned device = 0x4F; device <= 0x5F; device++) {
            traffic_address(device == 0x4F ? 0x30 : device);
            traffic_write(round == 0 ? 0xFE : round == 1 ? 0xFD : 0x00, round == 0 ? 0xC5 : 1, 1);
        }
    }
    expect_output("lumiwire decode --chip is31fl3733 --chip 0x30=is31fl3741 $SCRATCH/traffic | "
                  "grep -c 'page 1  PWM'",
                  "17\n");
}

Test(is31fl3741, an_8_bit_address_gets_the_list_of_those_that_it_can_have) {
    traffic_begin(0x30);
    expect_output("lumiwire check --chip 0x60=is31fl3741 $SCRATCH/traffic 2>&1 | "
                  "grep -c 'chip: IS31FL3741 cannot be at 0x60.*0x30 to 0x33'",
                  "1\n");
}

Test(is31fl3741, encode_reads_the_pwm_of_an_led) {
    expect_output("lumiwire encode --chip is31fl3741 read SW9.CS39",
                  "w2@0x30 0xfe 0xc5\nw2@0x30 0xfd 0x01\nw1@0x30 0xaa r1@0x30\n");
}

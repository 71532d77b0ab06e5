#include <test/cli/i2c_traffic.h>

#define FUNCTIONS 0x0B
#define FULL "3.222 mA\n"
#define HEADING "IS31FL3731, device 0x74\n"

static void set(unsigned page, unsigned reg, unsigned value) {
    traffic_write(0xFD, page, 1);
    traffic_write(reg, value, 1);
}

/// It clears one frame in shutdown, byte by byte, and may switch on the help against ghosting.
Test(is31fl3731, a_start_like_that_of_qmk_lights_its_leds) {
    traffic_begin(0x74);
    set(FUNCTIONS, 0x0A, 0x00);
    traffic_write(0xC2, 0x10, 1);
    traffic_fill(0x00, 0x00, 2, 1);
    traffic_write(0x06, 0x00, 1);
    traffic_write(0xFD, 0, 1);
    traffic_fill(0x00, 0x00, 0xB4, 1);
    set(FUNCTIONS, 0x0A, 0x01);
    set(0, 0x03, 0x01);
    traffic_fill(0x24, 0x00, 144, 16);
    traffic_write(0x3C, 0xFF, 1);
    expect_findings_of("is31fl3731", "");
    expect_lit("is31fl3731", HEADING "  C2.9        " FULL);
}

static void start_like_adafruit(void) {
    traffic_begin(0x74);
    set(FUNCTIONS, 0x0A, 0x00);
    set(FUNCTIONS, 0x0A, 0x01);
    set(FUNCTIONS, 0x00, 0x00);
    set(FUNCTIONS, 0x01, 0x00);
    traffic_write(0xFD, 0, 1);
    traffic_fill(0x24, 0x00, 144, 24);
    for (unsigned i = 0; i < 8 * 18; i++) {
        set(i / 18, i % 18, 0xFF);
    }
    set(FUNCTIONS, 0x06, 0x00);
}

/// It wakes the chip first, and switches every LED of every frame on.
Test(is31fl3731, a_start_like_that_of_adafruit_lights_its_leds) {
    start_like_adafruit();
    set(0, 0xB3, 0xFF);
    expect_findings_of("is31fl3731", "");
    set(1, 0x24, 0xFF);
    expect_findings_of("is31fl3731", "frame-hidden\n");
    expect_lit("is31fl3731", HEADING "  C9.16       " FULL);
}

/// Two frames take turns, and the last picture may be dark.
Test(is31fl3731, a_start_like_that_of_pimoroni_lights_its_leds) {
    traffic_begin(0x74);
    set(FUNCTIONS, 0x0A, 0x00);
    set(FUNCTIONS, 0x0A, 0x01);
    set(FUNCTIONS, 0x00, 0x00);
    traffic_write(0x06, 0x00, 1);
    for (unsigned page = 2; page-- > 0;) {
        traffic_write(0xFD, page, 1);
        traffic_write(0x00, 0xFF, 17);
    }
    traffic_write(0xFD, 1, 1);
    traffic_fill(0x24, 0x00, 144, 32);
    traffic_write(0x34, 0xFF, 1);
    set(FUNCTIONS, 0x01, 1);
    expect_findings_of("is31fl3731", "");
    expect_lit("is31fl3731", HEADING "  C2.1        " FULL);
    traffic_write(0xFD, 0, 1);
    traffic_fill(0x24, 0x00, 144, 32);
    set(FUNCTIONS, 0x01, 0);
    expect_findings_of("is31fl3731", "");
    expect_lit("is31fl3731", HEADING);
}

Test(is31fl3731, check_finds_what_keeps_an_led_dark) {
    start_like_adafruit();
    set(2, 0x25, 0x80);
    expect_findings_of("is31fl3731", "frame-hidden\n");
    set(FUNCTIONS, 0x01, 2);
    expect_findings_of("is31fl3731", "");
    set(2, 0x01, 0x00);
    set(2, 0x2C, 0x80);
    set(8, 0x00, 0x00);
    expect_findings_of("is31fl3731", "bad-page\nled-off\n");
    expect_output(
        "lumiwire check --chip is31fl3731 $SCRATCH/traffic | grep -c 'C1.9 .*FRAME3_ON+0x01'",
        "1\n");
    set(2, 0x01, 0x01);
    set(FUNCTIONS, 0x00, 0x08);
    expect_findings_of("is31fl3731", "bad-page\n");
    traffic_write(0x00, 0x00, 13);
    set(0, 0x24, 0x01);
    expect_findings_of("is31fl3731", "bad-page\npwm-in-shutdown\n");
}

Test(is31fl3731, decode_names_the_leds_of_any_frame) {
    traffic_begin(0x77);
    traffic_write(0xFD, 7, 1);
    traffic_write(0x23, 0x80, 2);
    expect_output("lumiwire decode --chip is31fl3731 $SCRATCH/traffic | tail -3",
                  "write     device 0x77  page 7  FRAME8_BLINK+0x11..FRAME8_PWM: 80 80\n"
                  "  C9.9=steady C9.10=steady C9.11=steady C9.12=steady C9.13=steady C9.14=steady "
                  "C9.15=steady C9.16=blinks\n  C1.1=128\n");
}

Test(is31fl3731, encode_draws_in_the_frame_on_show_without_a_key) {
    expect_output("lumiwire encode --chip is31fl3731 write c1.2=5 PFS=1 SSD=1",
                  "w2@0x74 0xfd 0x01\nw2@0x74 0x00 0x02\nw2@0x74 0x25 0x05\n"
                  "w2@0x74 0xfd 0x0b\nw2@0x74 0x01 0x01\nw2@0x74 0x0a 0x01\n");
    expect_output("lumiwire encode --chip is31fl3731 reset 2>&1 | grep -c 'has no reset'", "1\n");
    expect_output(
        "lumiwire encode --chip is31fl3731 write SW1.CS1=1 2>&1 | grep -c 'C1.1 to C9.16'", "1\n");
}

Test(is31fl3731, encode_takes_the_spelling_of_the_datasheet) {
    expect_output("lumiwire encode --chip is31fl3731 write C1-2=5",
                  "w2@0x74 0xfd 0x00\nw2@0x74 0x00 0x02\nw2@0x74 0x25 0x05\n");
    expect_output("lumiwire encode --chip is31fl3731 read C9-16",
                  "w2@0x74 0xfd 0x00\nw1@0x74 0xb3 r1@0x74\n");
    expect_output("lumiwire encode --chip is31fl3731 write B-EN=1 2>&1 | grep -c B_EN", "1\n");
}

Test(is31fl3731, regs_says_that_frames_are_undefined_at_power_on) {
    expect_output("lumiwire regs --chip is31fl3731 | grep -c 'FRAME.*undefined at power-on'",
                  "24\n");
}

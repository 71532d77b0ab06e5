/// The IS32LT3132's one-time memory.
#include <test/lumibus/device_board.h>

#define BLANK "00 00 00 00 00 00 00 00 00 00 00"
#define ZONE "80 15 01 3F 00 12 34 56 78 9A BC"

static void unlock(void) {
    put(0xFC, 0xA5);
    put(0xFC, 0x69);
}

static void stage(const char *zone, unsigned protect) {
    unlock();
    put_hex(0xB0, zone);
    put(0xBB, 0x5A);
    put(0xBC, protect);
}

static void command(unsigned control) {
    put(0xAD, control);
    pass_us(1000);
}

static const char *after_power_cycle(void) {
    lumibus_device_power_cycle(&board.device);
    bus_reset();
    return get_hex(0xB0, 11);
}

Test(device_otp, only_a5_then_69_unlocks) {
    static const struct {
        const char *keys;
        bool open;
    } cases[] = {{"", false},         {"A5", false},       {"69", false},       {"69 A5", false},
                 {"A5 69", true},     {"A5 00 69", false}, {"A5 69 00", false}, {"A5 69 69", false},
                 {"A5 69 A5", false}, {"A5 A5 69", true}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        uint8_t keys[3];
        const size_t count = reference_hex(keys, cases[i].keys);
        start(&lt3132, 0);
        for (size_t j = 0; j < count; j++) {
            put(0xFC, keys[j]);
            EXPECT(get(0xFC), 0);
        }
        put(0xB1, 0x15);
        EXPECT(get(0xB1), cases[i].open ? 0x15 : 0);
    }
}

Test(device_otp, keeps_only_its_readable_bits) {
    start(&lt3132, 0);
    unlock();
    put_hex(0xAE, "FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF FF");
    EXPECT_HEX(get_hex(0xAE, 16), "00 00 BF 3F 3F 3F 3F FF FF FF FF FF FF 00 00 00");
}

Test(device_otp, what_is_only_staged_is_lost_with_power_or_a_read) {
    start(&lt3132, 0);
    stage(ZONE, 0xFF);
    EXPECT_HEX(get_hex(0xB0, 11), ZONE);
    EXPECT_HEX(after_power_cycle(), BLANK);
    stage(ZONE, 0xFF);
    put(0xAD, 0xB1);
    EXPECT(get(0xAE), 0x01);
    pass_us(1000);
    EXPECT(get(0xAE), 0x00);
    EXPECT_HEX(get_hex(0xB0, 11), BLANK);
}

Test(device_otp, a_burn_is_busy_then_finished_and_outlasts_power) {
    start(&lt3132, 1);
    stage(ZONE, 0xFF);
    put(0xAD, 0x11);
    pass_us(999);
    put(0xAD, 0xB1);
    EXPECT_HEX(get_hex(0xAD, 2), "11 01");
    pass_us(1);
    EXPECT_HEX(get_hex(0xAD, 2), "11 02");
    EXPECT_HEX(after_power_cycle(), ZONE);
    EXPECT_HEX(get_hex(0xAD, 2), "00 00");
    pass_us(64000);
    EXPECT_MA(5, 100.0 * 21 / 63);
    EXPECT_MA(6, 0);
}

Test(device_otp, of_256_commands_only_11_burns) {
    for (unsigned control = 0; control < 256; control++) {
        start(&lt3132, 0);
        stage(ZONE, 0xFF);
        command(control);
        EXPECT_HEX(get_hex(0xB0, 11), control == 0xB1 ? BLANK : ZONE);
        EXPECT_HEX(after_power_cycle(), control == 0x11 ? ZONE : BLANK);
    }
}

Test(device_otp, a_locked_memory_takes_no_command) {
    start(&lt3132, 0);
    stage(ZONE, 0xFF);
    put(0xFC, 0);
    command(0x11);
    EXPECT(get(0xAE), 0);
    EXPECT_HEX(after_power_cycle(), BLANK);
}

Test(device_otp, a_burn_fails_without_the_protect_byte) {
    start(&lt3132, 0);
    stage(ZONE, 0xFE);
    command(0x11);
    EXPECT(get(0xAE), 0x04);
    EXPECT_HEX(after_power_cycle(), BLANK);
    stage(ZONE, 0xFF);
    command(0x11);
    EXPECT(get(0xAE), 0x02);
}

Test(device_otp, burns_once) {
    start(&lt3132, 0);
    stage(ZONE, 0xFF);
    command(0x11);
    stage("01 02 03 04 05 06 07 08 09 0A 0B", 0xFF);
    EXPECT_HEX(get_hex(0xB0, 11), ZONE);
    command(0x11);
    EXPECT(get(0xAE), 0x04);
    EXPECT_HEX(after_power_cycle(), ZONE);
}

Test(device_otp, registers_reset_keeps_b0_to_bc_and_resets_the_rest) {
    start(&lt3132, 0);
    stage(ZONE, 0x00);
    command(0x11);
    registers_reset();
    put(0xB1, 0);
    EXPECT_HEX(get_hex(0xAD, 14), "00 00 00 " ZONE);
}

Test(device_otp, two_bad_bits_pull_faultb_if_ecc2f_en_is_set) {
    start(&lt3132, 0);
    INJECT(otp_bit_errors, 1);
    pass_us(256);
    EXPECT(get(0xAF), 0x10);
    EXPECT(pin_low(), false);
    INJECT(otp_bit_errors, 2);
    EXPECT(get(0xAF), 0x40);
    EXPECT_PIN_AFTER(256, true);
    put(0x37, 0x1F);
    EXPECT_PIN_AFTER(256, false);
}

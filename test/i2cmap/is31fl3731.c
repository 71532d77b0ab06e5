#include <test/i2cmap/wire.h>

#include <i2cmap/is31fl3731.h>

#define HOST (&rig.host)
#define MS 1000U
/// 64.7 V / 20 kohm / 256.
#define STEP_NA 12636.72

/// The PWM value that LED 0's current stands for.
static unsigned shown(void) {
    return (unsigned)(i2cmap_device_current(&rig.device, 0) / STEP_NA + 0.5);
}

static unsigned shown_after(lumi_us span) {
    rig_wait(&rig, span);
    return shown();
}

/// LED 0 has 10 times the number of each frame, and blinks in the first. Leaves the functions
/// selected.
static void fill_frames(void) {
    rig_init(&rig, &is31fl3731_model, 0);
    for (uint8_t page = 0; page < 8; page++) {
        WRITE(0xFD, page);
        WRITE(0x00, 0x01);
        WRITE(0x12, page == 0);
        WRITE(0x24, (uint8_t)(10 * (page + 1)));
    }
    WRITE(0xFD, 0x0B);
    WRITE(0x0A, 0x01);
}

Test(is31fl3731, shows_the_frame_that_is_chosen_with_its_own_pwm_or_the_first) {
    fill_frames();
    cr_expect_float_eq(i2cmap_device_current(&rig.device, 0), 10 * STEP_NA, 1);
    WRITE(0x01, 0x07);
    cr_expect(shown() == 80 && read_byte(0x07) == 7);
    WRITE(0x05, 0x20);
    cr_expect_eq(shown(), 10);
    cr_expect_eq(rig_findings(&rig), 0);
}

/// The datasheet's example: frames 4 to 6 three times, and then frame 7.
Test(is31fl3731, plays_a_movie_and_interrupts_at_its_end) {
    fill_frames();
    WRITE(0x00, 0x0B, 0x00, 0x33, 23);
    for (unsigned turn = 0; turn < 9; turn++) {
        cr_expect_eq(shown_after(253 * MS - 1), 40 + turn % 3 * 10);
        cr_expect(!i2cmap_device_fault_pin_low(&rig.device) && read_byte(0x07) == 3 + turn % 3);
        WRITE(0x00, 0x0B);
        rig_wait(&rig, 1);
    }
    cr_expect(shown_after(6999) == 70 && i2cmap_device_fault_pin_low(&rig.device));
    cr_expect(shown_after(1) == 70 && !i2cmap_device_fault_pin_low(&rig.device));
    cr_expect_eq(read_byte(0x07), 0x16);
    cr_expect_eq(read_byte(0x07), 0x06);
}

Test(is31fl3731, an_endless_movie_wraps_and_pauses_in_shutdown) {
    fill_frames();
    WRITE(0x00, 0x0F);
    cr_expect(shown() == 80 && shown_after(704 * MS) == 10);
    WRITE(0x0A, 0x00);
    cr_expect_eq(shown_after(1000 * MS), 0);
    WRITE(0x0A, 0x01);
    cr_expect(shown() == 10 && shown_after(100 * 8 * 704 * MS) == 10);
}

Test(is31fl3731, fades_between_the_frames_of_a_movie) {
    fill_frames();
    WRITE(0x08, 0x42, 0x14); // Out in 416 ms, in in 104, and dark for 56.
    WRITE(0x00, 0x0F, 0x00, 0x00, 1);
    cr_expect(shown() == 0 && shown_after(52 * MS) == 24); // 80 * 77/255, by the gamma table
    cr_expect(shown_after(52 * MS) == 80 && shown_after(11 * MS) == 80);
    cr_expect_eq(shown_after(208 * MS), 23);
    cr_expect_eq(shown_after(208 * MS), 0);
    cr_expect_eq(shown_after((56 + 104) * MS), 10);
}

Test(is31fl3731, fades_from_one_picture_to_the_next) {
    fill_frames();
    WRITE(0x01, 0x07);
    WRITE(0x08, 0x42, 0x14);
    WRITE(0x01, 0x04);
    cr_expect(shown() == 80 && shown_after(208 * MS) == 23);
    cr_expect_eq(shown_after(208 * MS), 0);
    cr_expect(shown_after((56 + 52) * MS) == 15 && shown_after(52 * MS) == 50);
    WRITE(0x01, 0x00);
    WRITE(0x09, 0x00);
    cr_expect_eq(shown(), 10);
}

Test(is31fl3731, blinks_for_half_of_each_period) {
    fill_frames();
    WRITE(0x05, 0x0D); // 1.35 s
    cr_expect(shown_after(675 * MS - 1) == 10 && shown_after(1) == 0);
    WRITE(0x01, 0x01);
    cr_expect_eq(shown(), 20);
    WRITE(0x01, 0x00);
    cr_expect(shown_after(675 * MS - 1) == 0 && shown_after(1) == 10);
}

Test(is31fl3731, follows_the_audio_that_is_injected) {
    fill_frames();
    WRITE(0x00, 0x18);
    cr_expect_eq(shown(), 10);
    i2cmap_device_inject(&rig.device, &(i2cmap_conditions){.audio_level = 255});
    cr_expect_eq(shown(), 80);
    WRITE(0x06, 0x01);
    i2cmap_device_inject(&rig.device, &(i2cmap_conditions){.audio_level = 102});
    cr_expect_eq(shown(), 16); // 40 * 102/255
}

Test(is31fl3731, gives_its_frames_in_shutdown_alone_and_nothing_with_sdb_low) {
    fill_frames();
    WRITE(0x0A, 0x00);
    WRITE(0xFD, 0x02);
    cr_expect(read_byte(0x24) == 30 && rig.findings == 0);
    WRITE(0xFD, 0x0B);
    WRITE(0x0A, 0x01);
    cr_expect_eq(read_byte(0x0A), 0x01);
    WRITE(0xFD, 0x02);
    cr_expect(read_byte(0xFD) == 0x02 && rig.findings == 0);
    cr_expect(read_byte(0x24) == 0 && rig.findings == UINT64_C(1) << I2CMAP_FINDING_READ_AWAKE);
    i2cmap_device_inject(&rig.device, &(i2cmap_conditions){.shutdown_pin_low = true});
    cr_expect_not(i2cmap_device_address(&rig.device, 0x74 * 2));
}

static void start_a_host(void) {
    rig_init(&rig, &is31fl3731_model, 32);
    OK(i2cmap_host_set_shutdown(HOST, false));
    OK(i2cmap_host_set_pwm(HOST, 0, 10));
    FINISH(i2cmap_host_flush(HOST));
    rig_clear(&rig);
}

Test(is31fl3731, a_host_flips_to_a_hidden_frame_in_one_byte) {
    start_a_host();
    OK(is31fl3731_host_draw(HOST, 3, 0, &(uint16_t){0x2000}, 1));
    FINISH(i2cmap_host_flush(HOST));
    expect_log("fd 02\n24 20\n00 01\n");
    OK(is31fl3731_host_show(HOST, 3));
    FINISH(i2cmap_host_flush(HOST));
    expect_log("fd 0b\n01 02\n");
    cr_expect_eq(shown(), 0x20);
    OK(i2cmap_host_set(HOST, IS31FL3731_PFS, 0));
    OK(i2cmap_host_set(HOST, IS31FL3731_PWM(3, 0), 0xFF));
    OK(i2cmap_host_set(HOST, IS31FL3731_BLINK(8, 143), 1));
    FINISH(i2cmap_host_flush(HOST));
    expect_log("0c a5\n0a r\n0a 00\n01 00\nfd 02\n24 ff\nfd 07\n23 80\n"
               "fd 0b\n0c r\n0c 00\n0a 01\nfd r\n");
    cr_expect_eq(rig_findings(&rig), 0);
}

Test(is31fl3731, a_check_sees_a_power_loss_and_never_shows_what_the_frames_then_hold) {
    start_a_host();
    lumi_health health;
    OK(i2cmap_host_supervise(HOST, &health, 0));
    FINISH(LUMI_OK);
    i2cmap_device_power_cycle(&rig.device);
    i2cmap_device_poke(&rig.device, 0x000, 0xFF);
    i2cmap_device_poke(&rig.device, 0x024, 0xFF);
    OK(i2cmap_host_check(HOST));
    while (rig_step(&rig) == LUMI_PENDING) {
        cr_assert_leq(shown(), 10);
    }
    cr_expect(shown() == 10 && health.state == LUMI_HEALTH_SOUND && health.recoveries == 1);
}

Test(is31fl3731, a_check_is_not_fooled_by_a_line_that_is_stuck_low) {
    for (unsigned shut_down = 0; shut_down < 2; shut_down++) {
        start_a_host();
        OK(i2cmap_host_set_shutdown(HOST, shut_down != 0));
        FINISH(i2cmap_host_check(HOST));
        const lumi_mishap stuck = {LUMI_MISHAP_STUCK_LOW, 0, 1, LUMI_MISHAP_FOR_GOOD};
        OK(i2cmap_sim_inject(&rig.sim, &stuck));
        cr_expect_eq(rig_finish(&rig, i2cmap_host_check(HOST)), LUMI_ERROR_VERIFY);
    }
}

/// The frames come back with every LED at full brightness.
static void lose_power(void) {
    i2cmap_device_power_cycle(&rig.device);
    for (unsigned i = 0; i < 8 * 0xB4; i++) {
        i2cmap_device_poke(&rig.device, I2CMAP_ADDRESS(i / 0xB4, i % 0xB4), 0xFF);
    }
}

static lumi_status start_a_check(void) {
    return i2cmap_host_check(HOST);
}

static lumi_status start_to_steer(void) {
    OK(is31fl3731_host_draw(HOST, 2, 0, &(uint16_t){10 * 256}, 1));
    OK(is31fl3731_host_show(HOST, 2));
    return i2cmap_host_flush(HOST);
}

static lumi_status start_a_check_in_shutdown(void) {
    OK(i2cmap_host_set_shutdown(HOST, true));
    FINISH(i2cmap_host_flush(HOST));
    return i2cmap_host_check(HOST);
}

static lumi_status start_to_wake(void) {
    FINISH(start_a_check_in_shutdown());
    OK(i2cmap_host_set_shutdown(HOST, false));
    return i2cmap_host_flush(HOST);
}

static lumi_status start_after_forgetting(void) {
    OK(i2cmap_host_forget(HOST));
    return i2cmap_host_flush(HOST);
}

Test(is31fl3731, a_power_loss_before_any_transfer_is_repaired_and_never_shown) {
    static const struct {
        lumi_status (*start)(void);
        unsigned unseen; ///< A check ends with a change of page, behind its last read.
    } cases[] = {{start_a_check, 1},
                 {start_a_check_in_shutdown, 1},
                 {start_to_steer, 0},
                 {start_to_wake, 0},
                 {start_after_forgetting, 0}};
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        unsigned transfers = 0;
        start_a_host();
        OK(cases[i].start());
        while (rig_step(&rig) == LUMI_PENDING) {
            transfers++;
        }
        for (unsigned loss = 0; loss < transfers; loss++) {
            start_a_host();
            OK(cases[i].start());
            lumi_status status = LUMI_PENDING;
            for (unsigned transfer = 0; status == LUMI_PENDING; transfer++) {
                if (transfer == loss) {
                    lose_power();
                }
                status = rig_step(&rig);
                cr_assert(shown() <= 10 && i2cmap_device_current(&rig.device, 100) == 0);
            }
            cr_assert_eq(status, LUMI_OK);
            cr_assert_eq(rig_in_step(&rig), loss < transfers - cases[i].unseen, "case %zu, %u", i,
                         loss);
        }
    }
}

Test(is31fl3731, a_flush_of_the_registers_beside_the_gate_leaves_it_alone) {
    start_a_host();
    OK(i2cmap_host_set(HOST, IS31FL3731_ET, 1));
    OK(i2cmap_host_set(HOST, IS31FL3731_AGS, 2));
    FINISH(i2cmap_host_flush(HOST));
    expect_log("09 01\n0b 02\n");
}

Test(is31fl3731, a_check_takes_the_bytes_that_the_header_says) {
    start_a_host();
    FINISH(i2cmap_host_check(HOST));
    cr_expect_eq(rig.sim.wire_bytes, 1665);
    rig_make_host(&rig);
    rig_clear(&rig);
    OK(i2cmap_host_set_shutdown(HOST, false));
    for (unsigned i = 0; i < 8 * 144; i++) {
        OK(is31fl3731_host_draw(HOST, 1 + i / 144, i % 144, &(uint16_t){0xFFFF}, 1));
    }
    FINISH(i2cmap_host_check(HOST));
    cr_expect_leq(rig.sim.wire_bytes, 1840);
}

Test(is31fl3731, a_host_reads_frames_in_shutdown_alone) {
    uint8_t byte = 0;
    start_a_host();
    cr_expect_eq(i2cmap_host_read(HOST, 0x024, &byte, 1), LUMI_ERROR_FIELD);
    FINISH(i2cmap_host_read(HOST, IS31FL3731_PAGE, &byte, 1));
    cr_expect_eq(byte, 0x0B);
    OK(i2cmap_host_set_shutdown(HOST, true));
    cr_expect_eq(i2cmap_host_read(HOST, 0x724, &byte, 1), LUMI_ERROR_FIELD);
    FINISH(i2cmap_host_flush(HOST));
    FINISH(i2cmap_host_read(HOST, 0x024, &byte, 1));
    cr_expect_eq(byte, 10);
    OK(i2cmap_host_set_shutdown(HOST, false));
    cr_expect_eq(i2cmap_host_read(HOST, 0x024, &byte, 1), LUMI_ERROR_FIELD);
}

Test(is31fl3731, a_host_refuses_what_the_chip_lacks) {
    static uint8_t memory[IS31FL3731_HOST_MEMORY(32)];
    i2cmap_faults faults;
    const uint16_t level = 1;
    start_a_host();
    cr_expect_eq(rig.register_count, IS31FL3731_REGISTERS);
    OK(i2cmap_host_init(HOST, rig.chip, &(i2cmap_host_config){memory, sizeof memory, 0x77, 32}));
    cr_expect_eq(is31fl3731_host_draw(HOST, 0, 0, &level, 1), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(is31fl3731_host_draw(HOST, 9, 0, &level, 1), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(is31fl3731_host_show(HOST, 0), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(is31fl3731_host_show(HOST, 9), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(i2cmap_host_set(HOST, IS31FL3731_ON(9, 0), 1), LUMI_ERROR_FIELD);
    cr_expect_eq(i2cmap_host_set(HOST, IS31FL3731_ON(1, 144), 1), LUMI_ERROR_FIELD);
    cr_expect_eq(i2cmap_host_detect_faults(HOST, &faults), LUMI_ERROR_UNSUPPORTED);
    rig_init(&rig, &is31fl3733_model, 32);
    cr_expect_eq(is31fl3731_host_draw(HOST, 1, 0, &level, 1), LUMI_ERROR_UNSUPPORTED);
    cr_expect_eq(is31fl3731_host_show(HOST, 1), LUMI_ERROR_UNSUPPORTED);
}

#include <criterion/criterion.h>

#include <string.h>

#include <test/support/random.h>
#include <test/support/vsb_rig.h>

static vsb_rig rig;
static vsb_host *const host = &rig.host;
static vsb_faults faults[VSB_RIG_LONGEST];
static vsb_mismatch mismatch;

#define OK(call) cr_assert_eq(call, LUMI_OK)
#define RUN(call) OK(vsb_rig_run(&rig, call))
#define SENDS(call, wanted)                                                                        \
    do {                                                                                           \
        RUN(call);                                                                                 \
        cr_expect_str_eq(rig.commands, wanted, "sent %s", rig.commands);                           \
    } while (0)
#define BUILD(...) vsb_rig_init(&rig, (vsb_rig_config){__VA_ARGS__})
#define START(...)                                                                                 \
    do {                                                                                           \
        BUILD(__VA_ARGS__);                                                                        \
        RUN(vsb_host_start(host));                                                                 \
    } while (0)
#define WHOLE_MATRIX "22 20 40 42 44 46 60 62 64 66 08"

static vsb_transfer next_transfer(void) {
    vsb_transfer transfer;
    cr_assert_eq(vsb_host_poll(host, rig.now, &transfer), LUMI_PENDING);
    return transfer;
}

static void expect_bytes(const char *bytes, size_t size) {
    const vsb_transfer transfer = next_transfer();
    cr_assert_eq(transfer.size, size);
    cr_expect_arr_eq(transfer.out, bytes, size);
    vsb_host_complete(host, LUMI_OK);
}

Test(host, start_up_on_the_wire) {
    BUILD(.length = 2);
    OK(vsb_host_set(host, 2, IS32FL3268_CB, 7));
    OK(vsb_host_set_pwm(host, 1, 0, 0x1234));
    OK(vsb_host_set_pwm(host, 2, 23, 0x5678));
    OK(vsb_host_set_scaling(host, 2, 22, 0x40));
    OK(vsb_host_start(host));
    expect_bytes("\x20\0\0\x0F\0\0\0\x20\0\0\x0B\0\0\0", 14);
    expect_bytes("\x0E\x0E", 2);
    expect_bytes("\x22\0\0\x03\xB1\0\xBA\x22\0\0\x03\xB1\0\xBA", 14);
    expect_bytes("\x20\0\0\x0F\xFF\xFF\xFF\x20\0\0\x0B\xFF\xFF\xFF", 14);
    char scaling[50];
    memset(scaling, 0xFC, sizeof scaling);
    scaling[0] = scaling[25] = scaling[2] = 0x40;
    expect_bytes(scaling, 50);
    expect_bytes((const char[98]){0x60, 0x56, 0x78, [49] = 0x60, [96] = 0x12, 0x34}, 98);
    SENDS(LUMI_OK, "");
}

Test(host, flushes_only_what_changed) {
    BUILD(.matrix = true, .length = 2);
    SENDS(vsb_host_start(host), "20 0e " WHOLE_MATRIX);
    OK(vsb_host_set_pwm(host, 1, 0, 0));
    SENDS(vsb_host_flush(host), "");
    OK(vsb_host_set_pwm(host, 2, vsb_led(2, 7), 1));
    SENDS(vsb_host_flush(host), "64 08");
    OK(vsb_host_set_pwm(host, 2, vsb_led(2, 7), 0x101));
    SENDS(vsb_host_flush(host), "64 08");
    OK(vsb_host_set_scaling(host, VSB_EVERY_CHIP, 95, 1));
    SENDS(vsb_host_flush(host), "46 08");
    OK(vsb_host_set(host, 1, IS31FL3749_GCCB, 1));
    SENDS(vsb_host_flush(host), "20");
    START(.length = 1);
    OK(vsb_host_set(host, 1, IS32FL3268_PWM(3), 1));
    SENDS(vsb_host_flush(host), "60");
}

Test(host, drives_chains_of_1_2_and_64_without_findings) {
    static const uint16_t lengths[] = {1, 2, 64};
    test_random random = {3};
    for (unsigned variant = 0; variant < 24; variant++) {
        const bool matrix = variant % 2 != 0;
        const unsigned line = variant / 2 % 4;
        const uint16_t length = lengths[variant / 8];
        START(.matrix = matrix, .length = length, .wiring = {line == 1, line == 3});
        OK(vsb_host_set(host, VSB_EVERY_CHIP, matrix ? IS31FL3749_SIOM : IS32FL3268_SIOM,
                        line < 2));
        for (unsigned frame = 0; frame < 20; frame++) {
            const unsigned device = 1 + random_below(&random, length);
            const unsigned led = random_below(&random, matrix ? 96 : 24);
            OK(vsb_host_set_pwm(host, device, led, (uint16_t)random_next(&random)));
            OK(vsb_host_set_scaling(host, device, led, random_byte(&random)));
            OK(vsb_host_set(host, device, matrix ? IS31FL3749_GCCG : IS32FL3268_GCCG, led));
            OK(vsb_host_set_shutdown(host, device, random_one_in(&random, 3)));
            RUN(vsb_host_flush(host));
        }
        uint16_t counted = 0;
        RUN(vsb_host_count(host, &counted));
        cr_expect_eq(counted, length);
        SENDS(vsb_host_verify(host, &mismatch), line < 2 ? "a0 < a2 <" : "a0 > a2 >");
        RUN(matrix ? vsb_host_detect_faults(host, faults) : vsb_host_read_faults(host, faults));
        cr_expect(vsb_rig_agrees(&rig), "variant %u", variant);
        RUN(vsb_host_reset(host));
        cr_expect(vsb_rig_agrees(&rig));
        cr_expect_eq(vsb_rig_findings(&rig), 0, "variant %u", variant);
    }
}

Test(host, shutdown_holds_back_pwm_and_de_ghosting) {
    START(.matrix = true, .length = 1);
    OK(vsb_host_set(host, 1, IS31FL3749_PSWPD, 1));
    RUN(vsb_host_flush(host));
    OK(vsb_host_set_shutdown(host, 1, true));
    OK(vsb_host_set_pwm(host, 1, 0, 0x8000));
    SENDS(vsb_host_flush(host), "22 20");
    cr_expect_eq(vsb_device_peek(&rig.devices[0], VSB_FC1 + 4), 0);
    OK(vsb_host_set_shutdown(host, 1, false));
    SENDS(vsb_host_flush(host), "22 20 60 62 64 66 08");
    cr_expect_eq(vsb_device_peek(&rig.devices[0], VSB_FC1 + 4), 0x40);
    cr_expect_neq(vsb_device_current(&rig.devices[0], 0), 0);
}

Test(host, reset_works_from_shutdown) {
    START(.length = 1);
    vsb_device_inject(&rig.devices[0], &(vsb_conditions){.iset_short = true});
    vsb_device_inject(&rig.devices[0], &(vsb_conditions){0});
    OK(vsb_host_set_shutdown(host, 1, true));
    RUN(vsb_host_flush(host));
    SENDS(vsb_host_reset(host), "20 0e 22 20 40 60");
    cr_expect_eq(vsb_device_peek(&rig.devices[0], VSB_FLAGS + 5), 0);
    cr_expect_eq(vsb_device_peek(&rig.devices[0], VSB_FC0 + 1), 0);
}

Test(host, setters_lose_nothing_and_failures_are_made_good) {
    for (unsigned variant = 0; variant < 200; variant++) {
        START(.matrix = true, .length = 2);
        OK(vsb_host_set_pwm(host, 1, 0, 0x4000));
        OK(variant % 2 != 0 ? vsb_host_detect_faults(host, faults) : vsb_host_start(host));
        const bool fail = variant % 4 >= 2;
        for (unsigned step = 0; step < variant / 4; step++) {
            vsb_rig_step(&rig, false);
        }
        const bool was_running = vsb_rig_step(&rig, fail) == LUMI_PENDING;
        const bool failed = fail && was_running && rig.commands[strlen(rig.commands) - 1] != '~';
        OK(vsb_host_set_pwm(host, 2, 1, 0x8000));
        cr_expect_eq(vsb_rig_run(&rig, LUMI_OK), failed ? LUMI_ERROR_BUS : LUMI_OK);
        RUN(vsb_host_flush(host));
        cr_expect(vsb_rig_agrees(&rig), "variant %u", variant);
    }
}

Test(host, fetches_an_owed_answer_before_it_goes_on) {
    START(.length = 1);
    OK(vsb_host_read_faults(host, faults));
    vsb_rig_step(&rig, true);
    SENDS(vsb_host_flush(host), "< 22 20 40 60");
}

Test(host, reads_and_clears_faults) {
    START(.length = 2);
    vsb_device_inject(&rig.devices[1], &(vsb_conditions){.open = {0x800000}, .shorted = {1}});
    OK(vsb_host_set_pwm(host, 2, 23, 0xFFFF));
    OK(vsb_host_set_pwm(host, 2, 0, 0xFFFF));
    RUN(vsb_host_flush(host));
    OK(vsb_host_set(host, VSB_EVERY_CHIP, IS32FL3268_SIOM, 0));
    SENDS(vsb_host_read_faults(host, faults), "22 de > b0 > c0 >");
    cr_expect(faults[0].flags == 0 && faults[0].open[0] == 0 && faults[0].shorted[0] == 0);
    cr_expect(faults[1].flags == 0x0C && faults[1].open[0] == 0x800000 &&
              faults[1].shorted[0] == 1);
    vsb_device_inject(&rig.devices[1], &(vsb_conditions){0});
    SENDS(vsb_host_clear_faults(host), "02");
    cr_expect_not(vsb_device_fault_pin_low(&rig.devices[1]));
    cr_expect_eq(vsb_host_detect_faults(host, faults), LUMI_ERROR_UNSUPPORTED);
    START(.matrix = true, .length = 1);
    SENDS(vsb_host_read_faults(host, faults), "de <");
}

Test(host, results_in_the_high_half) {
    START(.length = 1, .results_in_high_half = true);
    OK(vsb_host_read_faults(host, faults));
    for (unsigned i = 0; i < 6; i++) {
        const vsb_transfer transfer = next_transfer();
        for (size_t j = 0; transfer.in != NULL && j < transfer.size; j++) {
            transfer.in[j] = (uint8_t)(j + 1);
        }
        vsb_host_complete(host, LUMI_OK);
    }
    RUN(LUMI_OK);
    cr_expect(faults[0].flags == 6 && faults[0].open[0] == 0x010203);
}

Test(host, detects_faults_in_a_matrix_and_restores_it) {
    const vsb_conditions board = {.open = {1, 0, 0x800000, 6}, .shorted = {0, 0x1000, 1, 0}};
    START(.matrix = true, .length = 2);
    OK(vsb_host_set(host, VSB_EVERY_CHIP, IS31FL3749_CSRPU, 5));
    OK(vsb_host_set(host, VSB_EVERY_CHIP, IS31FL3749_GPWM, 2));
    OK(vsb_host_set_scaling(host, 2, 0, 0));
    OK(vsb_host_set_shutdown(host, 2, true));
    RUN(vsb_host_flush(host));
    vsb_device_inject(&rig.devices[0], &(vsb_conditions){.celsius = 170});
    vsb_device_inject(&rig.devices[0], &(vsb_conditions){0});
    vsb_device_inject(&rig.devices[1], &board);
    const lumi_us began = rig.now;
    RUN(vsb_host_detect_faults(host, faults));
    cr_expect_eq(rig.now - began, 16 * 35000);
    cr_expect_arr_eq(faults[1].open, board.open, sizeof board.open);
    cr_expect_arr_eq(faults[1].shorted, board.shorted, sizeof board.shorted);
    cr_expect(faults[1].flags == 0x0C && faults[0].flags == 0x02 && faults[0].open[0] == 0);
    cr_expect(vsb_rig_agrees(&rig));
}

Test(host, detection_tests_only_scanned_rows_and_never_flashes) {
    START(.matrix = true, .length = 1);
    OK(vsb_host_set(host, 1, IS31FL3749_PSWS, 6));
    rig.commands[0] = '\0';
    OK(vsb_host_detect_faults(host, faults));
    while (vsb_rig_step(&rig, false) == LUMI_PENDING) {
        cr_assert_lt(vsb_device_current(&rig.devices[0], vsb_led(2, 0)), 2000000);
    }
#define ONE_TEST "22 02 22 ~ b4 < 02 ~ b4 < "
    cr_expect_str_eq(rig.commands, "20 22 de < 40 42 44 46 60 62 64 66 08 " ONE_TEST ONE_TEST
                                   "22 60 62 64 66 08 02 " WHOLE_MATRIX);
}

Test(host, detection_ignores_a_row_that_only_another_chip_scans) {
    START(.matrix = true, .length = 2);
    OK(vsb_host_set(host, 1, IS31FL3749_PSWS, 4));
    OK(vsb_host_set(host, 2, IS31FL3749_PSWS, 5));
    OK(vsb_host_detect_faults(host, faults));
    for (vsb_transfer transfer; vsb_host_poll(host, rig.now += 35000, &transfer) == LUMI_PENDING;) {
        if (transfer.in != NULL) {
            memset(transfer.in, 0x01, transfer.size);
        }
        vsb_host_complete(host, LUMI_OK);
    }
    cr_expect_arr_eq(faults[0].open, ((uint32_t[4]){0x010101}), sizeof faults[0].open);
    cr_expect_arr_eq(faults[1].shorted, ((uint32_t[4]){0, 0x010101}), sizeof faults[1].shorted);
}

Test(host, drives_the_longest_chain) {
    static uint8_t shadow[VSB_HOST_SHADOW(256, 4)], buffer[VSB_TRANSFER_SIZE(256)];
    static vsb_device devices[256];
    const vsb_host_config config = {.length = 256,
                                    .shadow = shadow,
                                    .shadow_size = sizeof shadow,
                                    .buffer = buffer,
                                    .buffer_size = sizeof buffer};
    for (size_t i = 0; i < 256; i++) {
        vsb_device_init(&devices[i], &is31fl3749_model, NULL);
    }
    vsb_chain chain;
    OK(vsb_chain_init(&chain, devices, 256, NULL));
    OK(vsb_host_init(host, &is31fl3749_chip, &config));
    OK(vsb_host_set_pwm(host, 256, 95, 0xABCD));
    uint16_t counted = 0;
    OK(vsb_host_count(host, &counted));
    for (vsb_transfer transfer; vsb_host_poll(host, 0, &transfer) == LUMI_PENDING;) {
        vsb_chain_feed(&chain, transfer.out, transfer.in, transfer.size);
        vsb_host_complete(host, vsb_chain_latch(&chain));
    }
    cr_expect_eq(counted, 256);
    cr_expect_eq(vsb_device_peek(&devices[255], VSB_PWM(3)), 0xAB);
    cr_expect_neq(vsb_device_current(&devices[255], 95), 0);
}

Test(host, verify_names_the_chips_that_lost_their_settings) {
    START(.length = 5);
    OK(vsb_host_set(host, VSB_EVERY_CHIP, IS32FL3268_OSC, 1));
    OK(vsb_host_set(host, 4, IS32FL3268_CB, 1));
    RUN(vsb_host_verify(host, &mismatch));
    cr_expect(mismatch.nearest == 0 && mismatch.farthest == 0);
    vsb_device_power_cycle(&rig.devices[1]);
    vsb_device_power_cycle(&rig.devices[3]);
    cr_expect_eq(vsb_rig_run(&rig, vsb_host_verify(host, &mismatch)), LUMI_ERROR_VERIFY);
    cr_expect(mismatch.nearest == 2 && mismatch.farthest == 4);
    RUN(vsb_host_flush(host));
    cr_expect(vsb_rig_agrees(&rig));
}

Test(host, finds_a_miscounted_or_broken_chain) {
    static const uint16_t lengths[][2] = {{3, 2}, {3, 4}, {1, 4}, {64, 63}, {2, 1}};
    uint16_t counted = 0;
    for (unsigned i = 0; i < 2 * LUMI_COUNT(lengths); i++) {
        START(.matrix = true, .length = lengths[i / 2][0], .fitted = lengths[i / 2][1]);
        OK(vsb_host_set(host, VSB_EVERY_CHIP, IS31FL3749_SIOM, i % 2));
        cr_expect_eq(vsb_rig_run(&rig, vsb_host_verify(host, &mismatch)), LUMI_ERROR_VERIFY);
        cr_expect_eq(vsb_rig_run(&rig, vsb_host_count(host, &counted)), LUMI_ERROR_VERIFY);
        cr_expect_eq(counted, lengths[i / 2][1]);
    }
    for (uint16_t length = 1; length <= 64; length += 63) {
        START(.length = length);
        rig.do_broken = true;
        cr_expect_eq(vsb_rig_run(&rig, vsb_host_count(host, &counted)), LUMI_ERROR_VERIFY);
        cr_expect_eq(counted, 0);
    }
}

Test(host, the_edge_changes_after_the_transfer_that_sets_it) {
    START(.matrix = true, .length = 1);
    OK(vsb_host_set(host, 1, IS31FL3749_DIE, 1));
    OK(vsb_host_flush(host));
    cr_expect_not(next_transfer().falling_edge);
    vsb_host_complete(host, LUMI_PENDING);
    cr_expect_eq(vsb_rig_run(&rig, LUMI_OK), LUMI_ERROR_BUS);
    OK(vsb_host_flush(host));
    for (unsigned i = 0; i < 3; i++) {
        cr_expect_eq(next_transfer().falling_edge, i == 2);
        vsb_host_complete(host, LUMI_OK);
    }
}

Test(host, starts_whichever_edge_the_chips_are_on) {
    for (unsigned matrix = 0; matrix < 2; matrix++) {
        const lumi_field edge = matrix ? IS31FL3749_DIE : IS32FL3268_DIE;
        BUILD(.matrix = matrix, .length = 1);
        OK(vsb_host_set(host, 1, edge, 1));
        const vsb_host new_host = *host;
        uint8_t new_shadow[VSB_HOST_SHADOW(1, 4)];
        memcpy(new_shadow, rig.shadow, VSB_HOST_SHADOW(1, matrix ? 4U : 1U));
#define STARTS(beginning)                                                                          \
    RUN(vsb_host_start(host));                                                                     \
    cr_expect(strncmp(rig.commands, beginning, strlen(beginning)) == 0, "%s", rig.commands);       \
    RUN(vsb_host_verify(host, &mismatch))
        STARTS("20 ! 0e ! 20 0e 22 20 40");
        vsb_device_power_cycle(&rig.devices[0]);
        STARTS("20 0e 20 ! 0e ! 22 20 40");
        *host = new_host; // The processor restarts, and the chip does not.
        memcpy(rig.shadow, new_shadow, VSB_HOST_SHADOW(1, matrix ? 4U : 1U));
        STARTS("20 0e 20 0e 22 20 40");
        RUN(vsb_host_reset(host));
        cr_expect(vsb_rig_agrees(&rig));
    }
}

Test(host, counting_keeps_the_settings_and_makes_no_second_master) {
    START(.length = 1, .fitted = 2);
    OK(vsb_host_set(host, 1, IS32FL3268_DOE, 0));
    OK(vsb_host_set(host, 1, IS32FL3268_GCLK_EN, 1));
    uint16_t counted = 0;
    cr_expect_eq(vsb_rig_run(&rig, vsb_host_count(host, &counted)), LUMI_ERROR_VERIFY);
    cr_expect_eq(counted, 2);
    for (size_t i = 0; i < 2; i++) {
        cr_expect_eq(vsb_device_peek(&rig.devices[i], VSB_FC0 + 1), 0x01);
        cr_expect_eq(vsb_device_peek(&rig.devices[i], VSB_FC1 + 3), 0x31);
        cr_expect_eq(vsb_device_peek(&rig.devices[i], VSB_FC1 + 5), i == 0 ? 0xFA : 0x3A);
    }
}

Test(host, one_thing_at_a_time) {
    BUILD(.matrix = true, .length = 1);
    vsb_host_complete(host, LUMI_ERROR_BUS);
    RUN(LUMI_OK);
    OK(vsb_host_detect_faults(host, faults));
    uint16_t counted = 0;
    cr_expect_eq(vsb_host_reset(host), LUMI_ERROR_BUSY);
    cr_expect_eq(vsb_host_read_faults(host, NULL), LUMI_ERROR_BUSY);
    cr_expect_eq(vsb_host_detect_faults(host, NULL), LUMI_ERROR_BUSY);
    cr_expect_eq(vsb_host_verify(host, &mismatch), LUMI_ERROR_BUSY);
    cr_expect_eq(vsb_host_count(host, &counted), LUMI_ERROR_BUSY);
    cr_expect_eq(next_transfer().size, 7);
    cr_expect(next_transfer().size == 0 && next_transfer().wake == rig.now);
    do {
        vsb_host_complete(host, LUMI_OK);
    } while (next_transfer().size != 0);
    rig.now += 34999;
    cr_expect_eq(next_transfer().wake, rig.now + 1);
    rig.now++;
    cr_expect_eq(next_transfer().size, 1);
}

Test(host, refusals) {
    uint32_t value = 0;
    BUILD(.length = 2, .wiring.spi = true);
    cr_expect_eq(vsb_host_set(host, 3, IS32FL3268_CB, 0), LUMI_ERROR_DEVICE);
    cr_expect_eq(vsb_host_set(host, 1, IS32FL3268_CB, 8), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(vsb_host_set(host, 1, IS31FL3749_OSC, 0), LUMI_ERROR_FIELD);
    cr_expect_eq(vsb_host_set(host, 1, IS32FL3268_SF, 0), LUMI_ERROR_FIELD);
    cr_expect_eq(vsb_host_set(host, 1, IS32FL3268_PWM(24), 0), LUMI_ERROR_FIELD);
    cr_expect_eq(vsb_host_set(host, 1, LUMI_FIELD(IS32FL3268_TAG, VSB_FC0, 1, 8), 0),
                 LUMI_ERROR_FIELD);
    cr_expect_eq(vsb_host_set(host, VSB_EVERY_CHIP, IS32FL3268_SIOM, 0), LUMI_ERROR_UNSUPPORTED);
    cr_expect_eq(vsb_host_set_scaling(host, 3, 0, 0), LUMI_ERROR_DEVICE);
    cr_expect_eq(vsb_host_set_pwm(host, 1, 24, 0), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(vsb_host_get(host, VSB_EVERY_CHIP, IS32FL3268_CB, &value), LUMI_ERROR_DEVICE);
    cr_expect_eq(vsb_host_get(host, 3, IS32FL3268_CB, &value), LUMI_ERROR_DEVICE);
    cr_expect_eq(vsb_host_get(host, 1, 0, &value), LUMI_ERROR_FIELD);
    BUILD(.length = 2);
    cr_expect_eq(vsb_host_set(host, 1, IS32FL3268_SIOM, 0), LUMI_ERROR_DEVICE);
    cr_expect_eq(vsb_host_set(host, 2, IS32FL3268_FIELD(VSB_FC1, 7, 1), 0), LUMI_ERROR_DEVICE);
    OK(vsb_host_set(host, 2, IS32FL3268_FIELD(VSB_FC1, 7, 1), 0x10));

    uint8_t shadow[96], buffer[49];
    vsb_host_config config = {
        .shadow = shadow, .shadow_size = 96, .buffer = buffer, .buffer_size = 48};
    cr_expect_eq(vsb_host_init(host, &is32fl3268_chip, &config), LUMI_ERROR_BUFFER);
    config.buffer_size = 49;
    cr_expect_eq(vsb_host_init(host, &is31fl3749_chip, &config), LUMI_ERROR_BUFFER);
    config.detect_us = LUMI_LONGEST_WAIT;
    OK(vsb_host_init(host, &is32fl3268_chip, &config));
    config.detect_us++;
    cr_expect_eq(vsb_host_init(host, &is32fl3268_chip, &config), LUMI_ERROR_ARGUMENT);
    config.length = 257;
    cr_expect_eq(vsb_host_init(host, &is32fl3268_chip, &config), LUMI_ERROR_DEVICE);
}

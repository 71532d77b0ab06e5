// Ways in which a host has lit a lamp wrongly, or called it sound. This file needs only the
// simulated chain and the calls of version 0.1.0, so that it can be run against that too.
#include <criterion/criterion.h>

#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>
#include <vsb/sim.h>

#define LONGEST 8U

static vsb_device devices[LONGEST];
static vsb_sim sim;
static vsb_host host;
static vsb_faults faults[LONGEST];
static vsb_mismatch mismatch;
static lumi_na peak; ///< Of LED 0, during the last run().

#define OK(call) cr_assert_eq(call, LUMI_OK)
#define SET(field, value) OK(vsb_host_set(&host, VSB_EVERY_CHIP, field, value))
#define PWM(value) OK(vsb_host_set_pwm(&host, VSB_EVERY_CHIP, 0, value))

static lumi_na current(void) {
    return vsb_sim_current(&sim, 0);
}

static lumi_status step(void) {
    vsb_transfer transfer;
    const lumi_status status = vsb_host_poll(&host, vsb_sim_now(&sim), &transfer);
    if (status == LUMI_PENDING && transfer.size == 0) {
        vsb_sim_advance(&sim, transfer.wake);
    } else if (status == LUMI_PENDING) {
        vsb_host_complete(&host, vsb_sim_transfer(&sim, &transfer));
    }
    peak = current() > peak ? current() : peak;
    return status;
}

static lumi_status run(lumi_status started) {
    OK(started);
    peak = 0;
    lumi_status status;
    do {
        status = step();
    } while (status == LUMI_PENDING);
    return status;
}

static void make_host(bool matrix, uint16_t length) {
    static uint8_t shadow[VSB_HOST_SHADOW(LONGEST, 4)], buffer[VSB_TRANSFER_SIZE(LONGEST)];
    const vsb_host_config config = {.length = length,
                                    .shadow = shadow,
                                    .shadow_size = sizeof shadow,
                                    .buffer = buffer,
                                    .buffer_size = sizeof buffer};
    OK(vsb_host_init(&host, matrix ? &is31fl3749_chip : &is32fl3268_chip, &config));
}

static void start(bool matrix, uint16_t length) {
    for (size_t i = 0; i < length; i++) {
        vsb_device_init(&devices[i], matrix ? &is31fl3749_model : &is32fl3268_model, NULL);
    }
    OK(vsb_sim_init(&sim, devices, length, NULL));
    make_host(matrix, length);
    OK(run(vsb_host_start(&host)));
}

static void inject(lumi_mishap_kind kind, lumi_us duration) {
    OK(vsb_sim_inject(&sim, &(lumi_mishap){.kind = kind, .duration = duration}));
}

static void expect_no_flash(lumi_na before) {
    const lumi_na brighter = before > current() ? before : current();
    cr_expect_leq(peak, brighter, "%lu nA, between %lu and %lu", (unsigned long)peak,
                  (unsigned long)before, (unsigned long)current());
}

Test(hazards, raising_the_current_and_lowering_pwm) {
    for (unsigned matrix = 0; matrix < 2; matrix++) {
        const lumi_field gcc = matrix ? IS31FL3749_GCCR : IS32FL3268_GCCR;
        start(matrix, 1);
        SET(gcc, 60);
        PWM(0xF000);
        OK(run(vsb_host_flush(&host)));
        const lumi_na before = current();
        SET(gcc, 240);
        PWM(0x3C00);
        OK(run(vsb_host_flush(&host)));
        expect_no_flash(before);
    }
}

Test(hazards, waking_to_a_dark_picture) {
    for (unsigned matrix = 0; matrix < 2; matrix++) {
        start(matrix, 1);
        PWM(0xFFFF);
        OK(run(vsb_host_flush(&host)));
        OK(vsb_host_set_shutdown(&host, 1, true));
        OK(run(vsb_host_flush(&host)));
        PWM(0);
        OK(run(vsb_host_flush(&host)));
        OK(vsb_host_set_shutdown(&host, 1, false));
        OK(run(vsb_host_flush(&host)));
        cr_expect_eq(peak, 0);
    }
}

Test(hazards, reading_faults_with_all_on_and_a_low_current_pending) {
    start(true, 1);
    SET(IS31FL3749_GPWM, 3);
    SET(IS31FL3749_GCCR, 4);
    OK(run(vsb_host_read_faults(&host, faults)));
    const lumi_na while_reading = peak;
    OK(run(vsb_host_flush(&host)));
    cr_expect_leq(while_reading, current());
}

Test(hazards, starting_with_all_on_and_a_low_current_pending) {
    start(true, 1);
    SET(IS31FL3749_GPWM, 3);
    SET(IS31FL3749_GCCR, 4);
    OK(run(vsb_host_start(&host)));
    expect_no_flash(0);
}

Test(hazards, starting_a_chip_that_an_earlier_firmware_shut_down) {
    start(false, 1);
    PWM(0xFFFF);
    OK(run(vsb_host_flush(&host)));
    OK(vsb_host_set_shutdown(&host, 1, true));
    OK(run(vsb_host_flush(&host)));
    make_host(false, 1);
    OK(run(vsb_host_start(&host)));
    cr_expect_eq(peak, 0);
}

Test(hazards, flushing_after_a_failed_detection) {
    start(true, 1);
    OK(vsb_host_detect_faults(&host, faults));
    while (current() == 0) {
        cr_assert_eq(step(), LUMI_PENDING);
    }
    const lumi_na glow = current();
    inject(LUMI_MISHAP_NOT_SENT, 0);
    cr_assert_eq(run(LUMI_OK), LUMI_ERROR_BUS);
    OK(run(vsb_host_flush(&host)));
    expect_no_flash(glow);
    cr_expect_eq(current(), 0);
}

/// SL is a quarter, where a power cycle puts it at full.
static void expect_true_verify(uint32_t gcc_before, uint32_t gcc_after) {
    lumi_na currents[2];
    for (unsigned cycled = 0; cycled < 2; cycled++) {
        start(false, 1);
        SET(IS32FL3268_GCCR, gcc_before);
        SET(IS32FL3268_SL(0), 16);
        OK(run(vsb_host_flush(&host)));
        if (cycled) {
            inject(LUMI_MISHAP_POWER_CYCLE, 0);
        }
        SET(IS32FL3268_GCCR, gcc_after);
        PWM(0x8000);
        OK(run(vsb_host_flush(&host)));
        OK(run(vsb_host_verify(&host, &mismatch)));
        currents[cycled] = current();
    }
    cr_expect_eq(currents[1], currents[0]);
}

Test(hazards, verifying_a_power_cycled_chip_with_default_settings) {
    expect_true_verify(255, 255);
}

Test(hazards, verifying_a_power_cycled_chip_after_fc0_was_flushed) {
    expect_true_verify(100, 101);
}

Test(hazards, reading_faults_from_7_chips_of_8) {
    start(false, 8);
    inject(LUMI_MISHAP_WRONG_LENGTH, LUMI_MISHAP_FOR_GOOD);
    cr_expect_eq(run(vsb_host_read_faults(&host, faults)), LUMI_ERROR_VERIFY);
}

Test(hazards, reading_faults_with_do_stuck_high) {
    start(false, 8);
    inject(LUMI_MISHAP_STUCK_HIGH, LUMI_MISHAP_FOR_GOOD);
    cr_expect_eq(run(vsb_host_read_faults(&host, faults)), LUMI_ERROR_VERIFY);
}

Test(hazards, setting_a_de_ghost_time_that_is_not_allowed) {
    start(true, 1);
    cr_expect_eq(vsb_host_set(&host, 1, IS31FL3749_DTS, 3), LUMI_ERROR_ARGUMENT);
}

/// Ways in which the hosts of the first release harmed a lamp or hid trouble. `make compat` runs
/// these against that release too, where each must fail. So they use only calls that it has.
#include <criterion/criterion.h>

#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>
#include <lumibus/sim.h>

#define OK(call) cr_assert_eq(call, LUMI_OK)

static lumibus_device devices[8];
static lumibus_node nodes[8];
static size_t count;
static lumibus_sim sim;
static lumibus_host host;
static lumibus_host_config config;

// What LED 0 and chip 0 have gone through.
static lumi_na peak;
static bool tripped;
static bool passed_forbidden;

/// The ACK of each transfer that this picks is lost.
static bool (*loses_ack)(const lumibus_transfer *transfer);

static void start_firmware(const lumibus_chip *chip) {
    for (uint8_t i = 0; i < (uint8_t)count; i++) {
        OK(lumibus_node_init(&nodes[i], chip, i));
    }
    OK(lumibus_host_init(&host, &config, nodes, count));
}

static void power_on(bool is_3138, size_t chips, uint8_t fail_safe_mode,
                     lumibus_host_config given) {
    count = chips, config = given;
    for (uint8_t i = 0; i < (uint8_t)count; i++) {
        OK(lumibus_device_init(&devices[i], is_3138 ? &is32lt3138_model : &is32lt3132_model,
                               &(lumibus_device_config){i, fail_safe_mode, 0, 0}));
    }
    OK(lumibus_sim_init(&sim, devices, count, NULL));
    start_firmware(is_3138 ? &is32lt3138_chip : &is32lt3132_chip);
}

static void watch(void) {
    const lumi_na current = lumibus_sim_current(&sim, 0);
    peak = current > peak ? current : peak;
    tripped |= (lumibus_device_faults(&devices[0]) & LUMIBUS_FAULT_WINDOW_WATCHDOG) != 0;
    passed_forbidden |= (lumibus_device_peek(&devices[0], 0x4A) & 0x80) != 0 &&
                        (lumibus_device_peek(&devices[0], 0x00) & 0x30) == 0;
}

static lumi_status serve(lumi_us limit) {
    uint8_t bytes[LUMIBUS_MAX_FRAME];
    const size_t size = lumibus_sim_receive(&sim, bytes, sizeof bytes);
    lumibus_host_feed(&host, lumibus_sim_now(&sim), bytes, size);
    lumibus_transfer transfer;
    const lumi_status status = lumibus_host_poll(&host, lumibus_sim_now(&sim), &transfer);
    if (transfer.size != 0) {
        if (loses_ack != NULL && loses_ack(&transfer)) {
            OK(lumibus_sim_inject(&sim, &(lumi_mishap){.kind = LUMI_MISHAP_ANSWER_LOST}));
        }
        const lumi_status sent = lumibus_sim_transfer(&sim, &transfer);
        lumibus_host_complete(&host, lumibus_sim_now(&sim), sent);
    } else {
        lumibus_sim_wait(&sim, lumi_reached(transfer.wake, limit) ? limit : transfer.wake);
    }
    watch();
    return status;
}

static lumi_status run(lumi_status status) {
    OK(status);
    while ((status = serve(lumibus_sim_now(&sim) + 10)) == LUMI_PENDING) {
    }
    return status;
}

static lumi_status flush(void) {
    return run(lumibus_host_flush(&host));
}

static void idle(lumi_us time) {
    for (const lumi_us end = lumibus_sim_now(&sim) + time;
         !lumi_reached(lumibus_sim_now(&sim), end);) {
        (void)serve(end);
    }
}

static void befall(lumi_mishap_kind kind, lumi_us duration) {
    OK(lumibus_sim_inject(&sim, &(lumi_mishap){kind, .duration = duration}));
}

/// On IS32LT3138: 100 mA x GCC/64 x 32/128 x PWM/4096.
static void paint(unsigned gcc, uint16_t pwm) {
    for (size_t i = 0; i < count; i++) {
        OK(lumibus_node_set(&nodes[i], IS32LT3138_GCC, gcc));
        OK(lumibus_node_set_scaling(&nodes[i], 0, 32));
        OK(lumibus_node_set_pwm(&nodes[i], 0, pwm));
    }
}

Test(hazards, raising_gcc_and_lowering_pwm_does_not_flash) {
    power_on(true, 1, 0, (lumibus_host_config){0});
    paint(8, 0x800);
    OK(flush());
    paint(32, 0x200);
    OK(flush());
    cr_expect_eq(peak, 1562500);
}

Test(hazards, a_power_cycle_in_an_animation_is_counted_and_does_not_flash) {
    power_on(true, 8, 0, (lumibus_host_config){.ack = true});
    for (uint16_t picture = 0; picture < 6; picture++) {
        if (picture == 3) {
            befall(LUMI_MISHAP_POWER_CYCLE, 0);
        }
        paint(16, (uint16_t)(0xE00 + picture % 2 * 0x80));
        (void)flush();
        idle(20000);
    }
    cr_expect_leq(peak, 5664063);
    cr_expect_eq(nodes[0].power_cycles, 1);
    cr_expect_eq(lumibus_sim_current(&sim, 0), 5664063);
}

Test(hazards, feeding_does_not_keep_a_chip_dark_that_lost_power) {
    power_on(true, 2, 3, (lumibus_host_config){.verify = true});
    lumibus_host_feed_watchdogs(&host);
    paint(16, 0x800);
    OK(flush());
    befall(LUMI_MISHAP_POWER_CYCLE, 0);
    idle(500000);
    cr_expect_eq(lumibus_sim_current(&sim, 0), 3125000);
}

Test(hazards, no_flush_is_ok_while_a_chip_sits_in_fail_safe) {
    power_on(true, 2, 2, (lumibus_host_config){.verify = true});
    lumibus_host_feed_watchdogs(&host);
    paint(16, 0x400);
    OK(flush());
    befall(LUMI_MISHAP_UNPLUGGED, 200000);
    idle(200000);
    paint(16, 0x800);
    OK(flush());
    cr_expect_eq(lumibus_sim_current(&sim, 0), 3125000);
}

Test(hazards, forgetting_repairs_a_power_cycle_without_acks) {
    power_on(true, 1, 0, (lumibus_host_config){0});
    paint(16, 0x800);
    OK(flush());
    befall(LUMI_MISHAP_POWER_CYCLE, 0);
    OK(lumibus_host_forget(&host));
    OK(flush());
    cr_expect_eq(lumibus_sim_current(&sim, 0), 3125000);
}

Test(hazards, spread_spectrum_waits_for_its_frequency) {
    power_on(true, 1, 0, (lumibus_host_config){0});
    OK(lumibus_node_set(&nodes[0], IS32LT3138_SSCEN, 1));
    OK(lumibus_node_set(&nodes[0], IS32LT3138_PFS, 1));
    OK(flush());
    cr_expect(!passed_forbidden);
}

// ---- The window watchdog ----

static void set_window(unsigned opens, unsigned closes) {
    OK(lumibus_node_set(&nodes[0], IS32LT3132_WDT2_MIN, opens));
    OK(lumibus_node_set(&nodes[0], IS32LT3132_WDT2_MAX, closes));
}

static void run_with_window(unsigned opens, unsigned closes) {
    power_on(false, 1, 2, (lumibus_host_config){.ack = true});
    lumibus_host_feed_watchdogs(&host);
    set_window(opens, closes);
    OK(flush());
    tripped = false;
}

static void expect_no_trip(void) {
    idle(1500000);
    cr_expect(!tripped);
}

Test(hazards, adopting_and_checking_trips_no_window) {
    run_with_window(2, 5);
    start_firmware(&is32lt3132_chip);
    lumibus_host_feed_watchdogs(&host);
    OK(run(lumibus_host_adopt(&host, &nodes[0])));
    OK(run(lumibus_host_check(&host)));
    expect_no_trip();
}

Test(hazards, feeding_after_the_first_flush_trips_no_window) {
    power_on(false, 1, 2, (lumibus_host_config){.ack = true});
    OK(flush());
    lumibus_host_feed_watchdogs(&host);
    expect_no_trip();
}

Test(hazards, a_reset_trips_no_late_window) {
    run_with_window(4, 6);
    idle(100000);
    OK(run(lumibus_host_reset(&host, &nodes[0])));
    expect_no_trip();
}

static bool is_the_feed_with_the_new_window(const lumibus_transfer *transfer) {
    const bool is = transfer->size == 6 && transfer->bytes[2] == 0x59 && transfer->bytes[3] == 0x74;
    loses_ack = is ? NULL : loses_ack;
    return is;
}

Test(hazards, a_lost_ack_while_the_window_changes_trips_nothing) {
    run_with_window(0, 3);
    set_window(4, 6);
    loses_ack = is_the_feed_with_the_new_window;
    (void)flush();
    cr_assert_null(loses_ack);
    expect_no_trip();
}

Test(hazards, a_window_that_never_opens_is_not_sent) {
    run_with_window(0, 3);
    set_window(3, 3);
    cr_expect_neq(flush(), LUMI_OK);
    expect_no_trip();
}

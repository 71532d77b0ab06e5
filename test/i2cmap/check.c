// Checks and supervision.
#include <test/i2cmap/wire.h>

#include <string.h>

#include <i2cmap/matrix_device.h>

#define HOST (&rig.host)
#define MS UINT32_C(1000)
/// 42 mA * 128/256 * 255/256 / 12.75.
#define FULL_NA 1640625

static lumi_health health;

static lumi_us now(void) {
    return i2cmap_sim_now(&rig.sim);
}

static void idle(lumi_us time) {
    i2cmap_sim_idle(&rig.sim, HOST, time);
}

static lumi_na current(size_t led) {
    return i2cmap_sim_current(&rig.sim, led);
}

static void inject(lumi_mishap_kind kind, lumi_us duration) {
    OK(i2cmap_sim_inject(&rig.sim, &(lumi_mishap){.kind = kind, .duration = duration}));
}

static void expect_health(lumi_health_state state, unsigned recoveries) {
    cr_expect(health.state == state && health.recoveries == recoveries, "%s after %u recoveries",
              lumi_health_name(health.state), health.recoveries);
}

/// LED 0 is to be at full PWM. Nothing is sent yet.
static void begin(const i2cmap_model *model) {
    rig_set_up(&rig, &(rig_setup){.model = model, .max_transfer = 32});
    OK(i2cmap_host_set_shutdown(HOST, false));
    OK(i2cmap_host_set(HOST, I2CMAP_GCC, 128));
    OK(i2cmap_host_set_pwm(HOST, 0, 255));
}

static void begin_supervised(lumi_us period) {
    begin(&is31fl3733_model);
    OK(i2cmap_host_supervise(HOST, &health, period));
    FINISH(LUMI_OK);
    rig_clear(&rig);
}

/// LED 1 rises for 1.68 s and then stays, once the breath has been started.
static void ask_for_a_breath(void) {
    const i2cmap_breath breath = {.rise_ms = 1680, .hold_ms = 26880, .fall_ms = 210};
    OK(i2cmap_host_set_breath(HOST, 1, &breath));
    OK(i2cmap_host_set_mode(HOST, 1, 1));
    OK(i2cmap_host_start_breathing(HOST));
}

/// With the reset timing it would peak after 210 ms, and if restarted by each check never.
static void expect_a_new_breath(void) {
    idle(250 * MS);
    cr_expect_lt(current(1), FULL_NA / 8);
    idle(1600 * MS);
    cr_expect_eq(current(1), FULL_NA);
}

Test(check, supervision_refuses_bad_arguments) {
    begin(&is31fl3733_model);
    cr_expect_eq(i2cmap_host_supervise(HOST, NULL, 0), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(i2cmap_host_supervise(HOST, &health, LUMI_LONGEST_WAIT + 1), LUMI_ERROR_ARGUMENT);
    idle(200 * MS);
    cr_expect_eq(rig.sim.transfers, 0);
}

Test(check, supervision_starts_the_chip_and_checks_it_once_a_period) {
    begin(&is31fl3733_model);
    OK(i2cmap_host_supervise(HOST, &health, 0));
    expect_health(LUMI_HEALTH_UNKNOWN, 0);
    const lumi_us start = now();
    FINISH(LUMI_OK);
    expect_health(LUMI_HEALTH_SOUND, 0);
    cr_expect_eq(current(0), FULL_NA);
    i2cmap_transfer transfer;
    OK(i2cmap_host_poll(HOST, now(), &transfer));
    cr_expect_eq(transfer.wake, start + 100 * MS);

    // The on/off bits, modes, CONFIG and GCC, PWM, INT_MASK and the rest, and six changes of page.
    const unsigned bytes = 26 + 206 + 4 + 206 + 3 + 17 + 6 * 13;
    rig_clear(&rig);
    idle(1000 * MS);
    cr_expect_eq(rig.sim.wire_bytes, 10 * bytes, "%u", rig.sim.wire_bytes);
    cr_expect_eq(rig_findings(&rig), 0);
}

Test(check, a_new_period_counts_at_once_even_within_a_check) {
    begin_supervised(LUMI_LONGEST_WAIT);
    OK(i2cmap_host_check(HOST));
    cr_assert_eq(rig_step(&rig), LUMI_PENDING);
    OK(i2cmap_host_supervise(HOST, &health, 50 * MS));
    idle(40 * MS);
    inject(LUMI_MISHAP_POWER_CYCLE, 0);
    idle(40 * MS);
    expect_health(LUMI_HEALTH_SOUND, 1);
}

Test(check, takes_no_more_bytes_than_stated) {
    begin(&is31fl3733_model);
    OK(i2cmap_host_supervise(HOST, &health, 0));
    FINISH(i2cmap_host_detect_faults(HOST, &(i2cmap_faults){0}));
    for (unsigned led = 0; led < 192; led += 2) {
        OK(i2cmap_host_set_mode(HOST, led, 1));
    }
    OK(i2cmap_host_set(HOST, I2CMAP_GCC, 255));
    rig_clear(&rig);
    FINISH(i2cmap_host_check(HOST));
    cr_expect(rig.sim.wire_bytes > 1000 && rig.sim.wire_bytes <= 1200, "%u", rig.sim.wire_bytes);
    cr_expect_eq(rig_findings(&rig), UINT64_C(1) << I2CMAP_FINDING_NO_BREATHING);
}

Test(check, costs_the_next_picture_nothing) {
    begin_supervised(0);
    OK(i2cmap_host_set_pwm(HOST, 0, 7));
    FINISH(i2cmap_host_flush(HOST));
    expect_log("00 07\n");
}

Test(check, finds_a_power_cycle_by_the_lock) {
    begin_supervised(0);
    inject(LUMI_MISHAP_POWER_CYCLE, 0);
    rig_wait(&rig, 100 * MS);
    cr_assert_eq(rig_step(&rig), LUMI_PENDING);
    cr_assert_eq(rig_step(&rig), LUMI_PENDING);
    expect_log("fe r\nfe r\n");
    expect_health(LUMI_HEALTH_RECOVERING, 0);
    FINISH(LUMI_OK);
    expect_health(LUMI_HEALTH_SOUND, 1);
    cr_expect_eq(current(0), FULL_NA);
}

Test(check, a_flush_that_finds_a_power_cycle_repairs_it) {
    begin(&is31fl3733_model);
    FINISH(i2cmap_host_check(HOST));
    inject(LUMI_MISHAP_POWER_CYCLE, 0);
    OK(i2cmap_host_set(HOST, I2CMAP_PUR, 1));
    FINISH(i2cmap_host_flush(HOST));
    cr_expect(rig_in_step(&rig));
}

Test(check, is_not_fooled_by_a_line_that_acknowledges_all) {
    begin_supervised(0);
    OK(i2cmap_sim_inject(&rig.sim,
                         &(lumi_mishap){LUMI_MISHAP_STUCK_LOW, 0, 1, LUMI_MISHAP_FOR_GOOD}));
    cr_expect_eq(rig_finish(&rig, i2cmap_host_check(HOST)), LUMI_ERROR_VERIFY);
    expect_health(LUMI_HEALTH_SILENT, 0);
}

Test(check, a_line_stuck_low_from_the_start_is_silent) {
    static const lumi_registers runs[] = {{0x0FD, 2, LUMI_READ_WRITE | LUMI_VOLATILE, 0, 0xFF},
                                          {0x100, 2, LUMI_WRITE, 0, 0xFF}};
    static const i2cmap_chip one_page = {.map = {runs, LUMI_COUNT(runs), PANEL_TAG},
                                         .first_device = 0x30,
                                         .devices = 1,
                                         .first_global = 0xFD,
                                         .global_count = 2,
                                         .page_register = 0xFD,
                                         .lock_register = 0xFE,
                                         .key = 0xC5};
    const i2cmap_model models[] = {is31fl3733_model, {&one_page, NULL}};
    for (size_t i = 0; i < LUMI_COUNT(models); i++) {
        rig_set_up(&rig, &(rig_setup){.model = &models[i], .max_transfer = 32, .deaf = true});
        OK(i2cmap_host_set(HOST, LUMI_FIELD(rig.chip->map.tag, 0x100, 0, 8), 7));
        OK(i2cmap_sim_inject(&rig.sim,
                             &(lumi_mishap){LUMI_MISHAP_STUCK_LOW, 0, 1, LUMI_MISHAP_FOR_GOOD}));
        OK(i2cmap_host_supervise(HOST, &health, 0));
        idle(1000 * MS);
        expect_health(LUMI_HEALTH_SILENT, 0);
        cr_expect_eq(i2cmap_sim_run(&rig.sim, HOST, i2cmap_host_check(HOST)), LUMI_ERROR_VERIFY);
        i2cmap_sim_mend(&rig.sim);
        idle(100 * MS);
        expect_health(LUMI_HEALTH_SOUND, 1);
        cr_expect_eq(PEEK(0x100), 7);
    }
}

Test(check, trouble_brings_it_forward_but_an_absent_chip_leaves_the_bus_free) {
    begin_supervised(800 * MS);
    inject(LUMI_MISHAP_UNPLUGGED, 1050 * MS);
    OK(i2cmap_host_set_pwm(HOST, 0, 0));
    OK(i2cmap_host_flush(HOST));
    cr_assert_eq(rig_step(&rig), LUMI_PENDING);
    expect_health(LUMI_HEALTH_RECOVERING, 0);
    cr_expect_eq(rig_finish(&rig, LUMI_OK), LUMI_ERROR_NACK);
    expect_health(LUMI_HEALTH_SILENT, 0);
    rig_clear(&rig);
    idle(1050 * MS);
    cr_expect_eq(rig.sim.wire_bytes, 10);
    idle(70 * MS);
    expect_health(LUMI_HEALTH_SOUND, 1);
    cr_expect(current(0) == 0 && i2cmap_host_result(HOST) == LUMI_ERROR_NACK);
}

Test(check, follows_a_reset_and_does_not_go_before_it) {
    for (unsigned started = 0; started < 2; started++) {
        begin(&is31fl3733_model);
        OK(i2cmap_host_supervise(HOST, &health, 0));
        if (started) {
            FINISH(LUMI_OK);
        }
        OK(i2cmap_host_reset(HOST));
        OK(i2cmap_host_set_shutdown(HOST, false));
        OK(i2cmap_host_set(HOST, I2CMAP_GCC, 128));
        OK(i2cmap_host_set_pwm(HOST, 1, 255));
        bool lit = false;
        while (rig_step(&rig) == LUMI_PENDING) {
            cr_assert(current(1) != 0 || (!lit && health.state == LUMI_HEALTH_UNKNOWN));
            lit = current(1) != 0;
        }
        cr_expect(current(0) == 0 && current(1) == FULL_NA);
        expect_health(LUMI_HEALTH_SOUND, 0);
    }
}

Test(check, its_failure_is_not_the_applications) {
    begin_supervised(0);
    rig_wait(&rig, 100 * MS);
    OK(i2cmap_host_flush(HOST));
    inject(LUMI_MISHAP_FRAME_LOST, 0);
    FINISH(LUMI_OK);
    expect_health(LUMI_HEALTH_SILENT, 0);
}

Test(check, refuses_the_application_nothing_and_tears_no_picture) {
    uint16_t levels[192];
    memset(levels, 0x40, sizeof levels);
    begin_supervised(0);
    rig_wait(&rig, 100 * MS);
    cr_assert_eq(rig_step(&rig), LUMI_PENDING);
    OK(i2cmap_host_result(HOST));
    OK(i2cmap_host_draw(HOST, 0, levels, 192));
    FINISH(LUMI_OK);
    cr_expect(PEEK(0x100) == 255 && PEEK(0x1BF) == 0);

    rig_wait(&rig, 100 * MS);
    cr_assert_eq(rig_step(&rig), LUMI_PENDING);
    OK(i2cmap_host_forget(HOST));
    FINISH(LUMI_OK);
    cr_expect(PEEK(0x100) == 0x40 && PEEK(0x1BF) == 0x40);
    expect_health(LUMI_HEALTH_RECOVERING, 0);
    idle(20 * MS);
    expect_health(LUMI_HEALTH_SOUND, 1);
}

Test(check, neither_side_starves_the_other) {
    static const lumi_us periods[] = {1, 50 * MS};
    for (size_t i = 0; i < LUMI_COUNT(periods); i++) {
        begin_supervised(periods[i]);
        unsigned pictures = 0;
        for (const lumi_us end = now() + 200 * MS; !lumi_reached(now(), end); pictures++) {
            OK(i2cmap_host_set_pwm(HOST, 1, (uint8_t)(pictures % 2 + 1)));
            OK(i2cmap_host_flush(HOST));
            while (i2cmap_host_result(HOST) == LUMI_PENDING) {
                rig_step(&rig);
            }
            if (pictures == 3) {
                inject(LUMI_MISHAP_POWER_CYCLE, 0);
            }
        }
        cr_expect_geq(pictures, 15);
        FINISH(LUMI_OK);
        cr_expect(health.state == LUMI_HEALTH_SOUND && current(0) == FULL_NA);
    }
}

Test(check, leaves_a_breath_alone_and_brings_it_back) {
    begin(&is31fl3733_model);
    ask_for_a_breath();
    FINISH(LUMI_OK);
    idle(1700 * MS);
    OK(i2cmap_host_supervise(HOST, &health, 0));
    for (unsigned i = 0; i < 300; i++) {
        idle(MS);
        cr_assert(current(0) == FULL_NA && current(1) == FULL_NA);
    }
    idle(50 * MS);
    inject(LUMI_MISHAP_POWER_CYCLE, 0);
    expect_a_new_breath();
    expect_health(LUMI_HEALTH_SOUND, 1);
}

Test(check, leaves_the_interrupt_flags_and_reports_the_last_detection) {
    static const struct {
        const i2cmap_model *model;
        i2cmap_faults board;
        uint8_t faults;
    } cases[] = {
        {&is32fl3738_model, {.open[5] = 0x80}, LUMI_FAULT_OPEN},
        {&is31fl3733_model, {.shorted[23] = 0x80}, LUMI_FAULT_SHORT},
        {&is31fl3737_model, {.open[0] = 2, .shorted[1] = 1}, LUMI_FAULT_OPEN | LUMI_FAULT_SHORT},
    };
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        begin(cases[i].model);
        i2cmap_device_inject(&rig.device, &(i2cmap_conditions){.faults = cases[i].board});
        OK(i2cmap_host_set(HOST, I2CMAP_FIELD(I2CMAP_INT_MASK, 0, 2), 3));
        OK(i2cmap_host_supervise(HOST, &health, 0));
        idle(250 * MS);
        expect_health(LUMI_HEALTH_SOUND, 0);
        i2cmap_faults found;
        FINISH(i2cmap_host_detect_faults(HOST, &found));
        idle(250 * MS);
        cr_expect(health.state == LUMI_HEALTH_FAULTY && health.faults == cases[i].faults);
        uint8_t flags = 0;
        FINISH(i2cmap_host_read_interrupts(HOST, &flags));
        cr_expect_eq(flags, cases[i].faults);

        i2cmap_device_inject(&rig.device, &(i2cmap_conditions){0});
        FINISH(i2cmap_host_detect_faults(HOST, &found));
        FINISH(i2cmap_host_check(HOST));
        cr_expect(health.state == LUMI_HEALTH_SOUND && health.faults == 0);
    }
}

Test(check, faults_outlast_a_brown_out_but_not_a_reset) {
    begin_supervised(0);
    i2cmap_device_inject(&rig.device,
                         &(i2cmap_conditions){.faults = {.open[0] = 2, .shorted[23] = 1}});
    i2cmap_faults found;
    FINISH(i2cmap_host_detect_faults(HOST, &found));
    expect_health(LUMI_HEALTH_FAULTY, 0);
    inject(LUMI_MISHAP_POWER_CYCLE, MS);
    idle(300 * MS);
    expect_health(LUMI_HEALTH_FAULTY, 1);
    cr_expect_eq(health.faults, LUMI_FAULT_OPEN | LUMI_FAULT_SHORT);
    FINISH(i2cmap_host_reset(HOST));
    cr_expect(health.state == LUMI_HEALTH_SOUND && health.faults == 0);
}

Test(check, a_detection_is_true_wherever_the_power_fails) {
    const i2cmap_conditions board = {.faults.open = {2}};
    for (unsigned at = 0, transfers = 1; at < transfers; at++) {
        begin_supervised(0);
        i2cmap_device_inject(&rig.device, &board);
        i2cmap_faults found;
        OK(i2cmap_host_detect_faults(HOST, &found));
        const uint32_t end = rig.sim.transfers + at;
        while (rig.sim.transfers < end && i2cmap_host_result(HOST) == LUMI_PENDING) {
            rig_step(&rig);
        }
        inject(LUMI_MISHAP_POWER_CYCLE, 0);
        transfers += i2cmap_host_result(HOST) == LUMI_PENDING;
        OK(i2cmap_sim_run(&rig.sim, HOST, LUMI_OK));
        cr_assert_arr_eq(&found, &board.faults, sizeof found, "transfer %u", at);
    }
}

Test(check, a_detection_whose_tests_never_agree_fails) {
    begin(&is31fl3733_model);
    i2cmap_faults found;
    OK(i2cmap_host_detect_faults(HOST, &found));
    i2cmap_transfer next;
    uint8_t noise = 0;
    while (i2cmap_host_poll(HOST, now(), &next) == LUMI_PENDING) {
        OK(i2cmap_sim_transfer(&rig.sim, &next));
        if (next.read_size != 0 && next.write[0] == 0x18) {
            next.read[0] = noise++;
        }
        i2cmap_host_complete(HOST, LUMI_OK);
        i2cmap_sim_advance(&rig.sim, next.wake);
    }
    cr_expect(i2cmap_host_result(HOST) == LUMI_ERROR_VERIFY && noise == 4);
}

/// What a real chip's lock might do otherwise than the model's.
typedef enum quirk {
    READS_AS_ZERO,
    SHUTS_AT_ANY_ACCESS
} quirk;

static void idle_with(quirk which, lumi_us time) {
    for (const lumi_us end = now() + time; !lumi_reached(now(), end);) {
        i2cmap_transfer next;
        if (i2cmap_host_poll(HOST, now(), &next) != LUMI_PENDING) {
            rig_wait(&rig, MS);
            continue;
        }
        OK(i2cmap_sim_transfer(&rig.sim, &next));
        if (which == READS_AS_ZERO) {
            next.read[0] = 0;
        } else if (next.write[0] != 0xFE || next.read_size != 0) {
            i2cmap_device_poke(&rig.device, 0xFE, 0);
        }
        i2cmap_host_complete(HOST, LUMI_OK);
    }
}

Test(check, heals_and_restarts_no_breath_if_the_lock_keeps_no_key) {
    begin(&is31fl3733_model);
    ask_for_a_breath();
    OK(i2cmap_host_supervise(HOST, &health, 0));
    idle_with(SHUTS_AT_ANY_ACCESS, 1850 * MS);
    OK(i2cmap_host_result(HOST));
    cr_expect(health.state == LUMI_HEALTH_SOUND && current(1) == FULL_NA);
    inject(LUMI_MISHAP_POWER_CYCLE, 0);
    idle_with(SHUTS_AT_ANY_ACCESS, 100 * MS);
    cr_expect(health.state == LUMI_HEALTH_SOUND && rig_in_step(&rig));
}

Test(check, a_chip_whose_lock_cannot_be_read_is_lit_but_silent) {
    begin(&is31fl3733_model);
    OK(i2cmap_host_supervise(HOST, &health, 0));
    idle_with(READS_AS_ZERO, 300 * MS);
    expect_health(LUMI_HEALTH_SILENT, 0);
    cr_expect_eq(current(0), FULL_NA);
}

Test(check, a_lock_that_was_taken_to_keep_no_key_still_brings_a_breath_back) {
    begin(&is31fl3733_model);
    ask_for_a_breath();
    OK(i2cmap_host_supervise(HOST, &health, 0));
    idle_with(SHUTS_AT_ANY_ACCESS, 80 * MS);
    inject(LUMI_MISHAP_POWER_CYCLE, 0);
    expect_a_new_breath();
}

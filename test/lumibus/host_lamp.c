/// What every bus's host has: drawing, results, supervision and the refusal of forbidden settings.
#include <test/lumibus/host_board.h>

#include <string.h>

static lumi_status draw_all(uint16_t level) {
    uint16_t levels[LUMIBUS_DEVICE_COUNT * LUMIBUS_MAX_LEDS];
    const size_t count = lumibus_host_led_count(&judge->host);
    for (size_t i = 0; i < count; i++) {
        levels[i] = level;
    }
    return lumibus_host_draw(&judge->host, 0, levels, count);
}

/// The time that a flush of a whole new picture takes.
static lumi_us show(uint16_t level, lumi_status expected) {
    const lumi_us began = bus_judge_now(judge);
    OK(draw_all(level));
    const lumi_status status = FLUSH();
    cr_assert(status == expected || expected == LUMI_PENDING, "%s", lumi_status_name(status));
    return bus_judge_now(judge) - began;
}

// ---- Drawing ----

Test(draw, numbers_the_leds_across_the_chips) {
    bring_up((bus_judge_config){.chips = "828"});
    cr_expect_eq(lumibus_host_led_count(&judge->host), 18 + 12 + 18);
    OK(lumibus_node_set_scaling(&judge->nodes[1], 0, 255));
    OK(lumibus_node_set_scaling(&judge->nodes[1], 11, 255));
    const uint16_t levels[14] = {0x8000, 0x400F, [12] = 0xFFFF, 0x0010};
    OK(lumibus_host_draw(&judge->host, 17, levels, LUMI_COUNT(levels)));
    OK(FLUSH());
    // 100 mA x 63/64 x 127/128 on the IS32LT3138, and 100 mA on the IS32LT3132, by the duty.
    cr_expect_eq(lumibus_sim_current(&judge->sim, 16), 0);
    cr_expect_eq(lumibus_sim_current(&judge->sim, 17), 48834229);
    cr_expect_eq(lumibus_sim_current(&judge->sim, 18), 25000000);
    cr_expect_eq(lumibus_sim_current(&judge->sim, 29), 99975586);
    cr_expect_eq(lumibus_sim_current(&judge->sim, 30), 23845);
    cr_expect_eq(lumibus_sim_current(&judge->sim, 31), 0);
}

Test(draw, takes_all_of_a_run_or_none) {
    bring_up((bus_judge_config){.chips = "82"});
    const uint16_t levels[2] = {0xFFFF, 0xFFFF};
    OK(lumibus_host_draw(&judge->host, 30, NULL, 0));
    cr_expect_eq(lumibus_host_draw(&judge->host, 29, levels, 2), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(lumibus_host_draw(&judge->host, 31, levels, 0), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(lumibus_host_draw(&judge->host, 2, levels, SIZE_MAX), LUMI_ERROR_ARGUMENT);
    OK(lumibus_host_flush(&judge->host));
    cr_expect_eq(lumibus_host_result(&judge->host), LUMI_PENDING);
    cr_expect_eq(lumibus_host_draw(&judge->host, 0, levels, 2), LUMI_ERROR_BUSY);
    OK(RUN(LUMI_OK));
    OK(lumibus_host_result(&judge->host));
    EXPECT_LOG("");
}

Test(draw, a_verified_picture_on_eight_chips_fits_9_ms_of_the_line) {
    bring_up((bus_judge_config){"8", 8, .host.verify = true});
    for (uint16_t level = 0x1230; level < 0x8000; level += 0x1110) {
        bus_judge_forget(judge);
        cr_expect_leq(show(level, LUMI_OK), 9000);
        // Each chip: a write of 32, its ACK, a read, its response, an Update and its ACK.
        cr_expect_eq(judge->sim.wire_bytes, 8 * (37 + 1 + 5 + 36 + 4 + 1) + 4);
    }
}

// ---- Order ----

Test(order, gcc_falls_before_the_update_and_rises_behind_it) {
    bring_up((bus_judge_config){.chips = "8"});
    OK(lumibus_node_set(&judge->nodes[0], IS32LT3138_GCC, 8));
    OK(lumibus_node_set_pwm(&judge->nodes[0], 0, 0x800));
    OK(FLUSH());
    EXPECT_LOG("w0:01+1 w0:26+1 u0");
    OK(lumibus_node_set(&judge->nodes[0], IS32LT3138_GCC, 32));
    OK(lumibus_node_set_pwm(&judge->nodes[0], 0, 0x200));
    OK(FLUSH());
    EXPECT_LOG("w0:26+1 u0 w0:01+1");
}

Test(order, pwr_is_set_first_and_spread_spectrum_last) {
    bring_up((bus_judge_config){.chips = "8"});
    OK(lumibus_node_set(&judge->nodes[0], IS32LT3138_SSCEN, 1));
    OK(lumibus_node_set(&judge->nodes[0], IS32LT3138_PFS, 1));
    OK(FLUSH());
    EXPECT_LOG("w0:00+1 u0 w0:4A+1");
    OK(lumibus_host_forget(&judge->host));
    OK(FLUSH());
    EXPECT_LOG("reset w0:4A+1 w0:00+4 w0:07+32 w0:27+32 w0:47+3 w0:4B+3 u0 w0:4A+1");
}

Test(order, a_faulty_string_stays_limited_until_its_dimmer_picture_shows) {
    bring_up((bus_judge_config){.chips = "8"});
    OK(lumibus_node_set_pwm(&judge->nodes[0], 0, 0xFFF));
    OK(FLUSH());
    bus_judge_forget(judge);
    OK(lumibus_node_set(&judge->nodes[0], IS32LT3138_SHCR, 0));
    OK(lumibus_node_set_pwm(&judge->nodes[0], 0, 0x0FF));
    OK(FLUSH());
    EXPECT_LOG("w0:26+1 u0 w0:4D+1");
}

Test(forbidden, a_chip_keeps_its_picture_while_the_others_go_on) {
    static const struct {
        size_t chip;
        lumi_field fields[3];
        uint8_t values[3];
    } cases[] = {
        {0, {IS32LT3138_SSCEN}, {1}},
        {1, {IS32LT3132_SSCEN, IS32LT3132_OFS}, {1, 7}},
        {1, {IS32LT3132_SSCEN, IS32LT3132_OFS, IS32LT3132_PMS}, {1, 7, 3}},
        {1, {IS32LT3132_SSCEN, IS32LT3132_OFS, IS32LT3132_PMS}, {1, 13, 1}},
        {1, {IS32LT3132_WDT2_MIN}, {3}},
        {1, {IS32LT3132_WDT2_MIN, IS32LT3132_WDT2_MAX}, {5, 2}},
    };
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        bring_up((bus_judge_config){.chips = "82"});
        lumibus_node *node = &judge->nodes[cases[i].chip];
        for (size_t j = 0; j < 3 && cases[i].fields[j] != 0; j++) {
            OK(lumibus_node_set(node, cases[i].fields[j], cases[i].values[j]));
        }
        show(0x1000, LUMI_ERROR_FORBIDDEN);
        cr_expect_eq(node->status, LUMI_ERROR_FORBIDDEN);
        EXPECT_LOG(cases[i].chip == 0 ? "w1:10+12 u1" : "w0:26+14 w0:35+11 u0");
    }
    uint32_t threshold = 0;
    OK(lumibus_node_set(&judge->nodes[0], IS32LT3138_SHORT_FLT, 6));
    cr_expect_eq(lumibus_node_set(&judge->nodes[0], IS32LT3138_SHORT_FLT, 7), LUMI_ERROR_ARGUMENT);
    OK(lumibus_node_get(&judge->nodes[0], IS32LT3138_SHORT_FLT, &threshold));
    cr_expect_eq(threshold, 6);
}

// ---- Signs of trouble ----

Test(trouble, faults_are_not_read_as_none_from_a_chip_that_lost_power) {
    bring_up((bus_judge_config){.chips = "8"});
    bus_judge_inject(judge, (lumi_mishap){LUMI_MISHAP_POWER_CYCLE, .chip = 0});
    lumibus_faults faults = {.flags = 0xAAAA};
    for (int again = 0; again < 2; again++) {
        cr_expect_eq(RUN(lumibus_host_read_faults(&judge->host, judge->nodes, &faults)),
                     LUMI_ERROR_VERIFY);
    }
    cr_expect(faults.flags == 0xAAAA && judge->nodes[0].power_cycles == 1);
    OK(FLUSH());
    OK(RUN(lumibus_host_read_faults(&judge->host, judge->nodes, &faults)));
    expect_all_match();
}

Test(trouble, a_bus_reset_does_not_hide_lost_power_from_a_read_of_faults) {
    bring_up((bus_judge_config){.chips = "8"});
    bus_judge_inject(judge, (lumi_mishap){LUMI_MISHAP_POWER_CYCLE, .chip = 0});
    bool present[LUMIBUS_DEVICE_COUNT];
    lumibus_faults faults;
    OK(RUN(lumibus_host_scan(&judge->host, present)));
    cr_expect_eq(RUN(lumibus_host_read_faults(&judge->host, judge->nodes, &faults)),
                 LUMI_ERROR_VERIFY);
}

Test(trouble, forget_frees_a_lamp_that_was_checked_without_a_receive_wire) {
    bring_up((bus_judge_config){.chips = "8"});
    show(0x8000, LUMI_OK);
    plan_mishap(LUMI_MISHAP_ANSWER_LOST, 0, SIZE_MAX);
    cr_expect_eq(RUN(lumibus_host_check(&judge->host)), LUMI_ERROR_TIMEOUT);
    OK(lumibus_host_forget(&judge->host));
    show(0, LUMI_ERROR_TIMEOUT);
    cr_expect_eq(lumibus_sim_current(&judge->sim, 0), 0);
}

Test(trouble, a_write_that_cannot_be_sent_fails_the_flush_and_stays_pending) {
    bring_up((bus_judge_config){.chips = "8"});
    plan_mishap(LUMI_MISHAP_NOT_SENT, 0, 2);
    show(0x8000, LUMI_ERROR_BUS);
    OK(FLUSH());
    expect_all_match();
    cr_expect_null(strstr(judge->transcript.log, " r0"), "%s", judge->transcript.log);
}

// ---- Supervision ----

Test(supervise, refuses_bad_arguments_and_bears_an_empty_bus) {
    lumibus_host host;
    lumi_health health;
    lumibus_transfer transfer;
    OK(lumibus_host_init(&host, &(lumibus_host_config){0}, NULL, 0));
    cr_expect_eq(lumibus_host_supervise(&host, NULL, 0), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(lumibus_host_supervise(&host, &health, LUMI_LONGEST_WAIT + 1),
                 LUMI_ERROR_ARGUMENT);
    OK(lumibus_host_supervise(&host, &health, 0));
    OK(lumibus_host_poll(&host, 5, &transfer));
    cr_expect(transfer.size == 0 && transfer.wake == 5 + LUMI_LONGEST_WAIT);
}

Test(supervise, starts_the_chips_and_keeps_their_health) {
    judge = bus_judge_make(&(bus_judge_config){"82", .period = 50000});
    lumibus_host_feed_watchdogs(&judge->host); // It takes nothing away.
    OK(draw_all(0x8000));
    cr_expect_eq(judge->health[1].state, LUMI_HEALTH_UNKNOWN);
    bus_judge_idle(judge, 30000);
    expect_all_match();
    cr_expect(judge->health[0].state == LUMI_HEALTH_SOUND && judge->health[0].recoveries == 0);

    lumibus_conditions world = *lumibus_device_conditions(&judge->devices[0]);
    world.open = 1, world.shorted = 2, world.celsius = 170;
    lumibus_device_inject(&judge->devices[0], &world);
    bus_judge_inject(judge, (lumi_mishap){LUMI_MISHAP_UNPLUGGED, 1, .duration = 100000});
    bus_judge_idle(judge, 90000);
    cr_expect_eq(judge->health[0].state, LUMI_HEALTH_FAULTY);
    cr_expect_eq(judge->health[0].faults, LUMI_FAULT_OPEN | LUMI_FAULT_SHORT | LUMI_FAULT_HOT);
    cr_expect_eq(judge->health[1].state, LUMI_HEALTH_SILENT);
    cr_expect_eq(FLUSH(), LUMI_ERROR_TIMEOUT);
    bus_judge_idle(judge, 40000);
    cr_expect(judge->health[1].state == LUMI_HEALTH_SOUND && judge->health[1].recoveries == 1);
    OK(FLUSH());
}

Test(supervise, health_follows_the_faults_that_the_application_reads_and_clears) {
    bring_up((bus_judge_config){"8", .period = 5000000});
    show(0x8000, LUMI_OK);
    lumibus_conditions world = *lumibus_device_conditions(&judge->devices[0]);
    world.open = 1;
    lumibus_device_inject(&judge->devices[0], &world);
    lumibus_faults faults;
    OK(RUN(lumibus_host_read_faults(&judge->host, judge->nodes, &faults)));
    cr_expect_eq(judge->health[0].state, LUMI_HEALTH_FAULTY);
    OK(RUN(lumibus_host_clear_faults(&judge->host, judge->nodes, LUMIBUS_FAULT_ALL)));
    cr_expect_eq(judge->health[0].faults, LUMI_FAULT_OPEN);
    world.open = 0;
    lumibus_device_inject(&judge->devices[0], &world);
    OK(RUN(lumibus_host_clear_faults(&judge->host, judge->nodes, LUMIBUS_FAULT_ALL)));
    cr_expect_eq(judge->health[0].state, LUMI_HEALTH_SOUND);
}

static void expect_steady_light(bus_judge *self, const lumibus_transfer *transfer) {
    (void)transfer;
    cr_assert_eq(lumibus_sim_current(&self->sim, 0), 48834229);
}

Test(supervise, a_sound_lamp_never_blinks_and_gives_no_findings) {
    for (int mode = 0; mode < 3; mode++) {
        bring_up((bus_judge_config){"82", .fail_safe_mode = 2, .period = 20000,
                                    .host = {.ack = mode == 1, .verify = mode == 2}});
        OK(lumibus_node_set_pwm(&judge->nodes[0], 0, 0x800));
        OK(FLUSH());
        judge->before = expect_steady_light;
        bus_judge_idle(judge, 200000);
        OK(lumibus_host_forget(&judge->host));
        OK(FLUSH());
        cr_expect_eq(bus_judge_findings(judge), 0);
    }
}

Test(supervise, neither_checks_nor_pictures_starve) {
    bring_up((bus_judge_config){"8", 4, .period = 1, .host.ack = true});
    lumibus_conditions world = *lumibus_device_conditions(&judge->devices[3]);
    world.iset_short = true;
    lumibus_device_inject(&judge->devices[3], &world);
    for (uint16_t picture = 1; picture <= 5; picture++) {
        cr_expect_lt(show(picture * 0x110, LUMI_OK), 6000);
    }
    cr_expect_eq(judge->health[3].faults, LUMI_FAULT_CURRENT);
    lumibus_sim *sim = &judge->sim;
    cr_expect_eq(lumibus_sim_run(sim, &judge->host, lumibus_host_flush(&judge->host)), LUMI_OK);
}

Test(supervise, chips_that_are_away_or_come_back_hold_up_no_picture_for_long) {
    bring_up(
        (bus_judge_config){"82", 8, .fail_safe_mode = 2, .period = 100000, .host.verify = true});
    for (uint16_t chip = 0; chip < 3; chip++) {
        bus_judge_inject(judge, (lumi_mishap){LUMI_MISHAP_POWER_CYCLE, chip, .duration = 300000});
    }
    show(0x0100, LUMI_ERROR_TIMEOUT);
    lumi_us slowest = 0;
    for (uint16_t picture = 2; picture < 60; picture++) {
        const lumi_us time = show(picture * 0x110, LUMI_PENDING);
        slowest = time > slowest ? time : slowest;
        cr_assert(bus_judge_matches(judge, 7));
    }
    // With all chips sound, a picture and a check take 12 ms.
    cr_expect_leq(slowest, 18000, "%u", slowest);
    expect_all_match();
}

Test(supervise, sixty_four_chips_heal_within_the_stated_time) {
    for (lumi_us away = 0; away <= 400000; away += 200000) {
        bring_up((bus_judge_config){"82", 64, .fail_safe_mode = 3, .period = 100000,
                                    .host.verify = true, .untranscribed = true});
        show(0x8000, LUMI_OK);
        for (uint16_t chip = 0; chip < 64; chip++) {
            bus_judge_inject(judge, (lumi_mishap){LUMI_MISHAP_POWER_CYCLE, chip, .duration = away});
        }
        bus_judge_idle(judge, away);
        cr_expect_leq(bus_judge_heal(judge), 100000 + 64 * 30000);
    }
}

// ---- Protection that a setting lifts ----

static lumi_na peak;

static void note_peak(bus_judge *self, const lumibus_transfer *transfer) {
    (void)transfer;
    const lumi_na current = lumibus_device_current(&self->devices[0], 0);
    peak = current > peak ? current : peak;
}

Test(draw, a_supply_threshold_that_ends_detection_waits_for_the_new_picture) {
    static const lumi_field thresholds[] = {IS32LT3138_FLT_UV, IS32LT3132_FLT_UV};
    for (size_t i = 0; i < LUMI_COUNT(thresholds); i++) {
        bring_up((bus_judge_config){.chips = i == 0 ? "8" : "2"});
        OK(lumibus_node_set_scaling(&judge->nodes[0], 0, 127));
        show(0xF000, LUMI_OK);
        lumibus_conditions world = *lumibus_device_conditions(&judge->devices[0]);
        world.open = 1; // Which reduces it to 4 mA, as long as it is detected.
        lumibus_device_inject(&judge->devices[0], &world);
        peak = 0;
        judge->before = note_peak;
        OK(lumibus_node_set(&judge->nodes[0], thresholds[i], 15));
        show(0x2000, LUMI_OK);
        cr_expect_gt(peak, 0);
        cr_expect_leq(peak, lumibus_device_current(&judge->devices[0], 0));
    }
}

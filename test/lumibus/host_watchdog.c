#include <test/lumibus/host_board.h>

#include <string.h>

Test(watchdogs, feeds_the_watchdogs_of_64_chips_idle_and_busy) {
    bring_up((bus_judge_config){"82", .count = 64, .fail_safe_mode = 2, .host.ack = true});
    bus_judge_idle(judge, 400000);
    for (uint16_t round = 1; round < 12; round++) {
        for (size_t i = 0; i < 64; i++) {
            OK(lumibus_node_set_scaling(&judge->nodes[i], round, 1));
            OK(lumibus_node_set_pwm(&judge->nodes[i], round, round));
        }
        OK(FLUSH());
    }
    expect_no_fail_safe();
    cr_expect_eq(bus_judge_findings(judge), 0);
}

Test(watchdogs, stays_inside_every_window_and_changes_between_them) {
    bring_up((bus_judge_config){"2", .fail_safe_mode = 2});
    for (uint32_t closes = 1; closes < 8; closes++) {
        for (uint32_t opens = 0; opens < closes; opens++) {
            OK(lumibus_node_set(&judge->nodes[0], IS32LT3132_WDT2_MAX, closes));
            OK(lumibus_node_set(&judge->nodes[0], IS32LT3132_WDT2_MIN, opens));
            OK(lumibus_node_set(&judge->nodes[0], IS32LT3132_CMWTAP, 7 - closes));
            OK(FLUSH());
            cr_assert_eq(lumibus_device_peek(&judge->devices[0], 0x59), closes << 3 | opens);
            bus_judge_idle(judge, 20000U << closes);
            expect_no_fail_safe();
        }
    }
    cr_expect_eq(bus_judge_findings(judge), 0);
}

Test(watchdogs, survives_one_lost_feed_or_ack_without_feeding_early) {
    const lumi_mishap_kind kinds[] = {LUMI_MISHAP_FRAME_LOST, LUMI_MISHAP_ANSWER_LOST};
    for (size_t i = 0; i < 4; i++) {
        bring_up((bus_judge_config){i < 2 ? "2" : "8", .fail_safe_mode = 2, .host.ack = true});
        plan_mishap(kinds[i % 2], 1, 1);
        bus_judge_idle(judge, 500000);
        cr_expect_eq(judge->host.link.errors.timeouts, 1);
        expect_no_fail_safe();
    }
}

Test(watchdogs, a_window_that_cannot_be_set_fails_the_flush) {
    bring_up((bus_judge_config){"2", .fail_safe_mode = 2, .host.verify = true});
    OK(lumibus_node_set(&judge->nodes[0], IS32LT3132_WDT2_MAX, 5));
    plan_mishap(LUMI_MISHAP_FRAME_LOST, 0, SIZE_MAX);
    cr_expect_eq(FLUSH(), LUMI_ERROR_TIMEOUT);
    judge->before = NULL;
    OK(FLUSH());
    cr_expect_eq(lumibus_device_peek(&judge->devices[0], 0x59), 5 << 3);
}

Test(watchdogs, the_checker_takes_the_hosts_repairs_for_complete) {
    for (int power_loss = 0; power_loss < 2; power_loss++) {
        for (size_t chip = 0; chip < 2; chip++) {
            bring_up((bus_judge_config){chip == 0 ? "8" : "2", .fail_safe_mode = 2});
            OK(lumibus_node_set_scaling(&judge->nodes[0], 0, 100));
            OK(lumibus_node_set_pwm(&judge->nodes[0], 0, 0x801));
            OK(FLUSH());
            if (power_loss) {
                bus_judge_inject(judge, (lumi_mishap){.kind = LUMI_MISHAP_POWER_CYCLE});
            } else {
                bus_judge_stall(judge, 300000);
            }
            OK(RUN(lumibus_host_check(&judge->host)));
            cr_expect_gt(bus_judge_findings(judge), 0);
            const size_t *found = judge->transcript.findings;
            cr_expect_eq(found[LUMIBUS_FINDING_NOT_SET_UP] + found[LUMIBUS_FINDING_POWER_LOST], 0);
            cr_expect_eq(found[LUMIBUS_FINDING_POWER_RESTORED], (size_t)power_loss);
        }
    }
}

Test(watchdogs, brings_chips_back_from_fail_safe) {
    for (int by_check = 0; by_check < 2; by_check++) {
        bring_up((bus_judge_config){"82", .fail_safe_mode = 2});
        for (size_t i = 0; i < 2; i++) {
            OK(lumibus_node_set_scaling(&judge->nodes[i], 0, 100));
            OK(lumibus_node_set_pwm(&judge->nodes[i], 0, 0x800));
        }
        OK(FLUSH());
        bus_judge_stall(judge, 300000);
        for (size_t i = 0; i < 2; i++) {
            cr_expect_eq(lumibus_device_current(&judge->devices[i], 0), 0);
        }
        for (size_t i = 0; i < 2; i++) {
            OK(RUN(by_check ? lumibus_host_check(&judge->host)
                            : lumibus_host_clear_faults(&judge->host, &judge->nodes[i],
                                                        LUMIBUS_FAULT_ALL)));
            cr_expect(!by_check || judge->nodes[i].fail_safes == 1);
            cr_expect_gt(lumibus_device_current(&judge->devices[i], 0), 0);
        }
        bus_judge_idle(judge, 300000);
        expect_no_fail_safe();
    }
}

Test(watchdogs, clearing_the_flag_of_an_unfed_chip_restores_it) {
    bring_up((bus_judge_config){"8", .fail_safe_mode = 2});
    OK(lumibus_node_set_pwm(&judge->nodes[0], 0, 0x800));
    OK(FLUSH());
    OK(lumibus_host_init(&judge->host, &(lumibus_host_config){0}, judge->nodes, 1));
    bus_judge_stall(judge, 200000);
    cr_assert_eq(lumibus_device_faults(&judge->devices[0]), LUMIBUS_FAULT_WATCHDOG);
    OK(RUN(lumibus_host_clear_faults(&judge->host, judge->nodes, LUMIBUS_FAULT_WATCHDOG)));
    expect_no_fail_safe();
    expect_all_match();
    cr_expect_eq(judge->nodes[0].fail_safes, 0);
}

Test(watchdogs, a_broadcast_leaves_the_windows_to_the_feeds) {
    bring_up((bus_judge_config){"22", .fail_safe_mode = 2});
    for (size_t i = 0; i < 2; i++) {
        OK(lumibus_node_set(&judge->nodes[i], IS32LT3132_CMWTAP, 5));
        OK(lumibus_node_set(&judge->nodes[i], IS32LT3132_WDT2_MIN, 4));
        OK(lumibus_node_set(&judge->nodes[i], IS32LT3132_WDT2_MAX, 6));
    }
    OK(bus_judge_run_flush(judge, lumibus_host_broadcast(&judge->host)));
    bus_judge_idle(judge, 1000000);
    expect_no_fail_safe();
    expect_all_match();
}

Test(watchdogs, a_chip_without_acks_that_comes_back_just_in_time_does_not_trip) {
    bring_up((bus_judge_config){"2", .fail_safe_mode = 2, .period = 10000});
    bus_judge_inject(judge, (lumi_mishap){LUMI_MISHAP_UNPLUGGED, 0, .duration = 50000});
    bus_judge_idle(judge, 200000);
    expect_no_fail_safe();
    cr_expect_eq(judge->nodes[0].fail_safes, 0);
}

static void stop_at_fail_safe(bus_judge *self, const lumibus_transfer *transfer) {
    (void)transfer;
    for (size_t i = 0; i < self->config.count; i++) {
        cr_assert_eq(lumibus_device_faults(&self->devices[i]), 0, "device %zu", i);
    }
}

Test(watchdogs, forgetting_or_adopting_again_and_again_starves_no_window) {
    for (int adopts = 0; adopts < 2; adopts++) {
        bring_up((bus_judge_config){"2", .fail_safe_mode = 3, .host.verify = adopts});
        judge->before = stop_at_fail_safe;
        for (const lumi_us end = bus_judge_now(judge) + 1200000;
             !lumi_reached(bus_judge_now(judge), end);) {
            OK(adopts ? bus_judge_adopt(judge, 0) : lumibus_host_forget(&judge->host));
            OK(adopts ? LUMI_OK : FLUSH());
            bus_judge_idle(judge, 2000);
        }
    }
}

Test(watchdogs, adopting_does_not_take_the_wide_window_for_a_setting) {
    bring_up((bus_judge_config){"2", .fail_safe_mode = 2});
    OK(lumibus_host_forget(&judge->host));
    OK(FLUSH());
    cr_assert_eq(lumibus_device_peek(&judge->devices[0], 0x59), 7 << 3);
    OK(RUN(lumibus_host_adopt(&judge->host, judge->nodes)));
    bus_judge_idle(judge, 20000);
    cr_expect_eq(lumibus_device_peek(&judge->devices[0], 0x59), 3 << 3);
}

Test(watchdogs, the_first_flush_reaches_as_many_chips_in_time_as_is_stated) {
    const bus_judge_config boards[] = {
        {"8", 64, .host.verify = true}, {"2", .count = 50}, {"2", 25, .host.verify = true}};
    for (size_t i = 0; i < LUMI_COUNT(boards); i++) {
        bus_judge_config config = boards[i];
        config.fail_safe_mode = 3, config.untranscribed = true;
        judge = bus_judge_make(&config);
        judge->before = stop_at_fail_safe;
        OK(FLUSH());
    }
}

Test(watchdogs, a_window_that_closes_during_the_first_flush_is_found) {
    for (lumi_us away = 1010000; away <= 1025000; away += 1000) {
        bring_up((bus_judge_config){"2", .fail_safe_mode = 3, .host.ack = true});
        OK(lumibus_node_set(&judge->nodes[0], IS32LT3132_CMWTAP, 7));
        OK(lumibus_node_set(&judge->nodes[0], IS32LT3132_WDT2_MAX, 7));
        OK(lumibus_node_set(&judge->nodes[0], IS32LT3132_FT, 12));
        OK(FLUSH());
        bus_judge_stall(judge, away);
        bus_judge_inject(judge, (lumi_mishap){.kind = LUMI_MISHAP_RESTART});
        cr_assert_eq(FLUSH(), LUMI_ERROR_BUS);
        OK(FLUSH());
        expect_no_fail_safe();
    }
}

static void set_timeouts(unsigned plain, unsigned opens, unsigned closes) {
    for (size_t i = 0; i < judge->config.count; i++) {
        lumibus_node *node = &judge->nodes[i];
        const bool is_3138 = judge->records[i].is_3138;
        OK(lumibus_node_set(node, is_3138 ? IS32LT3138_CMWTAP : IS32LT3132_CMWTAP, plain));
        OK(is_3138 ? LUMI_OK : lumibus_node_set(node, IS32LT3132_WDT2_MIN, opens));
        OK(is_3138 ? LUMI_OK : lumibus_node_set(node, IS32LT3132_WDT2_MAX, closes));
    }
}

Test(watchdogs, the_tightest_outlast_any_one_lost_frame_or_answer) {
    for (size_t at = 0; at < 60; at++) {
        bring_up(
            (bus_judge_config){"28", .fail_safe_mode = 2, .period = 9000, .host.verify = true});
        set_timeouts(0, 0, 1);
        OK(FLUSH());
        bus_judge_forget(judge);
        plan_mishap(at % 2 != 0 ? LUMI_MISHAP_FRAME_LOST : LUMI_MISHAP_ANSWER_LOST, at / 2, at / 2);
        bus_judge_idle(judge, 80000);
        cr_expect_eq(judge->mishaps, 1);
        expect_no_fail_safe();
    }
}

Test(watchdogs, the_others_stay_fed_while_a_chip_is_away) {
    bring_up((bus_judge_config){"228", .fail_safe_mode = 3, .host.ack = true});
    set_timeouts(1, 0, 1);
    OK(FLUSH());
    bus_judge_inject(judge, (lumi_mishap){LUMI_MISHAP_UNPLUGGED, 1, .duration = 3000000});
    bus_judge_idle(judge, 3040000);
    expect_no_fail_safe();
    cr_expect_eq(judge->nodes[1].fail_safes, 1);
}

Test(watchdogs, a_host_that_never_reads_ends_fail_safe_blindly) {
    bring_up((bus_judge_config){"82", .fail_safe_mode = 2});
    bus_judge_stall(judge, 300000);
    bus_judge_idle(judge, 100000);
    expect_no_fail_safe();
    expect_all_match();
    cr_expect_null(strstr(judge->transcript.log, " r0"), "%s", judge->transcript.log);
}

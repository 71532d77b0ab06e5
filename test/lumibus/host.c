#include <test/lumibus/host_board.h>

#include <string.h>

// ---- Nodes ----

Test(node, refuses_what_is_no_setting_and_keeps_its_value) {
    lumibus_node node;
    uint32_t value = 7;
    cr_expect_eq(lumibus_node_init(&node, &is32lt3132_chip, 64), LUMI_ERROR_DEVICE);
    OK(lumibus_node_init(&node, &is32lt3132_chip, 63));
    const lumi_field refused[] = {IS32LT3138_GCC,
                                  IS32LT3132_PWR,
                                  IS32LT3132_WDT2CLR,
                                  IS32LT3132_CMWF1,
                                  IS32LT3132_OPENF,
                                  IS32LT3132_ADC_H(0),
                                  IS32LT3132_ADCCYC_F,
                                  IS32LT3132_BUSY,
                                  IS32LT3132_FIELD(0x05, 4, 8),
                                  IS32LT3132_FIELD(IS32LT3132_CERRCNT, 0, 8),
                                  IS32LT3132_FIELD(0x01, 6, 1),
                                  0};
    for (size_t i = 0; i < LUMI_COUNT(refused); i++) {
        cr_expect_eq(lumibus_node_set(&node, refused[i], 1), LUMI_ERROR_FIELD, "field %zu", i);
        cr_expect_eq(lumibus_node_get(&node, refused[i], &value), LUMI_ERROR_FIELD);
    }
    cr_expect_eq(value, 7);
    cr_expect_eq(lumibus_node_set(&node, IS32LT3132_OTP_CMD, 1), LUMI_ERROR_PROTECTED);
    cr_expect_eq(lumibus_node_set(&node, IS32LT3132_DEF_GCC, 1), LUMI_ERROR_PROTECTED);
    cr_expect_eq(lumibus_node_set(&node, IS32LT3132_GCC, 64), LUMI_ERROR_ARGUMENT);
    OK(lumibus_node_get(&node, IS32LT3132_GCC, &value));
    cr_expect_eq(value, 63);
    cr_expect_eq(lumibus_node_set_pwm(&node, 12, 0), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(lumibus_node_set_pwm(&node, 11, 0x1000), LUMI_ERROR_ARGUMENT);
    cr_expect_eq(lumibus_node_set_scaling(&node, 12, 0), LUMI_ERROR_ARGUMENT);
    OK(lumibus_node_set_scaling(&node, 11, 255));
    OK(lumibus_node_init(&node, &is32lt3138_chip, 0));
    cr_expect_eq(lumibus_node_set_scaling(&node, 17, 128), LUMI_ERROR_ARGUMENT);
    OK(lumibus_node_set_scaling(&node, 17, 127));
    cr_expect_eq(lumibus_chip_led_count(&is32lt3138_chip), 18);
}

// ---- Starting operations ----

Test(host, refuses_twins_strangers_and_a_second_operation) {
    judge = bus_judge_make(&(bus_judge_config){.chips = "82"});
    lumibus_node strangers[2] = {judge->nodes[0], judge->nodes[0]};
    lumibus_host other;
    lumibus_faults faults;
    bool present[64];
    cr_expect_eq(lumibus_host_init(&other, &(lumibus_host_config){0}, strangers, 2),
                 LUMI_ERROR_DEVICE);
    cr_expect_eq(lumibus_host_init(&other, &(lumibus_host_config){.link.baud = 9600}, NULL, 0),
                 LUMI_ERROR_ARGUMENT);
    cr_expect_eq(lumibus_host_read_faults(&judge->host, strangers, &faults), LUMI_ERROR_DEVICE);
    cr_expect_eq(lumibus_host_broadcast(&judge->host), LUMI_ERROR_UNSUPPORTED);
    OK(lumibus_node_set_pwm(&judge->nodes[0], 0, 5));
    OK(lumibus_host_flush(&judge->host));
    cr_expect_eq(lumibus_host_flush(&judge->host), LUMI_ERROR_BUSY);
    cr_expect_eq(lumibus_host_scan(&judge->host, present), LUMI_ERROR_BUSY);
    cr_expect_eq(lumibus_host_reset(&judge->host, &judge->nodes[0]), LUMI_ERROR_BUSY);
    cr_expect_eq(lumibus_host_clear_faults(&judge->host, &judge->nodes[0], 1), LUMI_ERROR_BUSY);
    OK(RUN(LUMI_OK));
    cr_expect_eq(lumibus_device_peek(&judge->devices[0], 0x28), 5);
}

// ---- Flush ----

Test(host, the_first_flush_writes_every_setting_and_the_next_nothing) {
    judge = bus_judge_make(&(bus_judge_config){.chips = "82"});
    OK(FLUSH());
    cr_expect_eq(bus_judge_findings(judge), 0);
    // SYSCFG, the widest window, GCC at 0, the flags, the rest; Update; GCC, and the real window.
    EXPECT_LOG("reset w0:4A+1 w0:01+1 w0:57+1 w0:00+4 w0:07+32 w0:27+32 w0:47+3 w0:4B+3 "
               "w1:03+1 w1:59+1 w1:01+1 w1:38+2 w1:00+3 w1:04+32 w1:24+13 w1:37+1 w1:3B+4 w1:58+1 "
               "U w0:01+1 w1:01+1 w1:59+1");
    cr_expect_eq(lumibus_device_peek(&judge->devices[0], 0x00), 0x06);
    cr_expect_eq(lumibus_device_peek(&judge->devices[0], 0x4A), 0x09);
    OK(FLUSH());
    EXPECT_LOG("");
}

Test(host, makes_the_datasheets_first_example) {
    bring_up((bus_judge_config){"8", .count = 0x16});
    OK(lumibus_node_set_pwm(&judge->nodes[0x15], 0, 0x1FF));
    OK(lumibus_node_set_pwm(&judge->nodes[0x15], 1, 0x2F3));
    OK(lumibus_host_flush(&judge->host));
    lumibus_transfer transfer;
    cr_assert_eq(lumibus_host_poll(&judge->host, bus_judge_now(judge) + 2, &transfer),
                 LUMI_PENDING);
    cr_assert_eq(transfer.size, 8);
    cr_expect_arr_eq(transfer.bytes, "\x82\x55\x26\x1F\x2F\x3F\x74\x80", 8);
}

Test(host, sends_update_only_where_it_is_needed_and_once_for_many) {
    bring_up((bus_judge_config){.chips = "828"});
    OK(lumibus_node_set(&judge->nodes[0], IS32LT3138_GCC, 9));
    OK(FLUSH());
    EXPECT_LOG("w0:01+1");
    OK(lumibus_node_set_scaling(&judge->nodes[1], 2, 255));
    OK(lumibus_node_set_pwm(&judge->nodes[1], 2, 0x801));
    OK(FLUSH());
    EXPECT_LOG("w1:06+1 w1:12+1 w1:1E+1 u1");
    // 100 mA x 2049/4096.
    cr_expect_eq(lumibus_device_current(&judge->devices[1], 2), 50024414);
    OK(lumibus_node_set_pwm(&judge->nodes[0], 17, 0xFF0));
    OK(lumibus_node_set_pwm(&judge->nodes[2], 0, 0x010));
    OK(FLUSH());
    EXPECT_LOG("w0:3F+1 w2:26+1 U");
    expect_all_match();
}

Test(host, with_ack_and_verify_each_step_is_confirmed) {
    bring_up((bus_judge_config){"82", .host.ack = true});
    OK(lumibus_node_set_pwm(&judge->nodes[0], 0, 0x10));
    OK(lumibus_node_set_scaling(&judge->nodes[1], 0, 1));
    OK(FLUSH());
    EXPECT_LOG("w0:26+1 w1:04+1 U u0 u1");
    bring_up((bus_judge_config){"8", .host.verify = true});
    OK(lumibus_node_set_pwm(&judge->nodes[0], 0, 0x10));
    OK(FLUSH());
    EXPECT_LOG("w0:26+1 r0:26+1 u0");
    cr_expect_eq(bus_judge_findings(judge), 0);
}

/// Undoes each write of GCC behind the host's back, as a second chip at the address might.
static void undo_gcc(bus_judge *self, const lumibus_transfer *transfer) {
    (void)transfer;
    self->devices[0].memory_.registers[0x01] = 0x3F;
    self->records[0].blind = true;
}

Test(host, only_verify_notices_a_write_that_was_acknowledged_but_not_applied) {
    for (int verify = 0; verify < 2; verify++) {
        bring_up((bus_judge_config){"88", .host = {.ack = true, .verify = verify}});
        judge->before = undo_gcc;
        OK(lumibus_node_set(&judge->nodes[0], IS32LT3138_GCC, 1));
        OK(lumibus_node_set(&judge->nodes[1], IS32LT3138_GCC, 1));
        cr_expect_eq(FLUSH(), verify ? LUMI_ERROR_VERIFY : LUMI_OK);
        cr_expect(!bus_judge_matches(judge, 0) && bus_judge_matches(judge, 1));
    }
    cr_expect_eq(judge->nodes[0].status, LUMI_ERROR_VERIFY);
    cr_expect_eq(judge->nodes[1].status, LUMI_OK);
    judge->before = NULL;
    OK(FLUSH());
    expect_all_match();
}

Test(host, forgetting_repairs_a_loss_that_nothing_has_noticed) {
    bring_up((bus_judge_config){.chips = "82"});
    OK(lumibus_node_set_pwm(&judge->nodes[1], 0, 0x800));
    plan_mishap(LUMI_MISHAP_FRAME_LOST, 0, 0);
    OK(FLUSH());
    cr_expect(!bus_judge_matches(judge, 1));
    OK(lumibus_host_forget(&judge->host));
    OK(lumibus_host_flush(&judge->host));
    cr_expect_eq(lumibus_host_forget(&judge->host), LUMI_ERROR_BUSY);
    OK(RUN(LUMI_OK));
    expect_all_match();
}

Test(host, a_change_during_a_flush_is_not_lost_and_does_not_prolong_it) {
    bring_up((bus_judge_config){"88", .host.verify = true});
    OK(lumibus_host_flush(&judge->host));
    uint16_t pwm = 1;
    do {
        OK(lumibus_node_set_pwm(&judge->nodes[0], pwm % 18, pwm));
        OK(lumibus_node_set_pwm(&judge->nodes[1], 0, pwm));
        cr_assert_lt(pwm++, 2000);
    } while (bus_judge_step(judge) == LUMI_PENDING);
    OK(FLUSH());
    expect_all_match();
}

Test(host, an_ack_tells_of_the_fault_pin) {
    bring_up((bus_judge_config){"2", .host.ack = true});
    lumibus_conditions world = *lumibus_device_conditions(&judge->devices[0]);
    for (uint32_t pulled = 2; pulled-- > 0;) {
        world.fault_pin_pulled = pulled;
        lumibus_device_inject(&judge->devices[0], &world);
        OK(lumibus_node_set(&judge->nodes[0], IS32LT3132_GCC, pulled));
        OK(FLUSH());
        cr_expect_eq(judge->nodes[0].fault_pin_low, pulled);
    }
}

// ---- Broadcast ----

Test(host, broadcasts_what_all_nodes_share_and_sends_the_rest_to_each) {
    bring_up((bus_judge_config){.chips = "888"});
    for (size_t i = 0; i < 3; i++) {
        OK(lumibus_node_set(&judge->nodes[i], IS32LT3138_GCC, 20));
        OK(lumibus_node_set_pwm(&judge->nodes[i], 0, 0x100));
        OK(lumibus_node_set_pwm(&judge->nodes[i], 2, 0x200));
        OK(lumibus_node_set_pwm(&judge->nodes[i], 3, (uint16_t)(i << 4)));
    }
    OK(lumibus_node_set_pwm(&judge->nodes[0], 17, 0x10));
    OK(RUN(lumibus_host_broadcast(&judge->host)));
    EXPECT_LOG("W:01+1 W:26+4 w0:3F+1 w1:2A+1 w2:2A+1 U");
    expect_all_match();
}

Test(host, does_not_broadcast_what_only_one_node_lacks) {
    bring_up((bus_judge_config){.chips = "88"});
    OK(lumibus_node_set(&judge->nodes[1], IS32LT3138_GCC, 20));
    OK(FLUSH());
    bus_judge_forget(judge);
    OK(lumibus_node_set(&judge->nodes[0], IS32LT3138_GCC, 20));
    OK(RUN(lumibus_host_broadcast(&judge->host)));
    EXPECT_LOG("w0:01+1");
    expect_all_match();
}

Test(host, a_failed_broadcast_is_made_up_for) {
    bring_up((bus_judge_config){"22", .host.link = {.attempts = 1, .echo = true}});
    for (size_t i = 0; i < 2; i++) {
        OK(lumibus_node_set_scaling(&judge->nodes[i], 0, 20));
        OK(lumibus_node_set(&judge->nodes[i], IS32LT3132_ADCEN, 1));
    }
    OK(lumibus_node_set(&judge->nodes[0], IS32LT3132_LOOP, 0));
    plan_mishap(LUMI_MISHAP_FRAME_DAMAGED, 0, 0);
    OK(RUN(lumibus_host_broadcast(&judge->host)));
    EXPECT_LOG("W:04+1 reset w0:04+1 w0:3D+2 w1:04+1 w1:3D+1 U");
    expect_all_match();
}

Test(host, broadcasts_nothing_that_it_has_to_verify_or_start) {
    for (int verify = 0; verify < 2; verify++) {
        judge = bus_judge_make(&(bus_judge_config){"88", .host.verify = verify});
        OK(RUN(lumibus_host_broadcast(&judge->host)));
        cr_expect_null(strchr(judge->transcript.log, 'W'));
        expect_all_match();
    }
}

// ---- Faults ----

Test(host, reads_and_clears_faults) {
    bring_up((bus_judge_config){"82", .host.ack = true});
    for (size_t i = 0; i < 2; i++) {
        lumibus_node *node = &judge->nodes[i];
        for (unsigned led = 0; led < 12; led++) {
            OK(lumibus_node_set_pwm(node, led, 0x800));
            OK(lumibus_node_set_scaling(node, led, 100));
        }
        OK(lumibus_node_set(node, i == 0 ? IS32LT3138_SLSDE : IS32LT3132_SLSDE, 1));
        OK(FLUSH());
        const lumibus_conditions healthy = *lumibus_device_conditions(&judge->devices[i]);
        lumibus_conditions world = healthy;
        world.open = 0x801, world.shorted = 0x040, world.single_shorted = 0x020;
        lumibus_device_inject(&judge->devices[i], &world);
        lumibus_reply reply;
        cr_assert_eq(
            lumibus_device_feed(&judge->devices[i], (const uint8_t *)"\xB8\xBF\0\0", 4, &reply), 4);

        lumibus_faults faults;
        OK(RUN(lumibus_host_read_faults(&judge->host, node, &faults)));
        cr_expect(faults.open == 0x801 && faults.shorted == 0x040 &&
                  faults.single_shorted == 0x020);
        const unsigned rest = LUMIBUS_FAULT_SHORT | LUMIBUS_FAULT_SINGLE_SHORT;
        cr_expect_eq(faults.flags, LUMIBUS_FAULT_OPEN | LUMIBUS_FAULT_CRC | rest);
        cr_expect_eq(faults.crc_errors, 1);

        lumibus_device_inject(&judge->devices[i], &healthy);
        OK(RUN(lumibus_host_clear_faults(&judge->host, node, LUMIBUS_FAULT_OPEN)));
        OK(RUN(lumibus_host_read_faults(&judge->host, node, &faults)));
        cr_expect(faults.flags == (LUMIBUS_FAULT_CRC | rest) && faults.crc_errors == 1 &&
                  faults.open == 0);
        OK(RUN(lumibus_host_clear_faults(&judge->host, node, LUMIBUS_FAULT_ALL)));
        OK(RUN(lumibus_host_read_faults(&judge->host, node, &faults)));
        cr_expect(faults.flags == 0 && faults.crc_errors == 0);
    }
}

Test(host, operations_on_a_silent_chip_time_out_and_write_no_result) {
    bring_up((bus_judge_config){"8", .host.ack = true});
    plan_mishap(LUMI_MISHAP_ANSWER_LOST, 0, SIZE_MAX);
    lumibus_node *node = &judge->nodes[0];
    lumibus_faults faults = {.flags = 0xAAAA};
    cr_expect_eq(RUN(lumibus_host_read_faults(&judge->host, node, &faults)), LUMI_ERROR_TIMEOUT);
    cr_expect_eq(faults.flags, 0xAAAA);
    cr_expect_eq(RUN(lumibus_host_clear_faults(&judge->host, node, LUMIBUS_FAULT_ALL)),
                 LUMI_ERROR_TIMEOUT);
    cr_expect_eq(RUN(lumibus_host_check(&judge->host)), LUMI_ERROR_TIMEOUT);
    cr_expect_eq(RUN(lumibus_host_adopt(&judge->host, node)), LUMI_ERROR_TIMEOUT);
    cr_expect_eq(RUN(lumibus_host_reset(&judge->host, node)), LUMI_ERROR_TIMEOUT);
    cr_expect_eq(node->status, LUMI_ERROR_TIMEOUT);
}

// ---- Check ----

Test(host, check_restores_a_chip_that_lost_power) {
    for (int ack = 0; ack < 2; ack++) {
        bring_up((bus_judge_config){"82", .host.ack = ack});
        OK(lumibus_node_set_pwm(&judge->nodes[0], 0, 0x800));
        OK(FLUSH());
        OK(RUN(lumibus_host_check(&judge->host)));
        bus_judge_forget(judge);
        // Nothing was written since the last, so this one does not read all.
        OK(RUN(lumibus_host_check(&judge->host)));
        EXPECT_LOG(ack ? "reset r0:56+2 r0:4A+1 r1:37+3 r1:03+1 U u0 u1"
                       : "reset r0:56+2 r0:4A+1 r1:37+3 r1:03+1 U");
        bus_judge_inject(judge, (lumi_mishap){LUMI_MISHAP_POWER_CYCLE, .chip = 0});
        OK(RUN(lumibus_host_check(&judge->host)));
        cr_expect(judge->nodes[0].power_cycles == 1 && judge->nodes[1].power_cycles == 0);
        expect_all_match();
    }
}

Test(host, check_restores_a_chip_that_somebody_else_has_reset) {
    bring_up((bus_judge_config){"8", .host.ack = true});
    OK(lumibus_node_set_pwm(&judge->nodes[0], 0, 0x800));
    OK(FLUSH());
    lumibus_reply reply;
    cr_assert_eq(
        lumibus_device_feed(&judge->devices[0], (const uint8_t *)"\xBE\xBF\x30\x10", 4, &reply), 4);
    OK(RUN(lumibus_host_check(&judge->host)));
    cr_expect_eq(judge->nodes[0].power_cycles, 0);
    expect_all_match();
}

Test(host, a_flush_that_meets_silence_asks_the_chip_and_restores_it) {
    bring_up((bus_judge_config){"8", .host.verify = true});
    OK(lumibus_node_set_pwm(&judge->nodes[0], 0, 0x800));
    OK(FLUSH());
    bus_judge_inject(judge, (lumi_mishap){LUMI_MISHAP_POWER_CYCLE, .chip = 0});
    OK(lumibus_node_set_pwm(&judge->nodes[0], 9, 0x800));
    OK(FLUSH());
    cr_expect_eq(judge->nodes[0].power_cycles, 1);
    expect_all_match();
}

// ---- Scan, adopt, reset ----

Test(host, a_scan_finds_the_chips_and_leaves_only_unanswered_probes) {
    judge = bus_judge_make(&(bus_judge_config){.chips = "828"});
    bool present[64];
    memset(present, true, sizeof present);
    OK(RUN(lumibus_host_scan(&judge->host, present)));
    for (size_t i = 0; i < 64; i++) {
        cr_expect_eq(present[i], i < 3);
    }
    cr_expect_eq(judge->sim.transfers, 65);
    cr_expect_eq(bus_judge_findings(judge), 61);
    cr_expect_eq(judge->transcript.findings[LUMIBUS_FINDING_NO_RESPONSE], 61);

    plan_mishap(LUMI_MISHAP_ANSWER_DAMAGED, 0, SIZE_MAX);
    cr_expect_eq(RUN(lumibus_host_scan(&judge->host, present)), LUMI_ERROR_CUT_SHORT);
}

Test(host, adopts_a_running_chip_without_writing_to_it) {
    bring_up((bus_judge_config){.chips = "82"});
    for (uint8_t i = 0; i < 2; i++) {
        lumibus_node *node = &judge->nodes[i];
        OK(lumibus_node_set_scaling(node, 11, 77));
        OK(FLUSH());
        OK(lumibus_node_init(node, node->chip, i));
        bus_judge_forget(judge);
        OK(RUN(lumibus_host_adopt(&judge->host, node)));
        OK(FLUSH());
        cr_expect_null(strchr(judge->transcript.log, 'w'), "%s", judge->transcript.log);
        uint32_t scaling = 0;
        OK(lumibus_node_get(node, i == 0 ? IS32LT3138_SCA(12) : IS32LT3132_SCA(11), &scaling));
        cr_expect_eq(scaling, 77);
    }
}

Test(host, adopting_keeps_the_acks_that_were_asked_for_and_an_earlier_power_cycle_out) {
    judge = bus_judge_make(&(bus_judge_config){"8", .host.verify = true});
    OK(RUN(lumibus_host_adopt(&judge->host, &judge->nodes[0])));
    OK(FLUSH());
    cr_expect_eq(lumibus_device_peek(&judge->devices[0], 0x4A), 0x19);
    judge = bus_judge_make(&(bus_judge_config){.chips = "8"});
    OK(RUN(lumibus_host_adopt(&judge->host, &judge->nodes[0])));
    OK(FLUSH());
    OK(RUN(lumibus_host_check(&judge->host)));
    cr_expect_eq(judge->nodes[0].power_cycles, 0);
}

Test(host, reset_returns_chip_and_node_to_the_defaults) {
    bring_up((bus_judge_config){"22", .fail_safe_mode = 1, .host.ack = true});
    OK(lumibus_node_set_scaling(&judge->nodes[1], 0, 9));
    OK(lumibus_node_set(&judge->nodes[1], IS32LT3132_WDT2_MAX, 7));
    OK(lumibus_node_set(&judge->nodes[1], IS32LT3132_WDT2_MIN, 5));
    OK(FLUSH());
    bus_judge_idle(judge, 100000);
    OK(RUN(lumibus_host_reset(&judge->host, &judge->nodes[1])));
    cr_expect_eq(lumibus_device_peek(&judge->devices[1], 0x04), 0);
    cr_expect_eq(lumibus_device_peek(&judge->devices[1], 0x03), 0x11);
    bus_judge_idle(judge, 300000);
    expect_all_match();
    expect_no_fail_safe();
}

Test(host, adopting_takes_over_no_forbidden_setting) {
    bring_up((bus_judge_config){.chips = "82"});
    judge->records[0].blind = judge->records[1].blind = true;
    judge->devices[0].memory_.registers[0x4A] |= 0x80;
    judge->devices[0].memory_.registers[0x4B] = 0x74;
    judge->devices[1].memory_.registers[0x59] = 0x2D;
    OK(bus_judge_adopt(judge, 0));
    OK(bus_judge_adopt(judge, 1));
    OK(FLUSH());
    cr_expect_eq(lumibus_device_peek(&judge->devices[0], 0x4A), 0x09);
    cr_expect_eq(lumibus_device_peek(&judge->devices[0], 0x4B), 0x04);
    cr_expect_eq(lumibus_device_peek(&judge->devices[1], 0x59), 0x18);
}

static void lose_each_reset(bus_judge *self, const lumibus_transfer *transfer) {
    if (transfer->bytes[0] == 0x9E) {
        bus_judge_inject(self, (lumi_mishap){.kind = LUMI_MISHAP_FRAME_LOST});
    }
}

Test(host, a_reset_that_never_arrives_is_a_failure) {
    bring_up((bus_judge_config){"8", .host.ack = true});
    judge->before = lose_each_reset;
    cr_expect_eq(RUN(lumibus_host_reset(&judge->host, &judge->nodes[0])), LUMI_ERROR_TIMEOUT);
}

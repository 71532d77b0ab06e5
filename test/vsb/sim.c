// The simulated chain, driven by hand.
#include <criterion/criterion.h>

#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>
#include <vsb/sim.h>

#define OK(call) cr_assert_eq(call, LUMI_OK)
#define INJECT(...) OK(vsb_sim_inject(&sim, &(lumi_mishap){__VA_ARGS__}))
#define FOR_GOOD .duration = LUMI_MISHAP_FOR_GOOD

static vsb_device devices[2];
static vsb_sim sim;
static vsb_latch latch;
static uint8_t answer[12];

static void build(vsb_sim_config config) {
    vsb_device_init(&devices[0], &is32fl3268_model, NULL);
    vsb_device_init(&devices[1], &is32fl3268_model, NULL);
    OK(vsb_sim_init(&sim, devices, 2, &config));
    latch = config.wiring.spi ? VSB_LATCH_SELECT : VSB_LATCH_PULSE;
}

static lumi_status send(const char *bytes, size_t size) {
    return vsb_sim_transfer(
        &sim, &(vsb_transfer){.size = size, .out = (const uint8_t *)bytes, .latch = latch});
}

/// GCCR is 0x22 for chip 2 and 0x11 for chip 1.
static lumi_status write_currents(void) {
    return send("\x20\0\0\x0B\xFF\xFF\x22\x20\0\0\x0B\xFF\xFF\x11", 14);
}

static unsigned currents(void) {
    return (unsigned)vsb_device_peek(&devices[1], VSB_FC0 + 5) << 8 |
           vsb_device_peek(&devices[0], VSB_FC0 + 5);
}

static void expect_answer(vsb_line line, lumi_mishap mishap, const char *wanted) {
    static const uint8_t zeros[12];
    OK(send("\xA0\xA0", 2));
    OK(vsb_sim_inject(&sim, &mishap));
    OK(vsb_sim_transfer(&sim, &(vsb_transfer){12, zeros, answer, line, latch, false, 0}));
    cr_expect_arr_eq(answer, wanted, 12, "%s", lumi_mishap_name(mishap.kind));
}

#define WORDS "\0\0\x0B\xFF\xFF\x22\0\0\x0B\xFF\xFF\x11"
#define LOW "\0\0\0\0\0\0\0\0\0\0\0\0"
#define HIGH "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF"

Test(sim, takes_wire_time_a_byte_a_step) {
    build((vsb_sim_config){.bit_rate = 3000000, .start = UINT32_MAX - 9});
    uint8_t bytes[14] = {0x20, [7] = 0x20};
    vsb_sim_start(&sim, &(vsb_transfer){.size = 14, .out = bytes});
    for (unsigned i = 0; i < 14; i++) {
        bytes[13] = (uint8_t)i; // It is read only when its turn comes.
        cr_assert_eq(vsb_sim_step(&sim), LUMI_PENDING);
    }
    cr_expect_eq(currents(), 0xFFFF);
    OK(vsb_sim_step(&sim));
    cr_expect_eq(currents(), 13);
    OK(vsb_sim_step(&sim));
    OK(send("", 0));
    cr_expect_eq(vsb_sim_now(&sim), 15 * 8 / 3 - 10);
    cr_expect(sim.transfers == 1 && sim.wire_bytes == 14);
    vsb_sim_advance(&sim, 29);
    cr_expect_eq(vsb_sim_now(&sim), 30);
}

Test(sim, mishaps_of_a_write) {
    static const struct {
        lumi_mishap mishap;
        lumi_status reported;
        unsigned currents;
        lumi_us time;
    } examples[] = {
        {{LUMI_MISHAP_NONE, 0, 0, 0}, LUMI_OK, 0x2211, 15},
        {{LUMI_MISHAP_NOT_SENT, 0, 0, 0}, LUMI_ERROR_BUS, 0xFFFF, 1},
        {{LUMI_MISHAP_FALSE_ALARM, 0, 0, 0}, LUMI_ERROR_BUS, 0x2211, 15},
        {{LUMI_MISHAP_FRAME_LOST, 0, 0, 0}, LUMI_OK, 0xFFFF, 15},
        {{LUMI_MISHAP_FRAME_DAMAGED, 0, 14 * 8 + 6 * 8, 0}, LUMI_OK, 0xA211, 15},
        {{LUMI_MISHAP_FRAME_CUT, 0, 13, 0}, LUMI_ERROR_BUS, 0xFFFF, 14},
        {{LUMI_MISHAP_FRAME_LATE, 0, 0x10064, 0}, LUMI_OK, 0x2211, 115},
        {{LUMI_MISHAP_FRAME_REPEATED, 0, 0, 0}, LUMI_OK, 0x2211, 30},
        {{LUMI_MISHAP_ANSWER_LOST, 0, 0, 0}, LUMI_OK, 0x2211, 15},
        {{LUMI_MISHAP_POWER_CYCLE, 1, 0, 0}, LUMI_OK, 0x2211, 15},
        {{LUMI_MISHAP_POWER_CYCLE, 1, 0, 15}, LUMI_OK, 0xFF11, 15},
        {{LUMI_MISHAP_UNPLUGGED, 1, 0, 15}, LUMI_OK, 0xFF11, 15},
        {{LUMI_MISHAP_UNPLUGGED, 0, 0, 15}, LUMI_OK, 0xFFFF, 15},
        {{LUMI_MISHAP_STUCK_LOW, 0, 0, 15}, LUMI_OK, 0x2211, 15},
        {{LUMI_MISHAP_STUCK_HIGH, 0, 1, 15}, LUMI_OK, 0xFFFF, 15},
        {{LUMI_MISHAP_STUCK_LOW, 0, 2, 15}, LUMI_OK, 0xFFFF, 15},
        {{LUMI_MISHAP_WRONG_LENGTH, 0, 0, 15}, LUMI_OK, 0xFFFF, 15},
    };
    for (size_t i = 0; i < 2 * LUMI_COUNT(examples); i++) {
        build((vsb_sim_config){.wiring.spi = i % 2 != 0});
        OK(vsb_sim_inject(&sim, &examples[i / 2].mishap));
        cr_expect_eq(write_currents(), examples[i / 2].reported, "%zu", i / 2);
        cr_expect_eq(currents(), examples[i / 2].currents, "%zu", i / 2);
        cr_expect_eq(vsb_sim_now(&sim), examples[i / 2].time, "%zu", i / 2);
        OK(write_currents());
        cr_expect_eq(currents(), 0x2211, "%zu is not over", i / 2);
    }
}

Test(sim, mishaps_of_an_answer) {
    static const struct {
        lumi_mishap mishap;
        const char *answer;
    } examples[] = {
        {{LUMI_MISHAP_NONE, 0, 0, 0}, WORDS},
        {{LUMI_MISHAP_ANSWER_LOST, 0, 0, 0}, LOW},
        {{LUMI_MISHAP_ANSWER_LOST, 0, 1, 0}, HIGH},
        {{LUMI_MISHAP_ANSWER_DAMAGED, 0, 9, 0}, "\0\x40\x0B\xFF\xFF\x22\0\0\x0B\xFF\xFF\x11"},
        {{LUMI_MISHAP_ANSWER_CUT, 0, 4, 0}, "\0\0\x0B\xFF\0\0\0\0\0\0\0\0"},
        {{LUMI_MISHAP_ANSWER_LATE, 0, 0, 0}, "\0\0\x05\xFF\xFF\x91\0\0\x05\xFF\xFF\x88"},
        {{LUMI_MISHAP_STUCK_LOW, 0, 0, 99}, LOW},
        {{LUMI_MISHAP_STUCK_HIGH, 0, 0, 99}, HIGH},
        {{LUMI_MISHAP_UNPLUGGED, 1, 0, 99}, LOW},
    };
    for (size_t i = 0; i < LUMI_COUNT(examples); i++) {
        build((vsb_sim_config){0});
        OK(write_currents());
        expect_answer(VSB_LINE_DO, examples[i].mishap, examples[i].answer);
        vsb_sim_mend(&sim);
        expect_answer(VSB_LINE_DO, (lumi_mishap){0}, WORDS);
    }
}

Test(sim, chips_before_a_break_answer_on_di) {
    build((vsb_sim_config){0});
    OK(write_currents());
    expect_answer(VSB_LINE_DI, (lumi_mishap){0}, LOW);
    OK(send("\x22\0\0\x03\xB1\0\x9A\x22\0\0\x03\xB1\0\x9A", 14));
    INJECT(.kind = LUMI_MISHAP_UNPLUGGED, .chip = 1, FOR_GOOD);
    expect_answer(VSB_LINE_DI, (lumi_mishap){0}, "\0\0\x0B\xFF\xFF\x11\0\0\0\0\0\0");
}

Test(sim, a_short_chain_takes_transfers_of_its_own_length) {
    build((vsb_sim_config){0});
    INJECT(.kind = LUMI_MISHAP_WRONG_LENGTH, FOR_GOOD);
    OK(send("\x20\0\0\x0B\xFF\xFF\x33", 7));
    cr_expect_eq(currents(), 0xFF33);
}

Test(sim, the_wrong_edge_loses_a_transfer) {
    build((vsb_sim_config){0});
    OK(send("\x22\0\0\x03\xF1\0\xBA\x22\0\0\x03\xF1\0\xBA", 14));
    OK(write_currents());
    cr_expect_eq(currents(), 0xFFFF);
}

Test(sim, a_restart_leaves_bits_unlatched_but_not_on_spi) {
    for (unsigned spi = 0; spi < 2; spi++) {
        build((vsb_sim_config){.wiring.spi = spi});
        INJECT(.kind = LUMI_MISHAP_RESTART, .detail = 3);
        cr_expect_not(vsb_sim_take_restart(&sim));
        cr_expect_eq(write_currents(), LUMI_ERROR_BUS);
        OK(write_currents());
        cr_expect_eq(currents(), spi ? 0x2211 : 0xFFFF);
        cr_expect(vsb_sim_take_restart(&sim));
        cr_expect_not(vsb_sim_take_restart(&sim));
    }
}

Test(sim, numbers_the_leds_across_chips_of_both_kinds) {
    vsb_device_init(&devices[0], &is31fl3749_model, NULL);
    vsb_device_init(&devices[1], &is32fl3268_model, NULL);
    OK(vsb_sim_init(&sim, devices, 2, NULL));
    OK(send((const char[98]){0x60, 0x40, [49] = 0x60}, 98));
    // 50.98 mA x 45.8% x (0.259 + 0.741 x 63/64) x (0.096 + 0.904 x 255/256) / 4
    cr_expect_eq(vsb_sim_current(&sim, 96 + 23) / 1000, 5749);
    cr_expect(vsb_sim_current(&sim, 23) == 0 && vsb_sim_current(&sim, 120) == 0);
    INJECT(.kind = LUMI_MISHAP_POWER_CYCLE, .chip = 0, FOR_GOOD);
    cr_expect_neq(vsb_sim_current(&sim, 96 + 23), 0);
    INJECT(.kind = LUMI_MISHAP_POWER_CYCLE, .chip = 1, FOR_GOOD);
    cr_expect_eq(vsb_sim_current(&sim, 96 + 23), 0);
}

Test(sim, runs_a_host) {
    static uint8_t shadow[VSB_HOST_SHADOW(2, 1)], buffer[VSB_TRANSFER_SIZE(2)];
    const vsb_host_config config = {.length = 2,
                                    .shadow = shadow,
                                    .shadow_size = sizeof shadow,
                                    .buffer = buffer,
                                    .buffer_size = sizeof buffer};
    vsb_host host;
    vsb_faults faults[2];
    build((vsb_sim_config){0});
    OK(vsb_host_init(&host, &is32fl3268_chip, &config));
    cr_expect_eq(vsb_sim_run(&sim, &host, LUMI_ERROR_BUSY), LUMI_ERROR_BUSY);
    OK(vsb_sim_run(&sim, &host, vsb_host_detect_faults(&host, faults)));
    const lumi_us now = vsb_sim_now(&sim);
    cr_expect_eq(now / 35000, 4);
    OK(vsb_host_detect_faults(&host, faults));
    vsb_sim_idle(&sim, &host, 100000);
    cr_expect(vsb_sim_now(&sim) == now + 100000 && vsb_host_result(&host) == LUMI_PENDING);
    vsb_sim_idle(&sim, &host, 100000);
    OK(vsb_host_result(&host));
}

Test(sim, running_and_idling_end_at_a_restart) {
    static vsb_host host;
    uint8_t shadow[VSB_HOST_SHADOW(2, 1)], buffer[VSB_TRANSFER_SIZE(2)];
    const vsb_host_config config = {.length = 2,
                                    .shadow = shadow,
                                    .shadow_size = sizeof shadow,
                                    .buffer = buffer,
                                    .buffer_size = sizeof buffer};
    build((vsb_sim_config){0});
    OK(vsb_host_init(&host, &is32fl3268_chip, &config));
    OK(vsb_host_flush(&host));
    INJECT(.kind = LUMI_MISHAP_RESTART, .detail = 3);
    vsb_sim_idle(&sim, &host, 100000);
    cr_expect_lt(vsb_sim_now(&sim), 10);
    cr_expect_eq(vsb_sim_run(&sim, &host, vsb_host_flush(&host)), LUMI_ERROR_BUS);
    cr_expect_eq(sim.transfers, 1);
    cr_expect(vsb_sim_take_restart(&sim));
    OK(vsb_sim_run(&sim, &host, LUMI_OK));
}

Test(sim, refusals) {
    cr_expect_eq(vsb_sim_init(&sim, devices, 0, NULL), LUMI_ERROR_DEVICE);
    cr_expect_eq(vsb_sim_init(&sim, devices, 2, &(vsb_sim_config){.bit_rate = 1000000001}),
                 LUMI_ERROR_ARGUMENT);
    build((vsb_sim_config){0});
    cr_expect_eq(vsb_sim_inject(&sim, &(lumi_mishap){.kind = LUMI_MISHAP_ANSWER_REPEATED}),
                 LUMI_ERROR_UNSUPPORTED);
    cr_expect_eq(vsb_sim_inject(&sim, &(lumi_mishap){.kind = LUMI_MISHAP_KINDS_}),
                 LUMI_ERROR_UNSUPPORTED);
    cr_expect_eq(vsb_sim_inject(&sim, &(lumi_mishap){.chip = 2}), LUMI_ERROR_DEVICE);
    cr_expect_eq(vsb_sim_inject(&sim, &(lumi_mishap){.duration = LUMI_LONGEST_WAIT + 1}),
                 LUMI_ERROR_ARGUMENT);
}

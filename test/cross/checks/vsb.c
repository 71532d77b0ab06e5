/// The datasheets' transfers, and a host with a chain of each kind and a sniffer on it.
#include <test/cross/board.h>
#include <test/cross/check.h>
#include <vsb/checker.h>
#include <vsb/host.h>
#include <vsb/is31fl3749.h>
#include <vsb/is32fl3268.h>
#include <vsb/sim.h>
#include <vsb/sniffer.h>

#define LENGTH 2U

static vsb_host host;
static vsb_device devices[LENGTH];
static vsb_sim sim;
static vsb_sniffer sniffer;
static vsb_checker checker;
static uint32_t damage_one_in; ///< Of the transfers; 0 for none.
static uint32_t errors_heard;

/// Two chips' PWM is 784 clocks: the farther chip first, from channel 23, high byte first.
static void check_datasheet_transfers(void) {
    const uint16_t pwm[48] = {[0] = 0x8102, [23] = 0x8304, [24] = 0x8506, [47] = 0x8708};
    const uint8_t wanted[98] = {0x60, 0x87, 8, [47] = 0x85, 6, 0x60, 0x83, 4, [96] = 0x81, 2};
    uint8_t bytes[98];
    size_t size = 0;
    CHECK_OK(vsb_encode_pwm(&is32fl3268_chip, 2, 0, pwm, bytes, sizeof bytes, &size));
    CHECK_EQ(size * 8, 784);
    CHECK_BYTES(bytes, wanted, sizeof wanted);
    uint16_t unpacked[VSB_COLUMNS];
    vsb_unpack_pwm(unpacked, &wanted[1]);
    CHECK_BYTES(unpacked, &pwm[24], sizeof unpacked);

    CHECK_EQ(vsb_command_address(0xDE), 0xDE00);
    CHECK_EQ(vsb_unpack_result((const uint8_t[]){0, 0, 0, 0x80, 0x81, 0x82}), 0x808182);
    lumi_regmap_reset(vsb_chip_map(&is31fl3749_chip), bytes, VSB_FC0, VSB_WORD_SIZE);
    CHECK_BYTES(bytes, "\x00\x3B\xFF\xFF\xFE\x02", VSB_WORD_SIZE);
}

static void hear(void) {
    for (vsb_event event; vsb_sniffer_take(&sniffer, &event);) {
        errors_heard += event.status != LUMI_OK;
        digest((uint32_t)event.status);
        digest(event.command);
        digest(event.device);
        digest(event.clocks);
        digest_bytes(event.data, event.data != NULL ? event.size : 0);
        vsb_checker_put(&checker, &event, vsb_sim_now(&sim));
        for (lumi_finding finding; vsb_checker_take(&checker, &finding);) {
            digest_finding(&finding);
        }
    }
}

/// The sniffer hears what the host meant to send, less the last byte of a transfer that is cut.
static void exchange(const vsb_transfer *transfer) {
    const bool cut = damage_one_in != 0 && draw(damage_one_in) == 0;
    const size_t size = transfer->size - cut;
    if (cut) {
        const lumi_mishap mishap = {.kind = LUMI_MISHAP_FRAME_CUT, .detail = (uint32_t)size};
        CHECK_OK(vsb_sim_inject(&sim, &mishap));
    }
    const lumi_status status = vsb_sim_transfer(&sim, transfer);
    vsb_sniffer_feed(&sniffer, transfer->out, size);
    if (transfer->in != NULL) {
        vsb_sniffer_feed_returned(&sniffer, transfer->in, size);
    }
    vsb_sniffer_latch(&sniffer, 0, false);
    hear();
    vsb_host_complete(&host, status);
}

static lumi_status run(lumi_status status) {
    vsb_transfer transfer;
    if (status != LUMI_OK) {
        return status;
    }
    while ((status = vsb_host_poll(&host, vsb_sim_now(&sim), &transfer)) == LUMI_PENDING) {
        if (transfer.size != 0) {
            exchange(&transfer);
        } else {
            vsb_sim_advance(&sim, transfer.wake);
        }
    }
    return status;
}

static void power_on(const vsb_chip *chip, const vsb_model *model) {
    static uint8_t shadow[VSB_HOST_SHADOW(LENGTH, VSB_MAX_ROWS)];
    static uint8_t buffer[VSB_TRANSFER_SIZE(LENGTH)];
    static uint8_t memory[VSB_SNIFFER_MEMORY(4, VSB_SNIFFER_HELD)];
    static vsb_checker_chip checked[LENGTH];
    vsb_device_init(&devices[0], model, NULL);
    vsb_device_init(&devices[1], model, NULL);
    CHECK_OK(vsb_sim_init(&sim, devices, LENGTH, &(vsb_sim_config){.start = UINT32_MAX - 3000}));
    const vsb_host_config config = {.shadow = shadow,
                                    .shadow_size = sizeof shadow,
                                    .buffer = buffer,
                                    .buffer_size = sizeof buffer,
                                    .length = LENGTH};
    CHECK_OK(vsb_host_init(&host, chip, &config));
    const vsb_sniffer_config listening = {
        .memory = memory, .memory_size = sizeof memory, .longest = 4, .chip = chip};
    CHECK_OK(vsb_sniffer_init(&sniffer, &listening));
    vsb_checker_init(&checker, &(vsb_checker_config){.chips = checked, .chip_count = LENGTH});
    damage_one_in = errors_heard = 0;
    CHECK_OK(run(vsb_host_start(&host)));
}

static void check_is32fl3268(void) {
    power_on(&is32fl3268_chip, &is32fl3268_model);
    CHECK_OK(vsb_host_set(&host, 2, IS32FL3268_CB, 7));
    CHECK_OK(vsb_host_set_scaling(&host, 2, 23, 0xFF));
    CHECK_OK(vsb_host_set_pwm(&host, 2, 23, 0xFFFF));
    CHECK_OK(run(vsb_host_flush(&host)));
    // The datasheet's 51 mA, less the last step of GCC (0.35%) and of scaling (1.16%).
    CHECK_NEAR(vsb_device_current(&devices[1], 23), 50230000, 50000);
    CHECK_EQ(vsb_device_current(&devices[0], 23), 0);

    vsb_device_inject(&devices[1], &(vsb_conditions){.open = {UINT32_C(1) << 23}});
    vsb_faults faults[LENGTH];
    CHECK_OK(run(vsb_host_read_faults(&host, faults)));
    CHECK_EQ(faults[0].open[0], 0);
    CHECK_EQ(faults[1].open[0], UINT32_C(1) << 23);
    CHECK_EQ(errors_heard, 0);
    CHECK_EQ(vsb_sniffer_length(&sniffer), LENGTH);
}

static void check_is31fl3749(void) {
    power_on(&is31fl3749_chip, &is31fl3749_model);
    const unsigned led = vsb_led(3, 23);
    CHECK_OK(vsb_host_set_scaling(&host, 1, led, 0xFF));
    CHECK_OK(vsb_host_set_pwm(&host, 1, led, 0xB500));
    CHECK_OK(run(vsb_host_flush(&host)));
    // The datasheet's example: 60 mA * 255/256 * 255/256 / 4.27 * 181/256.
    CHECK_NEAR(vsb_device_current(&devices[0], led), 9857410, 10);

    vsb_device_inject(&devices[1], &(vsb_conditions){.shorted = {[2] = 0x808000}});
    vsb_faults faults[LENGTH];
    CHECK_OK(run(vsb_host_detect_faults(&host, faults)));
    CHECK_EQ(faults[0].shorted[2], 0);
    CHECK_EQ(faults[1].shorted[2], 0x808000);
    uint16_t length = 0;
    CHECK_OK(run(vsb_host_count(&host, &length)));
    CHECK_EQ(length, LENGTH);
    CHECK_EQ(errors_heard, 0);
}

static void change_settings(const vsb_chip *chip, unsigned device) {
    for (unsigned i = 0; i < 6; i++) {
        const unsigned led = (unsigned)draw(vsb_chip_led_count(chip));
        const uint32_t word = draw(2) == 0 ? VSB_FC0 : VSB_FC1;
        const uint32_t bit = draw(48);
        const lumi_field field = LUMI_WIDE_FIELD(vsb_chip_map(chip)->tag, word, 6, bit, bit);
        digest(vsb_host_set_pwm(&host, device, led, (uint16_t)draw(0x10000)));
        digest(vsb_host_set_scaling(&host, device, led, (uint8_t)draw(256)));
        digest(vsb_host_set(&host, device, field, draw(2)));
    }
}

static void digest_random_work(const vsb_chip *chip, const char *name) {
    damage_one_in = 20;
    for (unsigned round = 0; round < 40; round++) {
        vsb_device *device = &devices[round % LENGTH];
        change_settings(chip, round % LENGTH + 1);
        vsb_conditions conditions = {.celsius = (int16_t)draw(180)};
        conditions.open[0] = draw(UINT32_C(1) << VSB_COLUMNS);
        conditions.shorted[0] = draw(UINT32_C(1) << VSB_COLUMNS);
        vsb_device_inject(device, &conditions);

        vsb_mismatch mismatch;
        vsb_faults faults[LENGTH] = {{.flags = 0}};
        digest(run(round % 5 == 0 ? vsb_host_verify(&host, &mismatch) : vsb_host_flush(&host)));
        digest(run(vsb_host_read_faults(&host, faults)));
        digest(faults[0].open[0] ^ faults[1].shorted[0] ^ faults[0].flags);
        digest(run(vsb_host_clear_faults(&host)));
        for (unsigned led = round % 4; led < vsb_chip_led_count(chip); led += 4) {
            digest(vsb_device_current(device, led));
        }
        vsb_sim_advance(&sim, vsb_sim_now(&sim) + draw(100000));
    }
    digest_print(name);
}

/// The last LED goes dark with its chip's supply, and polling alone brings it back.
static void check_healing(const vsb_chip *chip, const vsb_model *model) {
    static lumi_health health[LENGTH];
    power_on(chip, model);
    const size_t last = vsb_host_led_count(&host) - 1;
    CHECK_OK(vsb_host_draw(&host, last - 1, (const uint16_t[]){0x8000, 0xFFFF}, 2));
    CHECK_OK(vsb_host_supervise(&host, health, 0));
    vsb_sim_idle(&sim, &host, 10000);
    const lumi_na lit = vsb_sim_current(&sim, last);
    CHECK(lit > vsb_sim_current(&sim, last - 1) && health[1].state == LUMI_HEALTH_SOUND);
    const lumi_mishap brown_out = {LUMI_MISHAP_POWER_CYCLE, 1, 0, UINT32_C(150000)};
    CHECK_OK(vsb_sim_inject(&sim, &brown_out));
    vsb_sim_idle(&sim, &host, UINT32_C(140000));
    CHECK(vsb_sim_current(&sim, last) == 0 && health[1].state == LUMI_HEALTH_SILENT);
    vsb_sim_idle(&sim, &host, UINT32_C(120000));
    CHECK(vsb_sim_current(&sim, last) == lit && health[1].state == LUMI_HEALTH_SOUND);
    CHECK_EQ(health[1].recoveries, 1);
}

void program(void) {
    check_datasheet_transfers();
    check_is32fl3268();
    digest_random_work(&is32fl3268_chip, "IS32FL3268");
    check_is31fl3749();
    digest_random_work(&is31fl3749_chip, "IS31FL3749");
    check_healing(&is32fl3268_chip, &is32fl3268_model);
    check_healing(&is31fl3749_chip, &is31fl3749_model);
    check_summary();
}

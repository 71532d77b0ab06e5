/// The simulated bus, driven with the datasheet's example frames and no host.
#include <criterion/criterion.h>

#include <lumibus/is32lt3138.h>
#include <lumibus/sim.h>
#include <test/support/lumibus_reference.h>

#define OK(call) cr_assert_eq(call, LUMI_OK)
#define WRITE "82 55 26 1F 2F 3F 74 80" // To device 0x15.
#define READ "C1 A3 57 68 F2"           // Of device 0x23.
#define RESPONSE "01 A3 00 00 8F 7B"

static lumibus_device devices[2];
static lumibus_sim sim;

static lumi_status send(const char *hex) {
    uint8_t bytes[64];
    const size_t size = reference_hex(bytes, hex);
    return lumibus_sim_transfer(&sim, &(lumibus_transfer){size == 1, bytes, size, 0});
}

static void expect_received(const char *hex) {
    uint8_t wanted[64];
    uint8_t bytes[64];
    const size_t size = reference_hex(wanted, hex);
    lumibus_sim_advance(&sim, lumibus_sim_now(&sim) + 2000);
    cr_assert_eq(lumibus_sim_receive(&sim, bytes, sizeof bytes), size, "%s", hex);
    cr_expect_arr_eq(bytes, wanted, size, "%s", hex);
}

static void power_on(lumibus_sim_config config) {
    OK(lumibus_device_init(&devices[0], &is32lt3138_model,
                           &(lumibus_device_config){.device = 0x15}));
    OK(lumibus_device_init(&devices[1], &is32lt3138_model,
                           &(lumibus_device_config){.device = 0x23}));
    OK(lumibus_sim_init(&sim, devices, 2, &config));
    OK(send("55"));
    expect_received(config.echo ? "55" : "");
}

static void befall(lumi_mishap mishap) {
    OK(lumibus_sim_inject(&sim, &mishap));
}

Test(sim, refuses_what_it_cannot_have) {
    cr_expect_eq(lumibus_sim_init(&sim, devices, 65, NULL), LUMI_ERROR_DEVICE);
    cr_expect_eq(lumibus_sim_init(&sim, devices, 0, &(lumibus_sim_config){.baud = 99999}),
                 LUMI_ERROR_ARGUMENT);
    cr_expect_eq(lumibus_sim_init(&sim, devices, 0, &(lumibus_sim_config){.baud = 1000001}),
                 LUMI_ERROR_ARGUMENT);
    power_on((lumibus_sim_config){0});
    cr_expect_eq(lumibus_sim_inject(&sim, &(lumi_mishap){.kind = LUMI_MISHAP_WRONG_LENGTH}),
                 LUMI_ERROR_UNSUPPORTED);
    cr_expect_eq(lumibus_sim_inject(&sim, &(lumi_mishap){LUMI_MISHAP_UNPLUGGED, .chip = 2}),
                 LUMI_ERROR_DEVICE);
    cr_expect_eq(lumibus_sim_inject(&sim, &(lumi_mishap){LUMI_MISHAP_STUCK_LOW,
                                                         .duration = LUMI_LONGEST_WAIT + 1}),
                 LUMI_ERROR_ARGUMENT);
    cr_expect_eq(lumibus_sim_transfer(&sim, &(lumibus_transfer){.size = 38}), LUMI_ERROR_LENGTH);
    OK(lumibus_sim_transfer(&sim, &(lumibus_transfer){.size = 0}));
    cr_expect_eq(lumibus_sim_current(&sim, 36), 0);
}

Test(sim, a_byte_takes_eleven_bits_across_the_wrap_of_the_clock) {
    power_on((lumibus_sim_config){.baud = 250000, .start = UINT32_MAX - 2300});
    const lumi_us began = lumibus_sim_now(&sim);
    cr_expect_eq(began, UINT32_MAX - 2300 + 220 + 44 + 2000);
    OK(send(READ));
    cr_expect_eq(lumibus_sim_now(&sim) - began, 5 * 44);
    lumibus_sim_wait(&sim, began + 9000);
    cr_expect_eq(lumibus_sim_now(&sim) - began, 5 * 44 + 2 + 44);
    expect_received(RESPONSE);
    cr_expect(sim.transfers == 2 && sim.wire_bytes == 1 + 5 + 6);
}

Test(sim, each_brief_mishap_does_what_its_name_says) {
    static const struct {
        lumi_mishap_kind kind;
        uint32_t detail;
        lumi_status reported;
        const char *received;
    } cases[] = {
        {LUMI_MISHAP_NONE, 0, LUMI_OK, READ " " RESPONSE},
        {LUMI_MISHAP_NOT_SENT, 0, LUMI_ERROR_BUS, ""},
        {LUMI_MISHAP_FALSE_ALARM, 0, LUMI_ERROR_BUS, READ " " RESPONSE},
        {LUMI_MISHAP_FRAME_LOST, 0, LUMI_OK, ""},
        {LUMI_MISHAP_FRAME_DAMAGED, 17, LUMI_OK, "C1 A3 55 68 F2"},
        {LUMI_MISHAP_FRAME_CUT, 8, LUMI_OK, "C1 A3 57"},
        {LUMI_MISHAP_FRAME_LATE, 7, LUMI_OK, READ " " RESPONSE},
        {LUMI_MISHAP_ANSWER_LOST, 0, LUMI_OK, READ},
        {LUMI_MISHAP_ANSWER_DAMAGED, 47, LUMI_OK, READ " 01 A3 00 00 8F FB"},
        {LUMI_MISHAP_ANSWER_CUT, 2, LUMI_OK, READ " 01 A3"},
        {LUMI_MISHAP_ANSWER_REPEATED, 99, LUMI_OK, READ " " RESPONSE " " RESPONSE},
        {LUMI_MISHAP_RESTART, 2, LUMI_ERROR_BUS, "C1 A3"},
    };
    for (size_t i = 0; i < LUMI_COUNT(cases); i++) {
        power_on((lumibus_sim_config){.echo = true});
        befall((lumi_mishap){cases[i].kind, .detail = cases[i].detail});
        cr_expect_eq(send(READ), cases[i].reported, "%s", lumi_mishap_name(cases[i].kind));
        expect_received(cases[i].received);
        cr_expect_eq(lumibus_sim_take_restart(&sim), cases[i].kind == LUMI_MISHAP_RESTART);
        cr_expect(!lumibus_sim_take_restart(&sim));
    }
    power_on((lumibus_sim_config){.echo = true});
    befall((lumi_mishap){.kind = LUMI_MISHAP_FRAME_REPEATED});
    OK(send(WRITE));
    expect_received(WRITE " " WRITE);
}

Test(sim, what_is_late_comes_when_it_is_told) {
    power_on((lumibus_sim_config){0});
    for (lumi_mishap_kind kind = LUMI_MISHAP_FRAME_LATE; kind <= LUMI_MISHAP_ANSWER_LATE;
         kind += 5) {
        const lumi_us began = lumibus_sim_now(&sim);
        befall((lumi_mishap){kind, .duration = 7000});
        OK(send(READ));
        lumibus_sim_wait(&sim, began + 99000);
        cr_expect_eq(lumibus_sim_now(&sim) - began, 7000 + 5 * 11 + 2 + 11);
        expect_received(RESPONSE);
    }
}

Test(sim, a_lasting_mishap_ends_in_its_time_or_when_mended) {
    for (unsigned i = 0; i < 8; i++) {
        const lumi_mishap_kind kind = LUMI_MISHAP_POWER_CYCLE + i / 2;
        const bool for_good = i % 2 != 0;
        power_on((lumibus_sim_config){0});
        befall((lumi_mishap){kind, 1, .duration = for_good ? LUMI_MISHAP_FOR_GOOD : 2500});
        OK(send("55"));
        OK(send(READ));
        expect_received(kind == LUMI_MISHAP_STUCK_LOW ? "00" : "");
        lumibus_sim_advance(&sim, lumibus_sim_now(&sim) + (for_good ? LUMI_LONGEST_WAIT : 300));
        if (for_good) {
            lumibus_sim_mend(&sim);
        }
        OK(send(READ));
        const bool deaf = kind == LUMI_MISHAP_POWER_CYCLE || kind == LUMI_MISHAP_STUCK_LOW;
        expect_received(deaf ? "" : RESPONSE);
        OK(send("55"));
        OK(send(READ));
        expect_received(RESPONSE);
    }
}

Test(sim, a_chip_without_supply_is_dark_and_a_stuck_line_swallows_an_answer) {
    power_on((lumibus_sim_config){0});
    OK(send(WRITE));
    OK(send("B8 BF 33 B0"));
    cr_expect_gt(lumibus_sim_current(&sim, 1), 0);
    OK(send(READ));
    befall((lumi_mishap){LUMI_MISHAP_STUCK_HIGH, .duration = 30});
    expect_received("00 00 8F 7B");
    befall((lumi_mishap){LUMI_MISHAP_POWER_CYCLE, 0, .duration = 10});
    befall((lumi_mishap){LUMI_MISHAP_POWER_CYCLE, 0, .duration = 0});
    cr_expect_eq(lumibus_sim_current(&sim, 1), 0);
    cr_expect_eq(lumibus_device_conditions(&devices[0])->supply_mv, 12000);
}

Test(sim, bytes_that_nobody_receives_overrun) {
    power_on((lumibus_sim_config){.echo = true});
    for (int i = 0; i < 20; i++) {
        OK(send(WRITE));
    }
    uint8_t bytes[200];
    cr_expect_eq(lumibus_sim_receive(&sim, bytes, sizeof bytes), (size_t)4 * 37);
}

Test(sim, runs_the_host_until_its_result_or_a_restart) {
    power_on((lumibus_sim_config){0});
    lumibus_node node;
    lumibus_host host;
    OK(lumibus_node_init(&node, &is32lt3138_chip, 0x23));
    OK(lumibus_host_init(&host, &(lumibus_host_config){.verify = true}, &node, 1));
    OK(lumibus_node_set_pwm(&node, 0, 0x800));
    cr_expect_eq(lumibus_sim_run(&sim, &host, LUMI_ERROR_BUSY), LUMI_ERROR_BUSY);
    OK(lumibus_sim_run(&sim, &host, lumibus_host_flush(&host)));
    cr_expect_eq(lumibus_sim_current(&sim, 18), 48834229); // 100 mA x 63/64 x 127/128 / 2.

    lumibus_host_feed_watchdogs(&host);
    const lumi_us began = lumibus_sim_now(&sim);
    sim.transfers = 0;
    lumibus_sim_idle(&sim, &host, 100000);
    cr_expect(sim.transfers == 2 && lumibus_sim_now(&sim) - began == 100000);

    befall((lumi_mishap){.kind = LUMI_MISHAP_RESTART});
    cr_expect_eq(lumibus_sim_run(&sim, &host, lumibus_host_check(&host)), LUMI_ERROR_BUS);
    cr_expect(lumibus_sim_take_restart(&sim));
}

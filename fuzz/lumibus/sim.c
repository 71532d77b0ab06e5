/// The simulated bus under any calls. Its clock never steps back, a transfer ends, the driver
/// reports a failure only for a mishap, and once all is mended a read gets the right response.
/// Some inputs run the host on a healthy bus instead, whose traffic must have no findings.
#include <fuzz/lumibus/script.h>
#include <lumibus/sim.h>
#include <test/support/chips.h>
#include <test/support/lumibus_sound.h>

static lumibus_device devices[2];
static lumibus_sim sim;

static bool fails_the_driver(lumi_mishap_kind kind) {
    return kind == LUMI_MISHAP_NOT_SENT || kind == LUMI_MISHAP_FALSE_ALARM ||
           kind == LUMI_MISHAP_RESTART;
}

static void inject(fuzz_input *input, lumi_mishap_kind *next) {
    lumi_mishap mishap = {.kind = fuzz_byte(input) % 21, .chip = fuzz_byte(input) % 3};
    mishap.detail = fuzz_u16(input);
    const uint8_t duration = fuzz_byte(input);
    mishap.duration = duration < 254 ? duration * 40U : UINT32_MAX - duration % 2;
    if (lumibus_sim_inject(&sim, &mishap) == LUMI_OK && lumi_mishap_is_brief(mishap.kind)) {
        *next = mishap.kind;
    }
}

static void send(fuzz_input *input, bool with_break, lumi_mishap_kind mishap) {
    uint8_t bytes[LUMIBUS_MAX_FRAME] = {LUMIBUS_SYNC};
    const size_t size = with_break ? 1 : script_bytes(input, bytes);
    lumibus_sim_start(&sim, &(lumibus_transfer){with_break, bytes, size, 0});
    lumi_status status = LUMI_PENDING;
    for (size_t steps = 0; status == LUMI_PENDING; steps++) {
        REQUIRE(steps < 2 * (size + 1));
        status = lumibus_sim_step(&sim);
    }
    REQUIRE(status == (fails_the_driver(mishap) ? LUMI_ERROR_BUS : LUMI_OK));
    REQUIRE(lumibus_sim_take_restart(&sim) == (mishap == LUMI_MISHAP_RESTART));
}

static void require_a_sound_bus(bool echo) {
    uint8_t read[5];
    uint8_t wanted[5];
    uint8_t bytes[4 * LUMIBUS_MAX_FRAME];
    lumibus_sim_mend(&sim);
    lumibus_sim_advance(&sim, lumibus_sim_now(&sim) + 20000);
    (void)lumibus_sim_receive(&sim, bytes, sizeof bytes);
    const uint8_t gcc = lumibus_device_peek(&devices[1], 0x01);
    reference_frame(read, 0xC0, 1, (const uint8_t[]){0x01});
    reference_frame(wanted, 0x00, 1, &gcc);
    REQUIRE(lumibus_sim_transfer(&sim, &(lumibus_transfer){true, (const uint8_t[]){0x55}, 1, 0}) ==
            LUMI_OK);
    REQUIRE(lumibus_sim_transfer(&sim, &(lumibus_transfer){false, read, sizeof read, 0}) ==
            LUMI_OK);
    lumibus_sim_advance(&sim, lumibus_sim_now(&sim) + 1000);
    const size_t echoed = echo ? 1 + sizeof read : 0;
    REQUIRE(lumibus_sim_receive(&sim, bytes, sizeof bytes) == echoed + sizeof wanted);
    REQUIRE(memcmp(&bytes[echoed], wanted, sizeof wanted) == 0);
}

/// The host's operations end on any bus.
static void run_host(bool echo, uint8_t choice) {
    lumibus_node node;
    lumibus_host host;
    const lumibus_host_config config = {.link.echo = echo, .verify = choice % 2 != 0};
    REQUIRE(lumibus_node_init(&node, lumisniff_lumibus_chip(chip_on(LUMISNIFF_LUMIBUS, 0)), 0) ==
            LUMI_OK);
    REQUIRE(lumibus_host_init(&host, &config, &node, 1) == LUMI_OK);
    lumibus_host_feed_watchdogs(&host);
    REQUIRE(lumibus_sim_run(&sim, &host, lumibus_host_flush(&host)) != LUMI_PENDING);
    lumibus_sim_idle(&sim, &host, choice * 500U);
    lumibus_sim_mend(&sim);
    (void)lumibus_sim_take_restart(&sim);
}

static void require_sound_traffic(fuzz_input input) {
    const uint16_t start = fuzz_u16(&input);
    const uint8_t length = fuzz_byte(&input);
    // A few operations on a few chips, for speed.
    uint8_t script[12];
    fuzz_fill(&input, script, sizeof script);
    script[0] &= (uint8_t)~1U;
    const bus_tape *tape = tape_record(script, sizeof script);
    const size_t first = start / 2U % tape->count;
    const size_t end = tape->count - length % (tape->count - first);
    REQUIRE(tape_false_finding(tape, first, end, start % 2 != 0) == NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_input input = {data, size};
    const uint8_t setup = fuzz_byte(&input);
    if (setup >= 240) {
        require_sound_traffic(input);
        return 0;
    }
    const lumibus_sim_config config = {setup / 2 * 10000U, setup % 2 != 0, UINT32_MAX - 5000};
    for (uint8_t i = 0; i < 2; i++) {
        REQUIRE(lumibus_device_init(&devices[i],
                                    lumisniff_lumibus_model(chip_on(LUMISNIFF_LUMIBUS, i)),
                                    &(lumibus_device_config){.device = i}) == LUMI_OK);
    }
    if (lumibus_sim_init(&sim, devices, 2, &config) != LUMI_OK) {
        return 0;
    }
    for (lumi_mishap_kind next = LUMI_MISHAP_NONE; input.size != 0;) {
        const lumi_us before = lumibus_sim_now(&sim);
        const uint8_t action = fuzz_byte(&input);
        uint8_t bytes[UINT8_MAX / 8];
        if (action % 8 < 2) {
            send(&input, action % 8 == 1, next);
            next = LUMI_MISHAP_NONE;
        } else if (action % 8 < 4) {
            inject(&input, &next);
        } else if (action % 8 < 6) {
            (action % 8 == 4 ? lumibus_sim_advance : lumibus_sim_wait)(&sim,
                                                                       before + action * 8U - 99);
        } else if (action != 7) {
            REQUIRE(lumibus_sim_receive(&sim, bytes, action / 8U) <= action / 8U);
            REQUIRE(action / 6 < 30 || lumibus_sim_current(&sim, action / 6U) == 0);
        } else {
            run_host(config.echo, fuzz_byte(&input));
            next = LUMI_MISHAP_NONE;
        }
        REQUIRE(lumi_reached(lumibus_sim_now(&sim), before));
    }
    require_a_sound_bus(config.echo);
    return 0;
}

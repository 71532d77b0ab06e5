// An animated lamp of two IS31FL3749 that survives a brown-out. Nothing in it blocks.
#include <stdio.h>
#include <stdlib.h>

#include <vsb/host.h>
#include <vsb/is31fl3749.h>
#include <vsb/sim.h>

#define CHIPS 2U
#define LEDS ((size_t)CHIPS * IS31FL3749_ROWS * VSB_COLUMNS)
#define PICTURE_US 20000U

static void must(lumi_status status) {
    if (status != LUMI_OK) {
        fprintf(stderr, "%s\n", lumi_status_message(status));
        exit(1);
    }
}

// ---- The board. It is simulated: a port replaces these with a timer and an SPI driver ----

static vsb_sim sim;

static void board_init(void) {
    static vsb_device devices[CHIPS];
    for (size_t chip = 0; chip < CHIPS; chip++) {
        vsb_device_init(&devices[chip], &is31fl3749_model, NULL);
    }
    must(vsb_sim_init(&sim, devices, CHIPS, NULL));
}

static lumi_us board_now(void) {
    return vsb_sim_now(&sim);
}

/// Starts DMA. The latch follows the last byte.
static void board_start(const vsb_transfer *transfer) {
    vsb_sim_start(&sim, transfer);
}

/// LUMI_PENDING while DMA runs, and then how it went.
static lumi_status board_status(void) {
    return vsb_sim_step(&sim);
}

// ---- The lamp ----

static vsb_host host;
static lumi_health health[CHIPS];

static void start_lamp(void) {
    static uint8_t shadow[VSB_HOST_SHADOW(CHIPS, IS31FL3749_ROWS)];
    static uint8_t buffer[VSB_TRANSFER_SIZE(CHIPS)];
    const vsb_host_config config = {.length = CHIPS,
                                    .shadow = shadow,
                                    .shadow_size = sizeof shadow,
                                    .buffer = buffer,
                                    .buffer_size = sizeof buffer};
    must(vsb_host_init(&host, &is31fl3749_chip, &config));
    must(vsb_host_set(&host, VSB_EVERY_CHIP, IS31FL3749_GCCB, 0x80));
    must(vsb_host_supervise(&host, health, 0));
}

/// A flush that fails needs no care: supervision repairs the chip, and `health` tells of it.
static void animate(lumi_us now) {
    static uint32_t shown = UINT32_MAX;
    const uint32_t picture = now / PICTURE_US;
    if (picture == shown || vsb_host_result(&host) == LUMI_PENDING) {
        return;
    }
    uint16_t levels[LEDS];
    for (size_t led = 0; led < LEDS; led++) {
        levels[led] = (uint16_t)((led + picture) * 1024);
    }
    must(vsb_host_draw(&host, 0, levels, LEDS));
    must(vsb_host_flush(&host));
    shown = picture;
}

static void serve(void) {
    vsb_transfer transfer;
    if (vsb_host_poll(&host, board_now(), &transfer) == LUMI_PENDING && transfer.size != 0) {
        board_start(&transfer);
    }
    vsb_host_complete(&host, board_status());
}

static void report(void) {
    static uint8_t reported[CHIPS];
    for (unsigned chip = 0; chip < CHIPS; chip++) {
        if (health[chip].state != reported[chip]) {
            reported[chip] = health[chip].state;
            printf("%4lu ms: chip %u is %s\n", (unsigned long)board_now() / 1000, chip,
                   lumi_health_name((lumi_health_state)reported[chip]));
        }
    }
}

static void run_until(lumi_us end) {
    while (!lumi_reached(board_now(), end)) {
        animate(board_now());
        serve();
        report();
        vsb_sim_advance(&sim, board_now() + 1); // The loop itself takes time.
    }
}

int main(void) {
    board_init();
    start_lamp();
    run_until(300000);
    const lumi_mishap brown_out = {LUMI_MISHAP_POWER_CYCLE, .chip = CHIPS - 1, .duration = 50000};
    must(vsb_sim_inject(&sim, &brown_out));
    run_until(1000000);
    printf("The last LED carries %.2f mA\n", vsb_sim_current(&sim, LEDS - 1) / 1e6);
    return 0;
}

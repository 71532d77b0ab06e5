// An animated lamp of two IS32LT3138 that survives a brown-out. Nothing in it blocks.
#include <stdio.h>
#include <stdlib.h>

#include <lumibus/host.h>
#include <lumibus/is32lt3138.h>
#include <lumibus/sim.h>

#define CHIPS 2U
#define LEDS ((size_t)CHIPS * 18)
#define PICTURE_US 20000U

static void must(lumi_status status) {
    if (status != LUMI_OK) {
        fprintf(stderr, "%s\n", lumi_status_message(status));
        exit(1);
    }
}

// ---- The board. It is simulated: a port replaces these with a timer and a UART driver ----

static lumibus_sim sim;
static lumi_status dma_status;

static void board_init(void) {
    static lumibus_device devices[CHIPS];
    for (uint8_t chip = 0; chip < CHIPS; chip++) {
        const lumibus_device_config straps = {.device = chip, .fail_safe_mode = 2};
        must(lumibus_device_init(&devices[chip], &is32lt3138_model, &straps));
    }
    must(lumibus_sim_init(&sim, devices, CHIPS, NULL));
}

static lumi_us board_now(void) {
    return lumibus_sim_now(&sim);
}

/// Starts DMA, behind a break if the transfer asks for one.
static void board_start(const lumibus_transfer *transfer) {
    lumibus_sim_start(&sim, transfer);
    dma_status = LUMI_PENDING;
}

/// LUMI_PENDING while DMA runs, and then how it went.
static lumi_status board_status(void) {
    return dma_status;
}

static size_t board_receive(uint8_t *bytes, size_t capacity) {
    return lumibus_sim_receive(&sim, bytes, capacity);
}

/// Stands for the rest of the main loop, during which DMA and the chips go on.
static void board_other_work(void) {
    const lumi_us end = board_now() + 50;
    while (dma_status == LUMI_PENDING && !lumi_reached(board_now(), end)) {
        dma_status = lumibus_sim_step(&sim);
    }
    lumibus_sim_advance(&sim, end);
}

// ---- The lamp ----

static lumibus_host host;
static lumi_health health[CHIPS];

static void start_lamp(void) {
    static lumibus_node nodes[CHIPS];
    for (uint8_t chip = 0; chip < CHIPS; chip++) {
        must(lumibus_node_init(&nodes[chip], &is32lt3138_chip, chip));
        must(lumibus_node_set(&nodes[chip], IS32LT3138_GCC, 16));
    }
    must(lumibus_host_init(&host, &(lumibus_host_config){.verify = true}, nodes, CHIPS));
    must(lumibus_host_supervise(&host, health, 0));
}

/// A flush that fails needs no care: supervision repairs the chip, and `health` tells of it.
static void animate(lumi_us now) {
    static uint32_t shown = UINT32_MAX;
    const uint32_t picture = now / PICTURE_US;
    if (picture == shown || lumibus_host_result(&host) == LUMI_PENDING) {
        return;
    }
    uint16_t levels[LEDS];
    for (size_t led = 0; led < LEDS; led++) {
        levels[led] = (uint16_t)((led + picture) * 1024);
    }
    must(lumibus_host_draw(&host, 0, levels, LEDS));
    must(lumibus_host_flush(&host));
    shown = picture;
}

/// In this order no answer is fed before its command is complete, however slow the loop is.
static void serve(void) {
    uint8_t received[LUMIBUS_MAX_FRAME];
    const size_t size = board_receive(received, sizeof received);
    const lumi_status status = board_status();
    lumibus_host_complete(&host, board_now(), status);
    lumibus_host_feed(&host, board_now(), received, size);
    lumibus_transfer transfer;
    if (lumibus_host_poll(&host, board_now(), &transfer) == LUMI_PENDING && transfer.size != 0) {
        board_start(&transfer);
    }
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
        board_other_work();
    }
}

int main(void) {
    board_init();
    start_lamp();
    run_until(300000);
    const lumi_mishap brown_out = {LUMI_MISHAP_POWER_CYCLE, .chip = CHIPS - 1, .duration = 50000};
    must(lumibus_sim_inject(&sim, &brown_out));
    run_until(1000000);
    printf("The last LED carries %.2f mA\n", lumibus_sim_current(&sim, LEDS - 1) / 1e6);
    return 0;
}

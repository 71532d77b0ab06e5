// An animated lamp of one IS32FL3738 that survives a brown-out. Nothing in it blocks.
#include <stdio.h>
#include <stdlib.h>

#include <i2cmap/is32fl3738.h>
#include <i2cmap/matrix_host.h>
#include <i2cmap/sim.h>

#define CHIPS 1U
#define LEDS ((size_t)CHIPS * 48)
#define PICTURE_US 20000U

static void must(lumi_status status) {
    if (status != LUMI_OK) {
        fprintf(stderr, "%s\n", lumi_status_message(status));
        exit(1);
    }
}

// ---- The board. It is simulated: a port replaces these with a timer and an I2C driver ----

static i2cmap_sim sim;

static void board_init(void) {
    static i2cmap_device device;
    static uint8_t registers[I2CMAP_MATRIX_REGISTERS];
    const i2cmap_device_config config = {.memory = registers, .memory_size = sizeof registers};
    must(i2cmap_device_init(&device, &is32fl3738_model, &config));
    must(i2cmap_sim_init(&sim, &device, CHIPS, NULL));
}

static lumi_us board_now(void) {
    return i2cmap_sim_now(&sim);
}

/// Starts DMA: a write, and a read if the transfer has one.
static void board_start(const i2cmap_transfer *transfer) {
    i2cmap_sim_start(&sim, transfer);
}

/// LUMI_PENDING while DMA runs, and then how it went.
static lumi_status board_status(void) {
    return i2cmap_sim_step(&sim);
}

// ---- The lamp ----

static i2cmap_host host;
static lumi_health health[CHIPS];

static void start_lamp(void) {
    static uint8_t memory[I2CMAP_HOST_MEMORY(I2CMAP_MATRIX_REGISTERS, 32)];
    const i2cmap_host_config config = {.memory = memory, .memory_size = sizeof memory};
    must(i2cmap_host_init(&host, &is32fl3738_chip, &config));
    must(i2cmap_host_set_shutdown(&host, false));
    must(i2cmap_host_set(&host, I2CMAP_GCC, 128));
    must(i2cmap_host_supervise(&host, health, 0));
}

/// A flush that fails needs no care: supervision repairs the chip, and `health` tells of it.
static void animate(lumi_us now) {
    static uint32_t shown = UINT32_MAX;
    const uint32_t picture = now / PICTURE_US;
    if (picture == shown || i2cmap_host_result(&host) == LUMI_PENDING) {
        return;
    }
    uint16_t levels[LEDS];
    for (size_t led = 0; led < LEDS; led++) {
        levels[led] = (uint16_t)((led + picture) * 1024);
    }
    must(i2cmap_host_draw(&host, 0, levels, LEDS));
    must(i2cmap_host_flush(&host));
    shown = picture;
}

static void serve(void) {
    i2cmap_transfer transfer;
    if (i2cmap_host_poll(&host, board_now(), &transfer) == LUMI_PENDING &&
        transfer.write_size != 0) {
        board_start(&transfer);
    }
    i2cmap_host_complete(&host, board_status());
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
        i2cmap_sim_advance(&sim, board_now() + 1); // The loop itself takes time.
    }
}

int main(void) {
    board_init();
    start_lamp();
    run_until(300000);
    const lumi_mishap brown_out = {LUMI_MISHAP_POWER_CYCLE, .chip = CHIPS - 1, .duration = 50000};
    must(i2cmap_sim_inject(&sim, &brown_out));
    run_until(1000000);
    printf("The last LED carries %.2f mA\n", i2cmap_sim_current(&sim, LEDS - 1) / 1e6);
    return 0;
}

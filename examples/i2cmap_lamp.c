// An animated lamp on an IS32FL3738 that survives a brown-out. Nothing in it blocks.
#include <stdio.h>
#include <stdlib.h>

#include <i2cmap/is32fl3738.h>
#include <i2cmap/matrix_host.h>
#include <i2cmap/sim.h>

#define LEDS 48U
#define FRAME_US 20000U

static void check(lumi_status status) {
    if (status != LUMI_OK) {
        fprintf(stderr, "%s\n", lumi_status_message(status));
        exit(1);
    }
}

// ---- The board: a port replaces these four. Here it is a simulated bus. ----

static i2cmap_sim bus;

static void board_init(void) {
    static i2cmap_device chip;
    static uint8_t registers[I2CMAP_MATRIX_REGISTERS];
    const i2cmap_device_config config = {.memory = registers, .memory_size = sizeof registers};
    check(i2cmap_device_init(&chip, &is32fl3738_model, &config));
    check(i2cmap_sim_init(&bus, &chip, 1, &(i2cmap_sim_config){.bit_rate = 400000}));
}

static lumi_us board_now(void) {
    return i2cmap_sim_now(&bus);
}

/// Starts DMA.
static void board_start(const i2cmap_transfer *transfer) {
    i2cmap_sim_start(&bus, transfer);
}

/// LUMI_PENDING while DMA runs, and then how it went.
static lumi_status board_status(void) {
    const lumi_status status = i2cmap_sim_step(&bus);
    if (status != LUMI_PENDING) {
        i2cmap_sim_advance(&bus, board_now() + 10); // The main loop takes time too.
    }
    return status;
}

// ---- The lamp ----

static i2cmap_host host;
static lumi_health health;

static void start_lamp(void) {
    static uint8_t memory[I2CMAP_HOST_MEMORY(I2CMAP_MATRIX_REGISTERS, 32)];
    const i2cmap_host_config config = {.memory = memory, .memory_size = sizeof memory};
    check(i2cmap_host_init(&host, &is32fl3738_chip, &config));
    check(i2cmap_host_set_shutdown(&host, false));
    check(i2cmap_host_set(&host, I2CMAP_GCC, 128));
    check(i2cmap_host_supervise(&host, &health, 0));
}

/// A flush that fails needs no care: supervision repairs the chip, and `health` tells of it.
static void animate(lumi_us now) {
    static lumi_us next_frame;
    if (!lumi_reached(now, next_frame) || i2cmap_host_result(&host) == LUMI_PENDING) {
        return;
    }
    const uint32_t frame = now / FRAME_US;
    uint16_t levels[LEDS];
    for (unsigned led = 0; led < LEDS; led++) {
        levels[led] = (uint16_t)(led * UINT32_C(65536) / LEDS + frame * 1024);
    }
    check(i2cmap_host_draw(&host, 0, levels, LEDS));
    check(i2cmap_host_flush(&host));
    next_frame = (frame + 1) * FRAME_US;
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
    static uint8_t reported = LUMI_HEALTH_UNKNOWN;
    if (health.state != reported) {
        reported = health.state;
        printf("%4lu ms: chip 0 is %s\n", (unsigned long)board_now() / 1000,
               lumi_health_name((lumi_health_state)reported));
    }
}

static void run_until(lumi_us end) {
    while (!lumi_reached(board_now(), end)) {
        animate(board_now());
        serve();
        report();
    }
}

int main(void) {
    board_init();
    start_lamp();
    run_until(300000);
    const lumi_mishap brown_out = {.kind = LUMI_MISHAP_POWER_CYCLE, .duration = 50000};
    check(i2cmap_sim_inject(&bus, &brown_out));
    run_until(1000000);
    printf("LED 0 carries %.2f mA\n", i2cmap_sim_current(&bus, 0) / 1e6);
    return 0;
}

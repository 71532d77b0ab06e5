// An animated lamp on four IS32LT3138 that survives a brown-out. Nothing blocks: the main loop
// draws when a picture is due, and polls. Supervision does the rest.
#include <stdio.h>
#include <stdlib.h>

#include <lumibus/host.h>
#include <lumibus/is32lt3138.h>
#include <lumibus/sim.h>

#define CHIPS 4U
#define LEDS ((size_t)CHIPS * 18)
#define PICTURE_US 20000U

static void require(lumi_status status) {
    if (status != LUMI_OK) {
        fprintf(stderr, "%s\n", lumi_status_message(status));
        exit(1);
    }
}

// ---- The board. A port replaces these with its clock and its UART ----

static lumibus_device chips[CHIPS];
static lumibus_sim bus;

static void start_board(void) {
    for (uint8_t i = 0; i < CHIPS; i++) {
        const lumibus_device_config straps = {.device = i, .fail_safe_mode = 2};
        require(lumibus_device_init(&chips[i], &is32lt3138_model, &straps));
    }
    require(lumibus_sim_init(&bus, chips, CHIPS, NULL));
}

static lumi_us micros(void) {
    return lumibus_sim_now(&bus);
}

/// Starts DMA, behind a break if the transfer asks for one.
static void uart_start(const lumibus_transfer *transfer) {
    lumibus_sim_start(&bus, transfer);
}

/// LUMI_PENDING until the last stop bit has left.
static lumi_status uart_status(void) {
    return lumibus_sim_step(&bus);
}

static size_t uart_receive(uint8_t *bytes, size_t capacity) {
    return lumibus_sim_receive(&bus, bytes, capacity);
}

/// May return sooner, as it does when a byte arrives.
static void sleep_until(lumi_us moment) {
    lumibus_sim_wait(&bus, moment);
}

// ---- The lamp ----

static lumibus_host host;
static lumibus_node nodes[CHIPS];
static lumi_health health[CHIPS];

static void start_lamp(void) {
    for (uint8_t i = 0; i < CHIPS; i++) {
        require(lumibus_node_init(&nodes[i], &is32lt3138_chip, i));
        require(lumibus_node_set(&nodes[i], IS32LT3138_GCC, 16));
    }
    require(lumibus_host_init(&host, &(lumibus_host_config){.verify = true}, nodes, CHIPS));
    require(lumibus_host_supervise(&host, health, 0));
}

/// Returns when it next wants to be called.
static lumi_us animate(lumi_us now) {
    static lumi_us due;
    static unsigned picture;
    if (lumi_reached(now, due) && lumibus_host_result(&host) != LUMI_PENDING) {
        uint16_t levels[LEDS];
        for (size_t led = 0; led < LEDS; led++) {
            levels[led] = (uint16_t)((led + picture) % LEDS * UINT16_MAX / (LEDS - 1));
        }
        require(lumibus_host_draw(&host, 0, levels, LEDS));
        require(lumibus_host_flush(&host));
        picture++;
        due += PICTURE_US;
    }
    return lumi_reached(now, due) ? now + PICTURE_US : due;
}

/// Returns when it next wants to be called.
static lumi_us serve(void) {
    uint8_t bytes[LUMIBUS_MAX_FRAME];
    const lumi_status sent = uart_status();
    lumibus_host_complete(&host, micros(), sent);
    const size_t size = uart_receive(bytes, sizeof bytes);
    lumibus_host_feed(&host, micros(), bytes, size);
    lumibus_transfer transfer;
    if (lumibus_host_poll(&host, micros(), &transfer) == LUMI_PENDING && transfer.size != 0) {
        uart_start(&transfer);
        return micros();
    }
    return transfer.wake;
}

static void report(lumi_us now) {
    static uint8_t reported[CHIPS];
    for (unsigned i = 0; i < CHIPS; i++) {
        if (health[i].state != reported[i]) {
            reported[i] = health[i].state;
            printf("%4u ms: chip %u is %s\n", (unsigned)(now / 1000), i,
                   lumi_health_name(health[i].state));
        }
    }
}

static void run_until(lumi_us end) {
    while (!lumi_reached(micros(), end)) {
        const lumi_us picture = animate(micros());
        const lumi_us poll = serve();
        report(micros());
        sleep_until(lumi_reached(poll, picture) ? picture : poll);
    }
}

int main(void) {
    start_board();
    start_lamp();
    run_until(300000);
    const lumi_mishap brown_out = {LUMI_MISHAP_POWER_CYCLE, .chip = 0, .duration = 50000};
    require(lumibus_sim_inject(&bus, &brown_out));
    run_until(1000000);
    printf("LED 0 carries %.2f mA\n", lumibus_sim_current(&bus, 0) / 1e6);
    return 0;
}

// Drives two IS31FL3749 in a chain, lights an LED, and finds a broken one. The chips are models:
// on a board, exchange() calls the SPI driver and pulses LAT.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include <vsb/chain.h>
#include <vsb/host.h>
#include <vsb/is31fl3749.h>

#define LENGTH 2

static vsb_device devices[LENGTH];
static vsb_chain chain;
static vsb_host host;

static void check(lumi_status status) {
    if (status != LUMI_OK) {
        fprintf(stderr, "%s\n", lumi_status_message(status));
        exit(1);
    }
}

static lumi_status exchange(const vsb_transfer *transfer) {
    vsb_chain_feed(&chain, transfer->out, transfer->in, transfer->size);
    vsb_chain_latch(&chain);
    return LUMI_OK;
}

/// Sees an operation through. Firmware would poll from its main loop instead.
static void run(lumi_status status) {
    static lumi_us now;
    check(status);
    for (vsb_transfer transfer; (status = vsb_host_poll(&host, now, &transfer)) == LUMI_PENDING;) {
        if (transfer.size != 0) {
            vsb_host_complete(&host, exchange(&transfer));
        } else {
            now = transfer.wake;
        }
    }
    check(status);
}

int main(void) {
    for (size_t i = 0; i < LENGTH; i++) {
        vsb_device_init(&devices[i], &is31fl3749_model, NULL);
    }
    check(vsb_chain_init(&chain, devices, LENGTH, NULL));
    vsb_device_inject(&devices[1], &(vsb_conditions){.open = {[3] = 1U << 7}});

    static uint8_t shadow[VSB_HOST_SHADOW(LENGTH, IS31FL3749_ROWS)];
    static uint8_t buffer[VSB_TRANSFER_SIZE(LENGTH)];
    const vsb_host_config config = {.shadow = shadow,
                                    .shadow_size = sizeof shadow,
                                    .buffer = buffer,
                                    .buffer_size = sizeof buffer,
                                    .length = LENGTH};
    check(vsb_host_init(&host, &is31fl3749_chip, &config));
    check(vsb_host_set(&host, VSB_EVERY_CHIP, IS31FL3749_GCCR, 0x80));
    run(vsb_host_start(&host));

    uint16_t length = 0;
    run(vsb_host_count(&host, &length));
    printf("%u chips answer\n", length);

    check(vsb_host_set_pwm(&host, 1, vsb_led(2, 0), 0x8000));
    run(vsb_host_flush(&host));

    vsb_faults faults[LENGTH];
    run(vsb_host_detect_faults(&host, faults));
    printf("chip 2, open on PSW3: 0x%06" PRIX32 "\n", faults[1].open[3]);
    printf("chip 1, PSW2.CS0: %" PRIu32 " uA\n",
           vsb_device_current(&devices[0], vsb_led(2, 0)) / 1000);
    return 0;
}

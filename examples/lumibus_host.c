// Lights an LED on an IS32LT3138, finds a broken string, and restores the chip after a power cut.
// The chip is a model: on a board, transmit() calls the UART driver.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include <lumibus/device.h>
#include <lumibus/host.h>
#include <lumibus/is32lt3138.h>

static lumibus_device chip;
static lumibus_host host;
static lumi_us now;

static void check(lumi_status status) {
    if (status != LUMI_OK) {
        fprintf(stderr, "%s\n", lumi_status_message(status));
        exit(1);
    }
}

static void transmit(const lumibus_transfer *transfer) {
    lumibus_reply reply = {0};
    if (transfer->send_break) {
        lumibus_device_break(&chip);
    }
    for (size_t sent = 0; sent < transfer->size;) {
        sent += lumibus_device_feed(&chip, transfer->bytes + sent, transfer->size - sent, &reply);
    }
    lumibus_host_complete(&host, now, LUMI_OK);
    lumibus_host_feed(&host, now, reply.bytes, reply.size);
}

/// Sees an operation through. Firmware would poll from its main loop instead.
static void run(lumi_status status) {
    check(status);
    for (lumibus_transfer transfer;
         (status = lumibus_host_poll(&host, now, &transfer)) == LUMI_PENDING;) {
        if (transfer.size != 0) {
            transmit(&transfer);
        } else {
            now = transfer.wake;
        }
    }
    check(status);
}

int main(void) {
    check(lumibus_device_init(&chip, &is32lt3138_model, &(lumibus_device_config){.device = 0x15}));

    static lumibus_node node;
    check(lumibus_node_init(&node, &is32lt3138_chip, 0x15));
    check(lumibus_host_init(&host, &(lumibus_host_config){.verify = true}, &node, 1));
    check(lumibus_node_set_pwm(&node, 0, 0x800));
    run(lumibus_host_flush(&host));
    printf("OUT1 carries %.1f mA\n", lumibus_device_current(&chip, 0) / 1e6);

    const lumibus_conditions healthy = *lumibus_device_conditions(&chip);
    lumibus_conditions broken = healthy;
    broken.open = 1U << 0;
    lumibus_device_inject(&chip, &broken);
    lumibus_faults faults;
    run(lumibus_host_read_faults(&host, &node, &faults));
    printf("open strings: 0x%" PRIX32 "\n", faults.open);

    lumibus_device_inject(&chip, &healthy);
    lumibus_device_power_cycle(&chip);
    run(lumibus_host_check(&host));
    printf("after %u power cycle, OUT1 carries %.1f mA\n", node.power_cycles,
           lumibus_device_current(&chip, 0) / 1e6);
    return 0;
}

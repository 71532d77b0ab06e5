// A host lights one LED of an IS32FL3738, lets another breathe, and finds a third that is open.
// A device model stands in for the chip; in firmware, transfer() calls the I2C driver.
#include <stdio.h>
#include <stdlib.h>

#include <i2cmap/is32fl3738.h>
#include <i2cmap/matrix_device.h>
#include <i2cmap/matrix_host.h>

static i2cmap_host host;
static i2cmap_device chip;
static lumi_us now;

static void check(lumi_status status) {
    if (status != LUMI_OK) {
        fprintf(stderr, "%s\n", lumi_status_message(status));
        exit(1);
    }
}

static void sleep_until(lumi_us moment) {
    now = moment;
    i2cmap_device_advance(&chip, now);
}

static lumi_status transfer(const i2cmap_transfer *what) {
    bool acknowledged = i2cmap_device_address(&chip, (uint8_t)(what->device << 1));
    for (size_t i = 0; acknowledged && i < what->write_size; i++) {
        acknowledged = i2cmap_device_feed(&chip, what->write[i]);
    }
    if (acknowledged && what->read_size != 0) {
        acknowledged = i2cmap_device_address(&chip, (uint8_t)(what->device << 1 | 1));
    }
    for (size_t i = 0; acknowledged && i < what->read_size; i++) {
        what->read[i] = i2cmap_device_read(&chip);
    }
    i2cmap_device_stop(&chip);
    return acknowledged ? LUMI_OK : LUMI_ERROR_NACK;
}

/// Carries out the operation that was just started.
static void finish(lumi_status status) {
    check(status);
    i2cmap_transfer next;
    while ((status = i2cmap_host_poll(&host, now, &next)) == LUMI_PENDING) {
        if (next.write_size != 0) {
            i2cmap_host_complete(&host, transfer(&next));
        } else {
            sleep_until(next.wake);
        }
    }
    check(status);
}

int main(void) {
    static uint8_t registers[I2CMAP_MATRIX_REGISTERS];
    check(i2cmap_device_init(
        &chip, &is32fl3738_model,
        &(i2cmap_device_config){.memory = registers, .memory_size = sizeof registers}));
    i2cmap_device_inject(&chip, &(i2cmap_conditions){.faults.open = {1 << 5}});
    sleep_until(0);

    static uint8_t memory[I2CMAP_HOST_MEMORY(I2CMAP_MATRIX_REGISTERS, 32)];
    check(i2cmap_host_init(&host, &is32fl3738_chip,
                           &(i2cmap_host_config){.memory = memory, .memory_size = sizeof memory}));
    finish(i2cmap_host_reset(&host));

    i2cmap_faults faults;
    finish(i2cmap_host_detect_faults(&host, &faults));
    for (unsigned led = 0; led < i2cmap_chip_led_count(&is32fl3738_chip); led++) {
        if ((faults.open[led / 8] & 1 << led % 8) != 0) {
            printf("SW%u.CS%u is open\n", led / 8 + 1, led % 8 + 1);
        }
    }

    check(i2cmap_host_set_shutdown(&host, false));
    check(i2cmap_host_set(&host, I2CMAP_GCC, 255));
    check(i2cmap_host_set_pwm(&host, i2cmap_led(&is32fl3738_chip, 0, 0), i2cmap_gamma32[16]));
    check(i2cmap_host_set_mode(&host, i2cmap_led(&is32fl3738_chip, 0, 1), 1));
    check(i2cmap_host_set_breath(&host, 1, &(i2cmap_breath){.rise_ms = 840, .fall_ms = 840}));
    finish(i2cmap_host_start_breathing(&host));

    for (unsigned ms = 0; ms <= 1680; ms += 420) {
        printf("%4u ms: SW1.CS1 %5.2f mA, SW1.CS2 %5.2f mA\n", ms,
               i2cmap_device_current(&chip, 0) / 1e6, i2cmap_device_current(&chip, 1) / 1e6);
        sleep_until(now + 420000);
    }
    return 0;
}

// Tests a driver of your own without a board: its UART calls go to a model of an IS32LT3138.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <lumibus/device.h>
#include <lumibus/is32lt3138.h>

// ---- The UART, as the test provides it ----

static lumibus_device chip;
static lumibus_reply reply;

static void uart_break(void) {
    lumibus_device_break(&chip);
}

static void uart_write(const uint8_t *bytes, size_t size) {
    for (size_t at = 0; at < size;) {
        at += lumibus_device_feed(&chip, bytes + at, size - at, &reply);
    }
}

static size_t uart_read(uint8_t *bytes, size_t capacity) {
    const size_t size = reply.size < capacity ? reply.size : capacity;
    memcpy(bytes, reply.bytes, size);
    return size;
}

// ---- The driver under test, for the device with ID 0x55 ----

static void send(uint8_t *frame, size_t size) {
    const uint16_t crc = lumibus_crc(frame, size - 2);
    frame[size - 2] = (uint8_t)crc;
    frame[size - 1] = (uint8_t)(crc >> 8);
    uart_write(frame, size);
}

static void driver_start(void) {
    uart_break();
    uart_write((const uint8_t[]){0x55}, 1);
}

static void driver_dim(uint8_t brightness) {
    send((uint8_t[6]){0x80, 0x55, 0x26, brightness}, 6); // PWM1_H
    send((uint8_t[4]){0x98, 0x55}, 4);                   // Update
}

static bool driver_finds_open_string(void) {
    uint8_t response[5];
    send((uint8_t[5]){0xC0, 0x55, 0x57}, 5); // FAULT_TYPE
    return uart_read(response, sizeof response) == sizeof response && (response[2] & 0x01) != 0;
}

// ---- The test ----

static void expect(bool holds, const char *claim) {
    printf("%s: %s\n", holds ? "ok" : "FAILED", claim);
    if (!holds) {
        exit(1);
    }
}

int main(void) {
    const lumibus_device_config board = {.device = 0x15, .fail_safe_mode = 2, .riset_ohms = 20000};
    if (lumibus_device_init(&chip, &is32lt3138_model, &board) != LUMI_OK) {
        return 1;
    }
    lumibus_device_advance(&chip, 0);

    driver_start();
    driver_dim(0x80);
    expect(lumibus_device_current(&chip, 0) / 1000000 == 24, "half brightness is 24 mA");
    expect(!driver_finds_open_string(), "a sound string is not reported");

    lumibus_conditions broken = *lumibus_device_conditions(&chip);
    broken.open = 1U << 0;
    lumibus_device_inject(&chip, &broken);
    expect(driver_finds_open_string(), "an open string is reported");

    lumibus_device_advance(&chip, 128000);
    expect(lumibus_device_current(&chip, 0) == 0, "128 ms of silence switch the lamp off");
    return 0;
}

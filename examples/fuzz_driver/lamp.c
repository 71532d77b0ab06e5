// With -DLAMP_FORGETS_CRC it has a common bug, which a healthy bench never shows.
#include "lamp.h"

enum {
    ID = 0x55, // LAMP_DEVICE under its parity bits.
    WRITE = 0x80,
    UPDATE = 0x98,
    READ = 0xC0,
    ACK = 0x7F,
    PWM1_H = 0x26,
    SYSCFG = 0x4A,
    SYSCFG_ACKEN = 0x10,
    OPEN_FLT1 = 0x51,
    ATTEMPTS = 3
};

static uint16_t crc_of(const uint8_t *bytes, size_t size) {
    unsigned crc = 0;
    for (size_t bit = 0; bit < 8 * size; bit++) {
        crc = crc >> 1 ^ ((crc ^ (unsigned)bytes[bit / 8] >> bit % 8) & 1 ? 0xA001 : 0);
    }
    return (uint16_t)crc;
}

static bool response_is_sound(const uint8_t response[5]) {
#ifndef LAMP_FORGETS_CRC
    const unsigned crc = crc_of(response, 3);
    for (unsigned bit = 0; bit < 16; bit++) { // A response has each CRC byte reversed.
        if ((crc >> bit & 1) != ((unsigned)response[3 + bit / 8] >> (7 - bit % 8) & 1)) {
            return false;
        }
    }
#endif
    return response[0] == 0x00 && response[1] == ID;
}

static void send(uint8_t *frame, size_t size) {
    const uint16_t crc = crc_of(frame, size - 2);
    frame[size - 2] = (uint8_t)crc;
    frame[size - 1] = (uint8_t)(crc >> 8);
    uart_write(frame, size);
}

static bool is_acknowledged(uint8_t *frame, size_t size) {
    uint8_t answer = 0;
    send(frame, size);
    return uart_read(&answer, 1) == 1 && answer == ACK;
}

/// The chip may have lost its place in the stream, or its power.
static void start_over(void) {
    uart_break();
    uart_write((const uint8_t[]){0x55}, 1);
    is_acknowledged((uint8_t[6]){WRITE, ID, SYSCFG, SYSCFG_ACKEN}, 6);
}

bool lamp_dim(uint8_t level) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (is_acknowledged((uint8_t[6]){WRITE, ID, PWM1_H, level}, 6) &&
            is_acknowledged((uint8_t[4]){UPDATE, ID}, 4)) {
            return true;
        }
        start_over();
    }
    return false;
}

bool lamp_read_open_strings(uint8_t *strings) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        uint8_t response[5];
        send((uint8_t[5]){READ, ID, OPEN_FLT1}, 5);
        if (uart_read(response, 5) == 5 && response_is_sound(response)) {
            *strings = response[2];
            return true;
        }
        start_over();
    }
    return false;
}

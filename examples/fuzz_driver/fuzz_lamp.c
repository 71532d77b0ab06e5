// Fuzzes a driver of your own. Its UART leads to a model of the chip, and the fuzzer's input
// chooses what the driver is asked to do, and what goes wrong meanwhile. `make fuzz-example` runs
// it.
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include <lumibus/device.h>
#include <lumibus/is32lt3138.h>

#include "lamp.h"

static lumibus_device chip;
static uint8_t received[LUMIBUS_MAX_FRAME];
static size_t received_size;
static const uint8_t *script, *script_end;
static unsigned mishaps;

static uint8_t choose(void) {
    return script != script_end ? *script++ : 0;
}

// ---- The board, with faults ----

/// Spoils one byte at most. A fuzzer that could spoil more would in the end forge a CRC, which no
/// driver can notice. Returns how many bytes arrive.
static size_t cross_the_wire(uint8_t *bytes, size_t size) {
    const uint8_t choice = size != 0 ? choose() : 0;
    mishaps += choice >= 0xC0;
    if (choice >= 0xE0) {
        bytes[choice % size] ^= choose();
    } else if (choice >= 0xC8) {
        return choice % size;
    } else if (choice >= 0xC0) {
        lumibus_device_power_cycle(&chip);
        return 0;
    }
    return size;
}

void uart_break(void) {
    lumibus_device_break(&chip);
}

void uart_write(const uint8_t *bytes, size_t size) {
    uint8_t wire[LUMIBUS_MAX_FRAME];
    assert(size <= sizeof wire);
    size = cross_the_wire(memcpy(wire, bytes, size), size);
    received_size = 0;
    for (size_t at = 0; at < size;) {
        lumibus_reply reply;
        at += lumibus_device_feed(&chip, wire + at, size - at, &reply);
        if (reply.size != 0) {
            received_size = cross_the_wire(memcpy(received, reply.bytes, reply.size), reply.size);
        }
    }
}

size_t uart_read(uint8_t *bytes, size_t capacity) {
    const size_t size = received_size < capacity ? received_size : capacity;
    memcpy(bytes, received, size);
    received_size = 0;
    return size;
}

// ---- What must hold: a success is true, and without a mishap there is success ----

static void dim(uint8_t level) {
    if (!lamp_dim(level)) {
        assert(mishaps != 0);
    } else if (lumibus_device_conditions(&chip)->open == 0) { // One open string darkens all.
        const long long microamps = lumibus_device_current(&chip, 0) / 1000;
        // 100 mA, times the default GCC of 63/64 and scaling of 127/128.
        assert(llabs(microamps - 97668LL * level / 256) < 10);
    }
}

static void look_for_open_strings(void) {
    uint8_t strings = 0;
    if (lamp_read_open_strings(&strings)) {
        assert(strings == lumibus_device_peek(&chip, IS32LT3138_OPEN_FLT1));
    } else {
        assert(mishaps != 0);
    }
}

static void break_strings(uint8_t strings) {
    lumibus_conditions conditions = *lumibus_device_conditions(&chip);
    conditions.open = strings;
    lumibus_device_inject(&chip, &conditions);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const lumibus_device_config board = {.device = LAMP_DEVICE};
    if (size == 0 || lumibus_device_init(&chip, &is32lt3138_model, &board) != LUMI_OK) {
        return 0;
    }
    received_size = 0;
    for (script = data, script_end = data + size; script != script_end;) {
        const uint8_t action = choose() % 3;
        mishaps = 0;
        if (action == 0) {
            dim(choose());
        } else if (action == 1) {
            look_for_open_strings();
        } else {
            break_strings(choose());
        }
    }
    return 0;
}

// Fuzzes a driver of your own. Its UART leads to a simulated bus, and the fuzzer's input
// chooses what the driver is asked to do, and what goes wrong meanwhile. `make fuzz-example` runs
// it.
#include <assert.h>
#include <stdlib.h>

#include <lumibus/is32lt3138.h>
#include <lumibus/sim.h>

#include "lamp.h"

static lumibus_device chip;
static lumibus_sim bus;
static const uint8_t *script, *script_end;
static unsigned mishaps;

static uint8_t choose(void) {
    return script != script_end ? *script++ : 0;
}

// ---- The board, with faults ----

static void send(lumibus_transfer transfer) {
    static const lumi_mishap_kind kinds[] = {LUMI_MISHAP_FRAME_LOST,     LUMI_MISHAP_FRAME_DAMAGED,
                                             LUMI_MISHAP_FRAME_CUT,      LUMI_MISHAP_ANSWER_LOST,
                                             LUMI_MISHAP_ANSWER_DAMAGED, LUMI_MISHAP_ANSWER_CUT,
                                             LUMI_MISHAP_POWER_CYCLE};
    const uint8_t choice = choose();
    lumi_mishap mishap = {.kind = LUMI_MISHAP_NONE};
    if (choice >= 0xC0) {
        mishap = (lumi_mishap){kinds[choice % LUMI_COUNT(kinds)], .detail = choose()};
        mishaps++;
    }
    if (lumibus_sim_inject(&bus, &mishap) != LUMI_OK ||
        lumibus_sim_transfer(&bus, &transfer) != LUMI_OK) {
        abort();
    }
}

void uart_break(void) {
    send((lumibus_transfer){.send_break = true});
}

void uart_write(const uint8_t *bytes, size_t size) {
    send((lumibus_transfer){.bytes = bytes, .size = size});
}

size_t uart_read(uint8_t *bytes, size_t capacity) {
    lumibus_sim_advance(&bus, lumibus_sim_now(&bus) + 1000);
    return lumibus_sim_receive(&bus, bytes, capacity);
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
    if (size == 0 || lumibus_device_init(&chip, &is32lt3138_model, &board) != LUMI_OK ||
        lumibus_sim_init(&bus, &chip, 1, NULL) != LUMI_OK) {
        return 0;
    }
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

// The firmware behind `make demo`: a sweeping turn signal on an IS32LT3138, with a mistake that
// leaves its last LED dark. It prints what it would send, as hex text with times.
#include <stdio.h>
#include <stdlib.h>

#include <lumibus/frame.h>
#include <lumibus/is32lt3138.h>

#define DEVICE 0x15
#define LEDS 8U
#define STEP_MS 20U

static unsigned now_ms;

static void send(lumibus_frame frame) {
    uint8_t bytes[LUMIBUS_MAX_FRAME];
    size_t size = 0;
    frame.device = DEVICE;
    if (lumibus_encode(&frame, bytes, sizeof bytes, &size) != LUMI_OK) {
        exit(1);
    }
    printf("[%u.%03u]", now_ms / 1000, now_ms % 1000);
    for (size_t i = 0; i < size; i++) {
        printf(" %02x", bytes[i]);
    }
    putchar('\n');
}

/// Sets the upper eight bits of an output's PWM.
static void set_brightness(unsigned out, uint8_t level) {
    const uint8_t reg = (uint8_t)lumi_field_address(IS32LT3138_PWM_H(out));
    send((lumibus_frame){.type = LUMIBUS_WRITE, .reg = reg, .length = 1, .data = &level});
}

int main(void) {
    puts("[0.000] BREAK 55");
    for (unsigned out = 1; out <= LEDS; out++) {
        now_ms += STEP_MS;
        // The mistake: Update belongs after the write. Here each LED waits for the next step's.
        send((lumibus_frame){.type = LUMIBUS_UPDATE});
        set_brightness(out, (uint8_t)(115 + 20 * (out - 1)));
    }
    now_ms += 2 * STEP_MS;
    printf("[%u.%03u]\n", now_ms / 1000, now_ms % 1000);
    return 0;
}

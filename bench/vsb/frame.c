// One PWM transfer to a chain of 64 chips: packing it, and decoding it back to values.
#include <string.h>

#include <bench/measure.h>
#include <test/support/random.h>
#include <test/support/require.h>
#include <test/support/vsb_reference.h>
#include <vsb/is32fl3268.h>
#include <vsb/sniffer.h>

enum {
    LENGTH = 64,
    SIZE = LENGTH * VSB_MAX_FRAME,
    REPEATS = 200 ///< In one timed run, so that reading the clock does not count.
};

#define LINE_HZ 33e6

static _Alignas(64) uint16_t pwm[LENGTH * VSB_COLUMNS];
static _Alignas(64) uint16_t decoded[LENGTH * VSB_COLUMNS];
static _Alignas(64) uint8_t wire[SIZE];
static _Alignas(64) uint8_t packed[SIZE];
static vsb_sniffer sniffer;

static void copy(void) {
    void *(*volatile libc_memcpy)(void *, const void *, size_t) = memcpy;
    libc_memcpy(packed, wire, SIZE);
}

static void pack(void) {
    size_t size = 0;
    REQUIRE(vsb_encode_pwm(&is32fl3268_chip, LENGTH, 0, pwm, packed, SIZE, &size) == LUMI_OK);
}

static void pack_bits(void) {
    vsb_reference_pack(0x60, pwm, 16, VSB_COLUMNS, LENGTH, packed);
}

static void decode(void) {
    vsb_sniffer_feed(&sniffer, wire, SIZE);
    vsb_sniffer_latch(&sniffer, 0, false);
    for (vsb_event event; vsb_sniffer_take(&sniffer, &event);) {
        REQUIRE(event.status == LUMI_OK);
        vsb_unpack_pwm(&decoded[(size_t)(event.device - 1) * VSB_COLUMNS], event.data);
    }
}

static void decode_bits(void) {
    vsb_reference_unpack(wire, LENGTH, decoded);
}

typedef struct task {
    const char *name;
    void (*once)(void);
    bool decodes;
} task;

static uint64_t repeat(const void *context) {
    const task *self = context;
    for (unsigned i = 0; i < REPEATS; i++) {
        self->once();
    }
    return (uint64_t)packed[1] + decoded[0];
}

int main(void) {
    static const task tasks[] = {{"memcpy", copy, false},
                                 {"pack", pack, false},
                                 {"pack, a bit at a time", pack_bits, false},
                                 {"decode", decode, true},
                                 {"decode, a bit at a time", decode_bits, true}};
    static uint8_t memory[VSB_SNIFFER_MEMORY(LENGTH, 1)];
    const vsb_sniffer_config config = {
        .memory = memory, .memory_size = sizeof memory, .length = LENGTH, .chip = &is32fl3268_chip};
    REQUIRE(vsb_sniffer_init(&sniffer, &config) == LUMI_OK);
    random_fill(&(test_random){1}, (uint8_t *)pwm, sizeof pwm);
    vsb_reference_pack(0x60, pwm, 16, VSB_COLUMNS, LENGTH, wire);

    printf("VSB: a PWM transfer to %d chips, %d bytes\n", LENGTH, SIZE);
    printf("  %-24s %10s %10s %14s\n", "", "ns", "x memcpy", "x 33 MHz line");
    double seconds[LUMI_COUNT(tasks)];
    for (size_t i = 0; i < LUMI_COUNT(tasks); i++) {
        memset(packed, 0, sizeof packed);
        memset(decoded, 0, sizeof decoded);
        seconds[i] = bench_seconds(repeat, &tasks[i]) / REPEATS;
        REQUIRE(tasks[i].decodes ? memcmp(decoded, pwm, sizeof pwm) == 0
                                 : memcmp(packed, wire, SIZE) == 0);
        printf("  %-24s %10.1f %10.1f %14.0f\n", tasks[i].name, seconds[i] * 1e9,
               seconds[i] / seconds[0], SIZE * 8 / LINE_HZ / seconds[i]);
    }
    printf("  Goals: pack within 5 times memcpy; decode at 100 times the line.\n");
    return 0;
}

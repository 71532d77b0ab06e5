// One PWM transfer to a chain of 64 chips, in each role.
#include <string.h>

#include <bench/measure.h>
#include <test/support/random.h>
#include <test/support/require.h>
#include <test/support/vsb_reference.h>
#include <vsb/chain.h>
#include <vsb/host.h>
#include <vsb/is32fl3268.h>
#include <vsb/sniffer.h>

enum {
    LENGTH = 64,
    SIZE = LENGTH * VSB_MAX_FRAME,
    REPEATS = 100 ///< In one run, so that reading the clock does not count. It is even.
};

#define LINE_HZ 33e6

static _Alignas(64) uint16_t pwm[LENGTH * VSB_COLUMNS];
static _Alignas(64) uint16_t decoded[LENGTH * VSB_COLUMNS];
static _Alignas(64) uint8_t wire[SIZE];
static _Alignas(64) uint8_t packed[SIZE];
static vsb_sniffer sniffer;
static vsb_host host;
static vsb_device devices[LENGTH];
static vsb_chain chain;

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

static void flush(void) {
    REQUIRE(vsb_host_flush(&host) == LUMI_OK);
    for (vsb_transfer transfer; vsb_host_poll(&host, 0, &transfer) == LUMI_PENDING;) {
        vsb_host_complete(&host, LUMI_OK);
    }
}

/// Every LED changes, as the two pictures take turns.
static void set_and_flush(void) {
    static uint16_t inverted;
    inverted ^= UINT16_MAX;
    for (unsigned i = 0; i < LENGTH * VSB_COLUMNS; i++) {
        REQUIRE(vsb_host_set_pwm(&host, 1 + i / VSB_COLUMNS, i % VSB_COLUMNS, pwm[i] ^ inverted) ==
                LUMI_OK);
    }
    flush();
}

static void draw_and_flush(void) {
    static const uint16_t dark[LENGTH * VSB_COLUMNS];
    static bool is_dark;
    is_dark = !is_dark;
    REQUIRE(vsb_host_draw(&host, 0, is_dark ? dark : pwm, LUMI_COUNT(pwm)) == LUMI_OK);
    flush();
}

static void be_a_chain(void) {
    vsb_chain_feed(&chain, wire, NULL, SIZE);
    REQUIRE(vsb_chain_latch(&chain) == LUMI_OK);
}

static bool is_packed(void) {
    return memcmp(packed, wire, SIZE) == 0;
}

static bool is_decoded(void) {
    return memcmp(decoded, pwm, sizeof pwm) == 0;
}

static bool is_held(void) {
    for (unsigned i = 0; i < SIZE; i++) {
        const vsb_device *device = &devices[LENGTH - 1 - i / VSB_MAX_FRAME];
        const unsigned at = i % VSB_MAX_FRAME;
        if (at != 0 && vsb_device_peek(device, (uint16_t)(VSB_PWM(0) + at - 1)) != wire[i]) {
            return false;
        }
    }
    return true;
}

static const struct task {
    const char *name;
    void (*once)(void);
    bool (*is_right)(void);
} tasks[] = {{"memcpy", copy, is_packed},
             {"pack", pack, is_packed},
             {"pack, a bit at a time", pack_bits, is_packed},
             {"decode", decode, is_decoded},
             {"decode, a bit at a time", decode_bits, is_decoded},
             {"host: set each LED, flush", set_and_flush, is_packed},
             {"host: draw, flush", draw_and_flush, is_packed},
             {"device: feed, latch", be_a_chain, is_held}};

static uint64_t repeat(const void *context) {
    const struct task *task = context;
    for (unsigned i = 0; i < REPEATS; i++) {
        task->once();
    }
    return (uint64_t)packed[1] + decoded[0];
}

static void set_up(void) {
    static uint8_t memory[VSB_SNIFFER_MEMORY(LENGTH, 1)];
    static uint8_t shadow[VSB_HOST_SHADOW(LENGTH, IS32FL3268_ROWS)];
    const vsb_sniffer_config listening = {
        .memory = memory, .memory_size = sizeof memory, .length = LENGTH, .chip = &is32fl3268_chip};
    const vsb_host_config driving = {.shadow = shadow,
                                     .shadow_size = sizeof shadow,
                                     .buffer = packed,
                                     .buffer_size = SIZE,
                                     .length = LENGTH};
    REQUIRE(vsb_sniffer_init(&sniffer, &listening) == LUMI_OK);
    REQUIRE(vsb_host_init(&host, &is32fl3268_chip, &driving) == LUMI_OK);
    flush();
    for (size_t i = 0; i < LENGTH; i++) {
        vsb_device_init(&devices[i], &is32fl3268_model, NULL);
    }
    REQUIRE(vsb_chain_init(&chain, devices, LENGTH, NULL) == LUMI_OK);
    random_fill(&(test_random){1}, (uint8_t *)pwm, sizeof pwm);
    vsb_reference_pack(0x60, pwm, 16, VSB_COLUMNS, LENGTH, wire);
}

int main(int argc, char **argv) {
    set_up();
    if (argc == 2) {
        bench_counted(repeat, &tasks[argv[1][0] - '0']);
        return 0;
    }
    printf("\nVSB: a PWM transfer to %d chips, %d bytes\n", LENGTH, SIZE);
    printf("  %-26s %10s %10s %14s %20s\n", "", "ns", "x memcpy", "x 33 MHz line",
           "instructions a byte");
    double seconds[LUMI_COUNT(tasks)];
    for (size_t i = 0; i < LUMI_COUNT(tasks); i++) {
        memset(packed, 0, sizeof packed);
        memset(decoded, 0, sizeof decoded);
        seconds[i] = bench_seconds(repeat, &tasks[i]) / REPEATS;
        REQUIRE(tasks[i].is_right());
        const char argument[] = {(char)('0' + i), '\0'};
        printf("  %-26s %10.1f %10.1f %14.0f %20.2f\n", tasks[i].name, seconds[i] * 1e9,
               seconds[i] / seconds[0], SIZE * 8 / LINE_HZ / seconds[i],
               (double)bench_instructions(argument) / REPEATS / SIZE);
    }
    printf("  Goals: pack within 5 times memcpy; decode at 100 times the line.\n");
    return 0;
}

// The sniffer's throughput on PWM frames, alone and with the checker or the text behind it.
#include <stdio.h>

#include <bench/measure.h>
#include <i2cmap/checker.h>
#include <i2cmap/describe.h>
#include <i2cmap/is32fl3738.h>
#include <i2cmap/sniffer.h>
#include <test/support/random.h>
#include <test/support/require.h>

enum {
    FRAMES = 500,
    BURSTS = 12,
    BURST = 1 + 16,
    /// Addresses too. A frame is the key, the page and a write for each line of cells.
    BUS_BYTES = FRAMES * (6 + BURSTS * (1 + BURST))
};

static uint8_t bursts[FRAMES][BURSTS][BURST];
static i2cmap_sniffer sniffer;
static i2cmap_checker checker;

static const struct contender {
    const char *name;
    bool bytewise, checks, describes;
} contenders[] = {
    {"buffer feed", false, false, false},
    {"byte feed", true, false, false},
    {"with the checker", false, true, false},
    {"with the text", false, false, true},
};

static uint64_t handle(const struct contender *how, const i2cmap_event *event) {
    uint64_t result = event->page == 1 && event->reg < 0xC0 ? event->size : 0;
    if (how->checks) {
        lumi_finding finding;
        i2cmap_checker_put(&checker, event, 0);
        REQUIRE(!i2cmap_checker_take(&checker, &finding));
    }
    if (how->describes) {
        char chars[1024];
        lumi_text text;
        lumi_text_init(&text, chars, sizeof chars);
        i2cmap_describe(&text, event, &is32fl3738_info);
        i2cmap_describe_values(&text, event, &is32fl3738_info);
        REQUIRE(!text.truncated);
    }
    return result;
}

static uint64_t transfer(const struct contender *how, const uint8_t *bytes, size_t size) {
    i2cmap_event event;
    REQUIRE(!i2cmap_sniffer_address(&sniffer, 0xA0, &event));
    for (size_t at = 0; at < size;) {
        at += i2cmap_sniffer_feed(&sniffer, &bytes[at], how->bytewise ? 1 : size, &event);
    }
    uint64_t cells = 0;
    while (i2cmap_sniffer_stop(&sniffer, &event)) {
        cells += handle(how, &event);
    }
    return cells;
}

static uint64_t run(const void *how) {
    static uint8_t buffer[257];
    REQUIRE(i2cmap_sniffer_init(&sniffer, buffer, sizeof buffer) == LUMI_OK);
    REQUIRE(i2cmap_sniffer_watch(&sniffer, 0x50, &is32fl3738_chip) == LUMI_OK);
    REQUIRE(i2cmap_checker_init(&checker, &is32fl3738_chip, &(i2cmap_checker_config){0}) ==
            LUMI_OK);
    uint64_t cells = 0;
    for (size_t frame = 0; frame < FRAMES; frame++) {
        cells += transfer(how, (const uint8_t[]){0xFE, 0xC5}, 2);
        cells += transfer(how, (const uint8_t[]){0xFD, 0x01}, 2);
        for (size_t i = 0; i < BURSTS; i++) {
            cells += transfer(how, bursts[frame][i], BURST);
        }
    }
    return cells;
}

int main(int argc, char **argv) {
    test_random random = {1};
    for (size_t i = 0; i < (size_t)FRAMES * BURSTS; i++) {
        random_fill(&random, bursts[i / BURSTS][i % BURSTS], BURST);
        bursts[i / BURSTS][i % BURSTS][0] = (uint8_t)(i % BURSTS * 16);
    }
    if (argc == 2) {
        bench_counted(run, &contenders[argv[1][0] - '0']);
        return 0;
    }
    printf("\nI2C sniffer: a full 1 MHz bus carries 0.11 MB/s\n%-18s %8s %20s\n", "", "MB/s",
           "instructions a byte");
    for (size_t i = 0; i < LUMI_COUNT(contenders); i++) {
        REQUIRE(run(&contenders[i]) == (uint64_t)FRAMES * I2CMAP_CELL_COUNT);
        const char argument[] = {(char)('0' + i), '\0'};
        printf("%-18s %8.1f %20.1f\n", contenders[i].name,
               BUS_BYTES / bench_seconds(run, &contenders[i]) / 1e6,
               (double)bench_instructions(argument) / BUS_BYTES);
    }
    return 0;
}

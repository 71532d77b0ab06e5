/// The sniffer on six inputs, beside the parser that an engineer would write from the datasheet.
#include <string.h>

#include <bench/measure.h>
#include <test/support/lumibus_builds.h>
#include <test/support/lumibus_reference.h>
#include <test/support/require.h>

enum {
    SIZE = 1 << 18
};

static uint8_t stream[SIZE + 2 * LUMIBUS_MAX_FRAME];
static size_t stream_size;
static uint64_t stream_frames; ///< 0 for the inputs that are no traffic.

// ---- Inputs ----

static void append(const uint8_t *frame, size_t size) {
    memcpy(stream + stream_size, frame, size);
    stream_size += size;
    stream_frames += size >= 4;
}

static void make_writes(test_random *random, uint8_t header) {
    while (stream_size < SIZE) {
        uint8_t body[33];
        uint8_t frame[37];
        random_fill(random, body, sizeof body);
        append(frame, reference_frame(frame, header, random_below(random, 64), body));
    }
}

static void make_mixed(test_random *random, uint8_t unused) {
    (void)unused;
    while (stream_size < SIZE) {
        const reference_exchange exchange = reference_random_exchange(random);
        // The baseline knows no bus reset.
        if (exchange.sizes[0] != 2) {
            append(exchange.frames[0], exchange.sizes[0]);
            append(exchange.frames[1], exchange.sizes[1]);
        }
    }
}

static void make_noise(test_random *random, uint8_t unused) {
    (void)unused;
    random_fill(random, stream, stream_size = SIZE);
}

static void make_repeated(test_random *random, uint8_t byte) {
    (void)random;
    memset(stream, byte, stream_size = SIZE);
}

static const struct input {
    const char *name;
    void (*make)(test_random *random, uint8_t parameter);
    uint8_t parameter;
} inputs[] = {
    {"8-byte frames", make_writes, 0x82},
    {"20-byte frames", make_writes, 0x8E},
    {"37-byte frames", make_writes, 0x90},
    {"mixed traffic", make_mixed, 0},
    {"noise", make_noise, 0},
    // Of the bytes that are both a header and an ID, 0x8E claims the longest frame: a CRC over 18
    // bytes at every place. A longer frame can begin only at every other, for 35 in 2.
    {"worst: all 0x8E", make_repeated, 0x8E},
};

static void make_input(size_t index) {
    test_random random = {1};
    stream_size = stream_frames = 0;
    inputs[index].make(&random, inputs[index].parameter);
}

// ---- The baseline: a byte a call, a bitwise CRC, no pairing and no rescan ----

typedef struct plain_parser {
    uint8_t frame[37];
    size_t count;
    size_t size;
    uint16_t crc;
} plain_parser;

__attribute__((noinline)) static bool plain_feed(plain_parser *self, uint8_t byte) {
    if (self->count == 0) {
        self->size = reference_size(byte);
        self->crc = 0;
        if (self->size < 4) {
            return false;
        }
    }
    self->frame[self->count++] = byte;
    if (self->count + 2 <= self->size) {
        unsigned crc = self->crc ^ byte;
        for (int bit = 0; bit < 8; bit++) {
            crc = (crc & 1) != 0 ? crc >> 1 ^ 0xA001 : crc >> 1;
        }
        self->crc = (uint16_t)crc;
    }
    if (self->count < self->size) {
        return false;
    }
    self->count = 0;
    uint8_t low = self->frame[self->size - 2];
    uint8_t high = self->frame[self->size - 1];
    if (self->frame[0] < 0x80) {
        low = reference_reverse(low);
        high = reference_reverse(high);
    }
    return self->crc == (high << 8 | low) && self->frame[1] == reference_id(self->frame[1] % 64U);
}

// ---- The contenders. Each counts the good frames that have a CRC. ----

static uint64_t run_baseline(const void *context) {
    (void)context;
    plain_parser parser = {0};
    uint64_t good = 0;
    for (const uint8_t *at = stream, *end = at + stream_size; at != end; at++) {
        good += plain_feed(&parser, *at);
    }
    return good;
}

static inline bool is_good(const lumibus_event *event) {
    return event->status == LUMI_OK && event->size >= 4;
}

static uint64_t run_buffer(const void *context) {
    const lumibus_build *build = context;
    lumibus_sniffer sniffer;
    lumibus_sniffer_init(&sniffer);
    const uint8_t *bytes = stream;
    size_t size = stream_size;
    for (uint64_t good = 0;;) {
        lumibus_event event;
        const size_t taken = build->feed(&sniffer, bytes, size, &event);
        if (event.status == LUMI_PENDING) {
            return good;
        }
        good += is_good(&event);
        bytes += taken;
        size -= taken;
    }
}

static uint64_t run_bytes(const void *context) {
    (void)context;
    lumibus_sniffer sniffer;
    lumibus_sniffer_init(&sniffer);
    uint64_t good = 0;
    for (const uint8_t *at = stream, *end = at + stream_size; at != end; at++) {
        lumibus_event event;
        size_t taken = lumibus_sniffer_feed(&sniffer, at, 1, &event);
        while (event.status != LUMI_PENDING) {
            good += is_good(&event);
            taken += lumibus_sniffer_feed(&sniffer, at + taken, 1 - taken, &event);
        }
    }
    return good;
}

static const struct contender {
    const char *name;
    bench_work *run;
    const void *build;
} contenders[] = {
    {"baseline", run_baseline, NULL},
    {"buffer feed", run_buffer, &fast_build},
    {"byte feed", run_bytes, NULL},
    {"small, buffer", run_buffer, &small_build},
};

static void print_row(size_t input) {
    make_input(input);
    printf("%-16s", inputs[input].name);
    double baseline = 0;
    for (size_t i = 0; i < LUMI_COUNT(contenders); i++) {
        REQUIRE(stream_frames == 0 || contenders[i].run(contenders[i].build) == stream_frames);
        const double seconds = bench_seconds(contenders[i].run, contenders[i].build);
        baseline = i == 0 ? seconds : baseline;
        const char argument[] = {(char)('0' + input), (char)('0' + i), '\0'};
        printf(" | %5.0f %5.1fx %6.1f", (double)stream_size / seconds / 1e6, baseline / seconds,
               (double)bench_instructions(argument) / (double)stream_size);
    }
    putchar('\n');
}

/// The limit for the 20-byte frames: their CRCs, and nothing else.
static uint64_t run_crc(const void *context) {
    (void)context;
    uint64_t sum = 0;
    for (size_t at = 0; at < stream_size; at += 20) {
        sum += lumibus_crc(stream + at, 18);
    }
    return sum;
}

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "crc") == 0) {
        make_input(1);
        bench_counted(run_crc, NULL);
        return 0;
    }
    if (argc == 2) {
        const struct contender *contender = &contenders[argv[1][1] - '0'];
        make_input((size_t)(argv[1][0] - '0'));
        bench_counted(contender->run, contender->build);
        return 0;
    }
    printf("\nLumiBus sniffer: MB/s, speed against the baseline, instructions a byte\n%-16s", "");
    for (size_t i = 0; i < LUMI_COUNT(contenders); i++) {
        printf(" | %-19s", contenders[i].name);
    }
    putchar('\n');
    for (size_t i = 0; i < LUMI_COUNT(inputs); i++) {
        print_row(i);
    }
    make_input(1);
    printf("The bare CRC of the 20-byte frames: %.0f MB/s, %.1f instructions a byte\n",
           (double)stream_size / bench_seconds(run_crc, NULL) / 1e6,
           (double)bench_instructions("crc") / (double)stream_size);
    return 0;
}

/// The work whose instructions tools/scripts/instructions.py reports. For each job it prints its
/// name, its step, clocks a byte on the wire, bytes, instructions, and those of the longest step.
#include <i2cmap/is31fl3733.h>
#include <i2cmap/matrix_host.h>
#include <i2cmap/sniffer.h>
#include <lumibus/device.h>
#include <lumibus/host.h>
#include <lumibus/is32lt3138.h>
#include <lumibus/sniffer.h>
#include <test/cross/board.h>
#include <test/cross/check.h>
#include <vsb/chain.h>
#include <vsb/host.h>
#include <vsb/is31fl3749.h>
#include <vsb/sniffer.h>

#define FRAMES 50U
#define CHAIN 4U

static uint8_t stream[FRAMES * VSB_TRANSFER_SIZE(CHAIN)];
static size_t size, at; ///< A job steps until `at` reaches `size`.
static uint32_t good;   ///< Frames or pictures that came through.
static uint32_t moved;  ///< The bytes that a host has sent.
static uint16_t picture[CHAIN * VSB_MAX_ROWS * VSB_COLUMNS];
static lumi_us now;

// ---- LumiBus: writes of 16 PWM registers to an IS32LT3138 ----

static lumibus_parser parser;
static lumibus_sniffer bus_sniffer;
static lumibus_device bus_device;
static lumibus_host bus_host;
static lumibus_node node;

static void prepare_lumibus(void) {
    for (unsigned i = 0; i < FRAMES; i++) {
        uint8_t data[16];
        draw_bytes(data, sizeof data);
        const lumibus_frame frame = {
            .type = LUMIBUS_WRITE, .length = sizeof data, .reg = IS32LT3138_PWM1_H, .data = data};
        size_t added = 0;
        CHECK_OK(lumibus_encode(&frame, stream + size, LUMIBUS_MAX_FRAME, &added));
        size += added;
    }
    lumibus_parser_init(&parser);
    lumibus_sniffer_init(&bus_sniffer);
    CHECK_OK(lumibus_device_init(&bus_device, &is32lt3138_model, &(lumibus_device_config){0}));
    lumibus_reply reply;
    lumibus_device_break(&bus_device);
    CHECK_EQ(lumibus_device_feed(&bus_device, (const uint8_t[]){LUMIBUS_SYNC}, 1, &reply), 1);
}

/// 0x8E is both a header and an ID, so a long frame seems to begin at every byte.
static void prepare_lumibus_noise(void) {
    prepare_lumibus();
    for (size_t i = 0; i < size; i++) {
        stream[i] = 0x8E;
    }
    good = FRAMES; // None may be added.
}

static void parse_byte(void) {
    lumibus_event event;
    at += lumibus_parser_feed(&parser, stream + at, 1, &event);
    good += event.status == LUMI_OK;
}

static void sniff_lumibus_buffer(void) {
    lumibus_event event;
    at += lumibus_sniffer_feed(&bus_sniffer, stream + at, size - at, &event);
    good += event.status == LUMI_OK;
}

static void sniff_lumibus_byte(void) {
    const size_t end = at + 1;
    for (lumibus_event event;;) {
        at += lumibus_sniffer_feed(&bus_sniffer, stream + at, end - at, &event);
        if (event.status == LUMI_PENDING) {
            return;
        }
        good += event.status == LUMI_OK;
    }
}

static void feed_lumibus_device(void) {
    lumibus_reply reply;
    at += lumibus_device_feed(&bus_device, stream + at, 1, &reply);
}

static bool lumibus_device_has_the_last(void) {
    return lumibus_device_peek(&bus_device, IS32LT3138_PWM1_H + 15) == stream[size - 3];
}

static lumi_status flush_lumibus(void) {
    lumi_status status = lumibus_host_flush(&bus_host);
    lumibus_transfer transfer;
    while (status <= LUMI_PENDING &&
           (status = lumibus_host_poll(&bus_host, now, &transfer)) == LUMI_PENDING) {
        if (transfer.size != 0) {
            moved += (uint32_t)transfer.size;
            lumibus_host_complete(&bus_host, now, LUMI_OK);
        } else {
            now = transfer.wake;
        }
    }
    return status;
}

/// A host's step is a picture in which every LED changes.
static void prepare_pictures(void) {
    for (size_t i = 0; i < LUMI_COUNT(picture); i++) {
        picture[i] = (uint16_t)draw(0x10000);
    }
    size = FRAMES;
    moved = 0;
}

static uint16_t pixel(size_t led) {
    return (uint16_t)(picture[led] + 0x1111U * at);
}

static void prepare_lumibus_host(void) {
    CHECK_OK(lumibus_node_init(&node, &is32lt3138_chip, 0));
    CHECK_OK(lumibus_host_init(&bus_host, &(lumibus_host_config){.ack = false}, &node, 1));
    CHECK_OK(flush_lumibus());
    prepare_pictures();
}

static void show_on_lumibus(void) {
    unsigned errors = 0;
    for (unsigned led = 0; led < LUMIBUS_MAX_LEDS; led++) {
        errors |= lumibus_node_set_pwm(&node, led, pixel(led) >> 4);
    }
    good += (errors | flush_lumibus()) == LUMI_OK;
    at++;
}

// ---- VSB: PWM rows for a chain of four IS31FL3749 ----

static vsb_sniffer chain_sniffer;
static vsb_device chain_devices[CHAIN];
static vsb_chain chain;
static vsb_host chain_host;

static void prepare_vsb(void) {
    static uint8_t memory[VSB_SNIFFER_MEMORY(CHAIN, 1)];
    draw_bytes(stream, size = sizeof stream);
    for (size_t i = 0; i < size; i += VSB_MAX_FRAME) {
        stream[i] = VSB_COMMAND_WRITE(VSB_PWM(0));
    }
    const vsb_sniffer_config config = {
        .memory = memory, .memory_size = sizeof memory, .length = CHAIN, .chip = &is31fl3749_chip};
    CHECK_OK(vsb_sniffer_init(&chain_sniffer, &config));
    for (size_t i = 0; i < CHAIN; i++) {
        vsb_device_init(&chain_devices[i], &is31fl3749_model, NULL);
    }
    CHECK_OK(vsb_chain_init(&chain, chain_devices, CHAIN, NULL));
}

static void sniff_vsb_transfer(void) {
    vsb_sniffer_feed(&chain_sniffer, stream + at, VSB_TRANSFER_SIZE(CHAIN));
    vsb_sniffer_latch(&chain_sniffer, 0, false);
    for (vsb_event event; vsb_sniffer_take(&chain_sniffer, &event);) {
        good += event.status == LUMI_OK && event.device == 1;
    }
    at += VSB_TRANSFER_SIZE(CHAIN);
}

static void feed_vsb_transfer(void) {
    vsb_chain_feed(&chain, stream + at, NULL, VSB_TRANSFER_SIZE(CHAIN));
    good += vsb_chain_latch(&chain) == LUMI_OK;
    at += VSB_TRANSFER_SIZE(CHAIN);
}

static lumi_status flush_vsb(void) {
    lumi_status status = vsb_host_flush(&chain_host);
    vsb_transfer transfer;
    while (status <= LUMI_PENDING &&
           (status = vsb_host_poll(&chain_host, now, &transfer)) == LUMI_PENDING) {
        if (transfer.size != 0) {
            moved += (uint32_t)transfer.size;
            vsb_host_complete(&chain_host, LUMI_OK);
        } else {
            now = transfer.wake;
        }
    }
    return status;
}

static void prepare_vsb_host(void) {
    static uint8_t shadow[VSB_HOST_SHADOW(CHAIN, IS31FL3749_ROWS)];
    const vsb_host_config config = {.shadow = shadow,
                                    .shadow_size = sizeof shadow,
                                    .buffer = stream,
                                    .buffer_size = VSB_TRANSFER_SIZE(CHAIN),
                                    .length = CHAIN};
    CHECK_OK(vsb_host_init(&chain_host, &is31fl3749_chip, &config));
    CHECK_OK(flush_vsb());
    prepare_pictures();
}

static void show_on_vsb(void) {
    const unsigned leds = IS31FL3749_ROWS * VSB_COLUMNS;
    unsigned errors = 0;
    for (unsigned chip = 0; chip < CHAIN; chip++) {
        for (unsigned led = 0; led < leds; led++) {
            errors |= vsb_host_set_pwm(&chain_host, chip + 1, led, pixel(chip * leds + led));
        }
    }
    good += (errors | flush_vsb()) == LUMI_OK;
    at++;
}

// ---- I2C: writes of 30 PWM registers to an IS31FL3733 ----

#define MESSAGE 32U ///< With the address and the register.
#define WRITE_TO_0X50 0xA0U

static i2cmap_sniffer i2c_sniffer;
static i2cmap_device i2c_device;
static i2cmap_host i2c_host;

static void sniff_i2c_byte(void) {
    const size_t end = at + 1;
    i2cmap_event event;
    if (at % MESSAGE == 0) {
        while (i2cmap_sniffer_address(&i2c_sniffer, stream[at], &event)) {
        }
        at++;
        return;
    }
    do {
        at += i2cmap_sniffer_feed(&i2c_sniffer, stream + at, end - at, &event);
    } while (event.status != LUMI_PENDING);
    while (at % MESSAGE == 0 && i2cmap_sniffer_stop(&i2c_sniffer, &event)) {
        good += event.size == MESSAGE - 2;
    }
}

static void feed_i2c_device(void) {
    const bool taken = at % MESSAGE == 0 ? i2cmap_device_address(&i2c_device, stream[at])
                                         : i2cmap_device_feed(&i2c_device, stream[at]);
    if (++at % MESSAGE == 0) {
        i2cmap_device_stop(&i2c_device);
        good += taken;
    }
}

static void select_pwm_page(void) {
    static const uint8_t messages[2][2] = {{0xFE, 0xC5}, {0xFD, 1}};
    for (size_t i = 0; i < 2; i++) {
        i2cmap_event event;
        CHECK(!i2cmap_sniffer_address(&i2c_sniffer, WRITE_TO_0X50, &event));
        CHECK_EQ(i2cmap_sniffer_feed(&i2c_sniffer, messages[i], 2, &event), 2);
        while (i2cmap_sniffer_stop(&i2c_sniffer, &event)) {
        }
        CHECK(i2cmap_device_address(&i2c_device, WRITE_TO_0X50) &&
              i2cmap_device_feed(&i2c_device, messages[i][0]) &&
              i2cmap_device_feed(&i2c_device, messages[i][1]));
        i2cmap_device_stop(&i2c_device);
    }
}

static void prepare_i2c(void) {
    static uint8_t message[257];
    static uint8_t registers[I2CMAP_MATRIX_REGISTERS];
    draw_bytes(stream, size = (size_t)FRAMES * MESSAGE);
    for (size_t i = 0; i < size; i += MESSAGE) {
        stream[i] = WRITE_TO_0X50;
        stream[i + 1] = 0;
    }
    CHECK_OK(i2cmap_sniffer_init(&i2c_sniffer, message, sizeof message));
    CHECK_OK(i2cmap_sniffer_watch(&i2c_sniffer, 0x50, &is31fl3733_chip));
    const i2cmap_device_config config = {.memory = registers, .memory_size = sizeof registers};
    CHECK_OK(i2cmap_device_init(&i2c_device, &is31fl3733_model, &config));
    select_pwm_page();
}

static lumi_status flush_i2c(void) {
    lumi_status status = i2cmap_host_flush(&i2c_host);
    i2cmap_transfer transfer;
    while (status <= LUMI_PENDING &&
           (status = i2cmap_host_poll(&i2c_host, now, &transfer)) == LUMI_PENDING) {
        moved += 1 + (uint32_t)transfer.write_size;
        i2cmap_host_complete(&i2c_host, LUMI_OK);
    }
    return status;
}

static void prepare_i2c_host(void) {
    static uint8_t memory[I2CMAP_HOST_MEMORY(I2CMAP_MATRIX_REGISTERS, MESSAGE - 1)];
    const i2cmap_host_config config = {.memory = memory, .memory_size = sizeof memory};
    CHECK_OK(i2cmap_host_init(&i2c_host, &is31fl3733_chip, &config));
    CHECK_OK(flush_i2c());
    prepare_pictures();
}

static void show_on_i2c(void) {
    unsigned errors = 0;
    for (unsigned led = 0; led < I2CMAP_MAX_LEDS; led++) {
        errors |= i2cmap_host_set_pwm(&i2c_host, led, (uint8_t)pixel(led));
    }
    good += (errors | flush_i2c()) == LUMI_OK;
    at++;
}

// ---- The jobs ----

static const struct job {
    const char *name;
    unsigned clocks;
    void (*prepare)(void);
    void (*step)(void);
    bool (*succeeded)(void); ///< NULL: all FRAMES must have been good.
} jobs[] = {
    {"LumiBus parser\ta byte", 11, prepare_lumibus, parse_byte, NULL},
    {"LumiBus sniffer\ta frame", 11, prepare_lumibus, sniff_lumibus_buffer, NULL},
    {"LumiBus sniffer\ta byte", 11, prepare_lumibus, sniff_lumibus_byte, NULL},
    {"LumiBus sniffer, worst noise\ta byte", 11, prepare_lumibus_noise, sniff_lumibus_byte, NULL},
    {"LumiBus device\ta byte", 11, prepare_lumibus, feed_lumibus_device,
     lumibus_device_has_the_last},
    {"LumiBus host\ta picture", 11, prepare_lumibus_host, show_on_lumibus, NULL},
    {"VSB sniffer\ta transfer", 8, prepare_vsb, sniff_vsb_transfer, NULL},
    {"VSB device\ta transfer", 8, prepare_vsb, feed_vsb_transfer, NULL},
    {"VSB host\ta picture", 8, prepare_vsb_host, show_on_vsb, NULL},
    {"I2C sniffer\ta byte", 9, prepare_i2c, sniff_i2c_byte, NULL},
    {"I2C device\ta byte", 9, prepare_i2c, feed_i2c_device, NULL},
    {"I2C host\ta picture", 9, prepare_i2c_host, show_on_i2c, NULL},
};

static void nothing(void) {
}

static void hundred_instructions(void) {
    __asm__ volatile(".rept 100\nnop\n.endr");
}

/// Not inlined: callgrind writes its count when this returns.
__attribute__((noinline)) void report(const struct job *job, uint32_t overhead);
void report(const struct job *job, uint32_t overhead) {
    uint32_t total = 0;
    uint32_t longest = 0;
    while (at < size) {
        const uint32_t count = board_count(job->step) - overhead;
        total += count;
        longest = count > longest ? count : longest;
    }
    CHECK(job->succeeded != NULL ? job->succeeded() : good == FRAMES);
    const uint32_t figures[] = {job->clocks, moved != 0 ? moved : (uint32_t)size, total, longest};
    print(job->name);
    for (size_t i = 0; i < LUMI_COUNT(figures); i++) {
        print("\t");
        print_number(figures[i]);
    }
    print("\n");
}

void program(void) {
    const uint32_t overhead = board_count(nothing);
    CHECK(overhead == 0 || board_count(hundred_instructions) == overhead + 100);
    for (size_t i = 0; i < LUMI_COUNT(jobs); i++) {
        size = at = good = moved = 0;
        jobs[i].prepare();
        report(&jobs[i], overhead);
    }
    check_summary();
}

/// The datasheet's sequences and currents, with a host, a chip and a sniffer on one bus.
#include <cross/board.h>
#include <cross/check.h>
#include <i2cmap/checker.h>
#include <i2cmap/is31fl3733.h>
#include <i2cmap/is32fl3738.h>
#include <i2cmap/matrix_device.h>
#include <i2cmap/matrix_host.h>
#include <i2cmap/sniffer.h>

#define BYTE_US 9U

static i2cmap_host host;
static i2cmap_device device;
static i2cmap_sniffer sniffer;
static i2cmap_checker checker;
static lumi_us now = UINT32_MAX - 3000;
static uint32_t refuse_one_in; ///< Of the transfers; 0 for none.
static uint8_t written[16];    ///< The first bytes of the last operation.
static size_t written_size;

static void hear(const i2cmap_event *event) {
    digest((uint32_t)event->status);
    digest((uint32_t)event->page);
    digest((uint32_t)event->reg);
    digest(event->effect);
    digest_bytes(event->data, event->size);
    i2cmap_checker_put(&checker, event, now);
    for (lumi_finding finding; i2cmap_checker_take(&checker, &finding);) {
        digest_finding(&finding);
    }
}

static void pass(lumi_us time) {
    now += time;
    i2cmap_device_advance(&device, now);
}

static bool address(unsigned byte) {
    for (i2cmap_event event; i2cmap_sniffer_address(&sniffer, (uint8_t)byte, &event);) {
        hear(&event);
    }
    i2cmap_device_start(&device);
    return (refuse_one_in == 0 || draw(refuse_one_in) != 0) &&
           i2cmap_device_address(&device, (uint8_t)byte);
}

static void overhear(const uint8_t *bytes, size_t size) {
    pass((lumi_us)size * BYTE_US);
    for (size_t at = 0;;) {
        i2cmap_event event;
        at += i2cmap_sniffer_feed(&sniffer, bytes + at, size - at, &event);
        if (event.status == LUMI_PENDING) {
            return;
        }
        hear(&event);
    }
}

static bool make(const i2cmap_transfer *transfer) {
    bool taken = address(transfer->device * 2U);
    for (size_t i = 0; taken && i < transfer->write_size; i++) {
        taken = i2cmap_device_feed(&device, transfer->write[i]);
        overhear(&transfer->write[i], 1);
        if (written_size < sizeof written) {
            written[written_size++] = transfer->write[i];
        }
    }
    taken = taken && (transfer->read_size == 0 || address(transfer->device * 2U + 1));
    for (size_t i = 0; taken && i < transfer->read_size; i++) {
        transfer->read[i] = i2cmap_device_read(&device);
        overhear(&transfer->read[i], 1);
    }
    if (!taken) {
        i2cmap_sniffer_nack(&sniffer);
    }
    i2cmap_device_stop(&device);
    for (i2cmap_event event; i2cmap_sniffer_stop(&sniffer, &event);) {
        hear(&event);
    }
    return taken;
}

static lumi_status run(lumi_status status) {
    i2cmap_transfer transfer;
    if (status != LUMI_OK) {
        return status;
    }
    written_size = 0;
    while ((status = i2cmap_host_poll(&host, now, &transfer)) == LUMI_PENDING) {
        if (transfer.write_size != 0) {
            i2cmap_host_complete(&host, make(&transfer) ? LUMI_OK : LUMI_ERROR_NACK);
        } else {
            pass(transfer.wake - now);
        }
    }
    return status;
}

static void power_on(const i2cmap_chip *chip, const i2cmap_model *model) {
    static uint8_t shadow[I2CMAP_HOST_MEMORY(I2CMAP_MATRIX_REGISTERS, 32)];
    static uint8_t registers[I2CMAP_MATRIX_REGISTERS];
    static uint8_t message[257];
    const i2cmap_host_config config = {.memory = shadow, .memory_size = sizeof shadow};
    const i2cmap_device_config board = {.memory = registers, .memory_size = sizeof registers};
    CHECK_OK(i2cmap_host_init(&host, chip, &config));
    CHECK_OK(i2cmap_device_init(&device, model, &board));
    CHECK_OK(i2cmap_sniffer_init(&sniffer, message, sizeof message));
    CHECK_OK(i2cmap_sniffer_watch(&sniffer, 0x50, chip));
    CHECK_OK(i2cmap_checker_init(&checker, chip, &(i2cmap_checker_config){.device = 0x50}));
    refuse_one_in = 0;
    pass(0);

    CHECK_OK(run(i2cmap_host_reset(&host)));
    CHECK_BYTES(written, "\xFE\xC5\xFD\x03\x11", 5); // The key, page 3, and the reset register.
    CHECK_OK(i2cmap_host_set_shutdown(&host, false));
    CHECK_OK(i2cmap_host_set(&host, I2CMAP_GCC, 255));
}

static void check_is32fl3738(void) {
    power_on(&is32fl3738_chip, &is32fl3738_model);
    const unsigned led = i2cmap_led(&is32fl3738_chip, 5, 7);
    CHECK_OK(i2cmap_host_set_pwm(&host, led, 255));
    CHECK_OK(run(i2cmap_host_flush(&host)));
    // The datasheet's example: 84 mA * 255/256 * 1020/512 / 12.75.
    CHECK_NEAR(i2cmap_device_current(&device, led), 13073730, 10);
    CHECK_EQ(i2cmap_device_peek(&device, I2CMAP_ADDRESS(1, 0xBF)), 255);
    CHECK_EQ(i2cmap_device_peek(&device, I2CMAP_ADDRESS(0, 0x17)), 0xC0);

    i2cmap_device_inject(&device, &(i2cmap_conditions){.faults.open[5] = 0x80});
    i2cmap_faults faults;
    CHECK_OK(run(i2cmap_host_detect_faults(&host, &faults)));
    CHECK_BYTES(faults.open, "\0\0\0\0\0\x80", 7);
}

/// The longest times are beyond 16 bits in milliseconds.
static void check_is31fl3733(void) {
    power_on(&is31fl3733_chip, &is31fl3733_model);
    const i2cmap_breath breath = {
        .rise_ms = 26880, .hold_ms = 210, .fall_ms = 210, .rest_ms = 107520, .loops = 0};
    CHECK_OK(i2cmap_host_set_breath(&host, 1, &breath));
    CHECK_OK(i2cmap_host_set_mode(&host, 191, 1));
    CHECK_OK(run(i2cmap_host_start_breathing(&host)));
    CHECK_EQ(i2cmap_device_peek(&device, I2CMAP_ADDRESS(3, 2)), 7 << 5 | 1 << 1);
    CHECK_EQ(i2cmap_device_peek(&device, I2CMAP_ADDRESS(3, 3)), 10 << 1);
    pass(26980000);
    // 42 mA * 255/256 * 255/256 / 12.75.
    CHECK_NEAR(i2cmap_device_current(&device, 191), 3268433, 10);
    pass(100000000);
    CHECK_EQ(i2cmap_device_current(&device, 191), 0);
}

static void change_breath(void) {
    i2cmap_breath breath = {.rise_ms = UINT32_C(210) << draw(8)};
    breath.hold_ms = UINT32_C(210) << draw(8);
    breath.fall_ms = UINT32_C(210) << draw(8);
    breath.rest_ms = UINT32_C(210) << draw(10);
    breath.loops = (uint16_t)draw(UINT32_C(1) << draw(13));
    breath.begin = (uint8_t)draw(4);
    breath.end_lit = draw(2) == 0;
    digest(i2cmap_host_set_breath(&host, 1 + (unsigned)draw(3), &breath));
}

static void digest_random_work(const i2cmap_chip *chip, const char *name) {
    refuse_one_in = 40;
    digest(i2cmap_host_set(&host, I2CMAP_IAB, 1));
    for (unsigned round = 0; round < 40; round++) {
        unsigned leds[6];
        for (size_t i = 0; i < LUMI_COUNT(leds); i++) {
            leds[i] = (unsigned)draw(i2cmap_chip_led_count(chip));
            digest(i2cmap_host_set_pwm(&host, leds[i], (uint8_t)draw(256)));
            digest(i2cmap_host_set_mode(&host, leds[i], (unsigned)draw(4)));
        }
        digest(i2cmap_host_set(&host, I2CMAP_GCC, draw(256)));
        change_breath();
        digest(run(round % 3 == 0 ? i2cmap_host_start_breathing(&host) : i2cmap_host_flush(&host)));
        pass(draw(LUMI_LONGEST_WAIT >> draw(12)));
        for (size_t i = 0; i < LUMI_COUNT(leds); i++) {
            digest(i2cmap_device_current(&device, leds[i]));
        }
        digest(i2cmap_device_fault_pin_low(&device));
        uint8_t interrupts = 0;
        digest(run(i2cmap_host_read_interrupts(&host, &interrupts)));
        digest(interrupts);
    }
    i2cmap_checker_end(&checker);
    for (lumi_finding finding; i2cmap_checker_take(&checker, &finding);) {
        digest_finding(&finding);
    }
    digest_print(name);
}

void program(void) {
    check_is32fl3738();
    digest_random_work(&is32fl3738_chip, "IS32FL3738");
    check_is31fl3733();
    digest_random_work(&is31fl3733_chip, "IS31FL3733");
    check_summary();
}

/// The datasheet's sequences and currents, with a host, a chip and a sniffer on one bus.
#include <i2cmap/checker.h>
#include <i2cmap/is31fl3733.h>
#include <i2cmap/is32fl3738.h>
#include <i2cmap/matrix_device.h>
#include <i2cmap/matrix_host.h>
#include <i2cmap/sim.h>
#include <i2cmap/sniffer.h>
#include <test/cross/board.h>
#include <test/cross/check.h>

static i2cmap_host host;
static i2cmap_device device;
static i2cmap_sniffer sniffer;
static i2cmap_checker checker;
static i2cmap_sim bus;
static uint32_t refuse_one_in; ///< Of the transfers; 0 for none.
static uint8_t written[16];    ///< The first bytes of the last operation.
static size_t written_size;

static void hear(const i2cmap_event *event) {
    digest((uint32_t)event->status);
    digest((uint32_t)event->page);
    digest((uint32_t)event->reg);
    digest(event->effect);
    digest_bytes(event->data, event->size);
    i2cmap_checker_put(&checker, event, i2cmap_sim_now(&bus));
    for (lumi_finding finding; i2cmap_checker_take(&checker, &finding);) {
        digest_finding(&finding);
    }
}

static void pass(lumi_us time) {
    i2cmap_sim_advance(&bus, i2cmap_sim_now(&bus) + time);
}

static void overhear(const i2cmap_sim_byte *byte) {
    i2cmap_event event;
    if (byte->is_address) {
        while (i2cmap_sniffer_address(&sniffer, byte->value, &event)) {
            hear(&event);
        }
    } else {
        digest((uint32_t)i2cmap_sniffer_feed(&sniffer, &byte->value, 1, &event));
        if (written_size < sizeof written) {
            written[written_size++] = byte->value;
        }
    }
    if (!byte->acknowledged) {
        i2cmap_sniffer_nack(&sniffer);
    }
}

static lumi_status make(const i2cmap_transfer *transfer) {
    if (refuse_one_in != 0 && draw(refuse_one_in) == 0) {
        const lumi_mishap cut = {.kind = LUMI_MISHAP_FRAME_CUT, .detail = draw(0)};
        digest(i2cmap_sim_inject(&bus, &cut));
    }
    lumi_status status = LUMI_PENDING;
    for (i2cmap_sim_start(&bus, transfer); status == LUMI_PENDING;) {
        status = i2cmap_sim_step(&bus);
        overhear(&bus.last);
    }
    for (i2cmap_event event; i2cmap_sniffer_stop(&sniffer, &event);) {
        hear(&event);
    }
    return status;
}

/// As i2cmap_sim_run(), but overheard.
static lumi_status run(lumi_status status) {
    i2cmap_transfer transfer;
    if (status != LUMI_OK) {
        return status;
    }
    written_size = 0;
    while ((status = i2cmap_host_poll(&host, i2cmap_sim_now(&bus), &transfer)) == LUMI_PENDING) {
        if (transfer.write_size != 0) {
            i2cmap_host_complete(&host, make(&transfer));
        } else {
            i2cmap_sim_advance(&bus, transfer.wake);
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
    const i2cmap_sim_config wire = {.bit_rate = 1000000, .start = UINT32_MAX - 3000};
    CHECK_OK(i2cmap_sim_init(&bus, &device, 1, &wire));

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

/// Polling alone brings a picture back after a brown-out.
static void check_supervision(void) {
    static lumi_health health;
    static const uint16_t level = UINT16_MAX;
    const lumi_mishap brown_out = {.kind = LUMI_MISHAP_POWER_CYCLE, .duration = 150000};
    power_on(&is32fl3738_chip, &is32fl3738_model);
    CHECK_OK(i2cmap_host_draw(&host, 47, &level, 1));
    CHECK_OK(i2cmap_host_supervise(&host, &health, 0));
    i2cmap_sim_idle(&bus, &host, 20000);
    CHECK_EQ(health.state, LUMI_HEALTH_SOUND);
    CHECK_OK(i2cmap_sim_inject(&bus, &brown_out));
    i2cmap_sim_idle(&bus, &host, 140000);
    CHECK_EQ(health.state, LUMI_HEALTH_SILENT);
    i2cmap_sim_idle(&bus, &host, 40000);
    CHECK(health.state == LUMI_HEALTH_SOUND && health.recoveries == 1);
    CHECK_NEAR(i2cmap_sim_current(&bus, 47), 13073730, 10);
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
    check_supervision();
    check_is31fl3733();
    digest_random_work(&is31fl3733_chip, "IS31FL3733");
    check_summary();
}

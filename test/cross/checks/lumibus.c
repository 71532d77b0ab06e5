/// The datasheets' frames, and a host with one chip of each kind and a sniffer on their bus.
#include <lumibus/is32lt3132_host.h>
#include <lumibus/is32lt3138.h>
#include <lumibus/sim.h>
#include <lumibus/sniffer.h>
#include <test/cross/board.h>
#include <test/cross/check.h>

static lumibus_host host;
static lumibus_node nodes[2];
static lumibus_device devices[2];
static lumibus_sniffer sniffer;
static lumibus_sim sim;
static lumi_health health[2];
static uint32_t mishap_one_in; ///< Of the transfers; 0 for none.
static uint32_t errors_heard;

static void check_datasheet_frames(void) {
    static const struct {
        uint8_t size, wire[8];
        uint8_t type, length, device, reg;
    } frames[] = {
        {8, {0x82, 0x55, 0x26, 0x1F, 0x2F, 0x3F, 0x74, 0x80}, LUMIBUS_WRITE, 3, 0x15, 0x26},
        {8, {0x82, 0x55, 0x10, 0x1F, 0x2F, 0x3F, 0x7B, 0x08}, LUMIBUS_WRITE, 3, 0x15, 0x10},
        {5, {0xC1, 0xA3, 0x57, 0x68, 0xF2}, LUMIBUS_READ, 2, 0x23, 0x57},
        {5, {0xC1, 0xA3, 0x38, 0x28, 0xDE}, LUMIBUS_READ, 2, 0x23, 0x38},
        {8, {0xA2, 0xBF, 0x14, 0x0F, 0x1F, 0x2F, 0x70, 0x86}, LUMIBUS_WRITE, 3, 63, 0x14},
        {8, {0xA2, 0xBF, 0x04, 0x0F, 0x1F, 0x2F, 0x74, 0x46}, LUMIBUS_WRITE, 3, 63, 0x04},
        {4, {0xBE, 0xBF, 0x30, 0x10}, LUMIBUS_RESET, 0, 63, 0},
        {4, {0xB8, 0xBF, 0x33, 0xB0}, LUMIBUS_UPDATE, 0, 63, 0},
        {6, {0x01, 0xA3, 0x00, 0x00, 0x8F, 0x7B}, LUMIBUS_RESPONSE, 2, 0x23, 0},
    };
    for (size_t i = 0; i < LUMI_COUNT(frames); i++) {
        lumibus_frame frame = {0};
        CHECK_OK(lumibus_decode(frames[i].wire, frames[i].size, &frame));
        CHECK_EQ(frame.type, frames[i].type);
        CHECK_EQ(frame.length, frames[i].length);
        CHECK_EQ(frame.device, frames[i].device);
        CHECK_EQ(frame.reg, frames[i].reg);

        uint8_t wire[LUMIBUS_MAX_FRAME];
        size_t size = 0;
        CHECK_OK(lumibus_encode(&frame, wire, sizeof wire, &size));
        CHECK_EQ(size, frames[i].size);
        CHECK_BYTES(wire, frames[i].wire, size);
        wire[size - 1] ^= 0x80;
        CHECK_EQ(lumibus_decode(wire, size, &frame), LUMI_ERROR_CRC);
    }
    CHECK_EQ(lumibus_crc((const uint8_t *)"123456789", 9), 0xBB3D); // CRC-16/ARC's check value.
    CHECK_EQ(lumibus_strapped_device(51000, 10000, 75000), 0x23);
}

static void hear(const lumibus_event *event) {
    errors_heard += event->status != LUMI_OK;
    digest((uint32_t)event->status);
    digest(event->offset);
    digest(event->frame.type);
    digest(event->frame.device);
    digest_bytes(event->bytes, event->size);
}

static void listen(const uint8_t *bytes, size_t size) {
    for (size_t at = 0;;) {
        lumibus_event event;
        at += lumibus_sniffer_feed(&sniffer, bytes + at, size - at, &event);
        if (event.status == LUMI_PENDING) {
            return;
        }
        hear(&event);
    }
}

static void pass(lumi_us time) {
    lumibus_sim_advance(&sim, lumibus_sim_now(&sim) + time);
}

/// The line has an echo, so this is all that is on it.
static void receive(void) {
    uint8_t bytes[2 * LUMIBUS_MAX_FRAME];
    const size_t size = lumibus_sim_receive(&sim, bytes, sizeof bytes);
    listen(bytes, size);
    lumibus_host_feed(&host, lumibus_sim_now(&sim), bytes, size);
}

static void exchange(const lumibus_transfer *transfer) {
    if (mishap_one_in != 0 && draw(mishap_one_in) == 0) {
        lumi_mishap mishap = {.kind = (lumi_mishap_kind)draw(LUMI_MISHAP_RESTART)};
        mishap.detail = draw(UINT32_MAX);
        CHECK_OK(lumibus_sim_inject(&sim, &mishap));
    }
    for (lumibus_event event; transfer->send_break && lumibus_sniffer_break(&sniffer, &event);) {
        hear(&event);
    }
    const lumi_status status = lumibus_sim_transfer(&sim, transfer);
    receive();
    lumibus_host_complete(&host, lumibus_sim_now(&sim), status);
}

static lumi_status run(lumi_status status) {
    lumibus_transfer transfer;
    if (status != LUMI_OK) {
        return status;
    }
    while ((status = lumibus_host_poll(&host, lumibus_sim_now(&sim), &transfer)) == LUMI_PENDING) {
        if (transfer.size != 0) {
            exchange(&transfer);
        } else {
            lumibus_sim_wait(&sim, transfer.wake);
            receive();
        }
    }
    return status;
}

static void power_on(uint8_t fail_safe_mode) {
    const lumibus_device_config boards[] = {
        {.device = 0x15, .fail_safe_mode = fail_safe_mode},
        {.device = 0x23, .fail_safe_mode = fail_safe_mode, .riset_ohms = 33000}};
    CHECK_OK(lumibus_device_init(&devices[0], &is32lt3138_model, &boards[0]));
    CHECK_OK(lumibus_device_init(&devices[1], &is32lt3132_model, &boards[1]));
    CHECK_OK(lumibus_node_init(&nodes[0], &is32lt3138_chip, 0x15));
    CHECK_OK(lumibus_node_init(&nodes[1], &is32lt3132_chip, 0x23));
    CHECK_OK(lumibus_host_init(&host, &(lumibus_host_config){.link.echo = true, .verify = true},
                               nodes, 2));
    // The clock wraps during the first flush.
    CHECK_OK(lumibus_sim_init(&sim, devices, 2,
                              &(lumibus_sim_config){.echo = true, .start = UINT32_MAX - 3000}));
    lumibus_sniffer_init(&sniffer);
}

static void check_scenario(void) {
    power_on(0);
    CHECK_OK(lumibus_node_set(&nodes[0], IS32LT3138_GCC, 32));
    CHECK_OK(lumibus_node_set(&nodes[0], IS32LT3138_ODE, 1));
    CHECK_OK(lumibus_node_set_scaling(&nodes[0], 17, 64));
    CHECK_OK(lumibus_node_set_pwm(&nodes[0], 17, 0x800));
    CHECK_OK(lumibus_node_set(&nodes[1], IS32LT3132_GCC, 0x3F));
    CHECK_OK(lumibus_node_set_scaling(&nodes[1], 11, 0xFF));
    CHECK_OK(lumibus_node_set_pwm(&nodes[1], 11, LUMIBUS_MAX_PWM));
    CHECK_OK(run(lumibus_host_flush(&host)));
    // An eighth of the 100 mA that 10 kilohms set, and the datasheet's 30.3 mA for 33 kilohms.
    CHECK_EQ(lumibus_device_current(&devices[0], 17), 12500000);
    CHECK_NEAR(lumibus_device_current(&devices[1], 11), 30300000, 50000);

    lumibus_device_power_cycle(&devices[0]);
    CHECK_EQ(lumibus_device_current(&devices[0], 17), 0);
    lumi_status status = run(lumibus_host_check(&host));
    CHECK_OK(status);
    CHECK_EQ(nodes[0].power_cycles, 1);
    CHECK_EQ(lumibus_device_current(&devices[0], 17), 12500000);

    lumibus_conditions conditions = *lumibus_device_conditions(&devices[0]);
    conditions.open = UINT32_C(1) << 17;
    lumibus_device_inject(&devices[0], &conditions);
    pass(100000);
    lumibus_faults faults = {0};
    CHECK_OK(run(lumibus_host_read_faults(&host, &nodes[0], &faults)));
    CHECK_EQ(faults.open, UINT32_C(1) << 17);
    CHECK_EQ(faults.flags, LUMIBUS_FAULT_OPEN);

    is32lt3132_readings readings = {0};
    CHECK_OK(run(is32lt3132_host_measure(&host, &nodes[1], &readings)));
    CHECK_NEAR(readings.supply_mv, 12000, 50);
    CHECK_NEAR(readings.celsius, 25, 2);
    CHECK_EQ(errors_heard, 0);
    digest_print("scenario");
}

static void change_settings(lumibus_node *node) {
    const uint8_t tag = lumibus_chip_map(node->chip)->tag;
    for (unsigned i = 0; i < 6; i++) {
        const unsigned led = (unsigned)draw(LUMIBUS_MAX_LEDS);
        const uint32_t address = draw(LUMIBUS_REGISTER_COUNT);
        const uint32_t bit = draw(8);
        digest(lumibus_node_set_pwm(node, led, (uint16_t)draw(LUMIBUS_MAX_PWM + 1)));
        digest(lumibus_node_set_scaling(node, led, (uint8_t)draw(256)));
        digest(lumibus_node_set(node, LUMI_FIELD(tag, address, bit, 1), draw(2)));
    }
}

static void change_conditions(lumibus_device *device) {
    lumibus_conditions conditions = *lumibus_device_conditions(device);
    conditions.open = UINT32_C(1) << draw(32);
    conditions.shorted = UINT32_C(1) << draw(32);
    conditions.single_shorted = UINT32_C(1) << draw(32);
    conditions.celsius = (int16_t)((int32_t)draw(230) - 40);
    conditions.supply_mv = (uint16_t)(3000 + draw(40000));
    conditions.adjr_mv = (uint16_t)draw(3000);
    conditions.string_mv[0] = (uint16_t)draw(0x10000);
    lumibus_device_inject(device, &conditions);
}

static void operate(lumibus_node *node) {
    lumibus_faults faults = {0};
    is32lt3132_readings readings = {0};
    switch (draw(8)) {
    case 0:
        digest(run(lumibus_host_check(&host)));
        break;
    case 1:
        digest(run(lumibus_host_read_faults(&host, node, &faults)));
        digest(faults.open ^ faults.shorted << 1 ^ faults.single_shorted << 2);
        digest(faults.flags);
        break;
    case 2:
        digest(run(lumibus_host_clear_faults(&host, node, LUMIBUS_FAULT_ALL)));
        break;
    case 3:
        digest(run(is32lt3132_host_measure(&host, node, &readings)));
        digest(readings.output_mv[0]);
        digest(readings.supply_mv);
        digest((uint32_t)readings.celsius);
        break;
    default:
        digest(run(lumibus_host_flush(&host)));
    }
}

static void digest_random_work(uint8_t fail_safe_mode) {
    power_on(fail_safe_mode);
    if (fail_safe_mode != 0) {
        CHECK_OK(lumibus_host_supervise(&host, health, 0));
    }
    mishap_one_in = 30;
    for (unsigned round = 0; round < 60; round++) {
        const size_t which = round % 2;
        change_settings(&nodes[which]);
        operate(&nodes[which]);
        if (draw(3) == 0) {
            change_conditions(&devices[which]);
        }
        pass(draw(UINT32_C(1) << draw(22)));
        for (unsigned led = 0; led < LUMIBUS_MAX_LEDS; led++) {
            digest(lumibus_device_current(&devices[which], led));
        }
        digest(health[which].state);
        digest(lumibus_device_faults(&devices[which]));
        digest(lumibus_device_fault_pin_low(&devices[which]));
    }
    digest_print(fail_safe_mode == 0 ? "random work" : "random work, supervised");
}

void program(void) {
    check_datasheet_frames();
    check_scenario();
    digest_random_work(0);
    digest_random_work(1);
    check_summary();
}

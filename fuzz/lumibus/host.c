/// The host against devices, with operations, settings and mishaps from the input. Every operation
/// ends, a verified success is true, only a burn reaches one-time memory, and a clean line brings
/// the devices in step.
#include <string.h>

#include <fuzz/fuzz.h>
#include <lumibus/is32lt3132_host.h>
#include <test/support/lumibus_rig.h>

enum {
    COUNT = 3,
    MOST_OPERATIONS = 24
};

typedef struct script {
    fuzz_input input;
    size_t calm; ///< Transfers until the next mishap.
    size_t burns_allowed;
    bool burning;
} script;

static bus_mishap next_mishap(bus_rig *rig, const lumibus_transfer *transfer, uint32_t *detail) {
    script *self = rig->context;
    if ((transfer->bytes[0] & 0xC0) == 0x80 && transfer->size > 5) {
        REQUIRE(self->burning || transfer->bytes[2] + transfer->size - 5 <= IS32LT3132_OTP_CTRL);
        if (transfer->bytes[2] == IS32LT3132_OTP_CTRL && transfer->bytes[3] == 0x11) {
            REQUIRE(self->burns_allowed-- == 1);
        }
    }
    if (self->calm != 0 || self->input.size == 0) {
        self->calm -= self->calm != 0;
        return BUS_FINE;
    }
    const uint8_t choice = fuzz_byte(&self->input);
    self->calm = choice / 16;
    *detail = fuzz_byte(&self->input) * 3U;
    return choice % 16 < BUS_MISHAP_COUNT ? (bus_mishap)(choice % 16) : BUS_FINE;
}

static void change(lumibus_node *node, fuzz_input *input, uint8_t kind) {
    const uint8_t where = fuzz_byte(input);
    const uint16_t value = fuzz_u16(input);
    const lumibus_node before = *node;
    const uint8_t tag = kind % 8 == 7 ? 1 : lumibus_chip_map(node->chip)->tag;
    const lumi_field field = LUMI_FIELD(tag, where, value >> 8 & 7, 1 + (value >> 11 & 7));
    uint32_t kept = 0;
    // A window that never opens, or a watchdog shorter than a flush, cannot be kept fed.
    const bool is_timing = where == 0x4A || where == IS32LT3132_CMWT1 || where == IS32LT3132_CMWT2;
    const lumi_status status =
        kind % 4 == 0   ? lumibus_node_set_pwm(node, where % 19, value % 4100)
        : kind % 4 == 1 ? lumibus_node_set_scaling(node, where % 19, (uint8_t)value)
        : is_timing     ? lumibus_node_set(node, IS32LT3132_WDT2_MAX, 3 + value % 6)
                        : lumibus_node_set(node, field, value & 0xFF);
    REQUIRE(status == LUMI_OK || memcmp(before.wanted_, node->wanted_, sizeof before.wanted_) == 0);
    if (status == LUMI_OK && kind % 4 > 1 && !is_timing) {
        REQUIRE(lumibus_node_get(node, field, &kept) == LUMI_OK && kept == (value & 0xFFU));
    }
}

static void flush(bus_rig *rig, lumi_status started) {
    const lumi_status status = bus_rig_run(rig, started);
    for (size_t i = 0; started == LUMI_OK && i < COUNT; i++) {
        const bool succeeded = rig->nodes[i].status == LUMI_OK;
        REQUIRE(succeeded || status != LUMI_OK);
        REQUIRE(!rig->config.host.verify || !succeeded || rig->cycled[i] ||
                bus_rig_matches(rig, i));
    }
}

static void burn(bus_rig *rig, script *self, size_t index) {
    uint8_t zone[IS32LT3132_OTP_SIZE] = {0x01, fuzz_byte(&self->input)};
    zone[IS32LT3132_OTP_SIZE - 1] = 0xFF;
    const uint32_t consent = IS32LT3132_BURN_FOR_GOOD(index) + (zone[1] == 0xFF);
    self->burning = true;
    self->burns_allowed = 1;
    if (bus_rig_run(rig, is32lt3132_host_burn_otp(&rig->host, &rig->nodes[index], zone, consent)) ==
        LUMI_OK) {
        lumibus_device copy = rig->devices[index];
        lumibus_device_power_cycle(&copy);
        REQUIRE(lumibus_device_peek(&copy, IS32LT3132_DEFGCC) == zone[1]);
    }
    self->burning = false;
}

static void ask(bus_rig *rig, lumibus_node *node, uint8_t question) {
    lumibus_host *host = &rig->host;
    lumibus_faults faults;
    is32lt3132_readings readings;
    bool present[LUMIBUS_DEVICE_COUNT];
    if (question == 0 &&
        bus_rig_run(rig, lumibus_host_read_faults(host, node, &faults)) == LUMI_OK) {
        REQUIRE((faults.open | faults.shorted | faults.single_shorted) == 0);
        REQUIRE(faults.crc_errors <=
                lumibus_device_peek(&rig->devices[node->device],
                                    node->chip == &is32lt3132_chip ? 0x3A : 0x59));
    } else if (question == 1 &&
               bus_rig_run(rig, is32lt3132_host_measure(host, node, &readings)) == LUMI_OK) {
        REQUIRE(readings.celsius == 25 && readings.supply_mv > 11980 && readings.supply_mv < 12020);
    } else if (question == 2 && bus_rig_run(rig, lumibus_host_scan(host, present)) == LUMI_OK) {
        REQUIRE(memchr(present + COUNT, true, LUMIBUS_DEVICE_COUNT - COUNT) == NULL);
    }
}

static void operate(bus_rig *rig, script *self) {
    const uint8_t action = fuzz_byte(&self->input);
    lumibus_host *host = &rig->host;
    lumibus_node *node = &rig->nodes[action / 16 % COUNT];
    switch (action % 16) {
    case 0:
        flush(rig, lumibus_host_flush(host));
        break;
    case 1:
        flush(rig, lumibus_host_broadcast(host));
        break;
    case 2:
        REQUIRE(action < 128 || lumibus_host_forget(host) == LUMI_OK);
        flush(rig, lumibus_host_check(host));
        break;
    case 3:
        bus_rig_run(rig, lumibus_host_adopt(host, node));
        break;
    case 4:
        bus_rig_run(rig, lumibus_host_reset(host, node));
        break;
    case 5:
        bus_rig_run(rig, lumibus_host_clear_faults(host, node, fuzz_u16(&self->input)));
        break;
    case 6:
        burn(rig, self, node->device);
        break;
    case 7:
        ask(rig, node, action / 64);
        break;
    case 8:
        (action < 128 ? bus_rig_idle : bus_rig_stall)(rig, fuzz_byte(&self->input) * 600U);
        break;
    case 9:
        for (size_t i = 0; i < COUNT; i++) {
            fuzz_input same = self->input;
            change(&rig->nodes[i], &same, action / 16);
        }
        fuzz_fill(&self->input, (uint8_t[3]){0}, 3);
        break;
    default:
        change(node, &self->input, action);
        break;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    script self = {.input = {data, size}};
    const uint8_t setup = fuzz_byte(&self.input);
    const char *const boards[] = {"8", "2", "82", "28"};
    bus_rig *rig = bus_rig_make(
        &(bus_rig_config){boards[setup % 4], COUNT,
                          .host = {.ack = (setup & 4) != 0,
                                   .verify = (setup & 8) != 0,
                                   .link = {.echo = (setup & 16) != 0, .attempts = setup / 64}},
                          .fail_safe_mode = (setup & 32) != 0 ? 2 : 0, .unchecked = true});
    rig->mishap = next_mishap;
    rig->context = &self;
    for (size_t i = 0; i < MOST_OPERATIONS && self.input.size != 0; i++) {
        operate(rig, &self);
    }

    // The first check may be spent on a bus that is still out of step.
    self.input.size = 0;
    bus_rig_idle(rig, 2000);
    for (int round = 0; round < 3; round++) {
        const lumi_status status = bus_rig_run(rig, lumibus_host_check(&rig->host));
        REQUIRE(status == LUMI_OK || round < 2);
    }
    for (size_t i = 0; rig->config.host.verify && i < COUNT; i++) {
        REQUIRE(bus_rig_matches(rig, i));
    }
    return 0;
}

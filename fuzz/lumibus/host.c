/// The host against devices, with operations, settings and mishaps from the input. The judge holds
/// it to its promises at every step. Besides, every operation ends, what it reads is true, and only
/// a burn burns.
#include <string.h>

#include <fuzz/fuzz.h>
#include <lumibus/is32lt3132_host.h>
#include <test/support/lumibus_judge.h>

enum {
    COUNT = 3,
    MOST_OPERATIONS = 24
};

typedef struct script {
    fuzz_input input;
    size_t calm; ///< Transfers until the next mishap.
    size_t burns_allowed;
    bool in_one_time_memory;
} script;

static void change(lumibus_node *node, fuzz_input *input, uint8_t kind) {
    const uint8_t where = fuzz_byte(input);
    const uint16_t value = fuzz_u16(input);
    const lumibus_node before = *node;
    const uint8_t tag = kind % 8 == 7 ? 1 : lumibus_chip_map(node->chip)->tag;
    const lumi_field field = LUMI_FIELD(tag, where, value >> 8 & 7, 1 + (value >> 11 & 7));
    uint32_t kept = 0;
    const lumi_status status = kind % 4 == 0 ? lumibus_node_set_pwm(node, where % 19, value % 4100)
                               : kind % 4 == 1
                                   ? lumibus_node_set_scaling(node, where % 19, (uint8_t)value)
                                   : lumibus_node_set(node, field, value & 0xFF);
    REQUIRE(status == LUMI_OK || memcmp(before.wanted_, node->wanted_, sizeof before.wanted_) == 0);
    if (status == LUMI_OK && kind % 4 > 1) {
        REQUIRE(lumibus_node_get(node, field, &kept) == LUMI_OK && kept == (value & 0xFFU));
    }
    // The judge's excuses go by the config, so ACKEN stays as that has it.
    const uint8_t syscfg = node->chip == &is32lt3132_chip ? 0x03 : 0x4A;
    node->wanted_[syscfg] = (node->wanted_[syscfg] & 0xEF) | (before.wanted_[syscfg] & 0x10);
}

static void next_mishap(bus_judge *judge, const lumibus_transfer *transfer) {
    script *self = judge->context;
    if ((transfer->bytes[0] & 0xC0) == 0x80 && transfer->size > 5) {
        REQUIRE(self->in_one_time_memory ||
                transfer->bytes[2] + transfer->size - 5 <= IS32LT3132_OTP_CTRL);
        if (transfer->bytes[2] == IS32LT3132_OTP_CTRL && transfer->bytes[3] == 0x11) {
            REQUIRE(self->burns_allowed-- == 1);
        }
    }
    if (self->calm != 0 || self->input.size == 0) {
        self->calm -= self->calm != 0;
        return;
    }
    const uint8_t choice = fuzz_byte(&self->input);
    const uint8_t detail = fuzz_byte(&self->input);
    const lumi_mishap_kind kind = choice % (LUMI_MISHAP_WRONG_LENGTH + 1);
    self->calm = choice / 19 * (size_t)(choice / 19);
    if (kind == LUMI_MISHAP_WRONG_LENGTH) {
        change(&judge->nodes[detail % COUNT], &self->input, detail / COUNT);
    } else {
        const lumi_us duration = lumi_mishap_is_brief(kind) ? 0 : detail / 4U * (detail / 4U) * 50;
        bus_judge_inject(judge, (lumi_mishap){kind, detail % COUNT, detail * 3U, duration});
    }
}

static uint8_t fuses_of(const bus_judge *judge, size_t index) {
    lumibus_device copy = judge->devices[index];
    lumibus_device_power_cycle(&copy);
    return lumibus_device_peek(&copy, IS32LT3132_DEFGCC);
}

static void use_one_time_memory(bus_judge *judge, script *self, size_t index) {
    uint8_t zone[IS32LT3132_OTP_SIZE] = {0x01, fuzz_byte(&self->input)};
    zone[IS32LT3132_OTP_SIZE - 1] = 0xFF;
    const uint32_t consent = IS32LT3132_BURN_FOR_GOOD(index) + (zone[1] == 0xFF);
    lumibus_node *node = &judge->nodes[index];
    is32lt3132_otp otp;
    self->in_one_time_memory = true;
    self->burns_allowed = zone[1] != 0;
    if (zone[1] == 0) {
        const lumi_status started = is32lt3132_host_read_otp(&judge->host, node, &otp);
        REQUIRE(bus_judge_run(judge, started) != LUMI_OK || otp.zone[1] == fuses_of(judge, index));
    } else {
        const lumi_status started = is32lt3132_host_burn_otp(&judge->host, node, zone, consent);
        REQUIRE(bus_judge_run(judge, started) != LUMI_OK || fuses_of(judge, index) == zone[1]);
    }
    self->in_one_time_memory = false;
}

static void ask(bus_judge *judge, lumibus_node *node, uint8_t question) {
    lumibus_host *host = &judge->host;
    lumibus_faults faults;
    is32lt3132_readings readings;
    bool present[LUMIBUS_DEVICE_COUNT];
    if (question == 0 &&
        bus_judge_run(judge, lumibus_host_read_faults(host, node, &faults)) == LUMI_OK) {
        REQUIRE((faults.open | faults.shorted | faults.single_shorted) == 0);
    } else if (question == 1 &&
               bus_judge_run(judge, is32lt3132_host_measure(host, node, &readings)) == LUMI_OK) {
        REQUIRE(readings.celsius == 25 && readings.supply_mv > 11980 && readings.supply_mv < 12020);
    } else if (question == 2 && bus_judge_run(judge, lumibus_host_scan(host, present)) == LUMI_OK) {
        REQUIRE(memchr(present + COUNT, true, LUMIBUS_DEVICE_COUNT - COUNT) == NULL);
    }
}

static void draw(lumibus_host *host, fuzz_input *input) {
    uint16_t levels[UINT8_MAX];
    const size_t first = fuzz_byte(input);
    const size_t count = fuzz_byte(input);
    const uint16_t step = fuzz_u16(input);
    for (size_t i = 0; i < count; i++) {
        levels[i] = (uint16_t)((i + 1) * step);
    }
    const bool fits = first + count <= lumibus_host_led_count(host);
    REQUIRE(lumibus_host_draw(host, first, levels, count) ==
            (fits ? LUMI_OK : LUMI_ERROR_ARGUMENT));
}

static void operate(bus_judge *judge, script *self) {
    const uint8_t action = fuzz_byte(&self->input);
    lumibus_host *host = &judge->host;
    lumibus_node *node = &judge->nodes[action / 16 % COUNT];
    switch (action % 16) {
    case 0:
        REQUIRE(action < 128 || lumibus_host_forget(host) == LUMI_OK);
        bus_judge_run_flush(judge, lumibus_host_flush(host));
        break;
    case 1:
        bus_judge_run_flush(judge, lumibus_host_broadcast(host));
        break;
    case 2:
        bus_judge_run_flush(judge, lumibus_host_check(host));
        break;
    case 3:
        bus_judge_adopt(judge, node->device);
        break;
    case 4:
        bus_judge_run(judge, lumibus_host_reset(host, node));
        break;
    case 5:
        bus_judge_run(judge, lumibus_host_clear_faults(host, node, fuzz_u16(&self->input)));
        break;
    case 6:
        use_one_time_memory(judge, self, node->device);
        break;
    case 7:
        ask(judge, node, action / 64);
        break;
    case 8:
        (action < 128 ? bus_judge_idle : bus_judge_stall)(judge, fuzz_byte(&self->input) * 600U);
        break;
    case 9:
        for (size_t i = 0; i < COUNT; i++) {
            fuzz_input same = self->input;
            change(&judge->nodes[i], &same, action / 16);
        }
        fuzz_fill(&self->input, (uint8_t[3]){0}, 3);
        break;
    case 10:
        draw(host, &self->input);
        break;
    default:
        change(node, &self->input, action);
        break;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    script self = {.input = {data, size}};
    const uint8_t setup = fuzz_byte(&self.input);
    const uint8_t care = fuzz_byte(&self.input);
    const char *const boards[] = {"8", "2", "82", "28"};
    bus_judge *judge = bus_judge_make(&(bus_judge_config){
        boards[setup % 4], COUNT,
        .host = {.ack = (setup & 4) != 0,
                 .verify = (setup & 8) != 0,
                 .link = {.echo = (setup & 16) != 0, .attempts = setup / 64}},
        .fail_safe_mode = care % 4, .period = care / 4 % 4 * 8000U, .untranscribed = true});
    judge->before = next_mishap;
    judge->context = &self;
    self.calm = fuzz_byte(&self.input);
    for (size_t i = 0; i < MOST_OPERATIONS && self.input.size != 0; i++) {
        operate(judge, &self);
    }
    bus_judge_heal(judge);
    return 0;
}

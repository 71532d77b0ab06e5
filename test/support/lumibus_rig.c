#include <test/support/lumibus_rig.h>

#include <string.h>

#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>
#include <test/support/require.h>

bus_rig *bus_rig_make(const bus_rig_config *config) {
    static bus_rig rig;
    bus_rig *self = &rig;
    const size_t letters = strlen(config->chips);
    self->config = *config;
    self->config.count = config->count != 0 ? config->count : letters;
    self->now = UINT32_MAX - 20000;
    self->mishap = NULL;
    self->incoming_count = 0;
    memset(self->cycled, 0, sizeof self->cycled);
    bus_rig_forget(self);
    lumibus_sniffer_init(&self->sniffer);
    lumibus_checker_init(&self->checker,
                         &(lumibus_checker_config){.watchdogs = config->fail_safe_mode != 0});
    for (uint8_t i = 0; i < (uint8_t)self->config.count; i++) {
        const bool sink = config->chips[i % letters] == '8';
        const lumibus_chip *chip = sink ? &is32lt3138_chip : &is32lt3132_chip;
        const lumibus_device_config board = {.device = i, .fail_safe_mode = config->fail_safe_mode};
        REQUIRE(lumibus_node_init(&self->nodes[i], chip, i) == LUMI_OK);
        REQUIRE(lumibus_checker_place(&self->checker, i, chip) == LUMI_OK);
        REQUIRE(lumibus_device_init(&self->devices[i], sink ? &is32lt3138_model : &is32lt3132_model,
                                    &board) == LUMI_OK);
        lumibus_device_advance(&self->devices[i], self->now);
    }
    REQUIRE(lumibus_host_init(&self->host, &config->host, self->nodes, self->config.count) ==
            LUMI_OK);
    if (config->fail_safe_mode != 0) {
        lumibus_host_feed_watchdogs(&self->host);
    }
    return self;
}

void bus_rig_forget(bus_rig *self) {
    self->transfers = self->wire_bytes = 0;
    self->log[0] = '\0';
    memset(self->findings, 0, sizeof self->findings);
}

// ---- Listening ----

static void count_findings(bus_rig *self) {
    for (lumi_finding finding; lumibus_checker_take(&self->checker, &finding);) {
        self->findings[finding.kind]++;
    }
}

static void check(bus_rig *self, const lumibus_event *event) {
    lumibus_checker_put(&self->checker, event, self->now);
    count_findings(self);
}

static void listen(bus_rig *self, const uint8_t *bytes, size_t size) {
    self->wire_bytes += size;
    while (!self->config.unchecked) {
        lumibus_event event;
        const size_t taken = lumibus_sniffer_feed(&self->sniffer, bytes, size, &event);
        if (event.status == LUMI_PENDING) {
            return;
        }
        bytes += taken, size -= taken;
        check(self, &event);
    }
}

size_t bus_rig_findings(bus_rig *self) {
    for (lumibus_event event; lumibus_sniffer_end(&self->sniffer, &event);) {
        check(self, &event);
    }
    lumibus_checker_end(&self->checker, self->now);
    count_findings(self);
    size_t sum = 0;
    for (size_t i = 0; i < LUMI_COUNT(self->findings); i++) {
        sum += self->findings[i];
    }
    return sum;
}

static void log_command(bus_rig *self, const lumibus_transfer *transfer) {
    const size_t length = strlen(self->log);
    char *end = self->log + length;
    lumibus_frame frame = {.type = LUMIBUS_BUS_RESET};
    REQUIRE(transfer->send_break
                ? transfer->size == 1 && transfer->bytes[0] == 0x55
                : lumibus_decode(transfer->bytes, transfer->size, &frame) == LUMI_OK);
    if (length + 16 > sizeof self->log) {
        return;
    }
    end += sprintf(end, "%s", length != 0 ? " " : "");
    if (frame.type == LUMIBUS_BUS_RESET) {
        sprintf(end, "reset");
    } else if (frame.broadcast) {
        end += sprintf(end, "%c", "..W...UR"[frame.type]);
    } else {
        end += sprintf(end, "%c%u", "..wr..uR"[frame.type], frame.device);
    }
    if (frame.length != 0) {
        sprintf(end, ":%02X+%u", frame.reg, frame.length);
    }
}

// ---- The line ----

static size_t damage(uint8_t *bytes, size_t size, bus_mishap kind, bus_mishap lost,
                     uint32_t detail) {
    const size_t at = detail / 8 % size;
    if (kind == lost + 1) {
        bytes[at] ^= (uint8_t)(1U << detail % 8);
    } else if (kind == lost + 2) {
        memmove(bytes + at, bytes + at + 1, --size - at);
    }
    return kind == lost ? 0 : size;
}

static void send_to_host(bus_rig *self, lumi_us start, const uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size && self->incoming_count < LUMI_COUNT(self->incoming); i++) {
        const struct bus_rig_byte byte = {start + (lumi_us)(i + 1) * BUS_RIG_BYTE_US, bytes[i]};
        size_t at = self->incoming_count++;
        for (; at > 0 && !lumi_reached(byte.time, self->incoming[at - 1].time); at--) {
            self->incoming[at] = self->incoming[at - 1];
        }
        self->incoming[at] = byte;
    }
}

static void pass_time(bus_rig *self, lumi_us until) {
    size_t due = 0;
    for (; due < self->incoming_count && lumi_reached(until, self->incoming[due].time); due++) {
        lumibus_host_feed(&self->host, self->incoming[due].time, &self->incoming[due].value, 1);
    }
    self->incoming_count -= due;
    memmove(self->incoming, self->incoming + due, self->incoming_count * sizeof self->incoming[0]);
    self->now = until;
}

static void advance_devices(bus_rig *self) {
    for (size_t i = 0; i < self->config.count; i++) {
        lumibus_device_advance(&self->devices[i], self->now);
    }
}

static void answer(bus_rig *self, const lumibus_reply *reply, bus_mishap mishap, uint32_t detail) {
    uint8_t bytes[LUMIBUS_MAX_FRAME];
    memcpy(bytes, reply->bytes, reply->size);
    const size_t size = damage(bytes, reply->size, mishap, BUS_ANSWER_LOST, detail);
    const lumi_us length = (lumi_us)size * BUS_RIG_BYTE_US;
    listen(self, bytes, size);
    send_to_host(self, reply->due + (mishap == BUS_ANSWER_LATE ? 500 + detail % 490 : 0), bytes,
                 size);
    if (mishap == BUS_ANSWER_REPEATED) {
        send_to_host(self, reply->due + length + detail % (990 - length), bytes, size);
    }
}

static void transmit(bus_rig *self, const lumibus_transfer *transfer) {
    uint32_t detail = 0;
    const bus_mishap mishap =
        self->mishap != NULL ? self->mishap(self, transfer, &detail) : BUS_FINE;
    self->transfers++;
    log_command(self, transfer);
    if (mishap == BUS_SEND_FAILS) {
        lumibus_host_complete(&self->host, self->now, LUMI_ERROR_BUS);
        return;
    }
    if (mishap == BUS_POWER_CYCLE) {
        advance_devices(self);
        lumibus_device_power_cycle(&self->devices[detail % self->config.count]);
        self->cycled[detail % self->config.count] = true;
    }
    if (transfer->send_break) {
        pass_time(self, self->now + LUMIBUS_BREAK_US + LUMIBUS_DELIMITER_US);
        for (lumibus_event event; lumibus_sniffer_break(&self->sniffer, &event);) {
            check(self, &event);
        }
    }
    uint8_t bytes[LUMIBUS_MAX_FRAME];
    memcpy(bytes, transfer->bytes, transfer->size);
    const size_t size = damage(bytes, transfer->size, mishap, BUS_COMMAND_LOST, detail);
    if (self->config.host.link.echo) {
        send_to_host(self, self->now, bytes, size);
    }
    pass_time(self, self->now + (lumi_us)transfer->size * BUS_RIG_BYTE_US);
    lumibus_host_complete(&self->host, self->now, LUMI_OK);
    listen(self, bytes, size);
    advance_devices(self);
    for (size_t i = 0; i < self->config.count; i++) {
        if (transfer->send_break) {
            lumibus_device_break(&self->devices[i]);
        }
        for (size_t done = 0; done < size;) {
            lumibus_reply reply;
            done += lumibus_device_feed(&self->devices[i], bytes + done, size - done, &reply);
            if (reply.size != 0) {
                answer(self, &reply, mishap, detail);
            }
        }
    }
}

static lumi_status step_until(bus_rig *self, const lumi_us *limit) {
    lumibus_transfer transfer;
    const lumi_status status = lumibus_host_poll(&self->host, self->now, &transfer);
    if (transfer.size != 0) {
        REQUIRE(status == LUMI_PENDING);
        transmit(self, &transfer);
    } else if (status == LUMI_PENDING || limit != NULL) {
        REQUIRE(lumi_reached(transfer.wake, self->now));
        lumi_us until =
            limit != NULL && lumi_reached(transfer.wake, *limit) ? *limit : transfer.wake;
        if (self->incoming_count != 0 && lumi_reached(until, self->incoming[0].time)) {
            until = self->incoming[0].time;
        }
        pass_time(self, until);
    }
    return status;
}

lumi_status bus_rig_step(bus_rig *self) {
    return step_until(self, NULL);
}

lumi_status bus_rig_run(bus_rig *self, lumi_status started) {
    lumi_status status = started == LUMI_OK ? LUMI_PENDING : started;
    const lumi_us began = self->now;
    for (size_t steps = 0; status == LUMI_PENDING; steps++) {
        REQUIRE(steps < 1000000 && self->now - began < 120000000);
        status = bus_rig_step(self);
    }
    advance_devices(self);
    return status;
}

void bus_rig_idle(bus_rig *self, lumi_us time) {
    const lumi_us end = self->now + time;
    for (size_t steps = 0; !lumi_reached(self->now, end); steps++) {
        REQUIRE(steps < 10000000);
        step_until(self, &end);
    }
    advance_devices(self);
}

void bus_rig_stall(bus_rig *self, lumi_us time) {
    pass_time(self, self->now + time);
    advance_devices(self);
}

bool bus_rig_matches(const bus_rig *self, size_t index) {
    const lumibus_node *node = &self->nodes[index];
    const lumibus_device *device = &self->devices[index];
    const lumi_regmap *map = lumibus_chip_map(node->chip);
    for (uint16_t address = 0; address < LUMIBUS_REGISTER_COUNT; address++) {
        const bool latched = (lumi_regmap_at(map, address)->access & LUMI_LATCHED) != 0;
        const uint8_t held =
            latched ? device->memory_.latched[address] : lumibus_device_peek(device, address);
        if (held == node->wanted_[address]) {
            continue;
        }
        // Only the bits that are settings must agree.
        for (unsigned bit = 0; bit < 8; bit++) {
            uint32_t wanted = 0;
            if (lumibus_node_get(node, LUMI_FIELD(map->tag, address, bit, 1), &wanted) == LUMI_OK &&
                wanted != ((unsigned)held >> bit & 1U)) {
                return false;
            }
        }
    }
    return true;
}

#include <test/support/i2cmap_rig.h>

#include <string.h>

#include <test/support/require.h>

void rig_init(i2cmap_rig *self, const i2cmap_model *model, size_t max_transfer) {
    memset(self, 0, sizeof *self);
    self->chip = model->chip;
    self->fail_at = RIG_NEVER;
    self->now = UINT32_MAX - 2000;
    const i2cmap_host_config host = {self->host_memory, sizeof self->host_memory, 0, max_transfer};
    const i2cmap_device_config device = {self->registers, sizeof self->registers, 0, 0};
    REQUIRE(i2cmap_host_init(&self->host, self->chip, &host) == LUMI_OK);
    REQUIRE(i2cmap_device_init(&self->device, model, &device) == LUMI_OK);
    REQUIRE(i2cmap_sniffer_init(&self->sniffer, self->message, sizeof self->message) == LUMI_OK);
    REQUIRE(i2cmap_sniffer_watch(&self->sniffer, self->chip->first_device, self->chip) == LUMI_OK);
    REQUIRE(i2cmap_checker_init(&self->checker, self->chip, &(i2cmap_checker_config){0}) ==
            LUMI_OK);
    rig_wait(self, 0);
    rig_clear(self);
}

void rig_clear(i2cmap_rig *self) {
    self->wire_bytes = 0;
    lumi_text_init(&self->log, self->log_chars, sizeof self->log_chars);
}

void rig_wait(i2cmap_rig *self, lumi_us span) {
    self->now += span;
    i2cmap_device_advance(&self->device, self->now);
}

static void collect(i2cmap_rig *self) {
    for (lumi_finding finding; i2cmap_checker_take(&self->checker, &finding);) {
        self->findings |= UINT32_C(1) << finding.kind;
    }
}

static void judge(i2cmap_rig *self, const i2cmap_event *event) {
    i2cmap_checker_put(&self->checker, event, self->now);
    collect(self);
}

uint32_t rig_findings(i2cmap_rig *self) {
    i2cmap_checker_end(&self->checker);
    collect(self);
    return self->findings;
}

static void overhear(i2cmap_rig *self, uint8_t byte) {
    i2cmap_event event;
    REQUIRE(i2cmap_sniffer_feed(&self->sniffer, &byte, 1, &event) == 1);
}

static bool send_byte(i2cmap_rig *self, uint8_t byte, bool address) {
    const bool fails = self->wire_bytes++ == self->fail_at;
    if (address) {
        for (i2cmap_event event; i2cmap_sniffer_address(&self->sniffer, byte, &event);) {
            judge(self, &event);
        }
        i2cmap_device_start(&self->device);
    } else {
        overhear(self, byte);
    }
    const bool taken = (!fails || self->fails_late) &&
                       (address ? i2cmap_device_address : i2cmap_device_feed)(&self->device, byte);
    if (!taken) {
        i2cmap_sniffer_nack(&self->sniffer);
    }
    return taken && !fails;
}

lumi_status rig_transfer(i2cmap_rig *self, const i2cmap_transfer *transfer) {
    lumi_text_add_bytes(&self->log, transfer->write, transfer->write_size, ' ');
    lumi_text_add(&self->log, transfer->read_size != 0 ? " r\n" : "\n");
    if (transfer->write_size > self->longest_write) {
        self->longest_write = transfer->write_size;
    }
    bool good = send_byte(self, (uint8_t)(transfer->device * 2), true);
    for (size_t i = 0; good && i < transfer->write_size; i++) {
        good = send_byte(self, transfer->write[i], false);
    }
    if (good && transfer->read_size != 0) {
        good = send_byte(self, (uint8_t)(transfer->device * 2 + 1), true);
    }
    for (size_t i = 0; good && i < transfer->read_size; i++) {
        transfer->read[i] = i2cmap_device_read(&self->device);
        overhear(self, transfer->read[i]);
        good = self->wire_bytes++ != self->fail_at;
    }
    i2cmap_device_stop(&self->device);
    for (i2cmap_event event; i2cmap_sniffer_stop(&self->sniffer, &event);) {
        judge(self, &event);
    }
    return good ? LUMI_OK : LUMI_ERROR_NACK;
}

lumi_status rig_step(i2cmap_rig *self) {
    i2cmap_transfer transfer;
    const lumi_status status = i2cmap_host_poll(&self->host, self->now, &transfer);
    if (status == LUMI_PENDING && transfer.write_size != 0) {
        i2cmap_host_complete(&self->host, rig_transfer(self, &transfer));
    } else if (status == LUMI_PENDING) {
        rig_wait(self, transfer.wake - self->now);
    }
    return status;
}

lumi_status rig_finish(i2cmap_rig *self, lumi_status started) {
    lumi_status status = started == LUMI_OK ? LUMI_PENDING : started;
    for (unsigned steps = 0; status == LUMI_PENDING; steps++) {
        REQUIRE(steps < 600);
        status = rig_step(self);
    }
    return status;
}

int rig_shadow(const i2cmap_rig *self, unsigned address) {
    uint32_t value = 0;
    const lumi_field whole = LUMI_FIELD(self->chip->map.tag, address, 0, 8);
    return i2cmap_host_get(&self->host, whole, &value) == LUMI_OK ? (int)value : -1;
}

static bool is_plain(unsigned access) {
    return (access & LUMI_WRITE) != 0 && (access & (LUMI_VOLATILE | LUMI_ONE_TIME)) == 0;
}

static bool differs(const i2cmap_rig *self, unsigned address) {
    return rig_shadow(self, address) != i2cmap_device_peek(&self->device, (uint16_t)address);
}

bool rig_in_step(const i2cmap_rig *self) {
    for (size_t i = 0; i < self->chip->map.run_count; i++) {
        const lumi_registers *run = &self->chip->map.runs[i];
        for (unsigned j = 0; is_plain(run->access) && j < run->count; j++) {
            if (differs(self, run->address + j)) {
                return false;
            }
        }
    }
    return true;
}

/// For the global registers, or else for the others of a page.
static size_t fewest_in(const i2cmap_rig *self, unsigned page, bool global, size_t longest) {
    bool due[256] = {0};
    bool allowed[256] = {0};
    bool commit = false;
    for (size_t i = 0; i < self->chip->map.run_count; i++) {
        const lumi_registers *run = &self->chip->map.runs[i];
        for (unsigned j = 0; run->address >> 8 == page && j < run->count; j++) {
            const uint8_t reg = (uint8_t)(run->address + j);
            allowed[reg] = is_plain(run->access) && i2cmap_is_global(self->chip, reg) == global;
            due[reg] = allowed[reg] && differs(self, run->address + j);
            commit = commit || (due[reg] && (run->access & LUMI_LATCHED) != 0);
        }
    }
    due[(uint8_t)self->chip->commit_address] |= commit;
    if (memchr(due, true, sizeof due) == NULL) {
        return 0;
    }
    size_t from[257] = {0};
    for (size_t at = 256; at-- > 0;) {
        from[at] = due[at] ? SIZE_MAX : from[at + 1];
        for (size_t end = at; end < 256 && end - at < longest && (allowed[end] || due[end]);
             end++) {
            const size_t cost = 2 + (end + 1 - at) + from[end + 1];
            from[at] = cost < from[at] ? cost : from[at];
        }
    }
    return from[0];
}

size_t rig_fewest_bytes(const i2cmap_rig *self, size_t max_transfer, bool page_known) {
    const size_t longest = self->chip->fixed_pointer ? 1 : max_transfer - 1;
    const unsigned selected = i2cmap_device_peek(&self->device, self->chip->page_register);
    size_t total = fewest_in(self, 0, true, longest);
    for (unsigned page = 0; page < 8; page++) {
        const size_t bytes = fewest_in(self, page, false, longest);
        const bool switches = bytes != 0 && !(page_known && page == selected);
        total += bytes + (switches ? (self->chip->key != 0 ? 6U : 3U) : 0);
    }
    return total;
}

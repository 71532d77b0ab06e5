#include <test/support/i2cmap_rig.h>

#include <string.h>

#include <test/support/require.h>

void rig_make_host(i2cmap_rig *self) {
    const i2cmap_host_config host = {self->host_memory, sizeof self->host_memory,
                                     self->setup.device, self->setup.max_transfer};
    REQUIRE(i2cmap_host_init(&self->host, self->chip, &host) == LUMI_OK);
}

void rig_set_up(i2cmap_rig *self, const rig_setup *setup) {
    memset(self, 0, sizeof *self);
    self->setup = *setup;
    self->chip = setup->model->chip;
    for (size_t i = 0; i < self->chip->map.run_count; i++) {
        self->register_count += self->chip->map.runs[i].count;
    }
    const uint8_t address = setup->device != 0 ? setup->device : self->chip->first_device;
    const i2cmap_device_config device = {self->registers, sizeof self->registers, address, 0};
    const i2cmap_sim_config bus = {.bit_rate = setup->bit_rate, .start = UINT32_MAX - 2000};
    rig_make_host(self);
    REQUIRE(i2cmap_device_init(&self->device, setup->model, &device) == LUMI_OK);
    REQUIRE(i2cmap_sim_init(&self->sim, &self->device, 1, &bus) == LUMI_OK);
    REQUIRE(i2cmap_sniffer_init(&self->sniffer, self->message, sizeof self->message) == LUMI_OK);
    REQUIRE(i2cmap_sniffer_watch(&self->sniffer, address, self->chip) == LUMI_OK);
    REQUIRE(i2cmap_checker_init(&self->checker, self->chip,
                                &(i2cmap_checker_config){.device = address}) == LUMI_OK);
    rig_clear(self);
}

void rig_init(i2cmap_rig *self, const i2cmap_model *model, size_t max_transfer) {
    rig_set_up(self,
               &(rig_setup){.model = model, .max_transfer = max_transfer, .bit_rate = UINT32_MAX});
}

void rig_clear(i2cmap_rig *self) {
    self->sim.wire_bytes = 0;
    lumi_text_init(&self->log, self->log_chars, sizeof self->log_chars);
}

void rig_wait(i2cmap_rig *self, lumi_us span) {
    // The bus takes a moment more than half the clock's range ahead for a past one.
    i2cmap_sim_advance(&self->sim, i2cmap_sim_now(&self->sim) + span / 2);
    i2cmap_sim_advance(&self->sim, i2cmap_sim_now(&self->sim) + (span - span / 2));
}

static void collect(i2cmap_rig *self) {
    for (lumi_finding finding; i2cmap_checker_take(&self->checker, &finding);) {
        self->findings |= UINT64_C(1) << (finding.kind < 63 ? finding.kind : 63);
    }
}

static void check(i2cmap_rig *self, const i2cmap_event *event) {
    i2cmap_checker_put(&self->checker, event, i2cmap_sim_now(&self->sim));
    collect(self);
}

uint64_t rig_findings(i2cmap_rig *self) {
    i2cmap_checker_end(&self->checker);
    collect(self);
    return self->findings;
}

static void overhear(i2cmap_rig *self, const i2cmap_sim_byte *byte) {
    i2cmap_event event;
    if (byte->is_address) {
        while (i2cmap_sniffer_address(&self->sniffer, byte->value, &event)) {
            check(self, &event);
        }
    } else {
        REQUIRE(i2cmap_sniffer_feed(&self->sniffer, &byte->value, 1, &event) == 1);
    }
    if (!byte->acknowledged) {
        i2cmap_sniffer_nack(&self->sniffer);
    }
}

void rig_start(i2cmap_rig *self, const i2cmap_transfer *transfer) {
    if (!self->setup.deaf) {
        lumi_text_add_bytes(&self->log, transfer->write, transfer->write_size, ' ');
        lumi_text_add(&self->log, transfer->read_size != 0 ? " r\n" : "\n");
    }
    if (transfer->write_size > self->longest_write) {
        self->longest_write = transfer->write_size;
    }
    i2cmap_sim_start(&self->sim, transfer);
}

lumi_status rig_move_byte(i2cmap_rig *self) {
    const uint32_t before = self->sim.wire_bytes;
    const lumi_status status = i2cmap_sim_step(&self->sim);
    if (self->setup.deaf) {
        return status;
    }
    if (self->sim.wire_bytes != before) {
        overhear(self, &self->sim.last);
    }
    for (i2cmap_event event;
         status != LUMI_PENDING && i2cmap_sniffer_stop(&self->sniffer, &event);) {
        check(self, &event);
    }
    return status;
}

lumi_status rig_transfer(i2cmap_rig *self, const i2cmap_transfer *transfer) {
    lumi_status status = LUMI_PENDING;
    for (rig_start(self, transfer); status == LUMI_PENDING;) {
        status = rig_move_byte(self);
    }
    return status;
}

lumi_status rig_step(i2cmap_rig *self) {
    i2cmap_transfer transfer;
    const lumi_status status = i2cmap_host_poll(&self->host, i2cmap_sim_now(&self->sim), &transfer);
    if (status == LUMI_PENDING && transfer.write_size != 0) {
        i2cmap_host_complete(&self->host, rig_transfer(self, &transfer));
    } else if (status == LUMI_PENDING) {
        i2cmap_sim_advance(&self->sim, transfer.wake);
    }
    return status;
}

lumi_status rig_finish(i2cmap_rig *self, lumi_status started) {
    lumi_status status = started == LUMI_OK ? LUMI_PENDING : started;
    for (unsigned steps = 0; status == LUMI_PENDING; steps++) {
        REQUIRE(steps < 2000);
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
    for (unsigned page = 0; page < 16; page++) {
        const size_t bytes = fewest_in(self, page, false, longest);
        const bool switches = bytes != 0 && !(page_known && page == selected);
        total += bytes + (switches ? (self->chip->key != 0 ? 6U : 3U) : 0);
    }
    return total;
}

#include <test/support/vsb_rig.h>

#include <string.h>

#include <test/support/require.h>

void vsb_rig_init(vsb_rig *self, vsb_rig_config config) {
    const uint16_t fitted = config.fitted != 0 ? config.fitted : config.length;
    const size_t shadow_size = VSB_HOST_SHADOW(config.length, config.matrix ? 4U : 1U);
    const size_t buffer_size = VSB_TRANSFER_SIZE(config.length);
    self->shadow = realloc(self->shadow, shadow_size);
    self->buffer = realloc(self->buffer, buffer_size);
    self->chip = config.matrix ? &is31fl3749_chip : &is32fl3268_chip;
    self->now = UINT32_MAX - 50000;
    self->do_broken = false;
    self->bad_clock = 0;
    self->findings = 0;
    self->commands[0] = '\0';
    const vsb_host_config host = {.shadow = self->shadow,
                                  .shadow_size = shadow_size,
                                  .buffer = self->buffer,
                                  .buffer_size = buffer_size,
                                  .length = config.length,
                                  .wiring = config.wiring,
                                  .results_in_high_half = config.results_in_high_half};
    REQUIRE(vsb_host_init(&self->host, self->chip, &host) == LUMI_OK);
    for (size_t i = 0; i < fitted; i++) {
        vsb_device_init(&self->devices[i], config.matrix ? &is31fl3749_model : &is32fl3268_model,
                        NULL);
    }
    REQUIRE(vsb_chain_init(&self->chain, self->devices, fitted, &config.wiring) == LUMI_OK);
    const vsb_sniffer_config sniffer = {.memory = self->heard,
                                        .memory_size = sizeof self->heard,
                                        .length = fitted,
                                        .chip = self->chip,
                                        .wiring = config.wiring};
    REQUIRE(vsb_sniffer_init(&self->sniffer, &sniffer) == LUMI_OK);
    vsb_checker_init(&self->checker, &(vsb_checker_config){self->checked, fitted, config.wiring});
}

static void note(vsb_rig *self, const char *word) {
    const size_t length = strlen(self->commands);
    snprintf(&self->commands[length], sizeof self->commands - length, "%s%s",
             length != 0 ? " " : "", word);
}

static void count_findings(vsb_rig *self) {
    for (lumi_finding finding; vsb_checker_take(&self->checker, &finding);) {
        self->findings++;
    }
}

static void overhear(vsb_rig *self, const vsb_transfer *transfer, bool fail) {
    const bool on_di = transfer->read == VSB_LINE_DI;
    vsb_sniffer_feed(&self->sniffer, on_di ? transfer->in : transfer->out, transfer->size - fail);
    if (transfer->read == VSB_LINE_DO) {
        vsb_sniffer_feed_returned(&self->sniffer, transfer->in, transfer->size);
    }
    vsb_sniffer_latch(&self->sniffer, fail ? 7 : 0, false);
    for (vsb_event event; vsb_sniffer_take(&self->sniffer, &event);) {
        vsb_checker_put(&self->checker, &event, self->now);
        count_findings(self);
    }
}

/// DIE is bit 34 of the IS31FL3749's FC0, and bit 22 of the IS32FL3268's FC1.
static bool samples_on_falling_edge(const vsb_rig *self) {
    return self->chip == &is31fl3749_chip
               ? (vsb_device_peek(self->devices, VSB_FC0 + 1) & 0x04) != 0
               : (vsb_device_peek(self->devices, VSB_FC1 + 3) & 0x40) != 0;
}

static void exchange(vsb_rig *self, const vsb_transfer *transfer, bool fail) {
    char word[3];
    snprintf(word, sizeof word, "%02x", transfer->out[0]);
    note(self, transfer->read == VSB_LINE_NONE ? word : transfer->read == VSB_LINE_DO ? "<" : ">");
    if (transfer->falling_edge != samples_on_falling_edge(self)) {
        note(self, "!");
        fail = true;
    }
    if (transfer->latch == VSB_LATCH_SELECT) {
        vsb_chain_select(&self->chain);
    }
    const bool audible = vsb_chain_line(&self->chain) == transfer->read &&
                         !(self->do_broken && transfer->read == VSB_LINE_DO);
    vsb_chain_feed(&self->chain, transfer->out, transfer->in, transfer->size - fail);
    for (unsigned i = 0; fail && i < 7; i++) {
        vsb_chain_feed_bit(&self->chain, false);
    }
    vsb_chain_latch(&self->chain);
    if (transfer->in != NULL && !audible) {
        memset(transfer->in, 0xFF, transfer->size);
    }
    const size_t clock = self->bad_clock - 1;
    if (transfer->in != NULL && clock < 8 * transfer->size) {
        transfer->in[clock / 8] ^= (uint8_t)(0x80U >> clock % 8);
    }
    overhear(self, transfer, fail);
}

lumi_status vsb_rig_step(vsb_rig *self, bool fail) {
    vsb_transfer transfer;
    const lumi_status status = vsb_host_poll(&self->host, self->now, &transfer);
    if (status == LUMI_PENDING && transfer.size != 0) {
        exchange(self, &transfer, fail);
        vsb_host_complete(&self->host, fail ? LUMI_ERROR_BUS : LUMI_OK);
    } else if (status == LUMI_PENDING) {
        note(self, "~");
        self->now = transfer.wake;
    }
    return status;
}

lumi_status vsb_rig_run(vsb_rig *self, lumi_status started) {
    self->commands[0] = '\0';
    lumi_status status = started == LUMI_OK ? LUMI_PENDING : started;
    for (unsigned polls = 0; status == LUMI_PENDING; polls++) {
        REQUIRE(polls < 1100);
        status = vsb_rig_step(self, false);
    }
    return status;
}

unsigned vsb_rig_findings(vsb_rig *self) {
    vsb_checker_end(&self->checker);
    count_findings(self);
    return self->findings;
}

static bool is_held_back(const lumi_register_info *reg, lumi_field field) {
    return reg->size == VSB_PWM_SIZE || field == IS31FL3749_PSWPD || field == IS31FL3749_CSRPU ||
           field == IS31FL3749_CSGBPU;
}

static bool register_agrees(const vsb_rig *self, unsigned device, const lumi_register_info *reg) {
    uint8_t bytes[VSB_PWM_SIZE];
    for (uint16_t i = 0; i < reg->size; i++) {
        bytes[i] = vsb_device_peek(&self->devices[device - 1], (uint16_t)(reg->address + i));
    }
    uint32_t shut_down = 0;
    const lumi_field ssd = self->chip == &is31fl3749_chip ? IS31FL3749_SSD : IS32FL3268_SSD;
    REQUIRE(vsb_host_get(&self->host, device, ssd, &shut_down) == LUMI_OK);
    for (size_t i = 0; i < reg->field_count; i++) {
        const lumi_field field = reg->fields[i].field;
        uint32_t wanted = 0;
        REQUIRE(vsb_host_get(&self->host, device, field, &wanted) == LUMI_OK);
        if (lumi_field_get(field, bytes, reg->address) != wanted &&
            !(shut_down != 0 && is_held_back(reg, field))) {
            return false;
        }
    }
    return true;
}

/// Another Update would change no LED.
static bool shows_what_it_holds(const vsb_device *device) {
    vsb_device updated = *device;
    vsb_chain alone;
    REQUIRE(vsb_chain_init(&alone, &updated, 1, NULL) == LUMI_OK);
    vsb_chain_feed(&alone, &(uint8_t){0x08}, NULL, 1);
    vsb_chain_latch(&alone);
    for (unsigned led = 0; led < 96; led++) {
        if (vsb_device_current(&updated, led) != vsb_device_current(device, led)) {
            return false;
        }
    }
    return true;
}

bool vsb_rig_agrees(const vsb_rig *self) {
    const lumi_chip_info *info =
        self->chip == &is31fl3749_chip ? &is31fl3749_info : &is32fl3268_info;
    for (unsigned device = 1; device <= vsb_sniffer_length(&self->sniffer); device++) {
        for (size_t i = 0; info->registers[i].address < VSB_OPEN; i++) {
            if (!register_agrees(self, device, &info->registers[i])) {
                return false;
            }
        }
        if (!shows_what_it_holds(&self->devices[device - 1])) {
            return false;
        }
    }
    return true;
}

#include <lumisniff/internal/adapter.h>

#include <vsb/chain.h>
#include <vsb/describe.h>
#include <vsb/internal/checker.h>
#include <vsb/sniffer.h>

/// A pause after which transfers are no longer held back to work out the chain's length.
#define QUIET_NS INT64_C(10000000)
/// A byte brings the time to all models only this often.
#define TICK_US 100U
/// Longer than any chip takes to show what was written.
#define SETTLING_US UINT32_C(100000)

typedef struct stamp {
    lumisniff_ns time;
    lumisniff_ns end;
    lumi_us now;
} stamp;

typedef struct span {
    lumisniff_ns time;
    lumisniff_ns end;
} span;

/// The arrays of chips begin with chip 1.
typedef struct adapter {
    const lumisniff_config *config;
    const lumisniff_chip *named[VSB_MAX_CHAIN];
    const vsb_chip *kinds[VSB_MAX_CHAIN];
    lumisniff_clock clock;
    lumi_us models_now;
    bool symbol_fed;
    bool checker_ended;

    uint32_t transfers;             ///< Those that have ended.
    bool open;                      ///< The next has begun.
    lumisniff_ns busy_until;        ///< The end of the last traffic.
    stamp stamps[VSB_SNIFFER_HELD]; ///< Of the transfers in the sniffer, by number.
    stamp event_stamp;

    vsb_event event;
    vsb_sniffer sniffer;
    vsb_checker checker;
    vsb_checker_chip checked[VSB_MAX_CHAIN];
    span causes[VSB_MAX_CHAIN][VSB_CAUSES]; ///< The transfer in which each last arose.
    vsb_device devices[VSB_MAX_CHAIN];
    lumisniff_trace *trace; ///< May be NULL.
    uint8_t memory[VSB_SNIFFER_MEMORY(VSB_MAX_CHAIN, VSB_SNIFFER_HELD)];
} adapter;

static bool wants(const adapter *self, unsigned work) {
    return (self->config->wants & work) != 0;
}

static void place_chips(adapter *self, unsigned longest) {
    for (unsigned i = 0; i < longest; i++) {
        const lumisniff_chip *chip = lumisniff_configured_chip(self->config, (uint16_t)(i + 1));
        if (chip != NULL) {
            const vsb_device_config board = {lumisniff_riset(self->config, chip)};
            self->named[i] = chip;
            self->kinds[i] = lumisniff_vsb_chip(chip);
            if (wants(self, LUMISNIFF_WANT_STATE)) {
                vsb_device_init(&self->devices[i], lumisniff_vsb_model(chip), &board);
            }
        }
    }
}

static lumi_status init(void *state, const lumisniff_config *config) {
    adapter *self = state;
    const unsigned longest = config->chain_length != 0 ? config->chain_length : VSB_MAX_CHAIN;
    if (longest > VSB_MAX_CHAIN) {
        return LUMI_ERROR_ARGUMENT;
    }
    for (size_t i = 0; i < config->placement_count; i++) {
        if (config->placements[i].device == 0 || config->placements[i].device > longest) {
            return LUMI_ERROR_DEVICE;
        }
    }
    self->config = config;
    self->busy_until = LUMISNIFF_NO_TIME;
    place_chips(self, longest);
    const vsb_wiring wiring = {config->bus == LUMISNIFF_SPI, config->di_farthest_first};
    vsb_checker_init(&self->checker, &(vsb_checker_config){self->checked, longest, wiring});
    return vsb_sniffer_init(
        &self->sniffer,
        &(vsb_sniffer_config){.memory = self->memory,
                              .memory_size = sizeof self->memory,
                              .length = config->chain_length,
                              .chips = self->kinds,
                              .wiring = wiring,
                              .patient = config->patient,
                              .answers_on_di = config->answers_on_di,
                              .results_in_high_half = config->results_in_high_half});
}

static void stamp_transfer(adapter *self, const lumisniff_symbol *symbol) {
    stamp *current = &self->stamps[self->transfers % VSB_SNIFFER_HELD];
    *current = (stamp){self->open ? current->time : symbol->time, symbol->end, self->clock.now};
    self->open = true;
    self->busy_until = symbol->end;
}

static void feed(adapter *self, const lumisniff_symbol *symbol) {
    lumisniff_clock_advance(&self->clock, symbol->time);
    if (symbol->kind == LUMISNIFF_BYTES) {
        stamp_transfer(self, symbol);
        vsb_sniffer_feed(&self->sniffer, symbol->bytes, symbol->size);
    } else if (symbol->kind == LUMISNIFF_RETURNED) {
        vsb_sniffer_feed_returned(&self->sniffer, symbol->bytes, symbol->size);
    } else if (symbol->kind == LUMISNIFF_LATCH) {
        if (self->open || symbol->value % 8 != 0) {
            stamp_transfer(self, symbol);
            self->transfers++;
            self->open = false;
        }
        vsb_sniffer_latch(&self->sniffer, symbol->value, symbol->maybe_cut);
    } else if (symbol->kind == LUMISNIFF_END) {
        vsb_sniffer_end(&self->sniffer);
    } else if (self->busy_until != LUMISNIFF_NO_TIME &&
               symbol->time > self->busy_until + QUIET_NS) {
        vsb_sniffer_quiet(&self->sniffer);
    }
}

static void trace_event(adapter *self, const vsb_event *event) {
    const size_t number = event->device - 1U;
    const bool is_awake = vsb_device_setting(&self->devices[number], event->chip->shutdown) == 0;
    lumisniff_trace_place(self->trace, self->event_stamp.time, LUMISNIFF_NO_OFFSET);
    if (event->type == VSB_WRITE) {
        lumisniff_trace_write(self->trace, number, &event->chip->map,
                              vsb_command_address(event->command), event->size);
    } else if (event->type == VSB_UPDATE) {
        lumisniff_trace_update(self->trace, number, is_awake ? LUMISNIFF_TAKEN : LUMISNIFF_IGNORED);
    } else if (event->type == VSB_RESET && is_awake) {
        lumisniff_trace_reset(self->trace, number);
    }
}

/// Hands a chip its own frame, as a chain of one: the sniffer has split the transfer already.
static void replay(adapter *self, const vsb_event *event) {
    vsb_chain alone;
    if (event->status != LUMI_OK || event->chip == NULL || event->type == VSB_RESPONSE ||
        vsb_chain_init(&alone, &self->devices[event->device - 1], 1, NULL) != LUMI_OK) {
        return;
    }
    if (self->trace != NULL) {
        trace_event(self, event);
    }
    vsb_device_advance(&self->devices[event->device - 1], self->event_stamp.now);
    vsb_chain_feed(&alone, &event->command, NULL, 1);
    vsb_chain_feed(&alone, event->data, NULL, event->size);
    vsb_chain_latch(&alone);
}

/// The chips have taken none of the transfers so far.
static void undo_strays(adapter *self, uint16_t former_length) {
    for (size_t i = 0; i < former_length; i++) {
        if (self->named[i] != NULL) {
            vsb_device_power_cycle(&self->devices[i]);
        }
    }
    if (self->trace != NULL) {
        lumisniff_trace_forget(self->trace, former_length);
    }
}

/// At the end, whatever a chip was about to show is shown, unless a moment is asked for.
static void advance_models(adapter *self, const lumisniff_symbol *symbol) {
    const bool byte = symbol->kind == LUMISNIFF_BYTES || symbol->kind == LUMISNIFF_RETURNED;
    if (byte && self->clock.now - self->models_now < TICK_US) {
        return;
    }
    const bool settles =
        symbol->kind == LUMISNIFF_END && !(symbol->maybe_cut && self->clock.started);
    self->models_now = self->clock.now + (settles ? SETTLING_US : 0);
    for (size_t i = vsb_sniffer_length(&self->sniffer); i-- > 0;) {
        if (self->named[i] != NULL) {
            vsb_device_advance(&self->devices[i], self->models_now);
        }
    }
}

static const lumisniff_chip *chip_of(const adapter *self, uint16_t device) {
    return device >= 1 && device <= VSB_MAX_CHAIN ? self->named[device - 1] : NULL;
}

static void record_event(const adapter *self, lumisniff_record *record) {
    const vsb_event *event = &self->event;
    const bool good = event->status == LUMI_OK;
    lumisniff_operation(record, good ? vsb_type_name((vsb_type)event->type) : "error",
                        self->event_stamp.time, self->event_stamp.end);
    record->error = event->status;
    record->device = event->device;
    record->chip = chip_of(self, event->device);
    const bool known = event->command != 0 || event->status == LUMI_ERROR_HEADER;
    record->command = (int16_t)(known ? event->command : LUMISNIFF_UNKNOWN);
    record->address = vsb_command_address(event->command);
    record->data = event->data;
    record->data_size = event->size;
    record->has = LUMISNIFF_HAS_COMMAND;
    record->has |= event->data != NULL ? LUMISNIFF_HAS_DATA : 0;
    record->has |= good && known && event->type <= VSB_RESPONSE ? LUMISNIFF_HAS_ADDRESS : 0;
}

static bool take_finding(adapter *self, lumisniff_record *record) {
    lumi_finding finding;
    if (!vsb_checker_take(&self->checker, &finding)) {
        return false;
    }
    const unsigned cause = vsb_cause_of(finding.kind);
    const span at = cause != VSB_CAUSES ? self->causes[finding.device - 1][cause]
                                        : (span){self->event_stamp.time, self->event_stamp.end};
    lumisniff_finding(record, &finding, vsb_finding_info(finding.kind),
                      chip_of(self, finding.device), at.time, at.end);
    return true;
}

/// Chip 1 has the last frame of a transfer, after which all chips are looked at.
static void check_event(adapter *self) {
    const vsb_event *event = &self->event;
    vsb_checker_put(&self->checker, event, self->event_stamp.now);
    if (event->device - 1U >= event->length) {
        return;
    }
    const uint16_t last = event->device == 1 ? event->length : event->device;
    for (uint16_t device = event->device; device <= last; device++) {
        uint32_t arisen = vsb_take_arisen(&self->checker, device);
        for (span *cause = self->causes[device - 1]; arisen != 0; arisen >>= 1, cause++) {
            if ((arisen & 1U) != 0) {
                *cause = (span){self->event_stamp.time, self->event_stamp.end};
            }
        }
    }
}

static bool take_event(adapter *self) {
    if (!vsb_sniffer_take(&self->sniffer, &self->event)) {
        return false;
    }
    self->event_stamp = self->stamps[self->event.transfer % VSB_SNIFFER_HELD];
    if (wants(self, LUMISNIFF_WANT_FINDINGS)) {
        check_event(self);
    }
    if (wants(self, LUMISNIFF_WANT_STATE)) {
        if (self->event.former_length != 0) {
            undo_strays(self, self->event.former_length);
        }
        replay(self, &self->event);
    }
    return true;
}

static bool take(void *state, lumisniff_symbol *symbol, lumisniff_record *record) {
    adapter *self = state;
    if (!self->symbol_fed) {
        feed(self, symbol);
        self->symbol_fed = true;
    }
    while (!take_finding(self, record)) {
        if (take_event(self)) {
            if (wants(self, LUMISNIFF_WANT_OPERATIONS)) {
                record_event(self, record);
                break;
            }
        } else if (symbol->kind == LUMISNIFF_END && !self->checker_ended) {
            vsb_checker_end_at(&self->checker, self->clock.now);
            self->checker_ended = true;
        } else {
            if (wants(self, LUMISNIFF_WANT_STATE)) {
                advance_models(self, symbol);
            }
            self->symbol_fed = false;
            return false;
        }
    }
    return true;
}

static void describe(const void *state, const lumisniff_record *record, lumisniff_part part,
                     lumi_text *text) {
    const adapter *self = state;
    const lumi_chip_info *chip = record->chip != NULL ? record->chip->info : NULL;
    (part == LUMISNIFF_SUMMARY ? vsb_describe : vsb_describe_values)(text, &self->event, chip);
}

static const lumisniff_chip *device_chip(const void *state, uint16_t device) {
    const adapter *self = state;
    return device <= vsb_sniffer_length(&self->sniffer)
               ? chip_of(self, device)
               : lumisniff_placed_chip(self->config, device);
}

static lumi_na led_current(const void *state, uint16_t device, unsigned led) {
    const adapter *self = state;
    return vsb_device_current(&self->devices[device - 1], led);
}

static size_t model_count(const void *state) {
    const adapter *self = state;
    return self->config->chain_length != 0 ? self->config->chain_length : VSB_MAX_CHAIN;
}

static const void *model(const void *state, uint16_t device, size_t *number) {
    const adapter *self = state;
    *number = device - 1U;
    return &self->devices[*number];
}

static void start_trace(void *state, lumisniff_trace *trace) {
    adapter *self = state;
    self->trace = trace;
}

const lumisniff_adapter lumisniff_vsb_adapter = {
    .state_size = sizeof(adapter),
    .init = init,
    .take = take,
    .describe = describe,
    .device_chip = device_chip,
    .led_current = led_current,
    .probe = &lumisniff_vsb_probe,
    .model_count = model_count,
    .model = model,
    .trace = start_trace,
};

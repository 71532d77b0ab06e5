#include <lumisniff/internal/adapter.h>

#include <lumibus/describe.h>
#include <lumibus/internal/checker.h>
#include <lumibus/sniffer.h>
#include <lumicore/values.h>
#include <lumisniff/internal/lumibus_board.h>
#include <lumisniff/internal/null_break.h>

#define DEFAULT_RESPONSE_TIMEOUT_US INT64_C(50000)
/// A power of two above LUMIBUS_SNIFFER_WINDOW.
#define STAMP_COUNT 128U

typedef struct span {
    lumisniff_ns time;
    lumisniff_ns end;
} span;

/// Where an event is in the capture.
typedef struct place {
    span when;
    uint64_t offset;
    uint8_t size;
} place;

typedef struct adapter {
    const lumisniff_config *config;
    lumisniff_ns timeout;
    lumibus_sniffer sniffer;
    lumibus_event event;
    place here;
    place before; ///< Of the previous event.

    uint64_t fed;             ///< Bytes given to the sniffer.
    uint64_t reported;        ///< Bytes that it has given back in events.
    span stamps[STAMP_COUNT]; ///< Of the bytes in between, by offset.
    span last_break;
    lumisniff_null_break null_break;
    lumisniff_ns busy_until; ///< The end of the last traffic, until the line is found quiet.

    lumisniff_clock clock;
    bool checker_ended;
    lumibus_checker checker;
    lumi_us checked_at;
    place causes[LUMIBUS_DEVICE_COUNT][STATE_COUNT]; ///< Where each state last began.
    lumisniff_lumibus_board board;
} adapter;

static bool wants(const adapter *self, unsigned work) {
    return (self->config->wants & work) != 0;
}

static const lumibus_chip *role_chip(const lumisniff_chip *chip) {
    return chip != NULL ? lumisniff_lumibus_chip(chip) : NULL;
}

static lumi_status init(void *state, const lumisniff_config *config) {
    adapter *self = state;
    const lumibus_checker_config checks = {role_chip(config->chip), config->fail_safe_mode != 0};
    lumibus_checker_init(&self->checker, &checks);
    for (size_t i = 0; i < config->placement_count; i++) {
        const lumisniff_placement *placed = &config->placements[i];
        if (placed->device > UINT8_MAX ||
            lumibus_checker_place(&self->checker, (uint8_t)placed->device,
                                  role_chip(placed->chip)) != LUMI_OK) {
            return LUMI_ERROR_DEVICE;
        }
    }
    const int64_t timeout_us = config->response_timeout_us;
    self->config = config;
    self->timeout = 1000 * (timeout_us != 0 ? timeout_us : DEFAULT_RESPONSE_TIMEOUT_US);
    self->busy_until = LUMISNIFF_NO_TIME;
    self->here.when = self->last_break = (span){LUMISNIFF_NO_TIME, LUMISNIFF_NO_TIME};
    lumibus_sniffer_init(&self->sniffer);
    if (wants(self, LUMISNIFF_WANT_STATE)) {
        lumisniff_lumibus_board_init(&self->board, config);
    }
    return LUMI_OK;
}

static bool feed(adapter *self, lumisniff_symbol *symbol) {
    const size_t taken =
        lumibus_sniffer_feed(&self->sniffer, symbol->bytes, symbol->size, &self->event);
    for (size_t i = 0; i < taken; i++) {
        self->stamps[self->fed++ % STAMP_COUNT] = (span){symbol->time, symbol->end};
    }
    symbol->bytes += taken;
    symbol->size -= taken;
    self->busy_until = symbol->end;
    self->null_break.shows_breaks = symbol->shows_breaks;
    return self->event.status != LUMI_PENDING;
}

static bool sniff(adapter *self, lumisniff_symbol *symbol) {
    if (self->busy_until != LUMISNIFF_NO_TIME && symbol->time > self->busy_until + self->timeout) {
        if (lumibus_sniffer_quiet(&self->sniffer, &self->event)) {
            return true;
        }
        self->busy_until = LUMISNIFF_NO_TIME;
    }
    switch (symbol->kind) {
    case LUMISNIFF_BYTES:
        return feed(self, symbol);
    case LUMISNIFF_BREAK:
        if (lumibus_sniffer_break(&self->sniffer, &self->event)) {
            return true;
        }
        self->last_break = (span){symbol->time, symbol->end};
        return false;
    case LUMISNIFF_END:
        return lumibus_sniffer_end(&self->sniffer, &self->event);
    default:
        return false;
    }
}

static bool next_event(adapter *self, lumisniff_symbol *symbol) {
    if (!sniff(self, symbol)) {
        return false;
    }
    const lumibus_event *event = &self->event;
    self->before = self->here;
    self->here = (place){self->last_break, self->reported, event->size};
    if (event->size != 0) {
        self->here.when.end = self->stamps[(self->reported + event->size - 1) % STAMP_COUNT].end;
        if (event->frame.type != LUMIBUS_BUS_RESET || event->size != 1) {
            self->here.when.time = self->stamps[self->reported % STAMP_COUNT].time;
        }
    }
    self->reported += event->size;
    return true;
}

/// A broadcast can be read by name only if all devices are the same chip.
static const lumisniff_chip *chip_of(const adapter *self, const lumibus_frame *frame) {
    const lumisniff_config *config = self->config;
    if (!frame->broadcast) {
        const bool known = frame->device != LUMIBUS_NO_DEVICE;
        return known ? lumisniff_configured_chip(config, frame->device) : NULL;
    }
    const lumisniff_chip *common = config->chip;
    for (size_t i = 0; i < config->placement_count; i++) {
        if (common != NULL && common != config->placements[i].chip) {
            return NULL;
        }
        common = config->placements[i].chip;
    }
    return common;
}

static void record_frame(const lumibus_event *event, lumisniff_record *record) {
    const lumibus_frame *frame = &event->frame;
    if (frame->length != 0) {
        const bool placed = frame->type != LUMIBUS_RESPONSE || event->paired;
        record->has |= LUMISNIFF_HAS_REG | LUMISNIFF_HAS_LENGTH;
        record->has |= placed ? LUMISNIFF_HAS_ADDRESS : 0;
        record->reg = (int16_t)(placed ? frame->reg : LUMISNIFF_UNKNOWN);
        record->address = frame->reg;
        record->length = frame->length;
    }
    if (frame->data != NULL) {
        record->has |= LUMISNIFF_HAS_DATA;
        record->data = frame->data;
        record->data_size = frame->length;
    }
    if (frame->type == LUMIBUS_ACK) {
        record->has |= LUMISNIFF_HAS_FAULT;
        record->fault = frame->fault;
    }
}

static void record_error(const lumibus_event *event, lumisniff_record *record) {
    record->type = "error";
    record->error = event->status;
    record->has |= LUMISNIFF_HAS_DATA;
    record->data = event->bytes;
    record->data_size = event->size;
    if (event->status == LUMI_ERROR_CRC || event->status == LUMI_ERROR_CRC_REVERSED ||
        event->status == LUMI_ERROR_CRC_UNREVERSED) {
        record->has |= LUMISNIFF_HAS_CRC;
        record->crc = event->crc;
        record->crc_wanted = event->crc_wanted;
    }
}

static void record_event(const adapter *self, lumisniff_record *record) {
    const lumibus_event *event = &self->event;
    lumisniff_operation(record, lumibus_type_name((lumibus_type)event->frame.type),
                        self->here.when.time, self->here.when.end);
    record->has = LUMISNIFF_HAS_OFFSET;
    record->offset = self->reported - event->size;
    record->size = event->size;
    record->chip = chip_of(self, &event->frame);
    if (event->frame.device != LUMIBUS_NO_DEVICE) {
        record->has |= LUMISNIFF_HAS_BROADCAST;
        record->device = event->frame.device;
        record->broadcast = event->frame.broadcast;
    }
    if (event->status == LUMI_OK) {
        record_frame(event, record);
    } else {
        record_error(event, record);
    }
}

static void note_causes(adapter *self, size_t first, size_t end) {
    for (size_t device = first; device < end; device++) {
        unsigned arisen = checker_take_arisen(&self->checker, device);
        for (place *cause = self->causes[device]; arisen != 0; arisen >>= 1, cause++) {
            *cause = (arisen & 1U) != 0 ? self->here : *cause;
        }
    }
}

static void check_event(adapter *self) {
    const lumibus_frame *frame = &self->event.frame;
    lumibus_checker_put(&self->checker, &self->event, self->clock.now);
    if (frame->broadcast || self->config->fail_safe_mode != 0) {
        note_causes(self, 0, LUMIBUS_DEVICE_COUNT);
    } else if (frame->device < LUMIBUS_DEVICE_COUNT) {
        note_causes(self, frame->device, frame->device + 1U);
    }
}

static const place *place_of(const adapter *self, const lumi_finding *finding) {
    const checker_state state = lumibus_checker_state_of((lumibus_finding_kind)finding->kind);
    if (state != STATE_COUNT) {
        return &self->causes[finding->device != LUMI_NO_DEVICE ? finding->device : 0][state];
    }
    const bool earlier =
        finding->kind >= LUMIBUS_FINDING_NO_RESPONSE && finding->kind <= LUMIBUS_FINDING_CUT_OFF;
    return earlier || (self->checker_ended && finding->kind > LUMIBUS_FINDING_CUT_OFF)
               ? &self->before
               : &self->here;
}

/// The states that the capture ends in come by their places, not by device and kind.
static bool take_earliest_state(adapter *self, lumi_finding *finding) {
    uint64_t earliest = self->here.offset;
    checked_device *found = NULL;
    lumibus_finding_kind found_kind = LUMIBUS_FINDING_NO_UPDATE;
    for (size_t i = 0; i < LUMIBUS_DEVICE_COUNT; i++) {
        checked_device *device = &self->checker.devices_[i];
        uint32_t left = checker_minds(&self->checker, device) ? device->due : 0;
        for (unsigned kind = 0; left != 0; left &= ~checker_bit(kind++)) {
            const checker_state state = lumibus_checker_state_of((lumibus_finding_kind)kind);
            if ((left & checker_bit(kind)) != 0 && state != STATE_COUNT &&
                self->causes[i][state].offset < earliest) {
                earliest = self->causes[i][state].offset;
                found = device;
                found_kind = (lumibus_finding_kind)kind;
            }
        }
    }
    if (found != NULL) {
        *finding = lumibus_checker_take_due(&self->checker, found, found_kind);
    }
    return found != NULL;
}

static bool take_finding(adapter *self, lumisniff_record *record) {
    lumi_finding finding;
    if (!wants(self, LUMISNIFF_WANT_FINDINGS) ||
        !((self->checker_ended && take_earliest_state(self, &finding)) ||
          lumibus_checker_take(&self->checker, &finding))) {
        return false;
    }
    const place *at = place_of(self, &finding);
    lumisniff_finding(record, &finding, lumibus_finding_info((lumibus_finding_kind)finding.kind),
                      lumisniff_configured_chip(self->config, finding.device), at->when.time,
                      at->when.end);
    record->has = LUMISNIFF_HAS_OFFSET;
    record->offset = at->offset;
    record->size = at->size;
    return true;
}

static void pass_time(adapter *self, lumisniff_ns time) {
    const lumi_us before = self->clock.now;
    const bool was_started = self->clock.started;
    const lumi_us now = lumisniff_clock_advance(&self->clock, time);
    if (was_started != self->clock.started || now - self->checked_at > LUMI_LONGEST_WAIT / 2) {
        lumibus_checker_advance(&self->checker, now);
        self->checked_at = now;
    }
    if (wants(self, LUMISNIFF_WANT_STATE) &&
        (now != before || was_started != self->clock.started)) {
        lumisniff_lumibus_board_advance(&self->board, now);
    }
}

/// Hands the event to the checker and the models. A chip acts when a frame's last byte is in.
static void follow_event(adapter *self) {
    pass_time(self, self->here.when.end);
    if (wants(self, LUMISNIFF_WANT_FINDINGS)) {
        check_event(self);
        const place *at = &self->here;
        lumisniff_null_break_put(&self->null_break, &self->event, at->offset, at->when.time,
                                 self->stamps[at->offset % STAMP_COUNT].end, at->when.end);
    }
    if (wants(self, LUMISNIFF_WANT_STATE)) {
        lumisniff_trace_place(self->board.trace, self->here.when.time, self->here.offset);
        lumisniff_lumibus_board_put(&self->board, &self->event);
    }
}

static void end_checks(adapter *self, const lumisniff_symbol *symbol) {
    self->before = self->here;
    self->here = (place){{symbol->time, symbol->time}, self->reported, 0};
    pass_time(self, symbol->time);
    lumibus_checker_end(&self->checker, self->clock.now);
    note_causes(self, 0, LUMIBUS_DEVICE_COUNT);
    self->checker_ended = true;
    lumisniff_null_break_end(&self->null_break, symbol->time);
}

static bool take(void *state, lumisniff_symbol *symbol, lumisniff_record *record) {
    adapter *self = state;
    const bool follows = wants(self, LUMISNIFF_WANT_FINDINGS | LUMISNIFF_WANT_STATE);
    while (!lumisniff_null_break_take(&self->null_break, record) && !take_finding(self, record)) {
        if (next_event(self, symbol)) {
            if (follows) {
                follow_event(self);
            }
            if (wants(self, LUMISNIFF_WANT_OPERATIONS)) {
                record_event(self, record);
                break;
            }
        } else if (symbol->kind == LUMISNIFF_END && !self->checker_ended) {
            end_checks(self, symbol);
        } else {
            // Bytes that are held back may still turn out to be a frame of an earlier time.
            if (follows && (self->fed == self->reported || !self->clock.started)) {
                pass_time(self, symbol->time);
            }
            return false;
        }
    }
    return true;
}

static const lumisniff_chip *device_chip(const void *state, uint16_t device) {
    const adapter *self = state;
    return device < LUMIBUS_DEVICE_COUNT ? self->board.chips[device] : NULL;
}

static lumi_na led_current(const void *state, uint16_t device, unsigned led) {
    const adapter *self = state;
    return lumibus_device_current(lumisniff_lumibus_board_model(&self->board, device), led);
}

static size_t model_count(const void *state) {
    const adapter *self = state;
    return LUMI_COUNT(self->board.models);
}

static const void *model(const void *state, uint16_t device, size_t *number) {
    const adapter *self = state;
    *number = self->board.places[device];
    return lumisniff_lumibus_board_model(&self->board, device);
}

static void start_trace(void *state, lumisniff_trace *trace) {
    adapter *self = state;
    self->board.trace = trace;
}

static void describe(const void *state, const lumisniff_record *record, lumisniff_part part,
                     lumi_text *text) {
    const adapter *self = state;
    const lumi_chip_info *chip = record->chip != NULL ? record->chip->info : NULL;
    if (part == LUMISNIFF_SUMMARY) {
        lumibus_describe(text, &self->event, chip);
    } else if (chip != NULL && (record->has & LUMISNIFF_HAS_ADDRESS) != 0) {
        lumi_text_add_values(text, chip, record->address, record->data, record->data_size);
    }
}

const lumisniff_adapter lumisniff_lumibus_adapter = {
    .state_size = sizeof(adapter),
    .init = init,
    .take = take,
    .describe = describe,
    .device_chip = device_chip,
    .led_current = led_current,
    .probe = &lumisniff_lumibus_probe,
    .model_count = model_count,
    .model = model,
    .trace = start_trace,
};

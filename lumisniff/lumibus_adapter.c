#include <lumisniff/internal/adapter.h>

#include <lumibus/describe.h>
#include <lumibus/is32lt3132.h>
#include <lumibus/is32lt3138.h>
#include <lumibus/sniffer.h>
#include <lumicore/values.h>

#define DEFAULT_RESPONSE_TIMEOUT_US INT64_C(50000)
/// A power of two above LUMIBUS_SNIFFER_WINDOW.
#define STAMP_COUNT 128U

static const lumisniff_chip chips[] = {
    {&is32lt3138_info, NULL, LUMISNIFF_LUMIBUS, 10000, 1000000, &is32lt3138_chip},
    {&is32lt3132_info, NULL, LUMISNIFF_LUMIBUS, 10000, 1000000, &is32lt3132_chip},
};

typedef struct span {
    lumisniff_ns time;
    lumisniff_ns end;
} span;

typedef struct adapter {
    const lumisniff_config *config;
    lumisniff_ns timeout;
    lumibus_sniffer sniffer;
    lumibus_event event;
    span event_span;

    uint64_t fed;             ///< Bytes given to the sniffer.
    uint64_t reported;        ///< Bytes that it has given back in events.
    span stamps[STAMP_COUNT]; ///< Of the bytes in between, by offset.
    span last_break;
    lumisniff_ns busy_until; ///< The end of the last traffic, until the line is found quiet.
} adapter;

static lumi_status init(void *state, const lumisniff_config *config) {
    adapter *self = state;
    for (size_t i = 0; i < config->placement_count; i++) {
        if (config->placements[i].device >= LUMIBUS_DEVICE_COUNT) {
            return LUMI_ERROR_DEVICE;
        }
    }
    const int64_t timeout_us = config->response_timeout_us;
    self->config = config;
    self->timeout = 1000 * (timeout_us != 0 ? timeout_us : DEFAULT_RESPONSE_TIMEOUT_US);
    self->busy_until = LUMISNIFF_NO_TIME;
    lumibus_sniffer_init(&self->sniffer);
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
    self->event_span = self->last_break;
    if (event->size != 0) {
        self->event_span.end = self->stamps[(self->reported + event->size - 1) % STAMP_COUNT].end;
        if (event->frame.type != LUMIBUS_BUS_RESET || event->size != 1) {
            self->event_span.time = self->stamps[self->reported % STAMP_COUNT].time;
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
                        self->event_span.time, self->event_span.end);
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

static bool take(void *state, lumisniff_symbol *symbol, lumisniff_record *record) {
    adapter *self = state;
    while (next_event(self, symbol)) {
        if ((self->config->wants & LUMISNIFF_WANT_OPERATIONS) != 0) {
            record_event(self, record);
            return true;
        }
    }
    return false;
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
    .chips = chips,
    .chip_count = LUMI_COUNT(chips),
    .state_size = sizeof(adapter),
    .init = init,
    .take = take,
    .describe = describe,
};

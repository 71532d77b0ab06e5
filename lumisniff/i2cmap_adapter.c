#include <lumisniff/internal/adapter.h>

#include <i2cmap/describe.h>
#include <i2cmap/internal/checker.h>
#include <i2cmap/internal/chip.h>
#include <i2cmap/internal/sniffer.h>
#include <lumisniff/internal/i2cmap_board.h>
#include <lumisniff/internal/i2cmap_strangers.h>

/// A register byte and 4096 of data, whose text fits LUMISNIFF_TEXT_CAPACITY.
#define MESSAGE_CAPACITY 4097U

typedef struct span {
    lumisniff_ns time, end;
} span;

typedef struct place {
    const lumisniff_chip *chip; ///< NULL if unknown.
    bool watched;
    struct i2cmap_sniffer_device parked; ///< While the sniffer has no room for it.
    i2cmap_board_place fitted;           ///< If the chip is known.
    i2cmap_checker checker;
    lumisniff_clock clock;
    span last_operation;
    span causes[CAUSE_COUNT]; ///< Of the operations before that.
} place;

typedef struct adapter {
    const lumisniff_config *config;
    i2cmap_sniffer sniffer;
    i2cmap_event event;
    /// For each address its place, counted from 1; or 0.
    uint8_t place_numbers[I2CMAP_DEVICE_COUNT];
    size_t place_count;
    i2cmap_board board;
    i2cmap_strangers strangers;

    bool resumed;      ///< The symbol has been here before.
    bool unreported;   ///< The last address has had no event yet.
    bool between;      ///< No message is under way.
    place *judged;     ///< Whose findings are to be taken, or NULL.
    bool ended;        ///< The checkers have been told so.
    size_t emptied;    ///< How many of them have been asked for their last findings.
    lumisniff_ns time; ///< Of the operation under way.
    lumisniff_ns addressed_at;
    lumisniff_ns end;
    uint8_t message[MESSAGE_CAPACITY];
    place places[]; ///< By rising address. Their devices' registers lie behind them.
} adapter;

static bool wants(const adapter *self, unsigned work) {
    return (self->config->wants & work) != 0;
}

/// NULL if it has none. `device` is any number.
static place *place_at(adapter *self, unsigned device) {
    const unsigned number = device < I2CMAP_DEVICE_COUNT ? self->place_numbers[device] : 0;
    return number != 0 ? &self->places[number - 1] : NULL;
}

/// Room at every address for the largest chip that can be there.
static size_t more_state(void) {
    uint16_t most[I2CMAP_DEVICE_COUNT] = {0};
    const lumisniff_chip *row = NULL;
    for (size_t i = 0; (row = lumisniff_chip_at(i)) != NULL; i++) {
        const i2cmap_chip *chip = row->bus == LUMISNIFF_I2C ? lumisniff_i2cmap_chip(row) : NULL;
        const uint16_t slots = (uint16_t)(chip != NULL ? i2cmap_slot_count(chip) : 0);
        for (unsigned device = 0; chip != NULL && device < I2CMAP_DEVICE_COUNT; device++) {
            if (slots > most[device] && i2cmap_chip_has_device(chip, device)) {
                most[device] = slots;
            }
        }
    }
    size_t size = 0;
    for (unsigned device = 0; device < I2CMAP_DEVICE_COUNT; device++) {
        size += most[device] != 0 ? sizeof(place) + most[device] : 0;
    }
    return size;
}

/// What is taken to be at an address if no chip is named: the usual guess, or else the first chip
/// that can be there.
static const lumisniff_chip *guess_at(uint8_t device) {
    const lumisniff_chip *chip = lumisniff_i2cmap_guess();
    for (size_t i = 0;
         chip != NULL && !(chip->bus == LUMISNIFF_I2C &&
                           i2cmap_chip_has_device(lumisniff_i2cmap_chip(chip), device));
         i++) {
        chip = lumisniff_chip_at(i);
    }
    return chip;
}

/// Gives `device` a place if a chip may be there.
static lumi_status add_place(adapter *self, const lumisniff_config *config, uint8_t device) {
    const bool guessed = config->chip == NULL && config->placement_count == 0;
    const lumisniff_chip *chip =
        guessed ? guess_at(device) : lumisniff_configured_chip(config, device);
    if (chip == NULL || !i2cmap_chip_has_device(lumisniff_i2cmap_chip(chip), device)) {
        return LUMI_OK;
    }
    const i2cmap_chip *map = lumisniff_i2cmap_chip(chip);
    place *here = &self->places[self->place_count++];
    self->place_numbers[device] = (uint8_t)self->place_count;
    here->chip = guessed ? NULL : chip;
    here->watched = i2cmap_sniffer_watch(&self->sniffer, device, map) == LUMI_OK;
    here->parked = i2cmap_sniffer_stranger(device, map);
    return i2cmap_checker_init(&here->checker, map, &(i2cmap_checker_config){device, guessed});
}

static lumi_status fit_models(adapter *self, const lumisniff_config *config) {
    uint8_t *memory = (uint8_t *)&self->places[self->place_count];
    lumi_status status = LUMI_OK;
    for (size_t i = 0; i < self->place_count && status == LUMI_OK; i++) {
        place *here = &self->places[i];
        if (here->chip != NULL) {
            const i2cmap_device_config being = {memory, i2cmap_slot_count(here->parked.chip),
                                                here->parked.device,
                                                lumisniff_riset(config, here->chip)};
            memory += being.memory_size;
            here->fitted.present = lumisniff_placed_chip(config, being.device) != NULL;
            status = i2cmap_device_init(&here->fitted.device, lumisniff_i2cmap_model(here->chip),
                                        &being);
            i2cmap_board_fit(&self->board, &here->fitted);
        }
    }
    return status;
}

static lumi_status init(void *state, const lumisniff_config *config) {
    adapter *self = state;
    for (size_t i = 0; i < config->placement_count; i++) {
        const lumisniff_placement *placement = &config->placements[i];
        if (!i2cmap_chip_has_device(lumisniff_i2cmap_chip(placement->chip), placement->device)) {
            return LUMI_ERROR_DEVICE;
        }
    }
    self->config = config;
    self->between = true;
    self->time = self->addressed_at = self->end = LUMISNIFF_NO_TIME;
    lumi_status status = i2cmap_sniffer_init(&self->sniffer, self->message, sizeof self->message);
    for (uint8_t device = 0; device < I2CMAP_DEVICE_COUNT && status == LUMI_OK; device++) {
        status = add_place(self, config, device);
    }
    return status == LUMI_OK ? fit_models(self, config) : status;
}

/// The sniffer watches fewer devices than there may be, so they take turns.
static void watch(adapter *self, place *here) {
    if (here != NULL && !here->watched) {
        struct i2cmap_sniffer_device device = here->parked;
        i2cmap_sniffer_exchange(&self->sniffer, &device);
        place *other = place_at(self, device.device);
        other->parked = device;
        other->watched = false;
        here->watched = true;
    }
}

static bool sniff_address(adapter *self, const lumisniff_symbol *symbol) {
    watch(self, place_at(self, symbol->value >> 1U));
    if (i2cmap_sniffer_address(&self->sniffer, symbol->value, &self->event)) {
        return true;
    }
    // A message without an event has only set the pointer for this read, and begins its record.
    if (!self->unreported) {
        self->time = symbol->time;
    }
    self->unreported = true;
    self->between = false;
    self->addressed_at = symbol->time;
    self->end = symbol->end;
    return false;
}

static bool sniff_bytes(adapter *self, lumisniff_symbol *symbol) {
    const size_t taken =
        i2cmap_sniffer_feed(&self->sniffer, symbol->bytes, symbol->size, &self->event);
    symbol->bytes += taken;
    symbol->size -= taken;
    if (taken != 0) {
        self->time = self->between ? symbol->time : self->time;
        self->between = false;
        self->end = symbol->end;
    }
    return self->event.status != LUMI_PENDING;
}

static bool sniff(adapter *self, lumisniff_symbol *symbol) {
    switch (symbol->kind) {
    case LUMISNIFF_ADDRESS:
        return sniff_address(self, symbol);
    case LUMISNIFF_BYTES:
        return sniff_bytes(self, symbol);
    case LUMISNIFF_NACK:
        i2cmap_sniffer_nack(&self->sniffer);
        return false;
    case LUMISNIFF_STOP:
    case LUMISNIFF_END:
        self->between = true;
        return i2cmap_sniffer_stop(&self->sniffer, &self->event);
    default:
        return false;
    }
}

/// NULL unless the event's device is watched.
static place *place_of(adapter *self) {
    return self->event.chip != NULL ? place_at(self, self->event.device) : NULL;
}

static void record_event(adapter *self, lumisniff_record *record) {
    const i2cmap_event *event = &self->event;
    const char *type = event->read ? "read" : "write";
    lumisniff_operation(record, event->status == LUMI_OK ? type : "error", self->time, self->end);
    record->error = event->status;
    record->device = event->device != I2CMAP_NO_DEVICE ? event->device : LUMI_NO_DEVICE;
    record->has = LUMISNIFF_HAS_PAGE | LUMISNIFF_HAS_REG | LUMISNIFF_HAS_DATA;
    record->reg = (int16_t)(event->reg != I2CMAP_PAST_END ? event->reg : LUMISNIFF_UNKNOWN);
    record->page = LUMISNIFF_UNKNOWN;
    record->data = event->data;
    record->data_size = event->size;
    const place *here = place_of(self);
    if (here == NULL) {
        return;
    }
    record->chip = here->chip;
    if (i2cmap_event_address(event, 0, &record->address)) {
        record->has |= LUMISNIFF_HAS_ADDRESS;
        if (!i2cmap_is_global(event->chip, (uint8_t)event->reg)) {
            record->page = event->page;
        }
    }
}

/// It waits until the findings of that operation are taken, which may be about an earlier cause.
static void note_causes(place *here) {
    for (unsigned cause = 0; here->checker.causes_ >> cause != 0; cause++) {
        if (((unsigned)here->checker.causes_ >> cause & 1U) != 0) {
            here->causes[cause] = here->last_operation;
        }
    }
}

static void judge_event(adapter *self) {
    place *here = self->judged = place_of(self);
    i2cmap_strangers_put(&self->strangers, self->config, &self->event);
    if (here != NULL) {
        const lumisniff_ns moment = self->event.read ? self->addressed_at : self->end;
        note_causes(here);
        here->last_operation = (span){self->time, self->end};
        i2cmap_checker_put(&here->checker, &self->event,
                           lumisniff_clock_advance(&here->clock, moment));
    }
}

static bool take_finding(adapter *self, lumisniff_record *record) {
    lumi_finding finding;
    if (self->judged == NULL || !i2cmap_checker_take(&self->judged->checker, &finding)) {
        return false;
    }
    const unsigned cause = self->judged->checker.reports_[finding.kind].cause;
    const span at = cause != CAUSE_NONE ? self->judged->causes[cause]
                                        : (span){self->ended ? self->end : self->time, self->end};
    lumisniff_finding(record, &finding, i2cmap_finding_info(finding.kind), self->judged->chip,
                      at.time, at.end);
    return true;
}

static void end_checkers(adapter *self, lumisniff_ns time) {
    self->ended = true;
    // Only a list of devices says that the bus has no other.
    i2cmap_sync_census sync = {.is_whole = self->config->chip == NULL &&
                                           self->config->placement_count != 0};
    for (place *here = self->places; here != self->places + self->place_count; here++) {
        note_causes(here);
        i2cmap_checker_end_at(&here->checker, lumisniff_clock_advance(&here->clock, time));
        i2cmap_count_sync(&sync, &here->checker);
    }
    for (place *here = self->places; here != self->places + self->place_count; here++) {
        i2cmap_check_sync(&here->checker, &sync);
    }
}

static bool take_last_finding(adapter *self, lumisniff_ns time, lumisniff_record *record) {
    if (!self->ended) {
        end_checkers(self, time > self->end ? time : self->end);
    }
    while (self->emptied < self->place_count) {
        self->judged = &self->places[self->emptied++];
        if (take_finding(self, record)) {
            return true;
        }
    }
    lumi_finding finding;
    const lumisniff_chip *chip = i2cmap_strangers_take(&self->strangers, self->config, &finding);
    if (chip != NULL) {
        lumisniff_finding(record, &finding, i2cmap_finding_info(finding.kind), chip, self->end,
                          self->end);
    }
    return chip != NULL;
}

static bool next_record(adapter *self, lumisniff_symbol *symbol, lumisniff_record *record) {
    while (!take_finding(self, record)) {
        if (!sniff(self, symbol)) {
            return symbol->kind == LUMISNIFF_END && wants(self, LUMISNIFF_WANT_FINDINGS) &&
                   take_last_finding(self, symbol->time, record);
        }
        self->unreported = false;
        if (wants(self, LUMISNIFF_WANT_FINDINGS)) {
            judge_event(self);
        }
        if (wants(self, LUMISNIFF_WANT_OPERATIONS)) {
            record_event(self, record);
            return true;
        }
    }
    return true;
}

static bool take(void *state, lumisniff_symbol *symbol, lumisniff_record *record) {
    adapter *self = state;
    if (!self->resumed && wants(self, LUMISNIFF_WANT_STATE)) {
        lumisniff_trace_place(self->board.trace, self->time, LUMISNIFF_NO_OFFSET);
        i2cmap_board_put(&self->board, symbol);
    }
    self->resumed = wants(self, LUMISNIFF_WANT_OPERATIONS | LUMISNIFF_WANT_FINDINGS) &&
                    next_record(self, symbol, record);
    return self->resumed;
}

static void describe(const void *state, const lumisniff_record *record, lumisniff_part part,
                     lumi_text *text) {
    const adapter *self = state;
    const lumi_chip_info *info = record->chip != NULL ? record->chip->info : NULL;
    if (part == LUMISNIFF_SUMMARY) {
        i2cmap_describe(text, &self->event, info);
    } else if (info != NULL) {
        i2cmap_describe_values(text, &self->event, info);
    }
}

static const lumisniff_chip *device_chip(const void *state, uint16_t device) {
    const adapter *self = state;
    const unsigned number = device < I2CMAP_DEVICE_COUNT ? self->place_numbers[device] : 0;
    return number != 0 && self->places[number - 1].fitted.present ? self->places[number - 1].chip
                                                                  : NULL;
}

static lumi_na led_current(const void *state, uint16_t device, unsigned led) {
    const adapter *self = state;
    return i2cmap_board_current(&self->board, &self->places[self->place_numbers[device] - 1].fitted,
                                led);
}

static size_t model_count(const void *state) {
    const adapter *self = state;
    return self->board.place_count;
}

static const void *model(const void *state, uint16_t device, size_t *number) {
    const adapter *self = state;
    const i2cmap_board_place *fitted = &self->places[self->place_numbers[device] - 1].fitted;
    *number = fitted->number;
    return &fitted->device;
}

static void start_trace(void *state, lumisniff_trace *trace) {
    adapter *self = state;
    self->board.trace = trace;
}

const lumisniff_adapter lumisniff_i2cmap_adapter = {
    .state_size = sizeof(adapter),
    .more_state = more_state,
    .init = init,
    .take = take,
    .describe = describe,
    .device_chip = device_chip,
    .led_current = led_current,
    .probe = &lumisniff_i2cmap_probe,
    .model_count = model_count,
    .model = model,
    .trace = start_trace,
};

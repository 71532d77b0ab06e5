#include <lumisniff/decoder.h>

#include <lumicore/internal/compiler.h>
#include <lumisniff/internal/decoder.h>

/// NULL if there is no such bus.
static const lumisniff_adapter *adapter_of(lumisniff_bus bus) {
    static const lumisniff_adapter *const adapters[LUMISNIFF_BUS_COUNT] = {
        [LUMISNIFF_LUMIBUS] = &lumisniff_lumibus_adapter,
        [LUMISNIFF_VSB] = &lumisniff_vsb_adapter,
        [LUMISNIFF_SPI] = &lumisniff_vsb_adapter,
        [LUMISNIFF_I2C] = &lumisniff_i2cmap_adapter,
    };
    return (size_t)bus < LUMI_COUNT(adapters) ? adapters[bus] : NULL;
}

size_t lumisniff_decoder_size(lumisniff_bus bus) {
    const lumisniff_adapter *adapter = adapter_of(bus);
    if (adapter == NULL) {
        return 0;
    }
    return sizeof(lumisniff_decoder) + adapter->state_size +
           (adapter->more_state != NULL ? adapter->more_state() : 0);
}

static bool wants(const lumisniff_decoder *self, unsigned work) {
    return (self->wants & work) != 0;
}

static lumi_status validate(const lumisniff_config *config) {
    if (adapter_of(config->bus) == NULL || config->fail_safe_mode > 3 ||
        config->response_timeout_us > LUMI_LONGEST_WAIT) {
        return LUMI_ERROR_ARGUMENT;
    }
    if (config->chip != NULL && !lumisniff_chip_speaks(config->chip, config->bus)) {
        return LUMI_ERROR_UNSUPPORTED;
    }
    for (size_t i = 0; i < config->placement_count; i++) {
        const lumisniff_chip *chip = config->placements[i].chip;
        if (chip == NULL || !lumisniff_chip_speaks(chip, config->bus)) {
            return LUMI_ERROR_UNSUPPORTED;
        }
    }
    return LUMI_OK;
}

lumi_status lumisniff_decoder_init(lumisniff_decoder **decoder, void *memory, size_t size,
                                   const lumisniff_config *config) {
    lumi_status status = validate(config);
    if (status != LUMI_OK) {
        return status;
    }
    if (size < lumisniff_decoder_size(config->bus)) {
        return LUMI_ERROR_BUFFER;
    }
    lumisniff_decoder *self = memset(memory, 0, lumisniff_decoder_size(config->bus));
    self->adapter = adapter_of(config->bus);
    self->config = *config;
    self->wants = config->wants;
    // The census is taken from the operations, and findings from it.
    self->config.wants |= wants(self, LUMISNIFF_WANT_FINDINGS) ? LUMISNIFF_WANT_OPERATIONS : 0U;
    lumisniff_census_init(&self->census);
    status = self->adapter->init(self->state, &self->config);
    if (status == LUMI_OK) {
        *decoder = self;
    }
    return status;
}

void lumisniff_decoder_put(lumisniff_decoder *self, const lumisniff_symbol *symbol) {
    self->symbol = *symbol;
    self->has_symbol = self->has_begun = true;
    lumisniff_census_time(&self->census, symbol);
}

static bool take_from_adapter(lumisniff_decoder *self) {
    while (self->adapter->take(self->state, &self->symbol, &self->record)) {
        if (self->record.finding_info != NULL) {
            return true;
        }
        lumisniff_census_count(&self->census, &self->record);
        if (wants(self, LUMISNIFF_WANT_OPERATIONS)) {
            return true;
        }
    }
    return false;
}

/// Input that broke off says nothing about what it lacks.
static bool take_from_census(lumisniff_decoder *self) {
    return self->symbol.kind == LUMISNIFF_END && !self->symbol.maybe_cut &&
           wants(self, LUMISNIFF_WANT_FINDINGS) &&
           lumisniff_census_take(&self->census, &self->config, &self->next_silent, &self->record);
}

const lumisniff_record *lumisniff_decoder_take(lumisniff_decoder *self) {
    lumisniff_symbol *symbol = &self->symbol;
    if (symbol->kind == LUMISNIFF_LINE_FINDING) {
        symbol->kind = LUMISNIFF_IDLE;
        if (wants(self, LUMISNIFF_WANT_FINDINGS)) {
            lumisniff_finding(&self->record, symbol->finding, symbol->finding_info, NULL,
                              symbol->time, symbol->end);
            return &self->record;
        }
    }
    self->has_symbol = self->has_symbol && take_from_adapter(self);
    return self->has_symbol || take_from_census(self) ? &self->record : NULL;
}

const lumisniff_census *lumisniff_decoder_census(const lumisniff_decoder *self) {
    return &self->census;
}

void lumisniff_describe(const lumisniff_decoder *self, const lumisniff_record *record,
                        lumisniff_part part, lumi_text *text) {
    if (record->finding_info == NULL) {
        self->adapter->describe(self->state, record, part, text);
    } else if (part == LUMISNIFF_SUMMARY) {
        lumi_text_add_finding(text, &record->finding, record->finding_info,
                              record->chip != NULL ? record->chip->info : NULL);
    }
}

const lumisniff_chip *lumisniff_device_chip(const lumisniff_decoder *self, uint16_t device) {
    return wants(self, LUMISNIFF_WANT_STATE) ? self->adapter->device_chip(self->state, device)
                                             : NULL;
}

lumi_na lumisniff_led_current(const lumisniff_decoder *self, uint16_t device, unsigned led) {
    const lumisniff_chip *chip = lumisniff_device_chip(self, device);
    if (chip == NULL || led >= lumi_led_count(chip->info)) {
        return 0;
    }
    return self->adapter->led_current(self->state, device, led);
}

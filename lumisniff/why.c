#include <lumisniff/why.h>

#include <lumicore/internal/compiler.h>
#include <lumisniff/internal/decoder.h>
#include <lumisniff/internal/why_search.h>

/// A pending Update, fail-safe and an animation.
#define MOST_CONDITIONS 3U

struct lumisniff_why {
    const lumisniff_decoder *decoder;
    lumisniff_trace trace;
    lumisniff_explanation explanation;
    lumisniff_factor factors[LUMISNIFF_MOST_FACTORS];
    max_align_t twin[]; ///< The rows of the trace lie behind it.
};

typedef struct room {
    size_t twin_count; ///< In max_align_t.
    size_t row_size;
} room;

static void make_room(room *self, const lumisniff_probe *probe, const lumisniff_chip *chip) {
    if (chip != NULL) {
        const size_t twin_count = probe->size(chip) / sizeof(max_align_t) + 1;
        const size_t row_size = lumisniff_trace_row_size(chip->info->map);
        self->twin_count = twin_count > self->twin_count ? twin_count : self->twin_count;
        self->row_size = row_size > self->row_size ? row_size : self->row_size;
    }
}

static room room_for(const lumisniff_decoder *decoder) {
    room needed = {0, 0};
    make_room(&needed, decoder->adapter->probe, decoder->config.chip);
    for (size_t i = 0; i < decoder->config.placement_count; i++) {
        make_room(&needed, decoder->adapter->probe, decoder->config.placements[i].chip);
    }
    return needed;
}

size_t lumisniff_why_size(const lumisniff_decoder *decoder) {
    const room needed = room_for(decoder);
    return sizeof(lumisniff_why) + needed.twin_count * sizeof(max_align_t) +
           decoder->adapter->model_count(decoder->state) * needed.row_size *
               sizeof(lumisniff_origin);
}

lumi_status lumisniff_why_init(lumisniff_why **why, void *memory, size_t size,
                               lumisniff_decoder *decoder) {
    if ((decoder->wants & LUMISNIFF_WANT_STATE) == 0 || decoder->has_begun) {
        return LUMI_ERROR_ARGUMENT;
    }
    if (size < lumisniff_why_size(decoder)) {
        return LUMI_ERROR_BUFFER;
    }
    const room needed = room_for(decoder);
    lumisniff_why *self = memset(memory, 0, lumisniff_why_size(decoder));
    self->decoder = decoder;
    self->trace.operations = &decoder->census.operations;
    self->trace.row_size = needed.row_size;
    self->trace.rows = (lumisniff_origin *)&self->twin[needed.twin_count];
    // Records go by their number, so they must be counted.
    decoder->config.wants |= LUMISNIFF_WANT_OPERATIONS;
    decoder->adapter->trace(decoder->state, &self->trace);
    *why = self;
    return LUMI_OK;
}

static uint32_t value_of(const lumisniff_patient *patient, const lumi_factor *setting, bool shown) {
    const uint32_t high = patient->probe->get(patient->model, setting->field, shown);
    const uint32_t low =
        setting->low != 0 ? patient->probe->get(patient->model, setting->low, shown) : 0;
    return high << lumisniff_low_width(setting) | low;
}

static void add_settings(const lumisniff_why *self, lumisniff_patient *patient,
                         const lumi_chip_info *chip, size_t model) {
    const lumisniff_probe *probe = patient->probe;
    lumi_factor setting;
    while (patient->count < LUMISNIFF_MOST_FACTORS - MOST_CONDITIONS &&
           lumi_led_factor(chip, patient->led, (unsigned)patient->count, &setting)) {
        const lumi_field_info *named = lumi_field_at(chip, setting.field);
        lumisniff_factor *factor = &patient->factors[patient->count++];
        factor->setting = setting;
        factor->value = value_of(patient, &setting, false);
        factor->shown = value_of(patient, &setting, true);
        factor->meaning = named != NULL ? named->meaning : NULL;
        factor->origin = lumisniff_trace_setting(&self->trace, model, chip->map, &setting);
        factor->needs_update =
            probe->needs_update != NULL && probe->needs_update(patient->model, setting.field);
        patient->has_brightness |= setting.is_brightness && factor->value != 0;
    }
}

static lumisniff_factor *add_condition(lumisniff_patient *patient, lumisniff_factor_kind kind,
                                       uint32_t value) {
    lumisniff_factor *factor = &patient->factors[patient->count++];
    factor->kind = kind;
    factor->value = factor->shown = value;
    return factor;
}

static void add_update(const lumisniff_why *self, lumisniff_patient *patient, size_t model) {
    bool pending = false;
    bool has_command = false;
    for (size_t i = 0; i < patient->count; i++) {
        pending |= patient->factors[i].value != patient->factors[i].shown;
        has_command |= patient->factors[i].needs_update;
    }
    if (pending || has_command) {
        lumisniff_factor *factor = add_condition(patient, LUMISNIFF_PENDING_UPDATE, pending);
        factor->needs_update = has_command;
        factor->origin = lumisniff_trace_last_update(&self->trace, model);
    }
}

static void add_fail_safe(lumisniff_patient *patient) {
    const lumisniff_probe *probe = patient->probe;
    if (probe->fail_safe != NULL) {
        lumisniff_factor *factor = add_condition(patient, LUMISNIFF_FAIL_SAFE, 0);
        factor->value = factor->shown = probe->fail_safe(patient->model, factor->flags);
        factor->meaning = probe->fail_safe_modes;
    }
}

const lumisniff_explanation *lumisniff_why_led(lumisniff_why *self, uint16_t device, unsigned led) {
    const lumisniff_decoder *decoder = self->decoder;
    const lumisniff_chip *chip = lumisniff_device_chip(decoder, device);
    if (chip == NULL || led >= lumi_led_count(chip->info)) {
        return NULL;
    }
    size_t model = 0;
    lumisniff_patient patient = {.probe = decoder->adapter->probe,
                                 .model = decoder->adapter->model(decoder->state, device, &model),
                                 .twin = self->twin,
                                 .map = chip->info->map,
                                 .led = led,
                                 .factors = memset(self->factors, 0, sizeof self->factors)};
    add_settings(self, &patient, chip->info, model);
    add_update(self, &patient, model);
    add_fail_safe(&patient);
    const lumi_na current = lumisniff_led_current(decoder, device, led);
    const lumi_na peak = patient.probe->current(patient.model, led);
    if (current < peak) {
        add_condition(&patient, LUMISNIFF_ANIMATION, (uint32_t)(current * UINT64_C(100) / peak))
            ->dark = current == 0;
    } else if (current == 0) {
        lumisniff_find_cure(&patient);
    }
    lumisniff_find_idle(&patient);
    self->explanation = (lumisniff_explanation){chip, current, patient.has_brightness,
                                                self->factors, patient.count};
    return &self->explanation;
}

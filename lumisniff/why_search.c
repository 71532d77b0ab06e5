// A trial is the factors that are marked dark, each with its cure. The search first marks enough to
// light the LED, and then takes back whatever is not needed.
#include <lumisniff/internal/why_search.h>

typedef struct search {
    const lumisniff_patient *patient;
    /// Only a cure that shows the LED's own brightness counts. Without that, DC mode or another
    /// frame's PWM would pass for the cure of any LED.
    bool keeps_brightness;
} search;

typedef enum variation {
    AS_ON_THE_BUS,
    WITHOUT_BRIGHTNESS,
    WITHOUT_IMPLIED_UPDATE ///< As if a cure took effect, and nothing else with it.
} variation;

static void set(const lumisniff_patient *patient, const lumi_factor *setting, uint32_t value) {
    const unsigned low_width = lumisniff_low_width(setting);
    patient->probe->set(patient->twin, setting->field, value >> low_width);
    if (low_width != 0) {
        patient->probe->set(patient->twin, setting->low, value & lumi_field_max(setting->low));
    }
}

static void clear_flags(const lumisniff_patient *patient, const lumisniff_factor *fail_safe) {
    for (size_t i = 0; i < LUMISNIFF_FAIL_SAFE_FLAGS && fail_safe->flags[i] != 0; i++) {
        patient->probe->set(patient->twin, fail_safe->flags[i], 0);
    }
}

static lumi_na try_cure(const lumisniff_patient *patient, variation how) {
    bool updates = false;
    patient->probe->copy(patient->twin, patient->model);
    for (size_t i = 0; i < patient->count; i++) {
        const lumisniff_factor *factor = &patient->factors[i];
        if (how == WITHOUT_BRIGHTNESS && factor->setting.is_brightness) {
            set(patient, &factor->setting, 0);
        } else if (factor->dark && factor->kind == LUMISNIFF_SETTING) {
            set(patient, &factor->setting, factor->cure);
            updates |= factor->needs_update && how != WITHOUT_IMPLIED_UPDATE;
        } else if (factor->dark) {
            clear_flags(patient, factor);
            updates |= factor->kind == LUMISNIFF_PENDING_UPDATE;
        }
    }
    if (updates) {
        patient->probe->update(patient->twin);
    }
    return patient->probe->current(patient->twin, patient->led);
}

/// The current that the trial gives; 0 if it does not count.
static lumi_na outcome(const search *self) {
    const lumi_na current = try_cure(self->patient, AS_ON_THE_BUS);
    return current != 0 && self->keeps_brightness &&
                   try_cure(self->patient, WITHOUT_BRIGHTNESS) != 0
               ? 0
               : current;
}

static uint32_t reset_value(const lumi_regmap *map, const lumi_factor *setting) {
    uint8_t bytes[4];
    const uint16_t first = (uint16_t)(lumi_field_address(setting->field) - (sizeof bytes - 1));
    lumi_regmap_reset(map, bytes, first, sizeof bytes);
    return lumi_field_get(setting->field, bytes, first) << lumisniff_low_width(setting);
}

static void prescribe(lumisniff_factor *factor, uint32_t value) {
    factor->cure = value;
    factor->dark = value != factor->value;
}

/// A value that lets light through, or the present one if there is no better. A gain gets what it
/// has after a reset, or else half.
static uint32_t open_value(const lumi_regmap *map, const lumisniff_factor *factor) {
    const lumi_factor *setting = &factor->setting;
    if (setting->role == LUMI_FACTOR_DISABLE) {
        return 0;
    }
    // A gain above 0 can still be too small for a PWM mode. Raising it is safer than another mode,
    // which may not go with the clock.
    if (setting->role == LUMI_FACTOR_RANGE ||
        (setting->role != LUMI_FACTOR_GAIN && factor->value != 0)) {
        return factor->value;
    }
    const uint32_t reset = reset_value(map, setting);
    const uint32_t good =
        reset != 0 ? reset : UINT32_C(1) << (lumisniff_setting_width(setting) - 1);
    return good > factor->value ? good : factor->value;
}

static bool is_mode(const lumisniff_factor *factor) {
    return factor->kind == LUMISNIFF_SETTING && factor->setting.role == LUMI_FACTOR_MODE;
}

/// Whether a trial may give the factor any of its values.
static bool is_free_mode(const search *self, const lumisniff_factor *factor) {
    return is_mode(factor) && !(factor->setting.is_brightness && self->keeps_brightness);
}

static void open_all(const search *self, bool resets_modes) {
    const lumisniff_patient *patient = self->patient;
    for (size_t i = 0; i < patient->count; i++) {
        lumisniff_factor *factor = &patient->factors[i];
        if (factor->kind != LUMISNIFF_SETTING) {
            factor->dark = factor->value != 0;
        } else if (resets_modes && is_free_mode(self, factor)) {
            prescribe(factor, reset_value(patient->map, &factor->setting));
        } else if (is_mode(factor) || (factor->setting.is_brightness && self->keeps_brightness &&
                                       factor->value == 0)) {
            prescribe(factor, factor->value);
        } else {
            prescribe(factor, open_value(patient->map, factor));
        }
    }
}

/// Keeps the first change of one mode that lights the LED, if it needs any.
static bool change_a_mode(const search *self) {
    if (outcome(self) != 0) {
        return true;
    }
    for (size_t i = 0; i < self->patient->count; i++) {
        lumisniff_factor *factor = &self->patient->factors[i];
        if (!is_free_mode(self, factor) || factor->setting.is_brightness) {
            continue;
        }
        const uint32_t before = factor->cure;
        for (uint32_t value = 0; value <= lumi_field_max(factor->setting.field); value++) {
            prescribe(factor, value);
            if (outcome(self) != 0) {
                return true;
            }
        }
        prescribe(factor, before);
    }
    return false;
}

static bool find_enough(const search *self) {
    open_all(self, false);
    if (change_a_mode(self)) {
        return true;
    }
    open_all(self, true);
    return change_a_mode(self);
}

/// Each cell of an LED adds light, so each that is closed is a cause. Returns whether any went.
static bool take_back(const search *self, bool modes) {
    bool any = false;
    for (size_t i = 0; i < self->patient->count; i++) {
        lumisniff_factor *factor = &self->patient->factors[i];
        if (factor->dark && is_mode(factor) == modes) {
            const lumi_na least = factor->setting.role == LUMI_FACTOR_SHARE ? outcome(self) : 1;
            factor->dark = false;
            factor->dark = outcome(self) < least;
            any |= !factor->dark;
        }
    }
    return any;
}

/// A PWM that is only too small gets no more than it needs.
static void lessen_cures(const search *self) {
    for (size_t i = 0; i < self->patient->count; i++) {
        lumisniff_factor *factor = &self->patient->factors[i];
        if (factor->dark && factor->setting.is_brightness && factor->value != 0 &&
            !is_mode(factor)) {
            const uint32_t enough = factor->cure;
            for (factor->cure = 1; factor->cure < enough && outcome(self) == 0;) {
                factor->cure *= 2;
            }
        }
    }
}

/// The Update behind a cure also shows what was waiting already. If that is needed, it is a cause.
static void blame_update(const lumisniff_patient *patient) {
    for (size_t i = 0; i < patient->count; i++) {
        lumisniff_factor *factor = &patient->factors[i];
        if (factor->kind == LUMISNIFF_PENDING_UPDATE && factor->value != 0) {
            factor->dark |= try_cure(patient, WITHOUT_IMPLIED_UPDATE) == 0;
        }
    }
}

void lumisniff_find_cure(const lumisniff_patient *patient) {
    search self = {patient, patient->has_brightness};
    if (!self.keeps_brightness || !find_enough(&self)) {
        self.keeps_brightness = false;
        // With every gain open and the modes of power-on, any chip lights.
        (void)find_enough(&self);
    }
    for (bool more = true; more;) {
        more = take_back(&self, true);
        more |= take_back(&self, false);
    }
    lessen_cures(&self);
    blame_update(patient);
}

/// Whether the least and the most of a setting give different currents.
static bool makes_a_difference(const lumisniff_patient *patient, lumisniff_factor *factor) {
    factor->dark = true;
    factor->cure = (UINT32_C(1) << lumisniff_setting_width(&factor->setting)) - 1;
    const lumi_na at_most = try_cure(patient, WITHOUT_IMPLIED_UPDATE);
    factor->cure = 0;
    const lumi_na at_least = try_cure(patient, WITHOUT_IMPLIED_UPDATE);
    factor->dark = false;
    return at_most != at_least;
}

void lumisniff_find_idle(const lumisniff_patient *patient) {
    for (size_t i = 0; i < patient->count; i++) {
        lumisniff_factor *factor = &patient->factors[i];
        factor->is_idle = factor->kind == LUMISNIFF_SETTING && !factor->dark && !is_mode(factor) &&
                          !makes_a_difference(patient, factor);
    }
}

// The factors of an LED in words.
#include <lumisniff/why.h>

#include <lumicore/values.h>
#include <lumisniff/internal/why_search.h>

static void add_name(lumi_text *text, const lumi_chip_info *chip, const lumisniff_factor *factor) {
    static const char *const conditions[] = {[LUMISNIFF_PENDING_UPDATE] = "Update",
                                             [LUMISNIFF_FAIL_SAFE] = "fail-safe",
                                             [LUMISNIFF_ANIMATION] = "animation"};
    if (factor->kind == LUMISNIFF_SETTING) {
        lumi_text_add_field(text, chip, factor->setting.field);
    } else {
        lumi_text_add(text, conditions[factor->kind]);
    }
}

/// Where the datasheet gives its values no meaning, the role does.
static void add_setting(lumi_text *text, const lumisniff_factor *factor, uint32_t value) {
    const lumi_factor *setting = &factor->setting;
    const unsigned width = lumisniff_setting_width(setting);
    lumi_text_add_value(text, value, width, factor->meaning);
    if (factor->meaning != NULL || setting->role == LUMI_FACTOR_MODE) {
        return;
    }
    if (width == 1) {
        lumi_text_add(text, value != 0 ? " (on)" : " (off)");
    } else {
        lumi_text_add(text, " of ");
        lumi_text_add_value(text, (UINT32_C(1) << width) - 1, width, NULL);
    }
}

static bool is_too_small(const lumisniff_factor *factor) {
    return factor->dark && factor->setting.role == LUMI_FACTOR_GAIN && factor->value != 0;
}

static void add_value(lumi_text *text, const lumisniff_factor *factor) {
    switch (factor->kind) {
    case LUMISNIFF_SETTING:
        add_setting(text, factor, factor->value);
        lumi_text_add(text, is_too_small(factor) ? ", too small for the PWM mode" : "");
        if (factor->shown != factor->value) {
            lumi_text_add(text, ", still shown as ");
            lumi_text_add_value(text, factor->shown, lumisniff_setting_width(&factor->setting),
                                NULL);
        }
        break;
    case LUMISNIFF_PENDING_UPDATE:
        lumi_text_add(text, factor->value != 0 ? "pending" : "none pending");
        break;
    case LUMISNIFF_FAIL_SAFE:
        lumi_text_add_value(text, factor->value, 2, factor->meaning);
        break;
    default:
        lumi_text_add_number(text, factor->value);
        lumi_text_add(text, "% of its peak");
        break;
    }
}

static void add_origin(lumi_text *text, const lumisniff_factor *factor) {
    const lumisniff_origin *origin = &factor->origin;
    const bool is_setting = factor->kind == LUMISNIFF_SETTING;
    if (!is_setting && !factor->needs_update) {
        return;
    }
    if (origin->record == 0) {
        lumi_text_add(text, is_setting ? "never written" : "never sent");
        return;
    }
    lumi_text_add(text, origin->kind == LUMISNIFF_RESET ? "never written since the reset in record "
                        : origin->kind == LUMISNIFF_IGNORED
                            ? "ignored, since it came in shutdown, in record "
                        : is_setting ? "written in record "
                                     : "last sent in record ");
    lumi_text_add_number(text, (int64_t)origin->record);
    if (origin->time != LUMISNIFF_NO_TIME) {
        lumi_text_add(text, " at ");
        lumi_text_add_fixed(text, origin->time / 1000, 6);
        lumi_text_add(text, " s");
    } else if (origin->offset != LUMISNIFF_NO_OFFSET) {
        lumi_text_add(text, " at offset ");
        lumi_text_add_number(text, (int64_t)origin->offset);
    }
}

static void add_write(lumi_text *text, const lumi_chip_info *chip, const lumisniff_factor *factor) {
    const lumi_factor *setting = &factor->setting;
    lumi_text_add(text, "write ");
    add_name(text, chip, factor);
    lumi_text_add_char(text, '=');
    lumi_text_add_value(text, factor->cure, lumisniff_setting_width(setting),
                        setting->role == LUMI_FACTOR_MODE ? factor->meaning : NULL);
    if (setting->role != LUMI_FACTOR_MODE && lumisniff_setting_width(setting) > 1) {
        lumi_text_add(text, is_too_small(factor) ? " or more" : " or the like");
    }
    lumi_text_add(text, factor->needs_update ? ", then send Update" : "");
}

static void add_cure(lumi_text *text, const lumi_chip_info *chip, const lumisniff_factor *factor) {
    switch (factor->kind) {
    case LUMISNIFF_SETTING:
        add_write(text, chip, factor);
        break;
    case LUMISNIFF_PENDING_UPDATE:
        lumi_text_add(text, factor->needs_update ? "send Update" : "wait for the next PWM cycle");
        break;
    case LUMISNIFF_FAIL_SAFE:
        for (size_t i = 0; i < LUMISNIFF_FAIL_SAFE_FLAGS && factor->flags[i] != 0; i++) {
            lumi_text_add(text, i == 0 ? "write " : " and ");
            lumi_text_add_field(text, chip, factor->flags[i]);
            lumi_text_add(text, "=0");
        }
        lumi_text_add(text, ", then set the chip up again and feed its watchdog in time");
        break;
    default:
        lumi_text_add(text, "wait; if it stays so, it has ended or is restarted too often");
        break;
    }
}

void lumisniff_describe_factor(const lumisniff_chip *chip, const lumisniff_factor *factor,
                               lumisniff_factor_part part, lumi_text *text) {
    if (part == LUMISNIFF_FACTOR_NAME) {
        add_name(text, chip->info, factor);
    } else if (part == LUMISNIFF_FACTOR_VALUE) {
        add_value(text, factor);
    } else if (part == LUMISNIFF_FACTOR_ORIGIN) {
        add_origin(text, factor);
    } else if (factor->dark) {
        add_cure(text, chip->info, factor);
    }
}

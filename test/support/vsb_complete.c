#include <test/support/vsb_complete.h>

#include <string.h>

static bool explains_darkness(const char *code) {
    static const char *const codes[] = {"no-update",    "pwm-in-shutdown", "gcc-zero",
                                        "scaling-zero", "row-unscanned",   "pwm-too-small",
                                        "mode-dark"};
    for (size_t i = 0; i < LUMI_COUNT(codes); i++) {
        if (strcmp(code, codes[i]) == 0) {
            return true;
        }
    }
    return false;
}

void vsb_tracker_note(void *tracker, const lumisniff_record *record) {
    vsb_tracker *self = tracker;
    if (record->finding_info != NULL && strcmp(record->finding_info->code, "cut-end") == 0) {
        self->all_explained = true;
    }
    if (record->chip == NULL || record->error != LUMI_OK || record->device > VSB_TRAFFIC_LONGEST) {
        return;
    }
    struct vsb_tracked_chip *chip = &self->chips[record->device - 1];
    const int command = record->command & 0xFE;
    if (record->finding_info != NULL) {
        chip->explained |= explains_darkness(record->finding_info->code);
    } else if (command == 0x0E && !chip->shut_down) {
        memset(chip->given, 0, sizeof chip->given);
    } else if (command == 0x20) {
        const bool matrix = lumi_led_count(record->chip->info) == 96;
        chip->shut_down = (record->data[matrix ? 5 : 1] & 1) != 0;
    } else if (command >= 0x60 && command <= 0x66) {
        for (size_t column = 0; column < 24; column++) {
            const uint8_t *pwm = &record->data[2 * (23 - column)];
            chip->given[(size_t)(command - 0x60) / 2 * 24 + column] = pwm[0] != 0 || pwm[1] != 0;
        }
    }
}

static bool marks_a_factor(lumisniff_why *why, uint16_t device, unsigned led) {
    const lumisniff_explanation *explained = lumisniff_why_led(why, device, led);
    bool marks = false;
    for (size_t i = 0; i < explained->factor_count; i++) {
        marks |= explained->factors[i].dark;
    }
    return marks && explained->has_brightness;
}

vsb_completeness vsb_tracker_judge(const vsb_tracker *self, const lumisniff_decoder *decoder,
                                   lumisniff_why *why, uint16_t device) {
    const struct vsb_tracked_chip *chip = &self->chips[device - 1];
    unsigned dark[96];
    size_t count = 0;
    for (unsigned led = 0; led < 96; led++) {
        if (chip->given[led] && lumisniff_led_current(decoder, device, led) == 0) {
            dark[count++] = led;
        }
    }
    if (count == 0) {
        return VSB_NONE_DARK;
    }
    if (!chip->explained && !self->all_explained) {
        return VSB_NO_FINDING;
    }
    return marks_a_factor(why, device, dark[0]) && marks_a_factor(why, device, dark[count - 1])
               ? VSB_EXPLAINED
               : VSB_NO_FACTOR;
}

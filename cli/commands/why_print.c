#include <cli/commands/why_print.h>

#include <string.h>

#include <cli/json.h>
#include <cli/leds.h>
#include <cli/output.h>

/// Of a group, so many LEDs are named, and so many further fields in a cure.
#define MOST_LEDS 8U
#define MOST_FIELDS 3U
#define MARK "    dark  "
#define IDLE_MARK "    idle  "
#define NO_MARK "          "

/// Valid until the next call.
static const char *part_of(const lumisniff_chip *chip, const lumisniff_factor *factor,
                           lumisniff_factor_part part) {
    static char chars[256];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    lumisniff_describe_factor(chip, factor, part, &text);
    return chars;
}

// ---- JSON ----

static void json_origin(lumi_text *out, const lumisniff_origin *origin) {
    if (origin->record == 0) {
        json_null(out, "record");
        return;
    }
    json_number(out, "record", (int64_t)origin->record);
    if (origin->time != LUMISNIFF_NO_TIME) {
        json_fixed(out, "t", origin->time, 9);
    }
    if (origin->offset != LUMISNIFF_NO_OFFSET) {
        json_number(out, "offset", (int64_t)origin->offset);
    }
    if (origin->kind != LUMISNIFF_TAKEN) {
        json_bool(out, origin->kind == LUMISNIFF_RESET ? "reset" : "ignored", true);
    }
}

static void json_write(lumi_text *out, const lumi_chip_info *chip, lumi_field field,
                       uint32_t value) {
    char chars[64];
    lumi_text name;
    lumi_text_init(&name, chars, sizeof chars);
    lumi_text_add_field(&name, chip, field);
    json_number(out, chars, value);
}

static void json_cure(lumi_text *out, const lumisniff_chip *chip, const lumisniff_factor *factor) {
    json_open(out, "cure", '{');
    json_open(out, "write", '{');
    if (factor->kind == LUMISNIFF_SETTING) {
        json_write(out, chip->info, factor->setting.field, factor->cure);
    }
    for (size_t i = 0; i < LUMISNIFF_FAIL_SAFE_FLAGS && factor->flags[i] != 0; i++) {
        json_write(out, chip->info, factor->flags[i], 0);
    }
    json_close(out, '}');
    json_bool(out, "update", factor->needs_update);
    json_string(out, "message", part_of(chip, factor, LUMISNIFF_FACTOR_CURE));
    json_close(out, '}');
}

static void json_factor(lumi_text *out, const lumisniff_chip *chip,
                        const lumisniff_factor *factor) {
    json_open(out, NULL, '{');
    json_string(out, "name", part_of(chip, factor, LUMISNIFF_FACTOR_NAME));
    json_number(out, "value", factor->value);
    json_bool(out, "dark", factor->dark);
    if (factor->is_idle) {
        json_bool(out, "idle", true);
    }
    if (factor->shown != factor->value) {
        json_number(out, "shown", factor->shown);
    }
    if (*part_of(chip, factor, LUMISNIFF_FACTOR_ORIGIN) != '\0') {
        json_origin(out, &factor->origin);
    }
    if (factor->dark) {
        json_cure(out, chip, factor);
    }
    json_close(out, '}');
}

void why_print_json(uint16_t device, unsigned led, const lumisniff_explanation *explained) {
    lumi_text *out = cli_output();
    cli_open_led_json(out, device, cli_led_name(explained->chip->info, led), explained->current);
    json_open(out, "factors", '[');
    for (size_t i = 0; i < explained->factor_count; i++) {
        json_factor(out, explained->chip, &explained->factors[i]);
    }
    json_close(out, ']');
    json_end_line(out);
}

// ---- Text ----

/// The factors of one explanation, and the LEDs for which it stands.
typedef struct table {
    const lumisniff_explanation *explained;
    const unsigned *leds;
    size_t led_count;
    bool is_whole;
    size_t widths[2]; ///< Of the names and the values.
} table;

/// In short, what darkens the LED and what asked for its light.
static bool has_row(const table *self, const lumisniff_factor *factor) {
    return self->is_whole || factor->dark || (factor->setting.is_brightness && factor->value != 0);
}

/// The fields that the other LEDs of the group have in place of the first one's.
static void add_likewise(lumi_text *out, const table *self, unsigned index) {
    const lumi_chip_info *chip = self->explained->chip->info;
    lumi_field named[1 + MOST_FIELDS] = {self->explained->factors[index].setting.field};
    size_t count = 1;
    lumi_factor other;
    for (size_t i = 1; i < self->led_count && lumi_led_factor(chip, self->leds[i], index, &other);
         i++) {
        size_t at = 0;
        while (at < count && named[at] != other.field) {
            at++;
        }
        if (at == LUMI_COUNT(named)) {
            lumi_text_add(out, " and so on");
            return;
        }
        if (at == count) {
            lumi_text_add(out, count == 1 ? "; likewise " : ", ");
            lumi_text_add_field(out, chip, other.field);
            named[count++] = other.field;
        }
    }
}

static void add_row(lumi_text *out, const table *self, unsigned index) {
    const lumisniff_chip *chip = self->explained->chip;
    const lumisniff_factor *factor = &self->explained->factors[index];
    cli_add_colour(out, factor->dark ? CLI_RED : factor->is_idle ? CLI_DIM : CLI_PLAIN);
    lumi_text_add(out, factor->dark ? MARK : factor->is_idle ? IDLE_MARK : NO_MARK);
    size_t column = out->length;
    for (lumisniff_factor_part part = LUMISNIFF_FACTOR_NAME; part <= LUMISNIFF_FACTOR_ORIGIN;
         part++) {
        const char *words = part_of(chip, factor, part);
        cli_pad(out, *words != '\0' ? column : 0);
        lumi_text_add(out, words);
        column += part < LUMI_COUNT(self->widths) ? self->widths[part] + 2 : 0;
    }
    cli_add_colour(out, CLI_PLAIN);
    if (factor->dark) {
        lumi_text_add(out, "\n" NO_MARK "  Cure: ");
        lumisniff_describe_factor(chip, factor, LUMISNIFF_FACTOR_CURE, out);
        if (factor->kind == LUMISNIFF_SETTING) {
            add_likewise(out, self, index);
        }
        lumi_text_add_char(out, '.');
    }
    lumi_text_add_char(out, '\n');
}

static void add_table(lumi_text *out, table self) {
    const lumisniff_explanation *explained = self.explained;
    for (size_t i = 0; i < explained->factor_count; i++) {
        for (lumisniff_factor_part part = LUMISNIFF_FACTOR_NAME;
             part < LUMI_COUNT(self.widths) && has_row(&self, &explained->factors[i]); part++) {
            const size_t width = strlen(part_of(explained->chip, &explained->factors[i], part));
            self.widths[part] = width > self.widths[part] ? width : self.widths[part];
        }
    }
    for (unsigned i = 0; i < explained->factor_count; i++) {
        if (has_row(&self, &explained->factors[i])) {
            add_row(out, &self, i);
        }
    }
}

void why_print_led(unsigned led, const lumisniff_explanation *explained) {
    lumi_text *out = cli_output();
    lumi_text_add(out, "  ");
    lumi_text_add_led(out, explained->chip->info, led);
    if (explained->current == 0) {
        lumi_text_add(out, " is dark:\n");
    } else {
        lumi_text_add(out, " has ");
        cli_add_current(out, explained->current);
        lumi_text_add(out, ":\n");
    }
    add_table(out, (table){explained, &led, 1, .is_whole = true});
}

void why_print_group(const unsigned *leds, size_t count, const lumisniff_explanation *first) {
    lumi_text *out = cli_output();
    const lumi_chip_info *chip = first->chip->info;
    const size_t named = count > MOST_LEDS ? MOST_LEDS - 1 : count;
    for (size_t i = 0; i < named; i++) {
        lumi_text_add(out, i == 0 ? "  " : i + 1 == count ? " and " : ", ");
        lumi_text_add_led(out, chip, leds[i]);
    }
    if (named < count) {
        lumi_text_add(out, " and ");
        lumi_text_add_number(out, (int64_t)(count - named));
        lumi_text_add(out, " more");
    }
    if (count > 1) {
        lumi_text_add(out, " are dark, as ");
        lumi_text_add_led(out, chip, leds[0]);
    }
    lumi_text_add(out, count > 1 ? " is:\n" : " is dark:\n");
    add_table(out, (table){first, leds, count, .is_whole = false});
}

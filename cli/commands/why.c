#include <stdlib.h>

#include <cli/commands/why_caveats.h>
#include <cli/commands/why_print.h>
#include <cli/input.h>
#include <cli/leds.h>
#include <cli/message.h>
#include <cli/output.h>
#include <lumisniff/internal/catalog.h>

#define NO_LED UINT32_MAX

typedef struct asking {
    const cli_options *options;
    lumisniff_decoder *decoder;
    lumisniff_why *why;
    lumisniff_ns first, last; ///< Of the whole capture.
    bool stopped;             ///< The decoder has had its end.
    bool blames_unwritten;    ///< A setting that was printed as dark was never written.
    bool has_printed;
    why_caveats caveats;
} asking;

// ---- The LEDs that are asked for ----

static uint32_t led_named(const lumi_chip_info *chip, const char *word) {
    for (unsigned led = 0; led < lumi_led_count(chip); led++) {
        if (lumi_same_name(cli_led_name(chip, led), word)) {
            return led;
        }
    }
    return NO_LED;
}

static bool is_asked(const cli_options *options, uint16_t device) {
    return options->device == LUMI_NO_DEVICE || options->device == device;
}

static void require_led(const cli_options *options, const char *word) {
    const lumi_chip_info *chip = NULL;
    for (uint16_t device = 0; device <= LUMISNIFF_LAST_DEVICE; device++) {
        const lumisniff_chip *there = lumisniff_configured_chip(&options->config, device);
        if (there != NULL && there->info != chip && is_asked(options, device)) {
            chip = there->info;
            if (led_named(chip, word) != NO_LED) {
                return;
            }
        }
    }
    char chars[64];
    lumi_text range;
    lumi_text_init(&range, chars, sizeof chars);
    lumi_text_add_led(&range, chip, 0);
    lumi_text_add(&range, " to ");
    lumi_text_add_led(&range, chip, lumi_led_count(chip) - 1);
    cli_fail("unknown LED '%s'; the %s has %s", word, chip->name, chars);
}

/// A device that only broadcasts reach has no model unless it is placed.
static void place_device(cli_options *options) {
    lumisniff_config *config = &options->config;
    if (options->device == LUMI_NO_DEVICE ||
        lumisniff_placed_chip(config, options->device) != NULL) {
        return;
    }
    if (config->chip == NULL) {
        cli_fail("--device: its chip is not named; give --chip NAME or --chip ADDRESS=NAME");
    }
    options->placements[config->placement_count++] =
        (lumisniff_placement){options->device, config->chip};
}

// ---- The replay ----

static void put(asking *self, const lumisniff_symbol *symbol) {
    lumisniff_decoder_put(self->decoder, symbol);
    for (const lumisniff_record *record;
         (record = lumisniff_decoder_take(self->decoder)) != NULL;) {
        why_note_finding(&self->caveats, self->options, self->decoder, record);
    }
}

static void follow(void *context, const lumisniff_symbol *symbol) {
    asking *self = context;
    const lumisniff_ns at = self->options->at;
    self->first = self->first == LUMISNIFF_NO_TIME ? symbol->time : self->first;
    self->last = symbol->end > self->last ? symbol->end : self->last;
    if (self->stopped) {
        return;
    }
    self->stopped = at != LUMISNIFF_NO_TIME && symbol->end > at;
    const lumisniff_symbol end = {.kind = LUMISNIFF_END, .time = at, .end = at, .maybe_cut = true};
    put(self, self->stopped ? &end : symbol);
}

static void require_moment(const asking *self) {
    const lumisniff_ns at = self->options->at;
    if (at == LUMISNIFF_NO_TIME) {
        return;
    }
    if (self->first == LUMISNIFF_NO_TIME) {
        cli_fail("--at needs a capture with times");
    }
    // Times are shown in microseconds, so one that is copied may be up to that much early.
    if (at < self->first - 1000 || at > self->last) {
        char chars[64];
        lumi_text span;
        lumi_text_init(&span, chars, sizeof chars);
        cli_add_span(&span, self->first, self->last);
        cli_fail("--at: the capture runs %s", chars);
    }
}

// ---- The answers ----

static const lumisniff_explanation *explain(asking *self, uint16_t device, unsigned led) {
    const lumisniff_explanation *explained = lumisniff_why_led(self->why, device, led);
    for (size_t i = 0; i < explained->factor_count; i++) {
        const lumisniff_factor *factor = &explained->factors[i];
        self->blames_unwritten |=
            factor->dark && factor->kind == LUMISNIFF_SETTING && factor->origin.record == 0;
    }
    return explained;
}

static void answer_named(asking *self, uint16_t device, const lumi_chip_info *chip) {
    const cli_options *options = self->options;
    bool has_heading = false;
    for (size_t i = 1; i < options->word_count; i++) {
        const uint32_t led = led_named(chip, options->words[i]);
        if (led != NO_LED && options->json) {
            why_print_json(device, led, explain(self, device, led));
        } else if (led != NO_LED) {
            if (!has_heading) {
                cli_print_device(options->config.bus, device, chip);
            }
            has_heading = true;
            why_print_led(led, explain(self, device, led));
        }
        self->has_printed |= led != NO_LED;
    }
}

/// Which factors are dark, and for a mode also how it is cured. Not 0 for a dark LED.
static uint64_t cause_of(const lumisniff_explanation *explained) {
    uint32_t marks = 0;
    uint32_t cures = 0;
    for (size_t i = 0; i < explained->factor_count; i++) {
        const lumisniff_factor *factor = &explained->factors[i];
        // Counted from the end, a condition has the same place however many settings there are.
        marks |= (uint32_t)factor->dark
                 << (factor->kind == LUMISNIFF_SETTING ? i : LUMISNIFF_MOST_FACTORS - factor->kind);
        if (factor->dark && factor->setting.role == LUMI_FACTOR_MODE) {
            cures = cures << 4 | factor->cure;
        }
    }
    return (uint64_t)cures << 32 | marks;
}

static void print_tally(unsigned given, unsigned dark) {
    lumi_text *out = cli_output();
    if (given == 0) {
        lumi_text_add(out, "  No LED has been given a brightness.\n");
        return;
    }
    lumi_text_add(out, "  Of ");
    cli_add_count(out, given, "LED");
    lumi_text_add(out, " with a brightness, ");
    if (dark == 0) {
        lumi_text_add(out, "none");
    } else {
        lumi_text_add_number(out, dark);
    }
    lumi_text_add(out, dark > 1 ? " are dark.\n" : " is dark.\n");
}

/// `causes` has one for each LED, and 0 for those that need no explanation.
static void print_groups(asking *self, uint16_t device, uint64_t *causes, unsigned count) {
    unsigned *leds = cli_allocate(count, sizeof *leds);
    for (unsigned first = 0; first < count; first++) {
        const uint64_t cause = causes[first];
        size_t size = 0;
        for (unsigned led = first; cause != 0 && led < count; led++) {
            if (causes[led] == cause) {
                leds[size++] = led;
                causes[led] = 0;
            }
        }
        if (size != 0) {
            why_print_group(leds, size, explain(self, device, first));
        }
    }
    free(leds);
}

static void answer_dark(asking *self, uint16_t device, const lumi_chip_info *chip) {
    uint64_t *causes = cli_allocate(lumi_led_count(chip), sizeof *causes);
    unsigned given = 0;
    unsigned dark = 0;
    for (unsigned led = 0; led < lumi_led_count(chip); led++) {
        const lumisniff_explanation *explained = lumisniff_why_led(self->why, device, led);
        given += explained->has_brightness;
        if (explained->has_brightness && explained->current == 0) {
            dark++;
            causes[led] = cause_of(explained);
            if (self->options->json) {
                why_print_json(device, led, explained);
            }
        }
    }
    if (!self->options->json) {
        cli_print_device(self->options->config.bus, device, chip);
        print_groups(self, device, causes, lumi_led_count(chip));
        print_tally(given, dark);
    }
    self->has_printed = true;
    free(causes);
}

static void print_assumptions(const asking *self) {
    const lumisniff_config *config = &self->options->config;
    lumi_text *out = cli_output();
    if (self->blames_unwritten) {
        lumi_text_add(out, "What the capture never writes is taken to be as at power-on.\n");
    }
    if (config->bus == LUMISNIFF_LUMIBUS &&
        (config->fail_safe_mode == 0 || self->first == LUMISNIFF_NO_TIME)) {
        lumi_text_add(out,
                      "No watchdog was modelled: that takes --fsmd and a capture with times.\n");
    }
}

static int run(cli_options *options) {
    cli_require_chip(options);
    place_device(options);
    for (size_t i = 1; i < options->word_count; i++) {
        require_led(options, options->words[i]);
    }
    static asking self;
    self =
        (asking){options, cli_make_decoder(options, LUMISNIFF_WANT_STATE | LUMISNIFF_WANT_FINDINGS),
                 .first = LUMISNIFF_NO_TIME, .last = LUMISNIFF_NO_TIME};
    const size_t size = lumisniff_why_size(self.decoder);
    const lumi_status status =
        lumisniff_why_init(&self.why, cli_allocate(1, size), size, self.decoder);
    if (status != LUMI_OK) {
        cli_fail("%s", lumi_status_message(status));
    }
    const bool whole = cli_read_symbols(options, follow, &self);
    if (whole || self.first != LUMISNIFF_NO_TIME) {
        require_moment(&self);
    }
    for (uint16_t device = 0; device <= LUMISNIFF_LAST_DEVICE; device++) {
        const lumisniff_chip *chip = lumisniff_device_chip(self.decoder, device);
        if (chip != NULL && is_asked(options, device)) {
            (options->word_count > 1 ? answer_named : answer_dark)(&self, device, chip->info);
        }
    }
    if (self.has_printed && !options->json) {
        print_assumptions(&self);
    } else if (!self.has_printed && whole) {
        cli_warn("no such device takes part in the traffic; name one with --device ADDRESS");
    }
    why_print_caveats(&self.caveats, options);
    return whole ? CLI_CLEAN : CLI_FAILED;
}

const cli_command cli_why_command = {
    .name = "why",
    .arguments = "--chip NAME [OPTIONS] FILE [LED...]",
    .summary = "Show the factors of an LED's current, and which of them keep it dark",
    .help = "An LED is named as by state: OUT1, or SW1.CS1. Without one, it takes those that were\n"
            "given a brightness and are dark. Records count as decode gives them, from 1.\n\n"
            "Example:\n"
            "  echo '82 55 26 1F 2F 3F 74 80' | lumiwire why --chip is32lt3138 - OUT1\n",
    .takes = CLI_DECODES | CLI_TAKES_MODEL | CLI_TAKES_DEVICE | CLI_TAKES_AT | CLI_TAKES_MORE_WORDS,
    .run = run,
};

/// `send set`: reads the registers concerned, changes the named bits, and proves the result.
#include <cli/send.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <cli/message.h>
#include <cli/names.h>
#include <cli/number.h>

#define MOST_WORDS 128
#define LONGEST_RUN 16

typedef struct setting {
    const lumi_chip_info *chip;
    cli_master *master;
    uint8_t device;
    char chars[MOST_WORDS][64];
    char *words[MOST_WORDS];
    size_t count;
    cli_image image;
} setting;

static unsigned pwm_of_percent(const char *word, const char *value) {
    char number[16];
    char *end = NULL;
    snprintf(number, sizeof number, "%s", value);
    number[strcspn(number, ",")] = strchr(number, ',') != NULL ? '.' : '\0';
    const double percent = strtod(number, &end);
    if (end == number || strcmp(end, "%") != 0 || !(percent >= 0 && percent <= 100)) {
        cli_fail("%s: that is not 0%% to 100%%", word);
    }
    const unsigned pwm = (unsigned)(percent * (LUMIBUS_MAX_PWM + 1) / 100 + 0.5);
    return pwm < LUMIBUS_MAX_PWM ? pwm : LUMIBUS_MAX_PWM;
}

/// Copies the words, with OUT3=50% turned into PWM3=2048.
static void take_words(setting *self, const cli_options *options) {
    self->count = options->word_count - 1;
    if (self->count == 0 || self->count > MOST_WORDS) {
        cli_fail("set takes 1 to %d of NAME=VALUE, like OUT1=50%%", MOST_WORDS);
    }
    for (size_t i = 0; i < self->count; i++) {
        const char *word = options->words[i + 1];
        const char *equals = strchr(word, '=');
        char *copy = self->words[i] = self->chars[i];
        if (snprintf(copy, sizeof self->chars[i], "%s", word) >= (int)sizeof self->chars[i] - 8) {
            cli_fail("'%s' is too long for NAME=VALUE", word);
        }
        if (strncasecmp(word, "OUT", 3) != 0 ||
            equals != word + 3 + strspn(word + 3, "0123456789")) {
            continue;
        }
        const lumi_axis *outputs = &self->chip->columns;
        if (equals == word + 3 || strtoul(word + 3, NULL, 10) - outputs->first >= outputs->count) {
            cli_fail("%s: the %s has OUT%u to OUT%u", word, self->chip->name, outputs->first,
                     outputs->first + outputs->count - 1U);
        }
        memcpy(copy, "PWM", sizeof "PWM" - 1);
        if (strchr(equals, '%') != NULL) {
            snprintf(copy + (equals - word), 8, "=%u", pwm_of_percent(word, equals + 1));
        }
    }
}

static lumibus_frame frame_for(const setting *self, lumibus_type type, cli_range run) {
    return (lumibus_frame){(uint8_t)type, (uint8_t)run.size, .device = self->device,
                           .reg = (uint8_t)run.address, .data = &self->image.bytes[run.address]};
}

static const uint8_t *read_run(const setting *self, cli_range run) {
    const lumibus_frame command = frame_for(self, LUMIBUS_READ, run);
    cli_master_run(self->master, &command);
    return lumibus_link_data(&self->master->host.link);
}

static void send_and_print(const setting *self, lumibus_type type, cli_range run) {
    const lumibus_frame command = frame_for(self, type, run);
    cli_master_run(self->master, &command);
    cli_master_print(self->master, &command);
}

static bool next_run(const setting *self, cli_range *run) {
    *run = cli_next_assigned(&self->image, (size_t)run->address + run->size, LONGEST_RUN);
    return run->size != 0;
}

/// Returns the access bits of all the registers together.
static unsigned access_of(const setting *self, cli_range run) {
    unsigned access = 0;
    for (uint16_t i = 0; i < run.size; i++) {
        const unsigned own = lumi_regmap_at(self->chip->map, (uint16_t)(run.address + i))->access;
        if ((own & LUMI_WRITE) == 0 || (own & LUMI_ONE_TIME) != 0) {
            cli_fail("set: register 0x%02X is %s", run.address + i,
                     (own & LUMI_ONE_TIME) != 0 ? "one-time memory, which send never touches"
                                                : "no setting");
        }
        access |= own;
    }
    return access;
}

static bool reads_back(const setting *self, cli_range run) {
    const uint8_t *found = read_run(self, run);
    for (uint16_t i = 0; i < run.size; i++) {
        const uint16_t address = (uint16_t)(run.address + i);
        const lumi_registers *kind = lumi_regmap_at(self->chip->map, address);
        // A bit that acts, like WDT2CLR, need not stay.
        const lumi_field_info *feed = lumi_field_named(self->chip, "WDT2CLR");
        const unsigned acts = feed != NULL && lumi_field_address(feed->field) == address
                                  ? lumi_field_mask(feed->field)
                                  : 0;
        if ((kind->access & LUMI_VOLATILE) == 0 &&
            ((found[i] ^ self->image.bytes[address]) & kind->defined & ~acts) != 0) {
            cli_warn("set: register 0x%02X reads back as 0x%02X, not 0x%02X", address, found[i],
                     self->image.bytes[address]);
            return false;
        }
    }
    return true;
}

static void warn_of_dark_outputs(const setting *self) {
    for (size_t i = 0; i < self->count; i++) {
        const char *number = self->words[i] + 3;
        const int digits =
            strncasecmp(self->words[i], "PWM", 3) == 0 ? (int)strspn(number, "0123456789") : 0;
        char name[16];
        uint64_t pwm = 0;
        snprintf(name, sizeof name, "SCA%.*s", digits, number);
        if (digits != 0 && number[digits] == '=' && cli_try_integer(number + digits + 1, &pwm) &&
            pwm != 0 && *read_run(self, cli_registers(self->chip, name)) == 0) {
            cli_warn("OUT%s stays dark while its scaling is 0; set %s too", name + 3, name);
        }
    }
}

int cli_send_set(const cli_options *options, cli_master *master) {
    static setting self;
    self.chip = cli_send_chip(options);
    self.master = master;
    self.device = (uint8_t)options->device;
    take_words(&self, options);
    cli_assign(&self.image, self.chip, LUMI_WRITE, self.words, self.count);
    unsigned access = 0;
    for (cli_range run = {0, 0}; next_run(&self, &run);) {
        access |= access_of(&self, run);
    }

    cli_master_open(master, options, NULL);
    for (cli_range run = {0, 0}; next_run(&self, &run);) {
        memcpy(&self.image.bytes[run.address], read_run(&self, run), run.size);
    }
    cli_assign_more(&self.image, self.chip, LUMI_WRITE, self.words, self.count);
    for (cli_range run = {0, 0}; next_run(&self, &run);) {
        send_and_print(&self, LUMIBUS_WRITE, run);
        if (!reads_back(&self, run)) {
            return CLI_TRAFFIC_ERRORS;
        }
    }
    if ((access & LUMI_LATCHED) != 0) {
        send_and_print(&self, LUMIBUS_UPDATE, (cli_range){0, 0});
    }
    warn_of_dark_outputs(&self);
    return CLI_CLEAN;
}

#include <cli/commands/send_set.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include <cli/commands/lumibus_words.h>
#include <cli/commands/send_plan.h>
#include <cli/message.h>
#include <cli/names.h>
#include <cli/number.h>
#include <lumisniff/internal/catalog.h>

#define MOST_WORDS 128
#define LONGEST_RUN 16

typedef struct setting {
    const lumi_chip_info *info;
    const lumibus_chip *chip;
    cli_master *master;
    uint8_t device;
    char chars[MOST_WORDS][64];
    char *words[MOST_WORDS];
    size_t count;
    cli_image image;
    cli_writes held; ///< What was read before the change.
} setting;

// ---- Words ----

static unsigned pwm_of_percent(const char *word, const char *value) {
    double percent = 0;
    if (!cli_try_decimal(value, "%", 0, 100, &percent)) {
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
        const lumi_axis *outputs = &self->info->columns;
        if (equals == word + 3 || strtoul(word + 3, NULL, 10) - outputs->first >= outputs->count) {
            cli_fail("%s: the %s has OUT%u to OUT%u", word, self->info->name, outputs->first,
                     outputs->first + outputs->count - 1U);
        }
        memcpy(copy, "PWM", sizeof "PWM" - 1);
        if (strchr(equals, '%') != NULL) {
            snprintf(copy + (equals - word), 8, "=%u", pwm_of_percent(word, equals + 1));
        }
    }
}

/// Returns the access bits of all the named registers together.
static unsigned require_settings(const setting *self) {
    unsigned access = 0;
    for (cli_range one = {0, 0};
         (one = cli_next_assigned(&self->image, (size_t)one.address + one.size, 1)).size != 0;) {
        const unsigned own = lumi_regmap_at(self->info->map, one.address)->access;
        if ((own & LUMI_WRITE) == 0 || (own & LUMI_ONE_TIME) != 0) {
            cli_fail("set: register 0x%02X is %s", one.address,
                     (own & LUMI_ONE_TIME) != 0 ? "one-time memory, which send never touches"
                                                : "no setting");
        }
        access |= own;
    }
    return access;
}

// ---- The bus ----

static lumibus_frame frame_for(const setting *self, lumibus_type type, cli_range run) {
    return (lumibus_frame){(uint8_t)type, (uint8_t)run.size, .device = self->device,
                           .reg = (uint8_t)run.address};
}

static const uint8_t *read_run(const setting *self, cli_range run) {
    const lumibus_frame command = frame_for(self, LUMIBUS_READ, run);
    cli_master_run(self->master, &command);
    return lumibus_link_data(&self->master->host.link);
}

static void send_and_print(const setting *self, lumibus_type type, cli_range run,
                           const uint8_t *data) {
    lumibus_frame command = frame_for(self, type, run);
    command.data = data;
    cli_master_run(self->master, &command);
    cli_master_print(self->master, &command);
}

static bool next_run(const cli_writes *registers, cli_range *run) {
    *run = (cli_range){(uint16_t)(run->address + run->size), 0};
    while (run->address + run->size < LUMIBUS_REGISTER_COUNT && run->size < LONGEST_RUN) {
        if (registers->has[run->address + run->size]) {
            run->size++;
        } else if (run->size == 0) {
            run->address++;
        } else {
            break;
        }
    }
    return run->size != 0;
}

/// Reads what the plan needs, and applies the words to that.
static cli_writes read_and_change(setting *self) {
    cli_writes change;
    memcpy(change.has, self->image.assigned, sizeof change.has);
    memcpy(self->held.has, change.has, sizeof change.has);
    cli_plan_reads(self->chip, self->held.has);
    for (cli_range run = {0, 0}; next_run(&self->held, &run);) {
        memcpy(&self->held.bytes[run.address], read_run(self, run), run.size);
    }
    memcpy(self->image.bytes, self->held.bytes, sizeof self->held.bytes);
    cli_assign_more(&self->image, self->info, LUMI_WRITE, self->words, self->count);
    memcpy(change.bytes, self->image.bytes, sizeof change.bytes);
    return change;
}

static bool reads_back(const setting *self, cli_range run, const uint8_t *written) {
    const uint8_t *found = read_run(self, run);
    for (uint16_t i = 0; i < run.size; i++) {
        const uint16_t address = (uint16_t)(run.address + i);
        if (((found[i] ^ written[i]) & cli_lasting_bits(self->chip, address)) != 0) {
            cli_warn("set: register 0x%02X reads back as 0x%02X, not 0x%02X", address, found[i],
                     written[i]);
            return false;
        }
    }
    return true;
}

static bool write_and_verify(const setting *self, const cli_writes *writes) {
    for (cli_range run = {0, 0}; next_run(writes, &run);) {
        send_and_print(self, LUMIBUS_WRITE, run, &writes->bytes[run.address]);
        if (!reads_back(self, run, &writes->bytes[run.address])) {
            return false;
        }
    }
    return true;
}

// ---- Warnings ----

static uint8_t read_register(const setting *self, uint16_t address) {
    return *read_run(self, (cli_range){address, 1});
}

static void warn_of_watchdogs(const setting *self) {
    const lumibus_chip *chip = self->chip;
    const uint16_t address = lumi_field_address(chip->watchdog);
    const uint8_t watchdog = read_register(self, address);
    cli_warn("set: its watchdog is on, so fail-safe returns after %" PRIu32
             " ms without a frame (CMWTAP)",
             chip_watchdog_time(lumi_field_get(chip->watchdog, &watchdog, address)) / 1000);
    if (chip->window != 0) {
        const uint8_t window = read_register(self, chip->window);
        cli_warn("set: it also returns unless WDT2CLR is set every %" PRIu32 " to %" PRIu32
                 " ms (WDT2_MIN, WDT2_MAX)",
                 chip_window_opens(window) / 1000, chip_window_closes(window) / 1000);
    }
}

/// No register tells whether the FSMD strap enables the watchdogs. Only one that ran out proves it.
static void warn_of_fail_safe(const setting *self) {
    const lumibus_chip *chip = self->chip;
    const unsigned expired = lumibus_chip_flag_bits(chip, CHIP_FAIL_SAFE_FAULTS);
    // Up to CERRCNT: the link makes a read wait out the timeout if it is as long as the last one.
    const cli_range records = {chip->flags, (uint16_t)(chip->crc_errors + 1 - chip->flags)};
    if ((*read_run(self, records) & expired) != 0) {
        cli_warn("set: the chip is in fail-safe, where its PWM, scaling and GCC do not show; "
                 "`lumiwire send clear` ends that");
    } else if ((self->held.bytes[chip->flags] & expired) == 0) {
        return;
    }
    warn_of_watchdogs(self);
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
            pwm != 0 && *read_run(self, cli_registers(self->info, name)) == 0) {
            cli_warn("OUT%s stays dark while its scaling is 0; set %s too", name + 3, name);
        }
    }
}

// ---- The operation ----

int cli_send_set(const cli_options *options, cli_master *master) {
    static setting self;
    const lumisniff_chip *target = cli_lumibus_target(options);
    self.info = target->info;
    self.chip = lumisniff_lumibus_chip(target);
    self.master = master;
    self.device = (uint8_t)options->device;
    take_words(&self, options);
    cli_assign(&self.image, self.info, LUMI_WRITE, self.words, self.count);
    const bool latched = (require_settings(&self) & LUMI_LATCHED) != 0;

    cli_master_open(master, options, NULL);
    const cli_writes change = read_and_change(&self);
    cli_writes stages[CLI_STAGES];
    cli_plan_writes(self.chip, &self.held, &change, stages);
    for (size_t stage = 0; stage < CLI_STAGES; stage++) {
        if (!write_and_verify(&self, &stages[stage])) {
            return CLI_TRAFFIC_ERRORS;
        }
        if (stage == CLI_STAGE_DIM && latched) {
            send_and_print(&self, LUMIBUS_UPDATE, (cli_range){0, 0}, NULL);
        }
    }
    warn_of_dark_outputs(&self);
    warn_of_fail_safe(&self);
    return CLI_CLEAN;
}

#include <cli/commands/check_summary.h>

#include <cli/input.h>
#include <cli/output.h>
#include <lumisniff/internal/catalog.h>

/// Sets of lumisniff_depth.
enum {
    FOREIGN = 1U << LUMISNIFF_LEFT_ALONE,
    UNNAMED = 1U << LUMISNIFF_FRAMES_ONLY,
    CHECKED = UNNAMED | 1U << LUMISNIFF_IN_FULL
};

static bool is_among(const lumisniff_census *census, unsigned device, unsigned depths) {
    return device <= LUMISNIFF_LAST_DEVICE && (depths >> census->devices[device].depth & 1U) != 0;
}

static unsigned device_count(const lumisniff_census *census, unsigned depths) {
    unsigned count = 0;
    for (unsigned device = 0; device <= LUMISNIFF_LAST_DEVICE; device++) {
        count += is_among(census, device, depths);
    }
    return count;
}

static uint64_t foreign_operations(const lumisniff_census *census) {
    uint64_t count = 0;
    for (unsigned device = 0; device <= LUMISNIFF_LAST_DEVICE; device++) {
        count += is_among(census, device, FOREIGN) ? census->devices[device].operations : 0;
    }
    return count;
}

/// "devices 0x01 to 0x08, 0x15".
static void add_devices(lumi_text *out, lumisniff_bus bus, const lumisniff_census *census,
                        unsigned depths) {
    lumi_text_add(out, cli_device_word(bus));
    const char *separator = device_count(census, depths) > 1 ? "s " : " ";
    for (unsigned device = 0; device <= LUMISNIFF_LAST_DEVICE; device++) {
        if (!is_among(census, device, depths)) {
            continue;
        }
        lumi_text_add(out, separator);
        separator = ", ";
        cli_add_device_number(out, bus, (uint16_t)device);
        const unsigned first = device;
        while (is_among(census, device + 1, depths)) {
            device++;
        }
        if (device != first) {
            lumi_text_add(out, device == first + 1 ? ", " : " to ");
            cli_add_device_number(out, bus, (uint16_t)device);
        }
    }
}

static void add_checked(lumi_text *out, lumisniff_bus bus, const lumisniff_census *census) {
    lumi_text_add(out, "Checked ");
    cli_add_count(out, census->operations - foreign_operations(census) - census->unpaged,
                  "operation");
    if (device_count(census, CHECKED) != 0) {
        lumi_text_add(out, " of ");
        add_devices(out, bus, census, CHECKED);
    } else if (census->broadcasts != 0) {
        lumi_text_add(out, " that name no device");
    }
    if (census->first != LUMISNIFF_NO_TIME) {
        lumi_text_add(out, ", ");
        cli_add_span(out, census->first, census->last);
    }
    lumi_text_add(out, ".\n");
}

static bool could_be_foreign(const lumisniff_census *census, const lumisniff_chip *chip) {
    for (unsigned device = 0; device <= LUMISNIFF_LAST_DEVICE; device++) {
        if (is_among(census, device, FOREIGN) &&
            i2cmap_chip_has_device(lumisniff_i2cmap_chip(chip), device)) {
            return true;
        }
    }
    return false;
}

/// Only I2C is shared with other kinds of chips.
static void add_foreign(lumi_text *out, const lumisniff_census *census) {
    lumi_text_add(out, "Left alone: ");
    cli_add_count(out, foreign_operations(census), "operation");
    lumi_text_add(out, " of ");
    add_devices(out, LUMISNIFF_I2C, census, FOREIGN);
    for (uint16_t device = 0; device <= LUMISNIFF_LAST_DEVICE; device++) {
        const struct lumisniff_census_device *seen = &census->devices[device];
        // One refusal is what a scan gets.
        if (is_among(census, device, FOREIGN) && seen->errors > 1 &&
            seen->errors == seen->operations) {
            lumi_text_add(out, "; ");
            cli_add_device_number(out, LUMISNIFF_I2C, device);
            lumi_text_add(out, " refuses all ");
            lumi_text_add_number(out, (int64_t)seen->errors);
        }
    }
    const char *separator = "; there --chip ADDRESS=NAME could name ";
    const lumisniff_chip *chip = NULL;
    for (size_t i = 0; (chip = lumisniff_chip_at(i)) != NULL; i++) {
        if (chip->bus == LUMISNIFF_I2C && could_be_foreign(census, chip)) {
            lumi_text_add(out, separator);
            lumi_text_add(out, chip->info->name);
            separator = ", ";
        }
    }
    lumi_text_add(out, ".\n");
}

static void add_unnamed(lumi_text *out, const lumisniff_config *config,
                        const lumisniff_census *census) {
    if (device_count(census, UNNAMED) != 0) {
        lumi_text_add(out, "Left alone: the registers and LEDs of ");
        add_devices(out, config->bus, census, UNNAMED);
        lumi_text_add(out, ", which need --chip.\n");
    } else if (census->broadcasts != 0 && config->chip == NULL && config->placement_count == 0) {
        lumi_text_add(out, "Left alone: registers and LEDs, which need --chip.\n");
    }
}

/// NULL if the capture and the options give all that the bus's rules need.
static const char *rules_without_means(const lumisniff_config *config, bool has_times) {
    if (config->bus == LUMISNIFF_LUMIBUS && config->fail_safe_mode == 0) {
        return has_times ? "the watchdogs, which need --fsmd"
                         : "the watchdogs, which need --fsmd and a capture with times";
    }
    if (has_times) {
        return NULL;
    }
    return config->bus == LUMISNIFF_LUMIBUS
               ? "the watchdogs, which need a capture with times"
               : "waits and durations, which need a capture with times";
}

static void add_broadcast_only(lumi_text *out, const lumisniff_config *config,
                               const lumisniff_census *census) {
    const char *separator = "Only broadcasts reach ";
    for (size_t i = 0; i < config->placement_count && census->broadcast_writes != 0; i++) {
        if (census->devices[config->placements[i].device].operations == 0) {
            lumi_text_add(out, separator);
            cli_add_device(out, config->bus, config->placements[i].device);
            separator = ", ";
        }
    }
    lumi_text_add(out, *separator == ',' ? ".\n" : "");
}

/// False also if there is no model.
static bool is_all_dark(const lumisniff_decoder *decoder) {
    bool has_model = false;
    for (uint16_t device = 0; device <= LUMISNIFF_LAST_DEVICE; device++) {
        const lumisniff_chip *chip = lumisniff_device_chip(decoder, device);
        for (unsigned led = 0; chip != NULL && led < lumi_led_count(chip->info); led++) {
            if (lumisniff_led_current(decoder, device, led) != 0) {
                return false;
            }
            has_model = true;
        }
    }
    return has_model;
}

void cli_print_summary(const cli_options *options, const lumisniff_decoder *decoder) {
    const lumisniff_census *census = lumisniff_decoder_census(decoder);
    lumi_text *out = cli_output();
    add_checked(out, options->config.bus, census);
    add_broadcast_only(out, &options->config, census);
    if (device_count(census, FOREIGN) != 0) {
        add_foreign(out, census);
    }
    if (census->unpaged != 0) {
        lumi_text_add(out, "Left alone: ");
        cli_add_count(out, census->unpaged, "operation");
        lumi_text_add(out, " on a page that the capture does not tell.\n");
    }
    add_unnamed(out, &options->config, census);
    if (device_count(census, CHECKED) == 0 && census->broadcasts == 0) {
        return;
    }
    const char *rules = rules_without_means(&options->config, census->first != LUMISNIFF_NO_TIME);
    if (rules != NULL) {
        lumi_text_add(out, "Left alone: ");
        lumi_text_add(out, rules);
        lumi_text_add(out, ".\n");
    }
    if (!cli_input_is_waveform()) {
        lumi_text_add(out, "Left alone: the timing of the wires, which needs a waveform.\n");
    }
    if (is_all_dark(decoder)) {
        lumi_text_add(out,
                      "From power-on, this traffic ends with every LED dark: ask why for one.\n");
    }
}

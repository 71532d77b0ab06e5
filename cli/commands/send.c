#include <stdio.h>
#include <string.h>

#include <cli/commands/lumibus_words.h>
#include <cli/commands/send_set.h>
#include <cli/json.h>
#include <cli/leds.h>
#include <cli/message.h>
#include <cli/output.h>
#include <lumisniff/internal/catalog.h>

static cli_master master;

static void take_no_arguments(const cli_options *options) {
    if (options->word_count > 1) {
        cli_fail("%s takes no arguments, but '%s' follows", options->words[0], options->words[1]);
    }
}

static const lumi_chip_info *open_for_one(const cli_options *options) {
    take_no_arguments(options);
    const lumisniff_chip *chip = cli_lumibus_target(options);
    cli_master_open(&master, options, lumisniff_lumibus_chip(chip));
    return chip->info;
}

// ---- Frames ----

static int send_frames(const cli_options *options, lumibus_type type) {
    lumibus_frame frames[CLI_MOST_FRAMES];
    const size_t count = cli_lumibus_frames(options, type, frames);
    for (size_t i = 0; i < count; i++) {
        if (type == LUMIBUS_WRITE && frames[i].reg + frames[i].length > CHIP_FIRST_ONE_TIME) {
            cli_fail(
                "write: registers from 0xAD on lead to one-time memory, which send never touches");
        }
    }
    cli_master_open(&master, options, NULL);
    for (size_t i = 0; i < count; i++) {
        cli_master_run(&master, &frames[i]);
        cli_master_print(&master, &frames[i]);
    }
    return CLI_CLEAN;
}

static int scan(const cli_options *options) {
    bool present[LUMIBUS_DEVICE_COUNT];
    take_no_arguments(options);
    cli_master_open(&master, options, NULL);
    cli_master_finish(&master, lumibus_host_scan(&master.host, present));
    for (uint16_t device = 0; device < LUMIBUS_DEVICE_COUNT; device++) {
        lumi_text *out = cli_output();
        if (present[device] && options->json) {
            json_open(out, NULL, '{');
            json_number(out, "device", device);
            json_end_line(out);
        } else if (present[device]) {
            cli_add_device(out, LUMISNIFF_LUMIBUS, device);
            lumi_text_add_char(out, '\n');
        }
    }
    if (memchr(present, true, sizeof present) == NULL) {
        cli_warn("scan: no device answers; check the wiring and the supply");
        return CLI_TRAFFIC_ERRORS;
    }
    return CLI_CLEAN;
}

// ---- Faults ----

/// Prints the members of a set: a line if it has any, or a JSON array.
static void print_set(const cli_options *options, const char *label, uint32_t set,
                      const lumi_chip_info *leds_of) {
    lumi_text *out = cli_output();
    if (options->json) {
        json_open(out, label, '[');
    } else if (set != 0) {
        lumi_text_add(out, label);
        lumi_text_add_char(out, ':');
    }
    for (unsigned bit = 0; set >> bit != 0; bit++) {
        char chars[32];
        lumi_text name;
        lumi_text_init(&name, chars, sizeof chars);
        if ((set >> bit & 1U) == 0) {
            continue;
        }
        leds_of != NULL ? lumi_text_add_led(&name, leds_of, bit)
                        : lumi_text_add(&name, cli_fault_name(bit));
        if (options->json) {
            json_string(out, NULL, chars);
        } else {
            lumi_text_add_char(out, ' ');
            lumi_text_add(out, chars);
        }
    }
    options->json ? json_close(out, ']') : lumi_text_add(out, set != 0 ? "\n" : "");
}

static int show_faults(const cli_options *options, bool clear_first) {
    const lumi_chip_info *chip = open_for_one(options);
    lumibus_faults faults;
    if (clear_first) {
        // The way out of fail-safe rewrites the chip, so the host must know its settings.
        cli_master_finish(&master, lumibus_host_adopt(&master.host, &master.node));
        cli_master_finish(&master,
                          lumibus_host_clear_faults(&master.host, &master.node, LUMIBUS_FAULT_ALL));
    }
    cli_master_finish(&master, lumibus_host_read_faults(&master.host, &master.node, &faults));
    if (options->json) {
        json_open(cli_output(), NULL, '{');
        json_number(cli_output(), "device", options->device);
    }
    print_set(options, "flags", faults.flags, NULL);
    print_set(options, "open", faults.open, chip);
    print_set(options, "shorted", faults.shorted, chip);
    print_set(options, "single_shorted", faults.single_shorted, chip);
    if (options->json) {
        json_number(cli_output(), "crc_errors", faults.crc_errors);
        json_end_line(cli_output());
    }
    cli_flush();
    if (!options->json && faults.crc_errors != 0) {
        printf("crc_errors: %u\n", faults.crc_errors);
    } else if (!options->json && faults.flags == 0) {
        puts("No faults.");
    }
    return CLI_CLEAN;
}

// ---- The command ----

static int run(cli_options *options) {
    enum {
        SCAN,
        SET,
        FAULTS,
        CLEAR,
        FIRST_FRAME
    };
    static const char *const names[] = {"scan", "set",   "faults", "clear",
                                        "read", "write", "update", "reset"};
    static const lumibus_type types[] = {LUMIBUS_READ, LUMIBUS_WRITE, LUMIBUS_UPDATE,
                                         LUMIBUS_RESET};
    if (options->word_count == 0 || options->port == NULL) {
        cli_fail("send needs --port PATH and an operation; see lumiwire send --help");
    }
    if (options->config.bus != LUMISNIFF_LUMIBUS) {
        cli_fail("send is for LumiBus only");
    }
    cli_imply_device(options);
    const size_t operation = cli_choose("operation", options->words[0], names, LUMI_COUNT(names));
    switch (operation) {
    case SCAN:
        return scan(options);
    case SET:
        return cli_send_set(options, &master);
    case FAULTS:
    case CLEAR:
        return show_faults(options, operation == CLEAR);
    default:
        return send_frames(options, types[operation - FIRST_FRAME]);
    }
}

const cli_command cli_send_command = {
    .name = "send",
    .arguments = "--port PATH [OPTIONS] OPERATION [ARGUMENTS]",
    .summary = "Be the LumiBus host on a serial port",
    .help = "Operations:\n"
            "  scan                     list the devices that answer\n"
            "  set NAME=VALUE...        change only these, read them back, and send Update;\n"
            "                           OUT3=50% or OUT3=0x800 is that output's PWM\n"
            "  faults, clear            show the faults; clear them first\n"
            "  read REGISTER [COUNT]\n"
            "  write NAME=VALUE...      whole registers; bits not named get their reset value\n"
            "  write REGISTER BYTE...   bytes in hex, from that register on\n"
            "  update, reset\n"
            "The exit status is 1 if the bus or the device fails, and 2 if the port does.\n\n"
            "Example:\n"
            "  lumiwire send --port /dev/ttyUSB0 --chip 0x15=is32lt3138 set OUT1=50%\n",
    .takes = CLI_TAKES_CHIP | CLI_TAKES_TARGET | CLI_TAKES_PORT | CLI_TAKES_ECHO | CLI_TAKES_BAUD |
             CLI_TAKES_TIMEOUT | CLI_TAKES_JSON,
    .run = run,
};

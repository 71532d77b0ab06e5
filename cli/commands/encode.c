#include <cli/commands/encode.h>

#include <stdio.h>

#include <cli/json.h>
#include <cli/message.h>
#include <cli/output.h>

static bool wants_raw(const cli_options *options) {
    static const char *const formats[] = {"hex", "raw"};
    return options->to != NULL &&
           cli_choose("format", options->to, formats, LUMI_COUNT(formats)) == 1;
}

void cli_print_encoded(const cli_options *options, const char *line, const uint8_t *bytes,
                       size_t size) {
    static char chars[3 * LUMISNIFF_TEXT_CAPACITY];
    if (wants_raw(options)) {
        fwrite(bytes, 1, size, stdout);
        return;
    }
    if (line == NULL) {
        lumi_text text;
        lumi_text_init(&text, chars, sizeof chars);
        lumi_text_add_bytes(&text, bytes, size, ' ');
        line = chars;
    }
    cli_flush();
    if (options->json) {
        lumi_text *out = cli_output();
        json_open(out, NULL, '{');
        json_bytes(out, "data", bytes, size);
        json_string(out, "text", line);
        json_end_line(out);
    } else {
        puts(line);
    }
}

static int run(cli_options *options) {
    if (options->word_count == 0) {
        cli_fail("encode needs an operation; see lumiwire encode --help");
    }
    if (wants_raw(options) && (options->json || options->config.bus != LUMISNIFF_LUMIBUS)) {
        cli_fail("--to raw is for LumiBus only, and not with --json");
    }
    cli_imply_device(options);
    switch (options->config.bus) {
    case LUMISNIFF_VSB:
    case LUMISNIFF_SPI:
        cli_encode_vsb(options);
        break;
    case LUMISNIFF_I2C:
        cli_encode_i2cmap(options);
        break;
    default:
        cli_encode_lumibus(options);
        break;
    }
    return CLI_CLEAN;
}

const cli_command cli_encode_command = {
    .name = "encode",
    .arguments = "[OPTIONS] OPERATION [ARGUMENTS]",
    .summary = "Print the bytes on the wire for an operation",
    .help =
        "Operations:\n"
        "  write NAME=VALUE...      registers and fields; bits not named get their reset value\n"
        "  write REGISTER BYTE...   bytes in hex, from that register on\n"
        "  read REGISTER [COUNT]\n"
        "  update, reset\n"
        "LumiBus also has: bus-reset, ack, ack-fault, and response with the arguments of write.\n"
        "A chain also has clear, and 2:NAME=VALUE for its chip 2 alone.\n"
        "--to is hex, or for LumiBus raw.\n\n"
        "Example:\n"
        "  lumiwire encode --chip is32lt3138 --device 0x15 write PWM1=0x1FF PWM2=0x2F3\n",
    .takes = CLI_TAKES_CHIP | CLI_TAKES_TARGET | CLI_TAKES_CHAIN | CLI_TAKES_TO | CLI_TAKES_JSON,
    .run = run,
};

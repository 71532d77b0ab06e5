#include <cli/commands/encode.h>

#include <cli/message.h>

static int run(cli_options *options) {
    if (options->word_count == 0) {
        cli_fail("encode needs an operation; see lumiwire encode --help");
    }
    if (cli_wants_raw(options) && (options->json || options->config.bus != LUMISNIFF_LUMIBUS)) {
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
        "On I2C a NAME may be an LED, as SW1.CS1=255, or a byte of a series, as PWM+0x12=1.\n"
        "Reading an LED reads its PWM, in the first frame if there are several.\n"
        "--to is hex, or for LumiBus raw.\n\n"
        "Example:\n"
        "  lumiwire encode --chip is32lt3138 --device 0x15 write PWM1=0x1FF PWM2=0x2F3\n",
    .takes = CLI_TAKES_CHIP | CLI_TAKES_TARGET | CLI_TAKES_CHAIN | CLI_TAKES_TO | CLI_TAKES_JSON,
    .run = run,
};

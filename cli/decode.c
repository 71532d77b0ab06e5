#include <string.h>

#include <cli/input.h>
#include <cli/json.h>
#include <cli/output.h>

typedef struct decoding {
    const lumisniff_decoder *decoder;
    bool saw_error;
} decoding;

static const char *part_of(const decoding *self, const lumisniff_record *record,
                           lumisniff_part part) {
    static char chars[LUMISNIFF_TEXT_CAPACITY];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    lumisniff_describe(self->decoder, record, part, &text);
    return chars;
}

static void add_indented(lumi_text *out, const char *lines, size_t indent) {
    for (const char *end; (end = strchr(lines, '\n')) != NULL; lines = end + 1) {
        const size_t length = (size_t)(end + 1 - lines);
        if (out->capacity - out->length <= indent + length) {
            out = cli_output();
        }
        memset(out->chars + out->length, ' ', indent);
        memcpy(out->chars + out->length + indent, lines, length);
        out->length += indent + length;
    }
    out->chars[out->length] = '\0';
}

static void print_text(void *context, const lumisniff_record *record) {
    decoding *self = context;
    lumi_text *out = cli_output();
    const size_t indent = cli_add_place(out, record);
    if (record->error != LUMI_OK) {
        self->saw_error = true;
        cli_add_colour(out, CLI_RED);
        lumisniff_describe(self->decoder, record, LUMISNIFF_SUMMARY, out);
        cli_add_colour(out, CLI_PLAIN);
    } else {
        lumisniff_describe(self->decoder, record, LUMISNIFF_SUMMARY, out);
    }
    lumi_text_add_char(out, '\n');
    add_indented(out, part_of(self, record, LUMISNIFF_DETAILS), indent + 2);
}

static bool has(const lumisniff_record *record, unsigned member) {
    return (record->has & member) != 0;
}

static void add_if(lumi_text *out, bool present, const char *key, int64_t value) {
    if (present && value == LUMISNIFF_UNKNOWN) {
        json_null(out, key);
    } else if (present) {
        json_number(out, key, value);
    }
}

static void add_names(lumi_text *out, const lumisniff_record *record) {
    const lumi_chip_info *chip = record->chip->info;
    const lumi_register_info *reg = lumi_register_at(chip, record->address);
    if (reg != NULL) {
        json_string(out, "name", reg->name);
    }
    if (has(record, LUMISNIFF_HAS_DATA)) {
        json_fields(out, chip, record->address, record->data, record->data_size);
    }
}

static void print_json(void *context, const lumisniff_record *record) {
    decoding *self = context;
    lumi_text *out = cli_output();
    json_open(out, NULL, '{');
    json_string(out, "type", record->type);
    json_place(out, record);
    add_if(out, record->device != LUMI_NO_DEVICE, "device", record->device);
    if (has(record, LUMISNIFF_HAS_BROADCAST)) {
        json_bool(out, "broadcast", record->broadcast);
    }
    add_if(out, has(record, LUMISNIFF_HAS_COMMAND), "command", record->command);
    add_if(out, has(record, LUMISNIFF_HAS_PAGE), "page", record->page);
    add_if(out, has(record, LUMISNIFF_HAS_REG), "reg", record->reg);
    add_if(out, has(record, LUMISNIFF_HAS_LENGTH), "len", record->length);
    if (has(record, LUMISNIFF_HAS_DATA)) {
        json_bytes(out, "data", record->data, record->data_size);
    }
    if (has(record, LUMISNIFF_HAS_FAULT)) {
        json_bool(out, "fault", record->fault);
    }
    if (record->error != LUMI_OK) {
        self->saw_error = true;
        json_string(out, "error", lumi_status_name(record->error));
        add_if(out, has(record, LUMISNIFF_HAS_CRC), "crc", record->crc);
        add_if(out, has(record, LUMISNIFF_HAS_CRC), "crc_wanted", record->crc_wanted);
        const char *summary = part_of(self, record, LUMISNIFF_SUMMARY);
        const char *label_end = summary + strcspn(summary, " ");
        json_string(out, "message", label_end + strspn(label_end, " "));
    } else if (record->chip != NULL && has(record, LUMISNIFF_HAS_ADDRESS)) {
        add_names(out, record);
    }
    json_end_line(out);
}

static int run(cli_options *options) {
    lumisniff_decoder *decoder = cli_make_decoder(options, LUMISNIFF_WANT_OPERATIONS);
    decoding self = {decoder, false};
    if (!cli_read_records(options, decoder, options->json ? print_json : print_text, &self)) {
        return CLI_FAILED;
    }
    return self.saw_error ? CLI_TRAFFIC_ERRORS : CLI_CLEAN;
}

const cli_command cli_decode_command = {
    .name = "decode",
    .arguments = "[OPTIONS] FILE",
    .summary = "Show each operation on the bus, with its registers and fields",
    .help = "FILE is a capture, a serial port, or - for standard input.\n\n"
            "Example:\n"
            "  echo '82 55 26 1F 2F 3F 74 80' | lumiwire decode --chip is32lt3138 -\n",
    .takes = CLI_DECODES | CLI_TAKES_MODEL,
    .run = run,
};

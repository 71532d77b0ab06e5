#include <cli/records.h>

#include <string.h>

#include <cli/json.h>
#include <cli/output.h>

static const char *part_of(const lumisniff_decoder *decoder, const lumisniff_record *record,
                           lumisniff_part part) {
    static char chars[LUMISNIFF_TEXT_CAPACITY];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    lumisniff_describe(decoder, record, part, &text);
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

static void print_text(const lumisniff_decoder *decoder, const lumisniff_record *record) {
    lumi_text *out = cli_output();
    const size_t indent = cli_add_place(out, record);
    if (record->error != LUMI_OK) {
        cli_add_colour(out, CLI_RED);
        lumisniff_describe(decoder, record, LUMISNIFF_SUMMARY, out);
        cli_add_colour(out, CLI_PLAIN);
    } else {
        lumisniff_describe(decoder, record, LUMISNIFF_SUMMARY, out);
    }
    lumi_text_add_char(out, '\n');
    add_indented(out, part_of(decoder, record, LUMISNIFF_DETAILS), indent + 2);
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

static void print_json(const lumisniff_decoder *decoder, const lumisniff_record *record) {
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
        json_string(out, "error", lumi_status_name(record->error));
        add_if(out, has(record, LUMISNIFF_HAS_CRC), "crc", record->crc);
        add_if(out, has(record, LUMISNIFF_HAS_CRC), "crc_wanted", record->crc_wanted);
        const char *summary = part_of(decoder, record, LUMISNIFF_SUMMARY);
        const char *label_end = summary + strcspn(summary, " ");
        json_string(out, "message", label_end + strspn(label_end, " "));
    } else if (record->chip != NULL && has(record, LUMISNIFF_HAS_ADDRESS)) {
        add_names(out, record);
    }
    json_end_line(out);
}

void cli_print_record(const lumisniff_decoder *decoder, const lumisniff_record *record, bool json) {
    (json ? print_json : print_text)(decoder, record);
}

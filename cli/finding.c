#include <cli/finding.h>

#include <string.h>

#include <cli/json.h>
#include <cli/output.h>

static const char *const level_names[] = {"warning", "error"};

void cli_add_finding_json(lumi_text *out, const lumisniff_decoder *decoder,
                          const lumisniff_record *record) {
    char chars[LUMISNIFF_TEXT_CAPACITY];
    lumi_text message;
    lumi_text_init(&message, chars, sizeof chars);
    lumisniff_describe(decoder, record, LUMISNIFF_SUMMARY, &message);

    json_open(out, NULL, '{');
    json_string(out, "code", record->finding_info->code);
    json_string(out, "level", level_names[record->finding.level]);
    json_place(out, record);
    if (record->device == LUMI_NO_DEVICE) {
        json_null(out, "device");
    } else {
        json_number(out, "device", record->device);
    }
    json_string(out, "message", chars);
    if (record->finding.cut != LUMI_CUT_NONE) {
        json_string(out, "cut", record->finding.cut == LUMI_CUT_START ? "start" : "end");
    }
    json_end_line(out);
}

void cli_add_finding(lumi_text *out, lumisniff_bus bus, const lumisniff_decoder *decoder,
                     const lumisniff_record *record) {
    cli_add_place(out, record);
    cli_add_colour(out, record->finding.level == LUMI_LEVEL_ERROR ? CLI_RED : CLI_YELLOW);
    lumi_text_add(out, level_names[record->finding.level]);
    lumi_text_add(out, " [");
    lumi_text_add(out, record->finding_info->code);
    lumi_text_add(out, "]");
    cli_add_colour(out, CLI_PLAIN);
    if (record->device != LUMI_NO_DEVICE) {
        lumi_text_add_char(out, ' ');
        cli_add_device(out, bus, record->device);
    }
    lumi_text_add(out, ": ");
    lumisniff_describe(decoder, record, LUMISNIFF_SUMMARY, out);
    lumi_text_add_char(out, '\n');
}

bool cli_has_code(const lumisniff_record *record, const char *const *codes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (strcmp(record->finding_info->code, codes[i]) == 0) {
            return true;
        }
    }
    return false;
}

#include <cli/commands/why_caveats.h>

#include <cli/finding.h>
#include <cli/message.h>
#include <cli/output.h>

static bool is_caveat(const lumisniff_record *record) {
    static const char *const codes[] = {"chip-fault", "fail-safe",    "no-response",
                                        "no-traffic", "out-of-step",  "power-lost",
                                        "read-back",  "wrong-address"};
    return record->finding.level == LUMI_LEVEL_ERROR ||
           cli_has_code(record, codes, LUMI_COUNT(codes));
}

void why_note_finding(why_caveats *self, const cli_options *options,
                      const lumisniff_decoder *decoder, const lumisniff_record *record) {
    const bool is_of_another = options->device != LUMI_NO_DEVICE &&
                               record->device != LUMI_NO_DEVICE &&
                               record->device != options->device;
    if (is_of_another || !is_caveat(record) || self->count == WHY_MOST_CAVEATS ||
        cli_has_code(record, self->codes, self->count)) {
        return;
    }
    lumi_text line;
    lumi_text_init(&line, self->lines[self->count], sizeof self->lines[self->count]);
    self->codes[self->count++] = record->finding_info->code;
    if (options->json) {
        lumi_text_add(&line, "[");
        lumi_text_add(&line, record->finding_info->code);
        lumi_text_add(&line, "] ");
        lumisniff_describe(decoder, record, LUMISNIFF_SUMMARY, &line);
    } else {
        cli_add_finding(&line, options->config.bus, decoder, record);
    }
}

void why_print_caveats(const why_caveats *self, const cli_options *options) {
    static const char heading[] = "The chips may differ from their models, since check finds:";
    for (size_t i = 0; i < self->count; i++) {
        if (options->json) {
            cli_warn("%s %s", heading, self->lines[i]);
            continue;
        }
        lumi_text *out = cli_output();
        lumi_text_add(out, i == 0 ? heading : "");
        lumi_text_add(out, i == 0 ? "\n  " : "  ");
        lumi_text_add(out, self->lines[i]);
    }
}

#include <string.h>

#include <cli/commands/check_summary.h>
#include <cli/input.h>
#include <cli/json.h>
#include <cli/output.h>

typedef struct checking {
    const cli_options *options;
    const lumisniff_decoder *decoder;
    uint64_t counts[2]; ///< By lumi_level.
    uint64_t allowed;
    bool has_cause; ///< A finding was shown that says why nothing could be checked.
} checking;

static const char *const level_names[] = {"warning", "error"};

static void print_json(const checking *self, const lumisniff_record *record, lumi_text *out) {
    char chars[LUMISNIFF_TEXT_CAPACITY];
    lumi_text message;
    lumi_text_init(&message, chars, sizeof chars);
    lumisniff_describe(self->decoder, record, LUMISNIFF_SUMMARY, &message);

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

static void print_text(const checking *self, const lumisniff_record *record, lumi_text *out) {
    cli_add_place(out, record);
    cli_add_colour(out, record->finding.level == LUMI_LEVEL_ERROR ? CLI_RED : CLI_YELLOW);
    lumi_text_add(out, level_names[record->finding.level]);
    lumi_text_add(out, " [");
    lumi_text_add(out, record->finding_info->code);
    lumi_text_add(out, "]");
    cli_add_colour(out, CLI_PLAIN);
    if (record->device != LUMI_NO_DEVICE) {
        lumi_text_add_char(out, ' ');
        cli_add_device(out, self->options->config.bus, record->device);
    }
    lumi_text_add(out, ": ");
    lumisniff_describe(self->decoder, record, LUMISNIFF_SUMMARY, out);
    lumi_text_add_char(out, '\n');
}

static void print_finding(void *context, const lumisniff_record *record) {
    checking *self = context;
    const char *code = record->finding_info->code;
    if (self->has_cause && record->device == LUMI_NO_DEVICE && strcmp(code, "no-traffic") == 0) {
        return;
    }
    if (cli_allows(self->options, code)) {
        self->allowed++;
        return;
    }
    self->has_cause |=
        record->finding.level == LUMI_LEVEL_ERROR || record->device != LUMI_NO_DEVICE;
    self->counts[record->finding.level]++;
    (self->options->json ? print_json : print_text)(self, record, cli_output());
}

static void print_verdict(const checking *self) {
    lumi_text *out = cli_output();
    if (self->counts[LUMI_LEVEL_ERROR] + self->counts[LUMI_LEVEL_WARNING] == 0) {
        lumi_text_add(out, "No findings");
    } else {
        cli_add_count(out, self->counts[LUMI_LEVEL_ERROR], "error");
        lumi_text_add(out, ", ");
        cli_add_count(out, self->counts[LUMI_LEVEL_WARNING], "warning");
    }
    if (self->allowed != 0) {
        lumi_text_add(out, " beyond the ");
        lumi_text_add_number(out, (int64_t)self->allowed);
        lumi_text_add(out, " that --allow dropped");
    }
    lumi_text_add(out, ".\n");
}

static int run(cli_options *options) {
    options->lists_doubts = true;
    lumisniff_decoder *decoder = cli_make_decoder(
        options, LUMISNIFF_WANT_FINDINGS | (options->json ? 0U : LUMISNIFF_WANT_STATE));
    checking self = {.options = options, .decoder = decoder};
    if (!cli_read_records(options, decoder, print_finding, &self)) {
        return CLI_FAILED;
    }
    if (!options->json) {
        cli_print_summary(options, decoder);
        print_verdict(&self);
    }
    const bool fails = self.counts[LUMI_LEVEL_ERROR] != 0 ||
                       (options->strict && self.counts[LUMI_LEVEL_WARNING] != 0);
    return fails ? CLI_TRAFFIC_ERRORS : CLI_CLEAN;
}

const cli_command cli_check_command = {
    .name = "check",
    .arguments = "[OPTIONS] FILE",
    .summary = "Say what the traffic does wrong, why it matters and what to do",
    .help =
        "An error is something that the chip would refuse or lose, and makes the exit status 1.\n"
        "A warning is legal, but probably not what was meant.\n"
        "The last lines say what was checked, and what was left alone.\n\n"
        "Example:\n"
        "  echo '82 55 26 1F 2F 3F 74 80' | lumiwire check --chip is32lt3138 -\n",
    .takes = CLI_DECODES | CLI_TAKES_MODEL | CLI_TAKES_VERDICT,
    .run = run,
};

#include <cli/commands/encode_print.h>

#include <stdio.h>

#include <cli/json.h>
#include <cli/message.h>
#include <cli/output.h>

bool cli_wants_raw(const cli_options *options) {
    static const char *const formats[] = {"hex", "raw"};
    return options->to != NULL &&
           cli_choose("format", options->to, formats, LUMI_COUNT(formats)) == 1;
}

void cli_print_encoded(const cli_options *options, const char *line, const uint8_t *bytes,
                       size_t size) {
    static char chars[3 * LUMISNIFF_TEXT_CAPACITY];
    if (cli_wants_raw(options)) {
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

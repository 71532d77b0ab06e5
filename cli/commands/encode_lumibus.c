#include <cli/commands/encode.h>

#include <cli/commands/lumibus_words.h>
#include <cli/message.h>

void cli_encode_lumibus(const cli_options *options) {
    static const char *const names[] = {"write",    "read",      "update", "reset",
                                        "response", "bus-reset", "ack",    "ack-fault"};
    static const lumibus_type types[] = {LUMIBUS_WRITE, LUMIBUS_READ,     LUMIBUS_UPDATE,
                                         LUMIBUS_RESET, LUMIBUS_RESPONSE, LUMIBUS_BUS_RESET,
                                         LUMIBUS_ACK,   LUMIBUS_ACK};
    const size_t operation = cli_choose("operation", options->words[0], names, LUMI_COUNT(names));
    lumibus_frame frames[CLI_MOST_FRAMES];
    const size_t count = cli_lumibus_frames(options, types[operation], frames);
    frames[0].fault = lumi_same_name(names[operation], "ack-fault");
    for (size_t i = 0; i < count; i++) {
        uint8_t bytes[LUMIBUS_MAX_FRAME];
        size_t size = 0;
        if (lumibus_encode(&frames[i], bytes, sizeof bytes, &size) == LUMI_OK) {
            cli_print_encoded(options, frames[i].type == LUMIBUS_BUS_RESET ? "BREAK 55" : NULL,
                              bytes, size);
        }
    }
}

// The bytes of a serial line, as they are.
#include <capture/internal/format.h>

static bool claims_bytes(capture_input *input, const capture_content *content) {
    (void)input;
    return content->kind == CAPTURE_CONTENT_BINARY;
}

static bool read_bytes(void *state, capture_input *input, lumisniff_symbol *symbol) {
    capture_source *source = &input->source;
    (void)state;
    if (!capture_may_be_on(input, LUMISNIFF_LUMIBUS)) {
        return capture_fail(input,
                            "raw bytes do not show where transfers begin and end on %s; give hex "
                            "text with a line for each, or a waveform",
                            lumisniff_bus_name(input->options.bus));
    }
    if (!capture_need_bus(input, LUMISNIFF_LUMIBUS) ||
        (source->start == source->end && !capture_source_more(source))) {
        return false;
    }
    *symbol = (lumisniff_symbol){.kind = LUMISNIFF_BYTES,
                                 .time = LUMISNIFF_NO_TIME,
                                 .end = LUMISNIFF_NO_TIME,
                                 .bytes = source->bytes + source->start,
                                 .size = source->end - source->start};
    source->start = source->end;
    return true;
}

const capture_format capture_raw_format = {
    .name = "raw",
    .summary = "the bytes of a LumiBus line, as they are",
    .claims_bytes = claims_bytes,
    .read = read_bytes,
};

#include <capture/internal/format.h>
#include <capture/sr/sr.h>

static bool claims_bytes(capture_input *input, const capture_content *content) {
    (void)input;
    return content->kind == CAPTURE_CONTENT_ZIP;
}

static bool read_session(void *state, capture_input *input, lumisniff_symbol *symbol) {
    capture_sr **session = state;
    if (*session == NULL && (*session = capture_sr_open(&input->source)) == NULL) {
        return capture_fail(input, "out of memory");
    }
    capture_sr_read(*session, symbol);
    if (symbol->kind == LUMISNIFF_END && capture_sr_error(*session) != NULL) {
        capture_fail(input, "%s", capture_sr_error(*session));
    }
    return symbol->kind != LUMISNIFF_END;
}

static void close_session(void *state) {
    capture_sr **session = state;
    if (*session != NULL) {
        capture_sr_close(*session);
    }
}

const capture_format capture_sr_format = {
    .name = "sr",
    .summary = "a session of sigrok or PulseView",
    .claims_bytes = claims_bytes,
    .size = sizeof(capture_sr *),
    .read = read_session,
    .close = close_session,
};

#include <capture/internal/format.h>
#include <capture/sr/sr.h>

static bool claims_bytes(capture_input *input, const capture_content *content) {
    (void)input;
    return content->kind == CAPTURE_CONTENT_ZIP &&
           (capture_archive_has(content->archive, "version") ||
            capture_archive_has(content->archive, "metadata"));
}

static void step(void *state, capture_input *input) {
    capture_sr **session = state;
    if (*session != NULL) {
        capture_sr_step(*session);
    } else if ((*session = capture_sr_open(input)) == NULL) {
        capture_fail(input, "out of memory");
    }
}

static void close_session(void *state) {
    capture_sr_close(*(capture_sr **)state);
}

const capture_format capture_sr_format = {
    .name = "sr",
    .summary = "a session of sigrok or PulseView",
    .claims_bytes = claims_bytes,
    .size = sizeof(capture_sr *),
    .step = step,
    .close = close_session,
};

/// A format: how to know it and how to read it. formats.c lists them, and from that list come
/// recognition, --from and the help.
#ifndef CAPTURE_INTERNAL_FORMAT_H
#define CAPTURE_INTERNAL_FORMAT_H

#include <capture/formats.h>
#include <capture/internal/content.h>
#include <capture/internal/parser.h>

struct capture_format {
    const char *name;
    const char *summary;

    // A binary format has the first of these, and a text format the second. They use nothing up.

    bool (*claims_bytes)(capture_input *input, const capture_content *content);
    /// Whether only this format has such a line near its top. It is trimmed, and not empty.
    bool (*claims_line)(scan_span line);
    /// The same for the start of a line that is too long to look at. May be NULL.
    bool (*claims_long_line)(scan_span start);
    /// Where one line cannot tell: looks at more of the text after a claim. Such a format is asked
    /// before the others. May be NULL.
    bool (*confirms_claim)(capture_text *text);

    size_t size; ///< Of its state, which starts as zeros.

    // It has one of these two.

    /// Reads a little, such as a word or a line, into the input's queue or waveform, or ends the
    /// input. Once it has queued something it waits for no text beyond the current line, so that
    /// live input is not held up.
    void (*step)(void *state, capture_input *input);
    /// Gives the next symbol itself; false at the end.
    bool (*read)(void *state, capture_input *input, lumisniff_symbol *symbol);

    /// After a waveform's last step, when its bus and pins are final: may raise doubts. May be
    /// NULL.
    void (*conclude)(void *state, capture_input *input);
    /// Frees what the state holds. May be NULL.
    void (*close)(void *state);
};

static inline bool capture_format_is_text(const capture_format *format) {
    return format->claims_line != NULL;
}

/// The format of a file that is no text; NULL, and the input has failed, if none claims it.
const capture_format *capture_recognise_bytes(capture_input *input, capture_content content);

/// The format of a text, by its first lines, which stay unused.
const capture_format *capture_recognise_text(capture_text *text);

#endif

// The bytes of a serial line, as they are.
#include <capture/internal/foreign.h>
#include <capture/internal/format.h>
#include <lumibus/frame.h>

/// How far it looks for good frames.
#define LOOK_AHEAD 32768U
/// A good frame begins at a few places in a million of random bytes. So one that follows only the
/// end of a frame is no chance, nor is one this near to another.
#define NEAR 64U
/// How far it looks at frames that are damaged.
#define SHAPE_WINDOW 512U
/// Breaks or sync bytes in a row. More of one value are the samples of an idle line.
#define MOST_LONE_BYTES 4U

typedef enum likeness {
    UNLIKE_FRAMES,
    LIKE_FRAMES,
    ALL_FRAMES
} likeness;

/// A CRC in the wrong bit order is as unlikely by chance as a right one.
static bool is_good(const uint8_t *bytes, size_t size) {
    lumibus_frame frame;
    if (size < 4 || lumibus_frame_size(bytes[0]) != size || bytes[1] != lumibus_id(bytes[1])) {
        return false;
    }
    const lumi_status status = lumibus_decode(bytes, size, &frame);
    return status == LUMI_OK || status == LUMI_ERROR_CRC_UNREVERSED ||
           status == LUMI_ERROR_CRC_REVERSED;
}

/// Where a good frame begins that ends at `end`; `end` if none does.
static size_t good_frame_before(const uint8_t *bytes, size_t end) {
    for (size_t size = 4; size <= end && size <= LUMIBUS_MAX_FRAME; size++) {
        if (is_good(bytes + end - size, size)) {
            return end - size;
        }
    }
    return end;
}

/// Whether a frame has its ID or its CRC right, and is no pattern of two values.
static bool is_damaged_frame(const uint8_t *bytes, size_t size) {
    lumibus_frame frame;
    bool is_varied = false;
    for (size_t i = 2; i < size; i++) {
        is_varied |= bytes[i] != bytes[0] && bytes[i] != bytes[1];
    }
    const bool is_blank = bytes[0] == 0 && bytes[1] == 0;
    return bytes[1] == lumibus_id(bytes[1])
               ? is_varied || size == 4
               : !is_blank && lumibus_decode(bytes, size, &frame) == LUMI_ERROR_PARITY;
}

/// How many bytes at the start could be traffic: a frame, ACKs, or half a bus reset.
static size_t piece_size(const uint8_t *bytes, size_t left) {
    const size_t size = lumibus_frame_size(bytes[0]);
    // A response can begin as a bus reset does.
    const bool is_reset = left > 1 && bytes[0] == 0 && bytes[1] == LUMIBUS_SYNC;
    if (size >= 4 && size <= left && !is_reset && is_damaged_frame(bytes, size)) {
        return size;
    }
    size_t run = 1;
    while (run < left && run <= MOST_LONE_BYTES && bytes[run] == bytes[0]) {
        run++;
    }
    const bool is_lone = (bytes[0] == 0 || bytes[0] == LUMIBUS_SYNC) && run <= MOST_LONE_BYTES;
    return size == 1 || is_lone ? run : 0;
}

static bool begins_frame(const uint8_t *bytes, size_t left) {
    return lumibus_frame_size(bytes[0]) > left && (left == 1 || bytes[1] == lumibus_id(bytes[1]));
}

/// Traffic may begin inside a frame and end inside one, but between them little is unexplained.
static likeness likeness_of(const uint8_t *bytes, size_t size) {
    size_t before = 0;
    size_t explained = 0;
    size_t between = 0;
    for (size_t at = 0; at < size;) {
        const size_t piece = piece_size(bytes + at, size - at);
        if (piece == 0 && (at == 0 || explained > 0) && begins_frame(bytes + at, size - at)) {
            explained += at == 0;
            break;
        }
        explained += piece;
        *(explained == 0 ? &before : &between) += piece == 0;
        at += piece > 0 ? piece : 1;
    }
    if (explained == size && size < SHAPE_WINDOW) {
        return ALL_FRAMES;
    }
    return explained > 0 && before < LUMIBUS_MAX_FRAME && before <= explained &&
                   between * 16 <= explained
               ? LIKE_FRAMES
               : UNLIKE_FRAMES;
}

static bool doubt(capture_input *input, const char *cause) {
    capture_doubt_raise(&input->doubts, CAPTURE_DOUBT_BYTES,
                        "The file was taken for the raw bytes of a LumiBus line, though %s. If it "
                        "is that, give --from raw; if not, export the capture as VCD or CSV.",
                        cause);
    return true;
}

static bool claims_by_shape(capture_input *input, size_t size) {
    const uint8_t *const bytes = input->source.bytes;
    const likeness found =
        capture_foreign_by_hint(bytes, size) != NULL ? UNLIKE_FRAMES : likeness_of(bytes, size);
    return found == ALL_FRAMES ||
           (found == LIKE_FRAMES && doubt(input, "it begins with no good frame"));
}

/// It waits for no byte beyond the evidence, so that a pipe is live.
static bool claims_bytes(capture_input *input, const capture_content *content) {
    capture_source *source = &input->source;
    if (content->kind != CAPTURE_CONTENT_BINARY) {
        return false;
    }
    size_t size = 0;
    size_t good_start = 0; // Of the last good frame.
    size_t good_end = 0;
    while (size < LOOK_AHEAD && capture_source_await(source, size + 1)) {
        const size_t start = good_frame_before(source->bytes, ++size);
        if (start < size) {
            if (start < (good_end > 0 ? good_end + NEAR : LUMIBUS_MAX_FRAME)) {
                return true;
            }
            good_start = start;
            good_end = size;
        }
        if (size == SHAPE_WINDOW && claims_by_shape(input, size)) {
            return true;
        }
    }
    const size_t tail = size - good_start < SHAPE_WINDOW ? size - good_start : SHAPE_WINDOW;
    return (size < SHAPE_WINDOW && claims_by_shape(input, size)) ||
           (good_end > 0 && size < LOOK_AHEAD &&
            likeness_of(source->bytes + good_start, tail) != UNLIKE_FRAMES &&
            doubt(input, "its good frames are so few that they could be chance"));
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

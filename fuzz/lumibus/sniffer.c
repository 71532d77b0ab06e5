/// The sniffer accounts for every byte, in any split and either build; what it calls good is good
/// by the reference, and it passes over no good frame.
#include <fuzz/lumibus/script.h>
#include <lumibus/describe.h>
#include <lumibus/is32lt3132.h>
#include <test/support/lumibus_builds.h>

enum {
    CAPACITY = 1024
};

static uint8_t stream[CAPACITY + 37];
static uint8_t marks[CAPACITY + 38];

static size_t until_break(size_t at, size_t size) {
    size_t end = at + 1;
    while (end < size && (marks[end] & MARK_BREAK) == 0) {
        end++;
    }
    return end - at;
}

static void check_error(const lumibus_event *event, size_t size) {
    for (size_t i = 0; i < event->size; i++) {
        REQUIRE(!reference_is_frame(event->bytes + i, until_break(event->offset + i, size)));
    }
    REQUIRE(event->status != LUMI_ERROR_CRC || event->crc != event->crc_wanted);
}

static void check_frame(const lumibus_event *event, const lumibus_event *before,
                        const lumibus_event *command) {
    const lumibus_frame *frame = &event->frame;
    if (frame->type == LUMIBUS_BUS_RESET) {
        REQUIRE(event->bytes[event->size - 1] == 0x55);
        REQUIRE(event->size == 1 ? (marks[event->offset] & MARK_BREAK) != 0 : event->bytes[0] == 0);
    } else if (frame->type == LUMIBUS_ACK) {
        REQUIRE(before != NULL && before == command && before->bytes[0] < 0xA0);
        REQUIRE(frame->device == before->bytes[1] % 64 &&
                frame->fault == (event->bytes[0] == 0x7E));
    } else {
        REQUIRE(reference_is_frame(event->bytes, event->size));
        REQUIRE(event->size == reference_size(event->bytes[0]) &&
                frame->device == event->bytes[1] % 64);
    }
    if (frame->type == LUMIBUS_RESPONSE && event->paired) {
        REQUIRE(command != NULL && command->bytes[0] == (0xC0 | event->bytes[0]));
        REQUIRE(command->bytes[1] == event->bytes[1] && command->bytes[2] == frame->reg);
    }
}

static void check_events(const sniffed *seen, size_t size) {
    const lumibus_event *command = NULL;
    for (size_t i = 0; i < seen->count; i++) {
        const lumibus_event *event = &seen->events[i];
        if (event->status != LUMI_OK) {
            check_error(event, size);
        } else {
            check_frame(event, i != 0 ? event - 1 : NULL, command);
            command = event->bytes[0] >= 0x80 ? event : command;
        }
        char chars[256];
        lumi_text text;
        lumi_text_init(&text, chars, sizeof chars);
        lumibus_describe(&text, event, &is32lt3132_info);
        REQUIRE(text.length != 0 && !text.truncated);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t data_size) {
    fuzz_input input = {data, data_size};
    const size_t piece = 1U + fuzz_byte(&input) % 100;
    size_t size = 0;
    memset(marks, 0, sizeof marks);
    while (input.size != 0 && size < CAPACITY) {
        const uint8_t mark = fuzz_byte(&input);
        const size_t added = script_bytes(&input, stream + size);
        size += added;
        marks[size - mark / 8 % (added + 1)] |= (mark & 4) != 0 ? mark & 3 : 0;
    }
    const sniffed whole = sniff(&fast_build, stream, marks, size, sizeof stream);
    const sniffed split = sniff(&fast_build, stream, marks, size, piece);
    const sniffed small = sniff(&small_build, stream, marks, size, 101 - piece);
    REQUIRE(same_events(&whole, &split) && same_events(&whole, &small));
    check_events(&whole, size);
    free(whole.events);
    free(split.events);
    free(small.events);
    return 0;
}

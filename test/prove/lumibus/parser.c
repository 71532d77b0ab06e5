/// Proves: lumibus/parser.c
/// Uses: lumibus/frame.c lumibus/wire.c
/// Eva if LUMI_FAST=1: -eva-use-spec wire_crc
#include <test/prove/prove.h>

#include <lumibus/parser.h>

static lumibus_parser parser;

static void invariant(direction way) {
    RANGE(way, parser.held_, 0, LUMIBUS_MAX_FRAME - 1);
}

static void feed(int64_t size) {
    lumibus_event event;
    const uint8_t *bytes = any_bytes(size);
    use(lumibus_parser_feed(&parser, bytes, length_of(size), &event));
    use(event.status);
}

int main(void) {
    lumibus_parser_init(&parser);
    invariant(CHECK);

    scramble(&parser, sizeof parser);
    invariant(ENTER);
    const int64_t size = any_in(0, ANY_LENGTH);
    //@ split size;
    feed(size);
    invariant(CHECK);
    return 0;
}

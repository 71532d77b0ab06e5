#include <criterion/criterion.h>

#include <lumibus/describe.h>
#include <lumibus/parser.h>
#include <test/support/lumibus_reference.h>

static lumibus_parser parser;

static const char *trace(const char *hex, size_t piece) {
    static char chars[512];
    lumi_text text;
    lumi_text_init(&text, chars, sizeof chars);
    uint8_t bytes[128];
    const size_t size = reference_hex(bytes, hex);
    for (size_t at = 0; at < size;) {
        lumibus_event event;
        at +=
            lumibus_parser_feed(&parser, bytes + at, size - at < piece ? size - at : piece, &event);
        if (event.status != LUMI_PENDING) {
            cr_assert_arr_eq(event.bytes, bytes + at - event.size, event.size);
            lumi_text_add(&text, lumibus_type_name(event.frame.type));
            lumi_text_add(&text, event.status == LUMI_OK ? "" : "!");
            lumi_text_add(&text, event.status == LUMI_OK ? "" : lumi_status_name(event.status));
            lumi_text_add(&text, " ");
        }
    }
    return chars;
}

Test(parser, takes_frames_by_their_headers_in_any_pieces) {
    for (size_t piece = 1; piece < 40; piece++) {
        lumibus_parser_init(&parser);
        cr_assert_str_eq(
            trace("82 55 26 1F 2F 3F 74 80  7F  FF  C1 A3 57 68 F3  01 A3 00 00 8F 7B"
                  "  98 00 6B C0  B8 55 B2 3F",
                  piece),
            "write ack none!bad-length read!crc response update!parity update!broadcast-id ");
        cr_assert(parser.header_errors == 1 && parser.crc_errors == 1 && parser.id_errors == 2);
    }
}

Test(parser, never_finds_a_frame_inside_a_bad_one) {
    cr_assert_str_eq(trace("83 55 26  BE BF 30 10  00 00", 64), "write!crc ");
}

Test(parser, restart_drops_an_unfinished_frame) {
    cr_assert_str_eq(trace("82 55 26", 64), "");
    cr_assert_eq(lumibus_parser_held(&parser), 3);
    lumibus_parser_restart(&parser);
    cr_assert_str_eq(trace("BE BF 30 10", 64), "reset ");
}

Test(parser, fits_in_64_bytes) {
    cr_assert_leq(sizeof parser, 64);
}

/// Finding the bus of hex text and logs from their content.
#include <test/capture/expect.h>

#include <unistd.h>

#define WRITE "82 55 26 1f 2f 3f 74 80"
#define BAD_WRITE "82 55 26 1f 2f 3f 74 81"
#define FC0 "20 00 3b ff ff fe 0a"
#define ZEROS "00 00 00 00 00 00"

Test(which_bus, the_content_settles_the_bus) {
    static const example examples[] = {
        {"", ""},
        {"# nothing\n[1.0]\n", ""},
        {"82 55 26 1F 2F 3F 74 80", "lumibus: " WRITE},
        {"74 80 7f\n82 55 26\n1f 2f 3f 74 80", "lumibus: 74 80 7f " WRITE},
        {"00000000: 8255 261f 2f3f 7480  .U&./?t.", "lumibus: " WRITE},
        {"55\nBREAK", "lumibus: 55 BREAK"},
        {BAD_WRITE "\n" BAD_WRITE "\n" BAD_WRITE,
         "lumibus: " BAD_WRITE " " BAD_WRITE " " BAD_WRITE},
        {FC0, "vsb: " FC0 " LATCH"},
        {"0e 0e", "vsb: 0e 0e LATCH"},
        {"de\n" ZEROS, "vsb: de LATCH " ZEROS " LATCH"},
        {"ff fe 0a\n" FC0 "\n08 08", "vsb: ff fe 0a LATCH " FC0 " LATCH 08 08 LATCH"},
        {"char a[] = {0x0e,\n0x0e};", "vsb: 0e 0e LATCH"},
        {"11 / 22", "vsb: 11 /22 LATCH"},
        {"... 11 +3", "vsb: 11 LATCH+3?"},
        // A chip's data may hold a frame with a good CRC.
        {"20 00 b8 bf 33 b0 00", "vsb: 20 00 b8 bf 33 b0 00 LATCH"},
        {"w1@0x50 0x11 r1 0x00", "i2c: w@50 11 r@50 00 STOP"},
        {"$ sudo i2ctransfer -y 1 w1@80 10", "i2c: w@50 0a STOP"},
        {"TX: " WRITE, "lumibus: " WRITE},
        {"TX: 0e 0e\nRX: 01 02", "vsb: 0e 0e /01 /02 LATCH"},
        {"10:15:42 w1@0x50 0x11", "i2c: w@50 11 STOP"},
    };
    EXPECT_EXAMPLES(CAPTURE_ANY_BUS, examples);
    expect_trace("", reading_timed(CAPTURE_ANY_BUS, "7f\n[1.0] 7f\n[2.0] " WRITE),
                 "lumibus: 7f [1000000000] 7f [2000000000] " WRITE);
}

Test(which_bus, short_evidence_is_a_doubt_and_none_a_refusal) {
    static const example examples[] = {
        {BAD_WRITE, "lumibus: doubt-bus " BAD_WRITE},
        {"TX: 82 55 26 1F\nRX: 2F 3F", "lumibus: doubt-bus 82 55 26 1f 2f 3f"},
        {"0e", "vsb: doubt-bus 0e LATCH"},
        {"20 00 3b", "vsb: doubt-bus 20 00 3b LATCH"},
        {"ff ff ff", "! it holds no LumiBus frame, chain transfer or I2C message"},
        {"ff zz", "! line 1, column 4: 'zz' is not a byte"},
        {WRITE " zz", "lumibus: " WRITE " ! line 1, column 25: 'zz' is not a byte"},
    };
    EXPECT_EXAMPLES(CAPTURE_ANY_BUS, examples);
}

Test(which_bus, the_look_ahead_is_bounded) {
    static char text[400000];
    static const char frame[] = "\n" WRITE;
    for (const char *filler = "f#"; *filler != '\0'; filler++) {
        memset(text, *filler, sizeof text - sizeof frame - 1);
        memcpy(text + sizeof text - sizeof frame - 1, frame, sizeof frame);
        const capture_options options = {.bus = CAPTURE_ANY_BUS, .format = &capture_hex_format};
        expect_trace(filler, reading_of(text, strlen(text), options, false, 4000),
                     "! its start holds no LumiBus frame");
    }
}

Test(which_bus, a_pipe_is_live, .timeout = 20) {
    static const struct {
        const char *text;
        lumisniff_bus bus;
    } pipes[] = {
        {WRITE " ", LUMISNIFF_LUMIBUS},
        {FC0 "\n", LUMISNIFF_VSB},
        {"w2@0x50 0xfe 0xc5\n", LUMISNIFF_I2C},
        {"I (10) main: starting up 1234\nI (20) uart: " WRITE "\n", LUMISNIFF_LUMIBUS},
        {"TX: " FC0 "\n", LUMISNIFF_VSB},
    };
    for (size_t i = 0; i < LUMI_COUNT(pipes); i++) {
        int ends[2];
        lumisniff_symbol symbol;
        const size_t size = strlen(pipes[i].text);
        cr_assert(pipe(ends) == 0 && write(ends[1], pipes[i].text, size) == (ssize_t)size);
        capture_reader *reader = capture_open(ends[0], &(capture_options){.bus = CAPTURE_ANY_BUS});
        capture_read(reader, &symbol);
        cr_expect(symbol.kind != LUMISNIFF_END && capture_bus(reader) == pipes[i].bus, "%s",
                  pipes[i].text);
        capture_close(reader);
    }
}

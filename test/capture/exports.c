/// Files from other people's instruments, in the folder that $LUMIWIRE_CAPTURES names. The expected
/// symbols are taken from their rows with the shell's tools.
#include <test/capture/expect.h>
#include <test/support/shell.h>

#include <stdio.h>
#include <stdlib.h>

static void need_captures(void) {
    if (getenv("LUMIWIRE_CAPTURES") == NULL) {
        cr_skip_test("LUMIWIRE_CAPTURES is not set");
    }
}

/// `filter` turns the file `source` into the words that the file `name` must give.
static void expect_export(const char *name, capture_options options, const char *source,
                          const char *filter) {
    char path[1024];
    (void)snprintf(path, sizeof path, "%s/%s", getenv("LUMIWIRE_CAPTURES"), name);
    const shell_result words =
        shell("(%s) < \"$LUMIWIRE_CAPTURES/%s\" | tr -s ' \\n' '  ' | sed 's/ $//'", filter,
              source != NULL ? source : name);
    cr_assert(strlen(words.out) > 10, "%s", words.err);
    expect_trace(name, reading_of_file(path, options), words.out);
}

Test(exports, tables) {
    need_captures();
    expect_export("saleae1-uart-ascii.txt", (capture_options){0}, NULL,
                  "sed 1d | cut -d, -f2 | tr -d '\\n' | xxd -p -c1");
    expect_export("saleae2-uart-table.csv", (capture_options){0}, NULL,
                  "sed '1d; s/.*0x//' | tr A-F a-f");
    expect_export("saleae2-i2c-table.csv", (capture_options){.bus = LUMISNIFF_I2C}, NULL,
                  "tr A-F a-f | sed '1d; /start/d; s/.*stop.*/STOP/; s/.*0x\\(..\\),false,/w@\\1/; "
                  "s/.*0x//'");
}

Test(exports, driver_logs) {
    static const char *const names[] = {"is31fl3733-library.txt", "is31fl3738-microbit.txt",
                                        "i2c-nacks.expected"};
    need_captures();
    for (size_t i = 0; i < LUMI_COUNT(names); i++) {
        expect_export(names[i], (capture_options){.bus = LUMISNIFF_I2C}, NULL,
                      "sed 's/0x//g; s/[0-9]*@/@/g; s/$/ STOP/'");
    }
}

Test(exports, vcd) {
    need_captures();
    expect_export("spi-chronovu.vcd",
                  (capture_options){.bus = LUMISNIFF_SPI,
                                    .pins[LUMISNIFF_PIN_CLK] = "Channel_3",
                                    .pins[LUMISNIFF_PIN_DI] = "Channel_1",
                                    .pins[LUMISNIFF_PIN_LAT] = "Channel_7"},
                  "spi-chronovu.expected", "sed 's/$/ LATCH/'");
}

Test(exports, transitions) {
    // The columns are time, DI, clock, latch and perhaps DO. This shifts in at each rising clock.
    static const char shift_in[] =
        "tr -d '\\r' | awk -F'[,;]' 'NR > 2 && $3 > clock { sent = sent * 2 + $2; "
        "back = back * 2 + $5; if (++bits % 8 == 0) { printf \"%02x \", sent; "
        "if (NF > 4) printf \"/%02x \", back; sent = back = 0 } } "
        "NR > 2 && $4 > latch && bits { print \"LATCH\" (bits % 8 ? \"+\" bits % 8 : \"\"); "
        "bits = sent = back = 0 } { clock = $3; latch = $4 }'";
    need_captures();
    expect_export("spi-semicolons-and-units.csv", (capture_options){.bus = LUMISNIFF_SPI}, NULL,
                  shift_in);
    expect_export("saleae2-raw-iso-times.csv", (capture_options){.bus = LUMISNIFF_VSB}, NULL,
                  shift_in);
}

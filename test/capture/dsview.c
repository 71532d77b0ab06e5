#include <test/capture/traffic.h>
#include <test/support/session.h>

#include <stdio.h>

#define HEAD(version)                                                                              \
    "[version]\nversion = " version "\n[header]\ndriver = DSLogic\ndevice mode = 0\n"              \
    "capturefile = data\nsamplerate = 4 MHz\ntrigger pos = 0\n"
#define TWO_CHANNELS "total probes = 2\nprobe3 = SCL\n trigger0 = R\nprobe12 = SDA\n"

static const capture_options i2c = {.bus = LUMISNIFF_I2C};
static traffic known;
static uint8_t planes[2][65536];
static char header[512];
static session_member members[32];

static void tear_down(void) {
    free(known.samples);
}

TestSuite(dsview, .fini = tear_down);

/// Fills `members` with SCL as channel 3 and SDA as channel 12, and returns how many it has.
static size_t compose(const char *text, double idle_ns, size_t blocks) {
    free(known.samples);
    known = i2c_traffic(250, idle_ns);
    const size_t size = known.count / 8;
    cr_assert(size <= sizeof planes[0]);
    memset(planes, 0, sizeof planes);
    snprintf(header, sizeof header, "%stotal blocks = %zu\n", text, blocks);
    members[0] = (session_member){"header", header, strlen(header)};
    members[1] = (session_member){"session", "{}", 2};
    size_t count = 2;
    for (unsigned lane = 0; lane < 2; lane++) {
        for (size_t i = 0; i < 8 * size; i++) {
            planes[lane][i / 8] |=
                (uint8_t)(traffic_is_high(&known, i, LUMISNIFF_PIN_SCL + lane) << i % 8);
        }
        for (size_t block = 0; block < blocks; block++, count++) {
            const size_t start = size * block / blocks;
            members[count] =
                (session_member){"", planes[lane] + start, size * (block + 1) / blocks - start};
            snprintf(members[count].name, sizeof members[0].name, "L-%u/%u", 3 + 9 * lane,
                     (unsigned)block);
        }
    }
    return count;
}

static void expect_members(size_t count, const char *wanted) {
    expect_trace(header, session_reading(members, count, i2c, false), wanted);
}

Test(dsview, the_lowest_bit_is_the_first_sample) {
    static const char text[] = "[version]\nversion = 3\n[header]\ndevice mode = 0\n"
                               "total samples = 48\ntotal probes = 1\ntotal blocks = 1\n"
                               "samplerate = 1 MHz\nprobe0 = RX\n";
    members[0] = (session_member){"header", text, strlen(text)};
    members[1] = (session_member){"L-0/0", "\xFF\xFF\xAA\xFE\xFF\xFF\0\0", 8};
    cr_expect_str_eq(session_reading(members, 2, (capture_options){.bus = LUMISNIFF_LUMIBUS}, true),
                     "[16000] 55");
}

Test(dsview, blocks_go_by_number_and_channels_may_be_off) {
    for (size_t blocks = 1; blocks < 14; blocks += 3) {
        const size_t count =
            compose(blocks % 2 ? HEAD("2") TWO_CHANNELS : HEAD("3") TWO_CHANNELS, 5000, blocks);
        const session_member first = members[0];
        members[0] = members[count - 1];
        members[count - 1] = first;
        expect_members(count, I2C_TRAFFIC);
    }
}

Test(dsview, names_go_in_order_or_else_by_number) {
    expect_members(compose(HEAD("2") "probe0 = SCL\nprobe1 = SDA\n", 5000, 1), I2C_TRAFFIC);
    expect_members(compose(HEAD("2") "probe0 = SDA\n" TWO_CHANNELS, 5000, 1), I2C_TRAFFIC);
    capture_options by_number = i2c;
    by_number.pins[LUMISNIFF_PIN_SCL] = "3";
    by_number.pins[LUMISNIFF_PIN_SDA] = "12";
    cr_expect_str_eq(session_reading(members, compose(HEAD("3"), 5000, 1), by_number, false),
                     I2C_TRAFFIC);
}

Test(dsview, an_edge_may_be_the_first_sample_of_what_is_unpacked_at_once) {
    // That is 131072 samples, and the second transfer moves across them.
    for (unsigned idle = 130760; idle < 130790; idle += 3) {
        expect_members(compose(HEAD("3") TWO_CHANNELS, 250.0 * idle, 3), I2C_TRAFFIC);
    }
}

Test(dsview, version_1_has_16_bits_a_sample) {
    static const char text[] = "[version]\nDSView version = 0.94\n[header]\ncapturefile = data\n"
                               "total probes = 16\nsamplerate = 4 MHz\nprobe3 = SCL\n"
                               "probe12 = SDA\n";
    known = i2c_traffic(250, 2000000);
    uint8_t *data = malloc(2 * known.count);
    for (size_t i = 0; i < known.count; i++) {
        const size_t noise = i < 100 ? i & 3 : 0;
        data[2 * i] =
            (uint8_t)((unsigned)traffic_is_high(&known, i, LUMISNIFF_PIN_SCL) << 3 | noise);
        data[2 * i + 1] = (uint8_t)(traffic_is_high(&known, i, LUMISNIFF_PIN_SDA) << 4);
    }
    members[0] = (session_member){"data", data, 2 * known.count};
    members[1] = (session_member){"header", text, strlen(text)};
    expect_members(2, I2C_TRAFFIC);
    free(data);
}

Test(dsview, what_cannot_be_read_is_named) {
    static const example bad[] = {
        {HEAD("3") "device mode = 1\n", "! it is a session of DSView's oscilloscope mode"},
        {HEAD("3") "device mode = 2\n", "! it is a session of DSView's analog"},
        {HEAD("4"), "! DSView's session version 4 is not known"},
        {HEAD("x"), "! header: version 'x' is not a number"},
        {HEAD("1"), "! the session has no samples"},
        {HEAD("3") "samplerate = fast\n", "! header: samplerate 'fast' is not 1 Hz to 4 GHz; give"},
        {HEAD("3") TWO_CHANNELS "total probes = 3\n",
         I2C_TRAFFIC " ! the archive has the samples of only 2 of its 3 channels"},
    };
    for (size_t i = 0; i < LUMI_COUNT(bad); i++) {
        expect_members(compose(bad[i].text, 5000, 1), bad[i].symbols);
    }
}

Test(dsview, missing_samples_are_an_error_after_those_before) {
    size_t count = compose(HEAD("3") TWO_CHANNELS, 20000, 2);
    expect_members(count - 1, "w@50 fe c5 STOP ! 'L-12/1' is missing from the archive");
    count = compose(HEAD("3") TWO_CHANNELS, 20000, 2);
    members[count - 1].size = 0;
    expect_members(count, "w@50 fe c5 STOP ! its channels have different numbers of samples");
}

Test(dsview, a_file_cut_anywhere_yields_what_it_holds_and_then_an_error) {
    size_t size = 0;
    size_t longest = 0;
    uint8_t *zip = session_zip(members, compose(HEAD("3") TWO_CHANNELS, 5000, 2), false, &size);
    for (size_t cut = 4; cut < size; cut += 7) {
        const char *trace = reading_of(zip, cut, i2c, false, 500);
        // The few edges before an early cut may be a doubt.
        trace += strncmp(trace, "doubt-", 6) == 0 ? strcspn(trace, " ") + 1 : 0;
        const size_t length = strcspn(trace, "!");
        cr_assert(strstr(trace + length, "cut off") != NULL, "%zu: %s", cut, trace);
        cr_assert(length >= longest && strncmp(trace, I2C_TRAFFIC " ", length) == 0, "%s", trace);
        longest = length;
    }
    cr_expect_eq(longest, sizeof I2C_TRAFFIC);
    free(zip);
}

#include <test/capture/expect.h>
#include <test/support/session.h>
#include <test/support/wave.h>

#include <capture/sr/sr.h>

#include <stdio.h>

#define DEVICE "[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\n"
#define METADATA DEVICE "samplerate=4 MHz\nunitsize=1\nprobe3=SCL\nprobe4=SDA\n"
#define TRANSFERS "w@50 00 STOP w@50 01 STOP w@50 02 STOP"

static const capture_options i2c = {.bus = LUMISNIFF_I2C};
static uint8_t *samples;
static size_t sample_count;
static session_member members[64];

static void set_up(void) {
    wave self = wave_start(250, 0x0C);
    for (uint8_t i = 0; i < 3; i++) {
        wave_i2c_start(&self, 2500);
        wave_i2c_byte(&self, 2500, 0xA0, true);
        wave_i2c_byte(&self, 2500, i, true);
        wave_i2c_stop(&self, 2500);
    }
    samples = wave_samples(&self, &sample_count);
    wave_free(&self);
}

static void tear_down(void) {
    free(samples);
}

TestSuite(sr, .init = set_up, .fini = tear_down);

/// Fills `members` with a version 2 file, and returns how many it has.
static size_t compose(const char *metadata, const uint8_t *data, size_t size, size_t chunks) {
    members[0] = (session_member){"version", "2", 1};
    members[1] = (session_member){"metadata", metadata, strlen(metadata)};
    for (size_t i = 0; i < chunks; i++) {
        const size_t start = size * i / chunks;
        members[2 + i] = (session_member){"", data + start, size * (i + 1) / chunks - start};
        snprintf(members[2 + i].name, sizeof members[0].name, "logic-1-%u", (unsigned)i + 1);
    }
    return 2 + chunks;
}

static const char *read_members(size_t count, capture_options options, bool timed) {
    return session_reading(members, count, options, timed);
}

static void expect_members(size_t count, const char *wanted) {
    expect_trace(members[1].name, read_members(count, i2c, false), wanted);
}

Test(sr, version_1_has_one_member_of_samples_and_loose_metadata) {
    static const char metadata[] = "[global]\r\n[device 1]\r\ncapturefile = logic-1\r\n"
                                   " unitsize = 1\r\ntotal probes = 32\r\nsamplerate = 4 MHz\r\n"
                                   "probe3 = SCL\r\nprobe4 = SDA \r\nprobe20 = SDA\r\n"
                                   "[device 2]\r\nunitsize = 2\r\n";
    members[0] = (session_member){"version", "1\n", 2};
    members[1] = (session_member){"logic-1", samples, sample_count};
    members[2] = (session_member){"metadata", metadata, strlen(metadata)};
    expect_members(3, TRANSFERS);
}

Test(sr, chunks_go_by_number_and_analog_ones_are_ignored) {
    size_t count = compose(METADATA "analog9=SDA\n", samples, sample_count, 25);
    const session_member second = members[3];
    members[3] = members[20];
    members[20] = second;
    members[count++] = (session_member){"analog-1-9-1", samples, sample_count};
    members[count++] = (session_member){"logic-10", samples, sample_count};
    expect_members(count, TRANSFERS);
}

Test(sr, any_unit_size_with_noise_on_the_other_channels_and_samples_across_chunks) {
    static const size_t units[] = {1, 2, 3, 4, 5, 8, 13, 64, 65, 128};
    for (size_t i = 0; i < LUMI_COUNT(units); i++) {
        const size_t unit = units[i];
        uint8_t *wide = malloc(unit * sample_count);
        for (size_t at = 0; at < unit * sample_count; at++) {
            const unsigned ours =
                (at % unit == 0 ? 0x04U : 0) | (at % unit == unit - 1 ? 0x08U : 0);
            wide[at] = (uint8_t)((samples[at / unit] & ours) | (at * 77 / 5 & ~ours));
        }
        char metadata[256];
        snprintf(metadata, sizeof metadata,
                 DEVICE "samplerate=4 MHz\nunitsize=%zu\nprobe3=SCL\nprobe%zu=SDA\n", unit,
                 8 * unit - 4);
        expect_members(compose(metadata, wide, unit * sample_count, 7), TRANSFERS);
        free(wide);
    }
}

Test(sr, the_rate_gives_the_times) {
    // SDA first falls at sample 9.
    static const example rates[] = {
        {"4 MHz", "[2250] "},      {"4000000", "[2250] "}, {"1.5MHz", "[6000] "},
        {"1,5 kHz", "[6000000]"},  {"24 MHz", "[375] "},   {"1 GHz", "[9] "},
        {"3 Hz", "[3000000000] "}, {"", "[9000] "},
    };
    for (size_t i = 0; i < LUMI_COUNT(rates); i++) {
        char metadata[256];
        snprintf(metadata, sizeof metadata, METADATA "samplerate=%s\n", rates[i].text);
        const capture_options options = {.bus = LUMISNIFF_I2C, .sample_rate_hz = 1000000};
        const char *trace =
            read_members(compose(metadata, samples, sample_count, 1), options, true);
        cr_expect(strncmp(trace, rates[i].symbols, strlen(rates[i].symbols)) == 0, "%s", trace);
    }
}

Test(sr, bad_metadata_is_named) {
    static const example bad[] = {
        {"[device 1]\ntotal analog=1\n", "! metadata: there is no 'capturefile'"},
        {DEVICE "samplerate=1\n", "! metadata: unitsize '' is not 1 to 128"},
        {METADATA "unitsize=129\n", "! metadata: unitsize '129' is not"},
        {METADATA "samplerate=fast\n",
         "! metadata: samplerate 'fast' is not 1 Hz to 10 GHz; give --sample-rate"},
        {METADATA "samplerate=11 GHz\n", "! metadata: samplerate '11 GHz' is not"},
        {METADATA "samplerate=99999999999999999999\n", "! metadata: samplerate"},
        {DEVICE "samplerate=1\nunitsize=1\n", "! it has no digital channels"},
        {DEVICE "samplerate=1\nunitsize=1\nprobe3=SCL\n",
         "! it has too few channels for scl and sda; the channels are 'SCL'"},
    };
    for (size_t i = 0; i < LUMI_COUNT(bad); i++) {
        expect_members(compose(bad[i].text, samples, sample_count, 1), bad[i].symbols);
    }
}

Test(sr, metadata_has_a_limit) {
    static char metadata[CAPTURE_SR_MAX_METADATA + 2] = METADATA;
    memset(metadata + strlen(METADATA), '\n', CAPTURE_SR_MAX_METADATA - strlen(METADATA));
    expect_members(compose(metadata, samples, sample_count, 1), TRANSFERS);
    metadata[CAPTURE_SR_MAX_METADATA] = '\n';
    expect_members(compose(metadata, samples, sample_count, 1),
                   "! 'metadata' in the archive is larger than 65536 bytes");
}

Test(sr, missing_members_are_named) {
    expect_members(compose(METADATA, samples, 0, 0), "! 'logic-1-1' is missing from the archive");
    compose(METADATA, samples, sample_count, 3);
    members[3] = members[4];
    expect_members(4, "w@50 00 STOP ! 'logic-1-2' is missing from the archive");
    members[0].data = "3";
    expect_members(4, "! session file version '3' is not known");
    members[0] = (session_member){"readme", "2", 1};
    expect_members(4, "! it is a zip archive without 'version'");
}

Test(sr, a_file_cut_anywhere_yields_what_it_holds_and_then_an_error) {
    for (int is_deflated = 0; is_deflated < 2; is_deflated++) {
        size_t size = 0;
        size_t longest = 0;
        uint8_t *zip =
            session_zip(members, compose(METADATA, samples, sample_count, 2), is_deflated, &size);
        for (size_t cut = 4; cut < size; cut += 3) {
            const capture_options options = {.bus = LUMISNIFF_I2C, .format = &capture_sr_format};
            const char *trace = reading_of(zip, cut, options, false, 500);
            trace = strncmp(trace, "doubt-no-bytes !", 16) == 0 ? strchr(trace, '!') : trace;
            const size_t length = strcspn(trace, "!");
            cr_assert(strstr(trace + length, "cut off") != NULL, "%zu: %s", cut, trace);
            cr_assert(length >= longest && strncmp(trace, TRANSFERS " ", length) == 0, "%s", trace);
            longest = length;
        }
        cr_expect_eq(longest, sizeof TRANSFERS);
        free(zip);
    }
}

Test(sr, a_wrong_crc_is_an_error) {
    size_t size = 0;
    uint8_t *zip = session_zip(members, compose(METADATA, samples, sample_count, 2), false, &size);
    *(uint8_t *)memmem(zip, size, members[3].data, members[3].size) ^= 0x80;
    const char *trace = reading_of(zip, size, i2c, false, 500);
    cr_expect(strncmp(trace, "w@50 00 STOP", 12) == 0, "%s", trace);
    cr_expect(strstr(trace, "! 'logic-1-2' in the archive is damaged: CRC error") != NULL, "%s",
              trace);
    free(zip);
}

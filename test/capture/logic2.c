#include <test/capture/traffic.h>
#include <test/support/logic2.h>

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

static const capture_options lumibus = {.bus = LUMISNIFF_LUMIBUS};

static void expect_file(logic2_file file, const char *wanted) {
    expect_trace("", reading_of(file.bytes, file.size, lumibus, wanted[0] == '[', 300), wanted);
    free(file.bytes);
}

static logic2_file serial_file(uint32_t version, double begin) {
    const traffic known = serial_traffic(100, 5000);
    logic2_file file = logic2_file_start(version, 0, 1);
    logic2_file_add_bits(&file, begin, 1e7, known.samples, known.count, LUMISNIFF_PIN_RX);
    free(known.samples);
    return file;
}

Test(logic2, version_0_byte_by_byte) {
    // High from 0 s to 2 s, and low from 0.5 s for 2^-12 s.
    static const char bytes[] = "<SALEAE>\0\0\0\0\0\0\0\0"
                                "\1\0\0\0"
                                "\0\0\0\0\0\0\0\0"
                                "\0\0\0\0\0\0\0\x40"
                                "\2\0\0\0\0\0\0\0"
                                "\0\0\0\0\0\0\xE0\x3F"
                                "\0\0\0\0\0\x02\xE0\x3F";
    const capture_options options = {.bus = LUMISNIFF_LUMIBUS, .baud = 1000000};
    const char *trace = reading_of(bytes, sizeof bytes - 1, options, true, 1);
    cr_expect(strncmp(trace, "[500000000] BREAK", 17) == 0, "%s", trace);
}

Test(logic2, one_file_of_either_version) {
    for (uint32_t version = 0; version < 2; version++) {
        expect_file(serial_file(version, 0), SERIAL_TRAFFIC);
        const logic2_file early = serial_file(version, -1);
        const char *trace = reading_of(early.bytes, early.size, lumibus, true, 7);
        cr_expect(strncmp(trace, "[-999995000] BREAK", 18) == 0, "%s", trace);
        free(early.bytes);
    }
}

Test(logic2, a_gap_between_parts_is_a_doubt) {
    const traffic known = serial_traffic(100, 5000);
    for (int has_gap = 0; has_gap < 2; has_gap++) {
        logic2_file file = logic2_file_start(1, 0, 2);
        logic2_file_add_bits(&file, 0, 1e7, known.samples, known.count, LUMISNIFF_PIN_RX);
        logic2_file_add_bits(&file, has_gap ? 1 : (double)known.count / 1e7, 1e7, known.samples,
                             known.count, LUMISNIFF_PIN_RX);
        expect_file(file, has_gap ? "doubt-transfers " SERIAL_TRAFFIC " " SERIAL_TRAFFIC
                                  : SERIAL_TRAFFIC " " SERIAL_TRAFFIC);
    }
    free(known.samples);
}

Test(logic2, so_is_one_between_analog_waveforms) {
    static const float volts[] = {5, 5, 0, 5, 0, 5, 0, 5, 0, 5, 0, 5, 5, 5};
    logic2_file file = logic2_file_start(1, 1, 2);
    logic2_file_add_volts(&file, 0, 1e6, volts, LUMI_COUNT(volts));
    logic2_file_add_volts(&file, 1, 1e6, volts, LUMI_COUNT(volts));
    expect_file(file, "doubt-transfers 55 55");
}

Test(logic2, damage_is_named_after_what_came_before) {
    logic2_file file = serial_file(0, 0);
    file.size -= 4;
    const char *trace = reading_of(file.bytes, file.size, lumibus, false, 7);
    cr_expect(strncmp(trace, SERIAL_TRAFFIC, 29) == 0 && strstr(trace, "cut off"), "%s", trace);
    memset(file.bytes + 52, 0, 8);
    expect_file(file, "! byte 60: time runs backwards");
    file = serial_file(0, 0);
    memset(file.bytes + 44, 0xFF, 8);
    expect_file(file, "! byte 52: the time before this is no number");
    file = serial_file(0, 0);
    file.bytes[36] = 0;
    expect_file(file, "! byte 44: more follows the data");
}

Test(logic2, other_files_with_its_signature_are_named) {
    expect_file(logic2_file_start(1, 100, 0), "! it is part of a session of Saleae's Logic 2");
    expect_file(logic2_file_start(2, 0, 0), "! version 2 of Logic 2's binary export is not known");
    expect_file(logic2_file_start(0, 0, 0), "! byte 16: the file is cut off");
}

static char folder[] = "/tmp/lumiwire-test-XXXXXX";

static void save(int fd, const char *name, logic2_file file) {
    const int saved = openat(fd, name, O_WRONLY | O_CREAT, 0600);
    cr_assert(write(saved, file.bytes, file.size) == (ssize_t)file.size);
    close(saved);
    free(file.bytes);
}

Test(logic2, a_folder_has_a_file_for_each_channel) {
    static const char *const names[] = {"digital_2.bin", "digital_10.bin", "analog_2.bin",
                                        "analog_10.bin", "digital.csv"};
    const traffic known = i2c_traffic(100, 5000);
    float *volts = malloc(known.count * sizeof *volts);
    cr_assert(mkdtemp(folder) != NULL);
    const int fd = open(folder, O_RDONLY);
    capture_options options = {.bus = LUMISNIFF_I2C};
    save(fd, names[4], logic2_file_start(0, 0, 0));
    cr_expect_str_eq(reading_of_folder(folder, options),
                     "! it is a directory; give the digital.csv in it");

    for (uint32_t i = 0; i < 2; i++) {
        logic2_file file = logic2_file_start(i, 0, 1);
        logic2_file_add_bits(&file, 0, 1e7, known.samples, known.count, LUMISNIFF_PIN_SCL + i);
        save(fd, names[i], file);
        // The analog files have only the first transfer, so as to tell which were read.
        for (size_t j = 0; j < known.count; j++) {
            volts[j] = traffic_is_high(&known, j, LUMISNIFF_PIN_SCL + i) ? 3.3F : 0.1F;
        }
        file = logic2_file_start(i, 1, 1);
        logic2_file_add_volts(&file, 0, 1e7, volts, known.count / 2);
        save(fd, names[2 + i], file);
    }
    options.pins[LUMISNIFF_PIN_SCL] = "2";
    options.pins[LUMISNIFF_PIN_SDA] = "10";
    cr_expect_str_eq(reading_of_folder(folder, options), I2C_TRAFFIC);
    options.has_threshold = true;
    options.threshold_volts = 1.5F;
    cr_expect_str_eq(reading_of_folder(folder, options), "w@50 fe c5 STOP");

    for (size_t i = 0; i < LUMI_COUNT(names); i++) {
        cr_expect(unlinkat(fd, names[i], 0) == 0);
    }
    cr_expect(rmdir(folder) == 0);
    free(volts);
    free(known.samples);
}

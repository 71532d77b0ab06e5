/// I2C traffic in $SCRATCH/traffic, and what the command makes of it.
#ifndef TEST_CLI_I2C_TRAFFIC_H
#define TEST_CLI_I2C_TRAFFIC_H

#include <criterion/criterion.h>

#include <stdio.h>
#include <string.h>

#include <lumicore/api.h>
#include <test/support/shell.h>

static FILE *traffic;
static unsigned traffic_device;

static inline void traffic_address(unsigned device) {
    traffic_device = device;
}

/// Once in a test.
static inline void traffic_begin(unsigned device) {
    char path[256];
    snprintf(path, sizeof path, "%s/traffic", shell_scratch());
    traffic = fopen(path, "w");
    cr_assert_not_null(traffic);
    setbuf(traffic, NULL);
    traffic_address(device);
}

/// Gives `count` registers the same value in one write.
static inline void traffic_write(unsigned reg, unsigned value, unsigned count) {
    fprintf(traffic, "w%u@0x%02x 0x%02x", count + 1, traffic_device, reg);
    while (count-- != 0) {
        fprintf(traffic, " 0x%02x", value);
    }
    fputc('\n', traffic);
}

/// The same in writes of at most `burst` registers.
static inline void traffic_fill(unsigned reg, unsigned value, unsigned count, unsigned burst) {
    for (unsigned done = 0; done < count; done += burst) {
        traffic_write(reg + done, value, count - done < burst ? count - done : burst);
    }
}

static inline void traffic_read(unsigned reg, unsigned answer) {
    fprintf(traffic, "w1@0x%02x 0x%02x r1@0x%02x 0x%02x\n", traffic_device, reg, traffic_device,
            answer);
}

static inline void expect_result(shell_result result, const char *wanted) {
    cr_expect(result.err[0] == '\0' && strcmp(result.out, wanted) == 0,
              "%s\ngives\n%.3000s\nwanted\n%s", result.err, result.out, wanted);
}

static inline void expect_output(const char *command, const char *wanted) {
    expect_result(shell("%s", command), wanted);
}

/// `codes` has a line for each.
static inline void expect_findings_of(const char *chip, const char *codes) {
    expect_result(shell("lumiwire check --json --chip %s $SCRATCH/traffic | cut -d'\"' -f4", chip),
                  codes);
}

static inline void expect_lit(const char *chip, const char *lines) {
    expect_result(shell("lumiwire state --chip %s $SCRATCH/traffic | grep -v ' 0.000 mA'", chip),
                  lines);
}

#endif

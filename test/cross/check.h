/// Checks for machines that have no test framework, and no printf.
///
/// A program checks known values. It also puts seeded random work through the library and prints
/// digests of all that comes out, which must be the same on every machine. So that they can be,
/// never draw two random numbers in one expression.
#ifndef TEST_CROSS_CHECK_H
#define TEST_CROSS_CHECK_H

#include <lumicore/finding.h>
#include <lumicore/status.h>

void print(const char *string);
void print_number(uint32_t value);
void print_hex(uint32_t value);

#define CHECK_NEAR(actual, wanted, tolerance)                                                      \
    check_near(__LINE__, (uint32_t)(actual), (uint32_t)(wanted), tolerance)
#define CHECK_EQ(actual, wanted) CHECK_NEAR(actual, wanted, 0)
#define CHECK(condition) CHECK_EQ(condition, true)
#define CHECK_OK(status) CHECK_EQ(status, LUMI_OK)
#define CHECK_BYTES(actual, wanted, size) check_bytes(__LINE__, actual, wanted, size)

void check_near(unsigned line, uint32_t actual, uint32_t wanted, uint32_t tolerance);
void check_bytes(unsigned line, const void *actual, const void *wanted, size_t size);

/// Prints "N passed, N failed", with which every program ends.
void check_summary(void);

/// Random numbers from 0 to `limit` - 1. A `limit` of 0 stands for 2^32.
uint32_t draw(uint32_t limit);
void draw_bytes(uint8_t *bytes, size_t size);

void digest(uint32_t value);
void digest_bytes(const void *bytes, size_t size);
void digest_finding(const lumi_finding *finding);

/// Prints the digest so far under `name`, and begins the next.
void digest_print(const char *name);

#endif

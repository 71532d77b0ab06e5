/// A text beside the symbols that it must give, spelled as in test/support/reading.h.
#ifndef TEST_CAPTURE_EXPECT_H
#define TEST_CAPTURE_EXPECT_H

#include <test/support/reading.h>

#include <criterion/criterion.h>
#include <string.h>

typedef struct example {
    const char *text;
    const char *symbols; ///< An error may be cut short after its `!`.
} example;

static inline void expect_trace(const char *text, const char *actual, const char *expected) {
    const size_t length = strlen(expected) + (strchr(expected, '!') == NULL);
    cr_expect(strncmp(actual, expected, length) == 0, "%.400s\n  gives  %.400s\n  wanted %.400s",
              text, actual, expected);
}

/// Times are compared if the expected symbols begin with one.
static inline void expect_examples(lumisniff_bus bus, const example *examples, size_t count) {
    for (const example *next = examples; next < examples + count; next++) {
        const bool timed = next->symbols[0] == '[';
        expect_trace(next->text, (timed ? reading_timed : reading)(bus, next->text), next->symbols);
    }
}

#define EXPECT_EXAMPLES(bus, examples) expect_examples(bus, examples, LUMI_COUNT(examples))

#endif

/// Runs command lines as a user would. `make test` puts the sanitized programs first on PATH.
#ifndef TEST_SUPPORT_SHELL_H
#define TEST_SUPPORT_SHELL_H

typedef struct shell_result {
    int status;
    const char *out; ///< Valid until the next shell().
    const char *err;
} shell_result;

/// Runs a printf-formatted line with sh, from the project's root, with no input.
/// $SCRATCH names a folder that lasts as long as the test. A sanitizer report aborts the test.
shell_result shell(const char *format, ...) __attribute__((format(printf, 1, 2)));

/// The folder that $SCRATCH names.
const char *shell_scratch(void);

#endif

/// Makes zip archives, such as sigrok's session files, in memory.
#ifndef TEST_SUPPORT_SESSION_H
#define TEST_SUPPORT_SESSION_H

#include <test/support/reading.h>

typedef struct session_member {
    char name[32];
    const void *data;
    size_t size;
} session_member;

/// An archive of at least one member, in the given order. The caller frees it.
uint8_t *session_zip(const session_member *members, size_t count, bool is_deflated, size_t *size);

/// What reading_of() gives for such an archive, deflated.
const char *session_reading(const session_member *members, size_t count, capture_options options,
                            bool timed);

#endif

// The sanitized build must see an overflow from one member of a struct into the next, which ASan
// alone does not.
#include <criterion/criterion.h>
#include <criterion/redirect.h>
#include <signal.h>
#include <stdint.h>
#include <string.h>

typedef struct role {
    uint8_t first[4];
    uint8_t last[4];
} role;

static role roles[2];
static role *volatile subject = roles;
static volatile size_t four = 4;

TestSuite(bounds, .init = cr_redirect_stderr);

Test(bounds, a_subscript_beyond_a_member_stops_the_program, .exit_code = 1) {
    subject->first[four] = 1;
}

Test(bounds, so_does_one_beyond_the_last_member, .exit_code = 1) {
    subject->last[four] = 1;
}

#ifdef MEMBER_ROOM

Test(bounds, a_copy_may_fill_a_member) {
    role *self = subject;
    memcpy(self->first, "abcd", four);
    cr_assert(roles[0].first[3] == 'd' && roles[0].last[0] == 0);
}

Test(bounds, a_copy_beyond_a_member_stops_the_program, .signal = SIGABRT) {
    role *self = subject;
    memcpy(self->first, "abcde", four + 1);
}

Test(bounds, so_does_one_from_an_offset, .signal = SIGABRT) {
    role *self = subject;
    const size_t two = four / 2;
    memcpy(&self->first[two], "abc", two + 1);
}

#endif

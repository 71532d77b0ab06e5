/// Traffic for tests: hex bytes, with ';' for a latch. "00*6" repeats a byte, '/' leads to the DO
/// bytes, "+3" adds clocks, '?' marks a transfer as maybe cut, and "@1000" is the time in us.
#ifndef TEST_VSB_SCRIPT_H
#define TEST_VSB_SCRIPT_H

#include <stdlib.h>
#include <string.h>

#include <lumicore/units.h>

typedef struct script {
    const char *rest;
    lumi_us now;
    uint8_t lines[2][1024]; ///< DI and DO.
    size_t sizes[2];
    unsigned odd_clocks;
    bool maybe_cut;
    bool latched;
} script;

/// Reads the next transfer; false if there is none.
static inline bool script_next(script *self) {
    *self = (script){.rest = self->rest, .now = self->now};
    const char *at = self->rest;
    size_t line = 0;
    while (*at != '\0' && *at != ';') {
        char *end = NULL;
        if (*at == '+') {
            self->odd_clocks = (unsigned)strtoul(at, &end, 10);
        } else if (*at == '@') {
            self->now = (lumi_us)strtoul(at + 1, &end, 10);
        } else if (strchr(" /?", *at) == NULL) {
            const int byte = (int)strtoul(at, &end, 16);
            const size_t count = *end == '*' ? strtoul(end + 1, &end, 10) : 1;
            memset(&self->lines[line][self->sizes[line]], byte, count);
            self->sizes[line] += count;
        }
        line |= *at == '/';
        self->maybe_cut |= *at == '?';
        at = end != NULL ? end : at + 1;
    }
    self->latched = *at == ';';
    const bool any = at != self->rest || self->latched;
    self->rest = at + self->latched;
    return any;
}

#endif

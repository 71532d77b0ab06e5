/// Reads a zip archive that has no directory, which libzip cannot, by its members' own headers.
#ifndef CAPTURE_SR_SALVAGE_H
#define CAPTURE_SR_SALVAGE_H

#include <capture/sr/sr.h>

#include <sys/types.h>

typedef struct sr_salvage sr_salvage;

/// Finds the members, up to one more than CAPTURE_SR_MAX_MEMBERS. NULL when out of memory.
sr_salvage *sr_salvage_open(int fd);

size_t sr_salvage_count(const sr_salvage *self);

/// Starts to read a member, and returns its name, which is valid until the next call.
const char *sr_salvage_select(sr_salvage *self, size_t member);

/// As read(): 0 at the member's end, and -1 where it breaks off or turns out to be damaged.
ssize_t sr_salvage_read(sr_salvage *self, uint8_t *bytes, size_t capacity);

void sr_salvage_close(sr_salvage *self);

#endif

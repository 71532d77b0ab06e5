/// Reads a zip archive that has no directory, which libzip cannot, by its members' own headers.
#ifndef CAPTURE_ZIP_SALVAGE_H
#define CAPTURE_ZIP_SALVAGE_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

typedef struct salvage_header {
    off_t data;
    off_t end; ///< Of the data; far away if the header does not say.
    bool is_deflated;
    bool has_sizes; ///< And a CRC.
    uint32_t crc;
    char name[256]; ///< Empty if it is longer.
} salvage_header;

/// False, with an empty name, if there is none at `offset`.
bool salvage_read_header(int fd, off_t offset, salvage_header *header);

/// Finds where the first headers are, and returns how many.
size_t salvage_list(int fd, off_t *offsets, size_t capacity);

typedef struct salvage_member salvage_member;

/// Starts to read the member whose header is at `offset`. NULL when out of memory.
salvage_member *salvage_open(int fd, off_t offset);

/// As read(): 0 at the member's end, and -1 where it breaks off or turns out to be damaged.
ssize_t salvage_read(salvage_member *self, uint8_t *bytes, size_t capacity);

/// Takes NULL too.
void salvage_close(salvage_member *self);

#endif

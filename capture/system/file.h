/// Files that can be read at any place, for the formats that are no streams.
#ifndef CAPTURE_SYSTEM_FILE_H
#define CAPTURE_SYSTEM_FILE_H

#include <sys/types.h>

#include <capture/system/source.h>

/// Whether the source is such a file, and is being read from its beginning.
bool capture_source_is_file(const capture_source *source);

/// An empty file without a name, in $TMPDIR. Returns its descriptor, or -1 with errno set.
int capture_file_temporary(void);

/// Appends to such a file. False, with errno set, if it cannot.
bool capture_file_write(int fd, const uint8_t *bytes, size_t size);

/// Copies all that is unused of a source into a temporary file without a name.
/// Returns its descriptor, or -1 with errno set.
int capture_file_spool(capture_source *source);

/// A second descriptor for the same file, or -1 with errno set.
int capture_file_share(int fd);

/// Returns how many bytes there were at `offset`; 0 also if they cannot be read.
size_t capture_file_read(int fd, uint8_t *bytes, size_t capacity, off_t offset);

/// Takes -1 too.
void capture_file_close(int fd);

#endif

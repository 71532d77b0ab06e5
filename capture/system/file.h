/// Files that can be read at any place, for the formats that are no streams.
#ifndef CAPTURE_SYSTEM_FILE_H
#define CAPTURE_SYSTEM_FILE_H

#include <sys/types.h>

#include <capture/system/source.h>

/// The source as such a file: its own, or else a temporary copy without a name, which uses the
/// source up. Nothing may be used of it before the first call. The descriptor stays the source's;
/// -1 with errno set if there is none.
int capture_file_of(capture_source *source);

/// Opens a regular file in a folder; -1 if there is none of that name, or it cannot be read.
int capture_file_open_in(int folder, const char *name);

/// Calls `visit` with each name in a folder, in no order, until it returns false.
void capture_file_list(int folder, bool (*visit)(void *context, const char *name), void *context);

/// An empty file without a name, in $TMPDIR. Returns its descriptor, or -1 with errno set.
int capture_file_temporary(void);

/// Appends to such a file. False, with errno set, if it cannot.
bool capture_file_write(int fd, const uint8_t *bytes, size_t size);

/// A second descriptor for the same file, or -1 with errno set.
int capture_file_share(int fd);

/// Returns how many bytes there were at `offset`; 0 also if they cannot be read.
size_t capture_file_read(int fd, uint8_t *bytes, size_t capacity, off_t offset);

/// Takes -1 too.
void capture_file_close(int fd);

#endif

/// The members of a zip archive, also of one that was cut off and so has lost its directory.
#ifndef CAPTURE_SR_ARCHIVE_H
#define CAPTURE_SR_ARCHIVE_H

#include <capture/sr/sr.h>

typedef struct sr_archive sr_archive;

/// Opens the source's file, or a temporary copy of what comes through its pipe.
/// NULL only when out of memory; after any other failure it has an error and no members.
sr_archive *sr_archive_open(capture_source *source);

/// Why the last open, select or read failed; NULL if none has.
const char *sr_archive_error(const sr_archive *self);

/// Whether the directory is missing, so that the members are only those that could be found.
bool sr_archive_is_cut(const sr_archive *self);

size_t sr_archive_count(const sr_archive *self);

/// Valid until the next call.
const char *sr_archive_name(sr_archive *self, size_t member);

/// Starts to read a member.
bool sr_archive_select(sr_archive *self, size_t member);

/// Its next bytes. Returns how many there are; 0 at its end and on an error.
size_t sr_archive_read(sr_archive *self, uint8_t *bytes, size_t capacity);

void sr_archive_close(sr_archive *self);

#endif

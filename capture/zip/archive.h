/// The members of a zip archive, also of one that was cut off and so has lost its directory.
#ifndef CAPTURE_ZIP_ARCHIVE_H
#define CAPTURE_ZIP_ARCHIVE_H

#include <capture/system/source.h>

#define CAPTURE_ZIP_MAX_MEMBERS 65536U
/// How many members can be read side by side.
#define CAPTURE_ZIP_LANES 64U
#define CAPTURE_ZIP_NO_MEMBER SIZE_MAX

typedef struct sr_archive sr_archive;

/// Opens the source's file, or a temporary copy of what comes through its pipe. A source may be
/// opened more than once. NULL only when out of memory; after any other failure it has an error
/// and no members.
sr_archive *sr_archive_open(capture_source *source);

/// Why the last open, select or read failed; NULL if none has.
const char *sr_archive_error(const sr_archive *self);

/// Whether the directory is missing, so that the members are only those that could be found.
bool sr_archive_is_cut(const sr_archive *self);

size_t sr_archive_count(const sr_archive *self);

/// Valid until the next call.
const char *sr_archive_name(sr_archive *self, size_t member);

/// The first member of that name, or CAPTURE_ZIP_NO_MEMBER.
size_t sr_archive_find(sr_archive *self, const char *name);

/// Starts to read a member, in place of the one that the lane had.
bool sr_archive_select_in(sr_archive *self, size_t lane, size_t member);

/// Its next bytes. Returns how many there are; 0 at its end and on an error.
size_t sr_archive_read_in(sr_archive *self, size_t lane, uint8_t *bytes, size_t capacity);

static inline bool sr_archive_has(sr_archive *self, const char *name) {
    return sr_archive_find(self, name) != CAPTURE_ZIP_NO_MEMBER;
}

static inline bool sr_archive_select(sr_archive *self, size_t member) {
    return sr_archive_select_in(self, 0, member);
}

static inline size_t sr_archive_read(sr_archive *self, uint8_t *bytes, size_t capacity) {
    return sr_archive_read_in(self, 0, bytes, capacity);
}

/// Takes NULL too.
void sr_archive_close(sr_archive *self);

#endif

#include <capture/sr/archive.h>

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include <capture/sr/salvage.h>
#include <capture/system/file.h>

struct sr_archive {
    int fd;
    zip_t *zip;
    zip_file_t *member;
    sr_salvage *salvage; ///< In place of `zip`.
    size_t count;
    char error[256];
};

static bool fail(sr_archive *self, const char *what, const char *why) {
    snprintf(self->error, sizeof self->error, "%s%s", what, why);
    return false;
}

/// The directory of a zip archive is at its end, so one from a pipe needs a file.
static bool find_file(sr_archive *self, capture_source *source) {
    if (capture_source_is_file(source)) {
        self->fd = capture_file_share(source->fd);
        return self->fd >= 0 || fail(self, "", strerror(errno));
    }
    self->fd = capture_file_spool(source);
    return self->fd >= 0 ||
           fail(self, "cannot copy it to a temporary file (see TMPDIR): ", strerror(errno));
}

static void list_members(sr_archive *self) {
    const int copy = capture_file_share(self->fd); // libzip closes it.
    self->zip = zip_fdopen(copy, 0, NULL);
    if (self->zip != NULL) {
        self->count = (size_t)zip_get_num_entries(self->zip, 0);
        return;
    }
    capture_file_close(copy);
    self->salvage = sr_salvage_open(self->fd);
    if (self->salvage == NULL) {
        fail(self, "", "out of memory");
    } else if ((self->count = sr_salvage_count(self->salvage)) == 0) {
        fail(self, "", "it is not a sigrok session file, which is a zip archive, or is cut off");
    }
}

sr_archive *sr_archive_open(capture_source *source) {
    sr_archive *self = calloc(1, sizeof *self);
    if (self != NULL && find_file(self, source)) {
        list_members(self);
    }
    return self;
}

const char *sr_archive_error(const sr_archive *self) {
    return self->error[0] != '\0' ? self->error : NULL;
}

bool sr_archive_is_cut(const sr_archive *self) {
    return self->salvage != NULL;
}

size_t sr_archive_count(const sr_archive *self) {
    return self->count;
}

const char *sr_archive_name(sr_archive *self, size_t member) {
    const char *name = self->salvage != NULL ? sr_salvage_select(self->salvage, member)
                                             : zip_get_name(self->zip, member, ZIP_FL_ENC_RAW);
    return name != NULL ? name : "";
}

bool sr_archive_select(sr_archive *self, size_t member) {
    if (self->salvage != NULL) {
        sr_salvage_select(self->salvage, member);
        return true;
    }
    if (self->member != NULL) {
        zip_fclose(self->member);
    }
    self->member = zip_fopen_index(self->zip, member, 0);
    return self->member != NULL || fail(self, "cannot be unpacked: ", zip_strerror(self->zip));
}

size_t sr_archive_read(sr_archive *self, uint8_t *bytes, size_t capacity) {
    const int64_t size = self->salvage != NULL ? sr_salvage_read(self->salvage, bytes, capacity)
                                               : zip_fread(self->member, bytes, capacity);
    if (size >= 0) {
        return (size_t)size;
    }
    if (self->salvage != NULL) {
        fail(self, "", "is cut off");
    } else {
        fail(self, "is damaged: ", zip_file_strerror(self->member));
    }
    return 0;
}

void sr_archive_close(sr_archive *self) {
    if (self == NULL) {
        return;
    }
    if (self->member != NULL) {
        zip_fclose(self->member);
    }
    if (self->zip != NULL) {
        zip_discard(self->zip);
    }
    sr_salvage_close(self->salvage);
    capture_file_close(self->fd);
    free(self);
}

#include <capture/zip/archive.h>

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include <capture/system/file.h>
#include <capture/zip/salvage.h>

struct capture_archive {
    int fd; ///< The source's.
    size_t count;
    char error[256];
    zip_t *zip;
    zip_file_t *members[CAPTURE_ZIP_LANES];

    // Without a directory, these take the place of libzip.
    off_t *headers;
    salvage_header named;
    salvage_member *salvaged[CAPTURE_ZIP_LANES];
};

static bool fail(capture_archive *self, const char *what, const char *why) {
    snprintf(self->error, sizeof self->error, "%s%s", what, why);
    return false;
}

static void list_members(capture_archive *self) {
    const int copy = capture_file_share(self->fd); // libzip closes it.
    self->zip = zip_fdopen(copy, 0, NULL);
    if (self->zip != NULL) {
        self->count = (size_t)zip_get_num_entries(self->zip, 0);
        return;
    }
    capture_file_close(copy);
    const size_t most = CAPTURE_ZIP_MAX_MEMBERS + 1;
    self->headers = malloc(most * sizeof *self->headers);
    if (self->headers == NULL) {
        fail(self, "", "out of memory");
    } else if ((self->count = salvage_list(self->fd, self->headers, most)) == 0) {
        fail(self, "", "it is not a session file, which is a zip archive, or is cut off");
    }
}

capture_archive *capture_archive_open(capture_source *source) {
    capture_archive *self = calloc(1, sizeof *self);
    if (self == NULL) {
        return NULL;
    }
    // The directory of a zip archive is at its end, so one from a pipe needs a file.
    self->fd = capture_file_of(source);
    if (self->fd >= 0) {
        list_members(self);
    } else {
        fail(self, "cannot copy it to a temporary file (see TMPDIR): ", strerror(errno));
    }
    return self;
}

const char *capture_archive_error(const capture_archive *self) {
    return self->error[0] != '\0' ? self->error : NULL;
}

bool capture_archive_is_cut(const capture_archive *self) {
    return self->headers != NULL;
}

size_t capture_archive_count(const capture_archive *self) {
    return self->count;
}

const char *capture_archive_name(capture_archive *self, size_t member) {
    if (capture_archive_is_cut(self)) {
        (void)salvage_read_header(self->fd, self->headers[member], &self->named);
        return self->named.name;
    }
    const char *name = zip_get_name(self->zip, member, ZIP_FL_ENC_RAW);
    return name != NULL ? name : "";
}

size_t capture_archive_find(capture_archive *self, const char *name) {
    for (size_t member = 0; member < self->count; member++) {
        if (strcmp(capture_archive_name(self, member), name) == 0) {
            return member;
        }
    }
    return CAPTURE_ZIP_NO_MEMBER;
}

static void clear_lane(capture_archive *self, size_t lane) {
    if (self->members[lane] != NULL) {
        zip_fclose(self->members[lane]);
    }
    salvage_close(self->salvaged[lane]);
}

bool capture_archive_select_in(capture_archive *self, size_t lane, size_t member) {
    clear_lane(self, lane);
    if (capture_archive_is_cut(self)) {
        self->salvaged[lane] = salvage_open(self->fd, self->headers[member]);
        return self->salvaged[lane] != NULL || fail(self, "cannot be unpacked: ", "out of memory");
    }
    self->members[lane] = zip_fopen_index(self->zip, member, 0);
    return self->members[lane] != NULL ||
           fail(self, "cannot be unpacked: ", zip_strerror(self->zip));
}

size_t capture_archive_read_in(capture_archive *self, size_t lane, uint8_t *bytes,
                               size_t capacity) {
    const bool is_cut = capture_archive_is_cut(self);
    const int64_t size = is_cut ? salvage_read(self->salvaged[lane], bytes, capacity)
                                : zip_fread(self->members[lane], bytes, capacity);
    if (size >= 0) {
        return (size_t)size;
    }
    if (is_cut) {
        fail(self, "", "is cut off");
    } else {
        fail(self, "is damaged: ", zip_file_strerror(self->members[lane]));
    }
    return 0;
}

void capture_archive_close(capture_archive *self) {
    if (self == NULL) {
        return;
    }
    for (size_t lane = 0; lane < CAPTURE_ZIP_LANES; lane++) {
        clear_lane(self, lane);
    }
    if (self->zip != NULL) {
        zip_discard(self->zip);
    }
    free(self->headers);
    free(self);
}

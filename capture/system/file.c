#include <capture/system/file.h>

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_file(const capture_source *source) {
    return source->total != 0 && lseek(source->fd, 0, SEEK_CUR) == (off_t)source->done;
}

bool capture_file_write(int fd, const uint8_t *bytes, size_t size) {
    while (size > 0) {
        const ssize_t written = write(fd, bytes, size);
        if (written < 0 && errno != EINTR) {
            return false;
        }
        bytes += written > 0 ? written : 0;
        size -= written > 0 ? (size_t)written : 0;
    }
    return true;
}

static bool copy_rest(capture_source *source, int fd) {
    do {
        if (!capture_file_write(fd, source->bytes + source->start, source->end - source->start)) {
            return false;
        }
        source->start = source->end;
    } while (capture_source_more(source));
    return true;
}

/// Closes a file that is of no use, and gives -1.
static int give_up(int fd) {
    const int cause = errno;
    capture_file_close(fd);
    errno = cause;
    return -1;
}

int capture_file_temporary(void) {
    const char *folder = getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/lumiwire-XXXXXX",
             folder != NULL && folder[0] != '\0' ? folder : "/tmp");
    const int fd = mkstemp(path);
    return fd >= 0 && unlink(path) == 0 ? fd : give_up(fd);
}

static int spool(capture_source *source) {
    const int fd = capture_file_temporary();
    return fd >= 0 && copy_rest(source, fd) ? fd : give_up(fd);
}

int capture_file_of(capture_source *source) {
    if (source->file < 0 && source->file_failure == 0) {
        source->file = is_file(source) ? capture_file_share(source->fd) : spool(source);
        source->file_failure = source->file < 0 ? errno : 0;
    }
    errno = source->file_failure;
    return source->file;
}

int capture_file_open_in(int folder, const char *name) {
    struct stat status;
    const bool is_regular = fstatat(folder, name, &status, 0) == 0 && S_ISREG(status.st_mode);
    return is_regular ? openat(folder, name, O_RDONLY) : -1;
}

void capture_file_list(int folder, bool (*visit)(void *context, const char *name), void *context) {
    const int fd = openat(folder, ".", O_RDONLY | O_DIRECTORY);
    DIR *names = fd >= 0 ? fdopendir(fd) : NULL;
    if (names == NULL) {
        capture_file_close(fd);
        return;
    }
    const struct dirent *entry = readdir(names);
    while (entry != NULL && visit(context, entry->d_name)) {
        entry = readdir(names);
    }
    closedir(names);
}

int capture_file_share(int fd) {
    return dup(fd);
}

size_t capture_file_read(int fd, uint8_t *bytes, size_t capacity, off_t offset) {
    const ssize_t size = pread(fd, bytes, capacity, offset);
    return size > 0 ? (size_t)size : 0;
}

void capture_file_close(int fd) {
    if (fd >= 0) {
        close(fd);
    }
}

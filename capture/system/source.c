#include <capture/system/source.h>

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void capture_source_init(capture_source *self, int fd, const capture_options *options) {
    struct stat status;
    self->fd = fd;
    self->options = options;
    self->terminal = isatty(fd) != 0;
    self->file = -1;
    if (fstat(fd, &status) == 0) {
        self->total = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
        self->is_folder = S_ISDIR(status.st_mode);
    }
}

static ssize_t read_some(int fd, uint8_t *bytes, size_t capacity) {
    for (;;) {
        const ssize_t size = read(fd, bytes, capacity);
        if (size >= 0 || (errno != EINTR && errno != EAGAIN)) {
            return size;
        }
        if (errno == EAGAIN) {
            (void)poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, -1);
        }
    }
}

/// A port that was unplugged reads as empty, like Ctrl-D at a keyboard, but it has also hung up.
static bool hung_up(int fd) {
    struct pollfd port = {.fd = fd, .events = POLLIN};
    return poll(&port, 1, 0) > 0 && (port.revents & (POLLHUP | POLLERR)) != 0;
}

bool capture_source_more(capture_source *self) {
    if (self->ended) {
        return false;
    }
    memmove(self->bytes, self->bytes + self->start, self->end - self->start);
    self->end -= self->start;
    self->start = 0;
    if (self->options->before_read != NULL) {
        self->options->before_read(self->options->context, self->done, self->total);
    }
    const ssize_t size =
        read_some(self->fd, self->bytes + self->end, sizeof self->bytes - self->end);
    if (size > 0) {
        self->end += (size_t)size;
        self->done += (uint64_t)size;
        return true;
    }
    self->ended = true;
    if (size < 0) {
        self->failure = errno;
    } else if (self->terminal && hung_up(self->fd)) {
        self->failure = EIO;
    }
    return false;
}

bool capture_source_await(capture_source *self, size_t size) {
    while (self->end - self->start < size) {
        if (!capture_source_more(self)) {
            return false;
        }
    }
    return true;
}

const char *capture_source_failure(const capture_source *self) {
    if (self->failure == 0) {
        return NULL;
    }
    if (self->failure == EISDIR) {
        return "it is a directory, not a capture";
    }
    return self->terminal ? "the port was unplugged or closed" : strerror(self->failure);
}

void capture_source_close(capture_source *self) {
    if (self->file >= 0) {
        close(self->file);
    }
}

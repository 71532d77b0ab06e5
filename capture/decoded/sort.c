#include <capture/decoded/sort.h>

#include <capture/system/file.h>

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RUN_SIZE 32768
#define MOST_RUNS 1024
/// While runs are merged, each has so much of the memory in which they were sorted.
#define SLICE_SIZE (RUN_SIZE / MOST_RUNS)

/// A sorted stretch of the file, counted in events. Its number is `next` / RUN_SIZE.
typedef struct run {
    size_t next, end;
} run;

struct decoded_sorter {
    int fd; ///< -1 while all is in memory.
    bool is_taking;
    char problem[256];
    size_t count, taken; ///< Of `events`.
    size_t run_count;
    run runs[MOST_RUNS]; ///< A heap while they are merged, by their next events.
    decoded_event events[RUN_SIZE];
};

decoded_sorter *decoded_sorter_open(void) {
    decoded_sorter *self = calloc(1, sizeof *self);
    if (self != NULL) {
        self->fd = -1;
    }
    return self;
}

void decoded_sorter_close(decoded_sorter *self) {
    if (self != NULL) {
        capture_file_close(self->fd);
    }
    free(self);
}

/// At the same time, a transfer comes before its bytes, and MOSI before MISO.
static int rank(const decoded_event *event) {
    return event->kind == DECODED_TRANSFER ? 0 : event->kind == DECODED_RETURNED ? 2 : 1;
}

static int compare(const void *first, const void *second) {
    const decoded_event *const one = first;
    const decoded_event *const other = second;
    if (one->time != other->time) {
        return one->time < other->time ? -1 : 1;
    }
    if (rank(one) != rank(other)) {
        return rank(one) - rank(other);
    }
    if (one->line != other->line) {
        return one->line < other->line ? -1 : 1;
    }
    return one->order - other->order;
}

static void blame_file(decoded_sorter *self, int cause) {
    (void)snprintf(self->problem, sizeof self->problem,
                   "cannot sort it in a temporary file: %s; set TMPDIR to a folder with room",
                   strerror(cause));
}

static void write_run(decoded_sorter *self) {
    qsort(self->events, self->count, sizeof self->events[0], compare);
    self->fd = self->fd < 0 ? capture_file_temporary() : self->fd;
    if (self->run_count == MOST_RUNS) {
        (void)snprintf(self->problem, sizeof self->problem,
                       "it has more than the limit of %d annotations to sort; export fewer",
                       MOST_RUNS * RUN_SIZE);
    } else if (self->fd < 0 || !capture_file_write(self->fd, (const uint8_t *)self->events,
                                                   self->count * sizeof self->events[0])) {
        blame_file(self, errno);
    } else {
        const size_t first = self->run_count * RUN_SIZE;
        self->runs[self->run_count++] = (run){first, first + self->count};
    }
    self->count = 0;
}

void decoded_sorter_put(decoded_sorter *self, const decoded_event *event) {
    if (self->count == RUN_SIZE) {
        write_run(self);
    }
    self->events[self->count++] = *event;
}

static decoded_event *head(decoded_sorter *self, const run *of) {
    return &self->events[of->next / RUN_SIZE * SLICE_SIZE + of->next % SLICE_SIZE];
}

static void read_slice(decoded_sorter *self, const run *of) {
    const size_t left = of->end - of->next;
    const size_t size = (left < SLICE_SIZE ? left : SLICE_SIZE) * sizeof self->events[0];
    const off_t offset = (off_t)of->next * (off_t)sizeof self->events[0];
    if (capture_file_read(self->fd, (uint8_t *)head(self, of), size, offset) != size) {
        blame_file(self, EIO);
    }
}

static void sink(decoded_sorter *self, size_t index) {
    run *const runs = self->runs;
    for (size_t child; (child = 2 * index + 1) < self->run_count; index = child) {
        child += child + 1 < self->run_count &&
                 compare(head(self, &runs[child + 1]), head(self, &runs[child])) < 0;
        if (compare(head(self, &runs[index]), head(self, &runs[child])) < 0) {
            return;
        }
        const run lower = runs[index];
        runs[index] = runs[child];
        runs[child] = lower;
    }
}

static void start_taking(decoded_sorter *self) {
    self->is_taking = true;
    if (self->fd < 0) {
        qsort(self->events, self->count, sizeof self->events[0], compare);
        return;
    }
    write_run(self);
    for (size_t i = self->run_count; i-- > 0;) {
        read_slice(self, &self->runs[i]);
        sink(self, i);
    }
}

bool decoded_sorter_take(decoded_sorter *self, decoded_event *event) {
    if (!self->is_taking) {
        start_taking(self);
    }
    if (self->problem[0] != '\0' || (self->taken == self->count && self->run_count == 0)) {
        return false;
    }
    if (self->fd < 0) {
        *event = self->events[self->taken++];
        return true;
    }
    run *const earliest = &self->runs[0];
    *event = *head(self, earliest);
    if (++earliest->next == earliest->end) {
        *earliest = self->runs[--self->run_count];
    } else if (earliest->next % SLICE_SIZE == 0) {
        read_slice(self, earliest);
    }
    sink(self, 0);
    return true;
}

const char *decoded_sorter_problem(const decoded_sorter *self) {
    return self->problem[0] != '\0' ? self->problem : NULL;
}

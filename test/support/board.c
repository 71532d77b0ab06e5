#include <test/support/board.h>

#include <test/support/require.h>
#include <test/support/session.h>

#include <string.h>

#define SAMPLE_NS 100

void board_free(board *self) {
    free(self->changes);
    *self = (board){0};
}

static void add(board *self, lumisniff_ns time, size_t channel, bool is_high) {
    if (self->count == self->capacity) {
        self->capacity = 2 * self->capacity + 64;
        board_change *grown = realloc(self->changes, self->capacity * sizeof *grown);
        REQUIRE(grown != NULL);
        self->changes = grown;
    }
    self->changes[self->count++] = (board_change){time, channel, is_high};
}

void board_probe(board *self, size_t channel, const wave *source, lumisniff_pin pin,
                 lumisniff_ns delay) {
    for (size_t i = 0; i < source->count; i++) {
        const lumisniff_edge *edge = &source->edges[i];
        if (i == 0 || ((edge->high ^ edge[-1].high) >> pin & 1) != 0) {
            add(self, i == 0 ? 0 : delay + (lumisniff_ns)((double)edge->time * source->sample_ns),
                channel, edge->high >> pin & 1);
        }
    }
    const lumisniff_ns end = delay + (lumisniff_ns)(source->now + source->sample_ns);
    self->end = end > self->end ? end : self->end;
}

void board_pulse(board *self, size_t channel, lumisniff_ns period, lumisniff_ns high) {
    for (lumisniff_ns time = 0; time + high < self->end; time += period) {
        add(self, time, channel, true);
        add(self, time + high, channel, false);
    }
}

static int compare(const void *first, const void *second) {
    const lumisniff_ns a = ((const board_change *)first)->time;
    const lumisniff_ns b = ((const board_change *)second)->time;
    return (a > b) - (a < b);
}

void board_sort(board *self) {
    qsort(self->changes, self->count, sizeof *self->changes, compare);
}

/// Writes each name between its number, from `first`, and `after`. Returns how many there are.
static size_t list_names(FILE *out, const char *names, const char *before, size_t first,
                         const char *between, const char *after) {
    size_t count = 0;
    for (; *names != '\0'; count++) {
        const int length = (int)strcspn(names, ",");
        fprintf(out, "%s%zu%s%.*s%s", before, first + count, between, length, names, after);
        names += length + (names[length] == ',');
    }
    return count;
}

typedef struct memory_file {
    char *text;
    size_t size;
    FILE *out;
} memory_file;

static FILE *begin(memory_file *file, board *self) {
    board_sort(self);
    file->out = open_memstream(&file->text, &file->size);
    REQUIRE(file->out != NULL);
    return file->out;
}

static char *finish(memory_file *file) {
    REQUIRE(fclose(file->out) == 0);
    return file->text;
}

char *board_vcd(board *self, const char *names) {
    memory_file file;
    FILE *out = begin(&file, self);
    fputs("$timescale 1 ns $end\n", out);
    const size_t count = list_names(out, names, "$var wire 1 c", 0, " ", " $end\n");
    fputs("$enddefinitions $end\n#0\n", out);
    for (size_t i = 0; i < count; i++) {
        fprintf(out, "0c%zu\n", i);
    }
    for (const board_change *next = self->changes; next < self->changes + self->count; next++) {
        fprintf(out, "#%lld %dc%zu\n", (long long)next->time, next->is_high, next->channel);
    }
    fprintf(out, "#%lld\n", (long long)self->end);
    return finish(&file);
}

/// The first 16 channels after the changes from `*next` up to `time`.
static unsigned levels_at(const board *self, lumisniff_ns time, size_t *next, unsigned levels) {
    for (; *next < self->count && self->changes[*next].time <= time; ++*next) {
        const unsigned bit = 1U << self->changes[*next].channel;
        levels = self->changes[*next].is_high ? levels | bit : levels & ~bit;
    }
    return levels;
}

char *board_csv(board *self, const char *names) {
    memory_file file;
    FILE *out = begin(&file, self);
    fprintf(out, "Time [ns],%s\n", names);
    unsigned levels = 0;
    lumisniff_ns time = -1;
    for (size_t next = 0; time < self->end;) {
        time = next < self->count ? self->changes[next].time : self->end;
        levels = levels_at(self, time, &next, levels);
        fprintf(out, "%lld", (long long)time);
        unsigned rest = levels;
        for (const char *name = names; name != NULL; name = strchr(name + 1, ','), rest >>= 1) {
            fprintf(out, ",%u", rest & 1);
        }
        fputc('\n', out);
    }
    return finish(&file);
}

uint8_t *board_session(board *self, const char *names, size_t *size) {
    memory_file file;
    FILE *out = begin(&file, self);
    fputs("[device 1]\ncapturefile=logic-1\nsamplerate=10 MHz\nunitsize=2\n", out);
    list_names(out, names, "probe", 1, "=", "\n");
    char *metadata = finish(&file);
    const size_t count = (size_t)(self->end / SAMPLE_NS) + 1;
    uint8_t *samples = malloc(2 * count);
    REQUIRE(samples != NULL);
    unsigned levels = 0;
    for (size_t i = 0, next = 0; i < count; i++) {
        levels = levels_at(self, (lumisniff_ns)i * SAMPLE_NS, &next, levels);
        samples[2 * i] = (uint8_t)levels;
        samples[2 * i + 1] = (uint8_t)(levels >> 8);
    }
    const session_member members[] = {
        {"version", "2", 1}, {"metadata", metadata, file.size}, {"logic-1-1", samples, 2 * count}};
    uint8_t *zip = session_zip(members, LUMI_COUNT(members), false, size);
    free(samples);
    free(metadata);
    return zip;
}

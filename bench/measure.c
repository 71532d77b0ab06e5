#include <bench/measure.h>

#include <string.h>
#include <time.h>
#include <unistd.h>

#include <test/support/require.h>

static volatile uint64_t sink;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

double bench_seconds(bench_work *work, const void *context) {
    const double stop = now() + 0.3;
    double least = 0;
    for (int run = 0; run < 5 || now() < stop; run++) {
        const double start = now();
        sink = work(context);
        const double seconds = now() - start;
        least = run == 0 || seconds < least ? seconds : least;
    }
    return least;
}

__attribute__((noinline)) void bench_counted(bench_work *work, const void *context) {
    sink = work(context);
}

uint64_t bench_instructions(const char *argument) {
    char line[512];
    snprintf(line, sizeof line,
             "valgrind --tool=callgrind --callgrind-out-file=/dev/null "
             "--toggle-collect=bench_counted \"$(readlink /proc/%d/exe)\" '%s' 2>&1",
             (int)getpid(), argument);
    FILE *log = popen(line, "r");
    REQUIRE(log != NULL);
    uint64_t count = 0;
    while (fgets(line, sizeof line, log) != NULL) {
        const char *found = strstr(line, "Collected :");
        count = found != NULL ? strtoull(strchr(found, ':') + 1, NULL, 10) : count;
    }
    if (pclose(log) != 0 || count == 0) {
        fprintf(stderr, "callgrind counted nothing; `make setup bench` installs it\n");
        exit(1);
    }
    return count;
}

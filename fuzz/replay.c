/// Runs a fuzz target once on a file, or on each file of a folder, so that any compiler can replay
/// a corpus.
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fuzz/fuzz.h>

enum {
    MOST_SECONDS = 60 ///< For one input.
};

static char path[PATH_MAX];

static void say(const char *text) {
    (void)!write(STDERR_FILENO, text, strlen(text));
}

static void name_the_input(int signal) {
    say(signal == SIGALRM ? "This input hangs: " : "This input fails: ");
    say(path);
    say("\n");
    _exit(1);
}

// A sanitizer's report should end as a broken property does, with the name of the input.
const char *__asan_default_options(void);
const char *__msan_default_options(void);
const char *__ubsan_default_options(void);

const char *__asan_default_options(void) {
    return "abort_on_error=1";
}

const char *__msan_default_options(void) {
    return "abort_on_error=1";
}

const char *__ubsan_default_options(void) {
    return "abort_on_error=1:print_stacktrace=1";
}

/// False if `path` is no file.
static bool replay(void) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return false;
    }
    // Exactly as large as the input, so that ASan sees a read past its end.
    const size_t size = (size_t)status.st_size;
    uint8_t *data = malloc(size != 0 ? size : 1);
    FILE *file = fopen(path, "rb");
    REQUIRE(data != NULL && file != NULL && fread(data, 1, size, file) == size);
    fclose(file);
    alarm(MOST_SECONDS);
    LLVMFuzzerTestOneInput(data, size);
    free(data);
    return true;
}

static unsigned replay_folder(const char *name) {
    DIR *folder = opendir(name);
    if (folder == NULL) {
        fprintf(stderr, "%s: %s\n", name, strerror(errno));
        return 0;
    }
    unsigned count = 0;
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        snprintf(path, sizeof path, "%s/%s", name, entry->d_name);
        count += replay();
    }
    closedir(folder);
    return count;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "%s: give an input, or the folder of a corpus\n", argv[0]);
        return 2;
    }
    signal(SIGABRT, name_the_input);
    signal(SIGALRM, name_the_input);
    snprintf(path, sizeof path, "%s", argv[1]);
    const unsigned count = replay() ? 1 : replay_folder(argv[1]);
    signal(SIGABRT, SIG_DFL); // A leak, which is found at exit, belongs to no one input.
    printf("  REPLAY %s: %u inputs\n", argv[1], count);
    return count == 0;
}

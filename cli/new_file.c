#include <cli/new_file.h>

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cli/message.h>
#include <cli/output.h>

static const char *given;
static char target[PATH_MAX];
static char draft[PATH_MAX + sizeof ".XXXXXX"];

static void discard(void) {
    if (draft[0] != '\0') {
        unlink(draft);
    }
}

static void discard_and_die(int number) {
    discard();
    raise(number);
}

static void discard_on_any_exit(void) {
    static const int numbers[] = {SIGHUP, SIGINT, SIGTERM, SIGPIPE, SIGXFSZ};
    const struct sigaction action = {.sa_handler = discard_and_die, .sa_flags = (int)SA_RESETHAND};
    for (size_t i = 0; i < LUMI_COUNT(numbers); i++) {
        struct sigaction before;
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler == SIG_DFL) {
            sigaction(numbers[i], &action, NULL);
        }
    }
    atexit(discard);
}

static FILE *open_draft(const char *path, mode_t mode) {
    // Through a symbolic link, so that the link survives.
    if (realpath(path, target) == NULL) {
        snprintf(target, sizeof target, "%s", path);
    }
    discard_on_any_exit();
    snprintf(draft, sizeof draft, "%s.XXXXXX", target);
    const int fd = mkstemp(draft);
    return fd >= 0 && fchmod(fd, mode) == 0 ? fdopen(fd, "wb") : NULL;
}

FILE *cli_begin_file(const char *path) {
    if (path == NULL || strcmp(path, "-") == 0) {
        cli_flush();
        return stdout;
    }
    const mode_t mask = umask(0);
    umask(mask);
    struct stat status = {.st_mode = S_IFREG | (0666 & ~mask)};
    stat(path, &status);
    given = path;
    // A device or a pipe cannot be replaced.
    FILE *file =
        S_ISREG(status.st_mode) ? open_draft(path, status.st_mode & 0777) : fopen(path, "wb");
    if (file == NULL) {
        cli_fail("%s: cannot write: %s", path, strerror(errno));
    }
    return file;
}

void cli_finish_file(FILE *file) {
    if (file == stdout) {
        cli_flush();
        return;
    }
    const bool failed = ferror(file);
    if (fclose(file) != 0 || failed || (draft[0] != '\0' && rename(draft, target) != 0)) {
        cli_fail("%s: cannot write: %s", given, strerror(errno));
    }
    draft[0] = '\0';
}

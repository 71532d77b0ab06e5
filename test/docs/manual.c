/// Keeps the README and docs/ true: runs their commands, compiles their code, follows their links.
#include <criterion/criterion.h>
#include <criterion/parameterized.h>

#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <i2cmap/checker.h>
#include <lumibus/checker.h>
#include <lumisniff/decoder.h>
#include <test/support/shell.h>
#include <vsb/checker.h>

typedef struct page {
    char path[64];
} page;

static char *read_page(const char *path) {
    static char text[1 << 16];
    FILE *file = fopen(path, "r");
    cr_assert_not_null(file, "%s", path);
    const size_t size = fread(text, 1, sizeof text, file);
    fclose(file);
    cr_assert_lt(size, sizeof text, "%s", path);
    text[size] = '\0';
    return text;
}

/// Cuts the next block that opens with `fence` out of the text at `*rest`. NULL after the last.
static char *next_block(char **rest, const char *fence) {
    char *start = strstr(*rest, fence);
    if (start == NULL) {
        return NULL;
    }
    start += strlen(fence);
    char *end = strstr(start, "\n```\n");
    cr_assert_not_null(end, "a block is not closed: %.60s", start);
    end[1] = '\0';
    *rest = end + 2;
    return start;
}

/// Line by line, where a line `...` stands for any number of lines.
static bool matches(const char *shown, const char *shown_end, const char *actual) {
    const char *retry_shown = NULL;
    const char *retry_actual = NULL;
    while (shown != shown_end || *actual != '\0') {
        const size_t length = shown != shown_end ? strcspn(shown, "\n") + 1 : 0;
        if (length != 0 && strncmp(shown, "...\n", length) == 0) {
            retry_shown = shown += length;
            retry_actual = actual;
        } else if (length != 0 && strncmp(shown, actual, length) == 0) {
            shown += length, actual += length;
        } else if (retry_shown != NULL && strchr(retry_actual, '\n') != NULL) {
            shown = retry_shown;
            actual = retry_actual = strchr(retry_actual, '\n') + 1;
        } else {
            return false;
        }
    }
    return true;
}

static void run_session(const char *path, const char *block) {
    cr_assert_eq(strncmp(block, "$ ", 2), 0, "%s: a console block begins with $", path);
    while (*block != '\0') {
        const char *command = block + 2;
        const char *shown = strchr(command, '\n') + 1;
        while (shown[-2] == '\\' || shown[-2] == '|') {
            shown = strchr(shown, '\n') + 1;
        }
        const char *next = strstr(shown - 1, "\n$ ");
        block = next != NULL ? next + 1 : shown + strlen(shown);
        const shell_result result =
            shell("ln -sfn \"$PWD/examples\" \"$SCRATCH/examples\" && cd \"$SCRATCH\" && "
                  "ln -sfn \"$(dirname \"$(command -v lumiwire)\")\" build && {\n%.*s} 2>&1",
                  (int)(shown - command), command);
        cr_expect(matches(shown, block, result.out), "%s: %.*sgives:\n%s", path,
                  (int)(shown - command), command, result.out);
    }
}

static void compile(const char *path, const char *code) {
    char source[256];
    snprintf(source, sizeof source, "%s/block.c", shell_scratch());
    FILE *file = fopen(source, "w");
    cr_assert(file != NULL && fputs(code, file) >= 0 && fclose(file) == 0);
    const shell_result result =
        shell("cc -std=c11 -I. -Wall -Wextra -Werror -fsyntax-only \"$SCRATCH/block.c\"");
    cr_expect_eq(result.status, 0, "%s: %s", path, result.err);
}

static void follow_links(const char *path, const char *text) {
    const int folder = strchr(path, '/') != NULL ? (int)(strrchr(path, '/') + 1 - path) : 0;
    for (const char *link = text; (link = strstr(link, "](")) != NULL; link += 2) {
        char target[256];
        snprintf(target, sizeof target, "%.*s%.*s", folder, path, (int)strcspn(link + 2, "#)"),
                 link + 2);
        cr_expect(link[2] == '#' || strstr(target, "://") != NULL || access(target, R_OK) == 0,
                  "%s links to %s", path, target);
    }
}

ParameterizedTestParameters(manual, is_true) {
    static page pages[64];
    glob_t found;
    size_t count = 0;
    glob("{.,docs}/*.md", GLOB_BRACE, NULL, &found);
    for (; count < found.gl_pathc && count < LUMI_COUNT(pages); count++) {
        snprintf(pages[count].path, sizeof pages[count].path, "%s", found.gl_pathv[count]);
    }
    globfree(&found);
    return cr_make_param_array(page, pages, count);
}

ParameterizedTest(page *subject, manual, is_true) {
    char *rest = read_page(subject->path);
    follow_links(subject->path, rest);
    for (char *block; (block = next_block(&rest, "\n```console\n")) != NULL;) {
        run_session(subject->path, block);
    }
    rest = read_page(subject->path);
    for (char *block; (block = next_block(&rest, "\n```c\n")) != NULL;) {
        cr_expect_not_null(strstr(block, "#include"), "%s: a C block that cannot be compiled",
                           subject->path);
        compile(subject->path, block);
    }
}

Test(manual, the_comparison_can_fail) {
    const char *shown = "a\n...\nd\n";
    const char *end = shown + strlen(shown);
    cr_expect(matches(shown, end, "a\nd\n") && matches(shown, end, "a\nd\nc\nd\n"));
    cr_expect(!matches(shown, end, "a\nb\n") && !matches(shown, end, "a\nd\ne\n") &&
              !matches(shown, end, "b\nd\n"));
}

Test(manual, lists_every_page_and_every_finding) {
    cr_expect_str_empty(
        shell("for page in docs/*.md; do grep -qF \"($page)\" README.md || echo $page; done").out);
    const char *text = shell("cat docs/findings.md docs/waveforms.md").out;
    size_t count = 0;
    for (const lumi_finding_info *info; (info = lumisniff_finding_at(count)) != NULL; count++) {
        char quoted[64];
        snprintf(quoted, sizeof quoted, "`%s`", info->code);
        cr_expect(strstr(text, quoted) != NULL, "%s is not in docs/findings.md", info->code);
    }
    cr_expect_gt(count, LUMIBUS_FINDING_KINDS_ + VSB_FINDING_KINDS_ + I2CMAP_FINDING_KINDS_);
}

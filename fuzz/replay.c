/// Runs a fuzz target once on each file of a folder, so that any compiler can replay a corpus.
#include <dirent.h>
#include <limits.h>
#include <sys/stat.h>

#include <fuzz/fuzz.h>

static void replay(const char *path, size_t size) {
    // Exactly as large as the input, so that ASan sees a read past its end.
    uint8_t *data = malloc(size != 0 ? size : 1);
    FILE *file = fopen(path, "rb");
    REQUIRE(data != NULL && file != NULL && fread(data, 1, size, file) == size);
    fclose(file);
    LLVMFuzzerTestOneInput(data, size);
    free(data);
}

int main(int argc, char **argv) {
    DIR *folder = argc == 2 ? opendir(argv[1]) : NULL;
    if (folder == NULL) {
        fprintf(stderr, "%s: give the folder of a corpus\n", argv[0]);
        return 2;
    }
    unsigned count = 0;
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        char path[PATH_MAX];
        struct stat status;
        snprintf(path, sizeof path, "%s/%s", argv[1], entry->d_name);
        if (stat(path, &status) == 0 && S_ISREG(status.st_mode)) {
            replay(path, (size_t)status.st_size);
            count++;
        }
    }
    closedir(folder);
    printf("  REPLAY %s: %u inputs\n", argv[1], count);
    return count == 0;
}

#include "tests/fuzz/target.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char folder[PATH_MAX / 2];

void fuzz_fail(const char *what, const char *detail) {
    fprintf(stderr, "not true: %s\n%s\n", what, detail);
    abort();
}

void fuzz_require_refusal(const ef_error *error, const char *place) {
    if (error->status != EF_BAD_INPUT || strstr(error->message, place) == NULL) {
        fuzz_fail("the refusal is bad input, and has its place", error->message);
    }
}

static int remove_one(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

static void remove_folder(void) {
    nftw(folder, remove_one, 1, FTW_DEPTH | FTW_PHYS);
}

const char *fuzz_folder(void) {
    if (folder[0] == '\0') {
        const char *parent = getenv("TMPDIR");
        snprintf(folder, sizeof folder, "%s/emberfed-fuzz-XXXXXX",
                 parent != NULL ? parent : "/tmp");
        fuzz_require(mkdtemp(folder) != NULL && atexit(remove_folder) == 0);
    }
    return folder;
}

const char *fuzz_write(const char *name, const void *bytes, size_t size) {
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", fuzz_folder(), name);
    /* Some file systems flush a file that is truncated and written again. */
    remove(path);
    FILE *file = fopen(path, "wbe");
    fuzz_require(file != NULL);
    fuzz_require(size == 0 || fwrite(bytes, size, 1, file) == 1);
    fuzz_require(fclose(file) == 0);
    return path;
}

#include "emberfed/files.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "emberfed/memory.h"

bool ef_make_folder(const char *path, ef_error *error) {
    char *parent = strdup(path);
    if (parent == NULL) {
        return ef_out_of_memory(error);
    }
    for (char *slash = strchr(parent, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(parent, ACCESSPERMS); /* if this mattered, the last one fails too */
        *slash = '/';
    }
    free(parent);
    struct stat status;
    if (mkdir(path, ACCESSPERMS) != 0 && errno != EEXIST) {
        return ef_fail(error, "%s: cannot make the folder: %s", path, strerror(errno));
    }
    if (stat(path, &status) != 0 || !S_ISDIR(status.st_mode)) {
        return ef_fail(error, "%s: is not a folder", path);
    }
    return true;
}

static bool write_bytes(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wbe");
    if (file == NULL) {
        return false;
    }
    bool written = size == 0 || fwrite(bytes, 1, size, file) == size;
    return fclose(file) == 0 && written;
}

bool ef_write_file(const char *folder, const char *name, const void *bytes, size_t size,
                   ef_error *error) {
    char *path = ef_format("%s/%s", folder, name);
    char *partial = ef_format("%s/.%s.partial", folder, name);
    bool ok = (path != NULL && partial != NULL) || ef_out_of_memory(error);
    if (ok && (!write_bytes(partial, bytes, size) || rename(partial, path) != 0)) {
        ok = ef_fail(error, "%s: cannot write: %s", path, strerror(errno));
        remove(partial);
    }
    free(partial);
    free(path);
    return ok;
}

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/fis.h"
#include "emberfed/files.h"
#include "emberfed/text.h"

ef_fis *fis_open(const char *path, const char *block, ef_error *error) {
    char *text = ef_text_read(path, error);
    ef_fis *fis = text != NULL ? ef_fis_parse_block(path, text, block, error) : NULL;
    free(text);
    if (fis != NULL) {
        command_warn(ef_fis_warnings(fis));
    }
    return fis;
}

const char *fis_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

static char *folder_of(const char *path) {
    return ef_format("%.*s.", (int)(fis_base_name(path) - path), path);
}

bool fis_check_destination(const char *path, bool force, ef_error *error) {
    struct stat status;
    bool exists = lstat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        return ef_bad_input(error, "%s: is not a plain file; give --out a file's name", path);
    }
    if (exists && !force) {
        return ef_bad_input(
            error, "%s: already exists; choose another --out, or add --force to replace it", path);
    }
    char *folder = folder_of(path);
    bool ok = (folder != NULL || ef_out_of_memory(error)) &&
              (access(folder, W_OK) == 0 ||
               ef_bad_input(error, "%s: cannot write there: %s", path, strerror(errno)));
    free(folder);
    return ok;
}

bool fis_write_file(const char *path, const char *text, bool force, ef_error *error) {
    char *folder = folder_of(path);
    bool ok = (folder != NULL || ef_out_of_memory(error)) &&
              fis_check_destination(path, force, error) &&
              ef_write_file(folder, fis_base_name(path), text, strlen(text), error);
    free(folder);
    return ok;
}

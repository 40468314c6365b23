#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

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

bool fis_write_file(const char *path, const char *text, bool force, ef_error *error) {
    struct stat status;
    if (lstat(path, &status) == 0 && !(force && S_ISREG(status.st_mode))) {
        return ef_bad_input(error, "%s: already exists; choose another --out%s", path,
                            S_ISREG(status.st_mode) ? ", or add --force to replace it" : "");
    }
    const char *slash = strrchr(path, '/');
    char *folder = slash != NULL ? strndup(path, (size_t)(slash - path)) : strdup(".");
    if (folder == NULL) {
        return ef_out_of_memory(error);
    }
    bool ok = ef_write_file(folder, slash != NULL ? slash + 1 : path, text, strlen(text), error);
    free(folder);
    return ok;
}

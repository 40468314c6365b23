/* Files that appear whole, and folders. */
#ifndef EMBERFED_FILES_H
#define EMBERFED_FILES_H

#include <stddef.h>

#include "emberfed/error.h"

/* Makes a folder and its parents, if they are not there. */
bool ef_make_folder(const char *path, ef_error *error);

/* Writes `folder/name` under another name and renames it. */
bool ef_write_file(const char *folder, const char *name, const void *bytes, size_t size,
                   ef_error *error);

#endif

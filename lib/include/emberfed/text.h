/* Users' text files, in whatever encoding they were saved. */
#ifndef EMBERFED_TEXT_H
#define EMBERFED_TEXT_H

#include <stddef.h>

#include "emberfed/error.h"

/* Reads a file in UTF-8, UTF-16 or Windows-1252, with any line ends, as UTF-8 with no byte order
 * mark and with "\n" after every line. The caller frees the result. */
char *ef_text_read(const char *path, ef_error *error);

/* The same for bytes in memory; `name` is for errors. */
char *ef_text_decode(const char *name, const void *bytes, size_t size, ef_error *error);

/* The name that `word` is most likely a slip for, or NULL if none is close. */
const char *ef_nearest_name(const char *word, const char *const *names, size_t count);

#endif

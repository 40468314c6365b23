/* Users' text files, in whatever encoding they were saved. */
#ifndef EMBERFED_TEXT_H
#define EMBERFED_TEXT_H

#include <stddef.h>

#include "emberfed/error.h"

enum {
    EF_TEXT_LIMIT = 128 << 20, /* bytes in a file */
    EF_NUMBER_SIZE = 32,       /* holds any text from ef_number_print() */
};

/* Reads a file in UTF-8, UTF-16 or Windows-1252, with any line ends, as UTF-8 with no byte order
 * mark and with "\n" after every line. The caller frees the result. */
char *ef_text_read(const char *path, ef_error *error);

/* The same for bytes in memory; `name` is for errors. */
char *ef_text_decode(const char *name, const void *bytes, size_t size, ef_error *error);

/* The name that `word` is most likely a slip for, or NULL if none is close. */
const char *ef_nearest_name(const char *word, const char *const *names, size_t count);

/* Reads the decimal number at the start of `text`, correctly rounded and in any locale, and returns
 * what follows it. NULL if there is none, or if it is too large for a double. */
const char *ef_number_scan(const char *text, double *value);

/* The same, with `mark` in place of the decimal point. */
const char *ef_number_scan_marked(const char *text, char mark, double *value);

/* Writes a number as "%.*g" does in the C locale, and returns `text`. With 0 `digits`, it writes as
 * many as it takes to read the same number back. */
char *ef_number_print(char text[EF_NUMBER_SIZE], double value, int digits);

#endif

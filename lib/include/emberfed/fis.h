/* Fuzzy inference systems, read from IEC 61131-7 Fuzzy Control Language. */
#ifndef EMBERFED_FIS_H
#define EMBERFED_FIS_H

#include <stddef.h>

#include "emberfed/error.h"

typedef struct ef_fis ef_fis;

/* Reads rules from UTF-8 text. On failure returns NULL, and `error` gives `name`, the line and the
 * column. The caller frees the result with ef_fis_free(). */
ef_fis *ef_fis_parse(const char *name, const char *text, ef_error *error);
void ef_fis_free(ef_fis *self);

/* What the file may not mean as its author thought, a line each; "" if nothing. */
const char *ef_fis_warnings(const ef_fis *self);

/* Variables, in the order that the file declares them. */
size_t ef_fis_input_count(const ef_fis *self);
size_t ef_fis_output_count(const ef_fis *self);
const char *ef_fis_input_name(const ef_fis *self, size_t index);
const char *ef_fis_output_name(const ef_fis *self, size_t index);

/* One inference. An output on which no rule fires takes its default. */
void ef_fis_evaluate(ef_fis *self, const double *inputs, double *outputs);

#endif

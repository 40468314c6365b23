/* A table of inputs for a rule file. A cell is a number, or a fuzzy value as in a scenario. */
#ifndef CLI_FIS_INPUTS_H
#define CLI_FIS_INPUTS_H

#include "emberfed/fis.h"
#include "emberfed/table.h"

typedef struct {
    const ef_fis *fis;
    ef_column columns[EF_FIS_MAX_VARIABLES];
    ef_table *table; /* the owner frees it */
    size_t count;
    bool any_fuzzy;
} fis_inputs;

bool fis_inputs_open(fis_inputs *self, const ef_fis *fis, const char *path, ef_error *error);

/* An input that has no column takes the value in its declaration. */
bool fis_inputs_row(const fis_inputs *self, size_t row, ef_interval *values, ef_error *error);

#endif

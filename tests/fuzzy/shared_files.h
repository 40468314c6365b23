/* The rule files of ../shared/fcl, with the inputs of their reference rows. */
#ifndef TESTS_FUZZY_SHARED_FILES_H
#define TESTS_FUZZY_SHARED_FILES_H

#include "emberfed/fis.h"

typedef struct {
    const char *name;
    const char *text;
    ef_fis *fis;
    double *inputs; /* row after row */
    size_t rows;
    double range; /* the widest of its outputs' */
} shared_file;

void for_each_shared_file(void (*check)(const shared_file *file));

#endif

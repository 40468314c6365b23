/* Splits delimited text into records of cells. */
#ifndef LIB_TEXT_RECORD_H
#define LIB_TEXT_RECORD_H

#include "emberfed/table.h"

typedef struct {
    const char *at;
    size_t line;    /* of `at` */
    char separator; /* ' ' for any run of spaces; '\n' where there is one column */
    char *out;      /* where the cells go, each with a NUL; it needs no more room than the text */
} ef_splitter;

typedef struct {
    const char *cells[EF_TABLE_COLUMN_LIMIT];
    size_t count;
    size_t filled; /* the cells up to the last that is not empty */
    size_t line;
} ef_record;

/* Takes the next record. Returns NULL, or what is wrong with the cell after those that it holds. */
const char *ef_record_take(ef_record *self, ef_splitter *splitter);

#endif

/* What the files of the table reader share. */
#ifndef LIB_TEXT_TABLE_PARTS_H
#define LIB_TEXT_TABLE_PARTS_H

#include "emberfed/table.h"
#include "lib/text/record.h"
#include "lib/text/unit.h"

enum {
    EF_NOTE_SIZE = 64
};

/* How a wanted column stands in the file. */
typedef struct {
    size_t place;
    int rank;                /* how well its header matches */
    char note[EF_NOTE_SIZE]; /* what the header holds after the name: a unit or a date format */
    const ef_unit *unit;     /* NULL if a time column's note is no unit */
} ef_binding;

/* What a point or a comma means in a number such as 1.234, which could be read both ways. */
typedef enum {
    EF_MARK_UNSETTLED,
    EF_MARK_DECIMAL,
    EF_MARK_THOUSANDS,
} ef_mark_use;

struct ef_table {
    char *name;
    const ef_column *columns;
    ef_binding *bindings;
    size_t column_count;

    ef_record header;
    size_t width;
    char separator;
    ef_mark_use point;
    ef_mark_use comma;

    char *store;             /* the text of every cell, after an empty one */
    EF_LIST(uint32_t) cells; /* offsets in `store`, row by row */
    EF_LIST(uint32_t) lines; /* of each row */
};

/* Finds the header and the separator, binds the columns, and leaves `splitter` under the header. */
bool ef_table_take_header(ef_table *self, ef_splitter *splitter, ef_error *error);

/* Whether a record repeats the header. */
bool ef_table_is_header(const ef_table *self, const ef_record *record);

/* If the record is a row of units, binds them and sets `taken`. */
bool ef_table_take_units(ef_table *self, const ef_record *record, bool *taken, ef_error *error);

/* Settles the marks from the table's other numbers, and checks percentages for fractions. */
bool ef_table_settle_numbers(ef_table *self, ef_error *error);

#endif
